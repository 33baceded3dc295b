"""From fitted surrogates to the designs most worth simulating."""

from collections.abc import Mapping, Sequence

import numpy as np

from optimiser.search.evolution import Evolution
from optimiser.search.history import History
from optimiser.search.improvement import best_additions
from optimiser.search.indicators import REFERENCE_POINT, non_dominated
from optimiser.search.prediction import Predictor
from optimiser.search.sampling import farthest, random_unseen, spread_out, unseen
from optimiser.search.space import Floats, Space

POPULATION = 80
GENERATIONS = 10
DRAWS = 32
OPTIMISM = 1.5
# A hope of beating an objective's best by this share of the front's width is worth a look beyond its end.
CLEAR_RECORD = 0.02
# A gain of less than this share of each objective's range is worth less than a look at an empty region.
LEAST_GAIN = 1e-4
# A design is avoided once its risk of failing is this much above that of the designs that worked.
TOLERATED_RISK = 0.25


class Proposer:
    """One round's work. `space` may be a narrower one than the problem's, and all units here are in it."""

    def __init__(self, history: History, predictor: Predictor, space: Space, seed: Sequence[int]) -> None:
        self.history, self.predictor, self.space, self.seed = history, predictor, space, seed
        self.goals = history.goals()
        self.random = np.random.default_rng(seed)
        designs = [trial.design for trial in history.trials]
        self.taken = space.nearest([design for design in designs if space.has_names_of(design)])
        self.best = space.nearest([designs[at] for at in history.front()])
        # Where simulations fail at random, no design is safe, and only a risk above the usual counts.
        usual = np.median(predictor.failure_risk(space.columns_of(designs))[history.succeeded])
        self.tolerated_risk = float(usual) + TOLERATED_RISK
        self.losses, self.violations = self.goals.scores(history.outputs)

    def score(self, units: Floats, shifts: Mapping[str, float] | None = None) -> tuple[Floats, Floats]:
        columns = self.space.columns(units)
        losses, violations = self.goals.scores(self.predictor.outputs(columns, shifts))
        return losses, violations + (self.predictor.failure_risk(columns) - self.tolerated_risk).clip(0)

    def evolve(
        self,
        start: Floats | None = None,
        shifts: Mapping[str, float] | None = None,
        generations: int | None = None,
        population: int | None = None,
    ) -> Floats:
        """NSGA-II on the surrogates, from the best designs so far, `start` and some at random."""
        # With no start there is further to go.
        generations = generations or GENERATIONS * (3 if start is None else 1)
        population = max(population or 0, POPULATION)
        best = self.random.permutation(self.best)[:population]
        scattered = self.space.snap(self.random.uniform(-0.1, 1.1, (population, len(self.space))).clip(0, 1))
        first = np.vstack([best, scattered] if start is None else [start, best, scattered])
        objectives = len(self.history.problem.objectives)
        evolution = Evolution(
            self.space, objectives, lambda units: self.score(units, shifts), first, population, self.random
        )
        evolution.advance(generations)
        return evolution.population if shifts else self._polished(evolution.population)

    def _polished(self, units: Floats) -> Floats:
        """Tries each variable alone, at its nearer bound and a step away, and keeps what is better all round.

        NSGA-II is slow to settle the many variables whose best value is the same along the whole front.
        """
        units, scores = units.copy(), np.column_stack(self.score(units))
        for at in self.random.permutation(len(self.space)):
            tries = np.array([units, units])
            steps = self.random.normal(size=len(units)) * self.random.choice([0.05, 0.3], len(units))
            tries[:, :, at] = (units[:, at] + steps).clip(0, 1), units[:, at].round()
            tries = self.space.snap(tries.reshape(-1, len(self.space)))
            outcomes = np.column_stack(self.score(tries))
            for tried, outcome in zip(np.split(tries, 2), np.split(outcomes, 2), strict=True):
                is_better = (outcome <= scores).all(axis=1) & (outcome < scores).any(axis=1)
                units[is_better], scores[is_better] = tried[is_better], outcome[is_better]
        return units

    def hopeful_shifts(self, units: Floats) -> dict[str, float]:
        """For each learnt output, the way in which an error would be good news for these designs."""
        shifts = {}
        for name in self.predictor.fits:
            none = dict.fromkeys(self.predictor.fits, 0.0)
            down, up = (self.score(units, {**none, name: way * OPTIMISM}) for way in (-1, 1))
            change = float((up[1] - down[1]).sum()) or float((up[0] - down[0]).sum())
            shifts[name] = -OPTIMISM * float(np.sign(change))
        return shifts

    def candidates(self, population: Floats) -> Floats:
        """The predicted front, the front if the surrogates err in our favour, and some neighbours of both."""
        hopeful = self.evolve(population, self.hopeful_shifts(population), GENERATIONS // 2)
        both = np.vstack([population, hopeful])
        moved = self.random.random(both.shape) < max(0.3, 1 / len(self.space))
        steps = self.random.normal(size=both.shape) * self.random.choice([0.01, 0.05, 0.25], (len(both), 1))
        return np.vstack([both, self.space.snap((both + moved * steps).clip(0, 1))])

    def choose(self, candidates: Floats, count: int) -> Floats:
        """The best `count` not yet simulated, best first. Asking for fewer gives the first of them."""
        candidates = unseen(candidates, self.taken)
        chosen = candidates[self._most_improving(candidates, count)] if len(candidates) else candidates
        if len(chosen) < count:
            chosen = np.vstack([chosen, self._fillers(candidates, chosen, count - len(chosen))])
        return chosen

    def predicted_front(self, population: Floats) -> Floats:
        """Those predicted to be feasible and beaten by no other, in order of the first objective."""
        losses, violations = self.score(population)
        return population[violations == 0][non_dominated(losses[violations == 0])]

    def choose_from_front(self, population: Floats, count: int) -> Floats:
        """At most `count` new designs that cover the predicted front best."""
        front = unseen(self.predicted_front(population), self.taken)
        if len(front) <= count:
            return front
        losses = self.score(front)[0]
        return front[best_additions(losses[None], losses[:0], _reference_point(losses), count)]

    def _most_improving(self, candidates: Floats, count: int) -> list[int]:
        columns = self.space.columns(candidates)
        losses, violations = self.goals.scores(self.predictor.draws(columns, DRAWS, self.seed))
        draws = np.where(violations[:, None] > 0, np.inf, losses).reshape(DRAWS, len(candidates), -1)
        draws[:, self.predictor.failure_risk(columns) > self.tolerated_risk] = np.inf
        front = self.losses[self.violations == 0]
        expected, expected_violations = self.score(candidates)
        known = np.vstack([front, expected[expected_violations == 0]])
        if len(known) == 0:
            known = expected[[expected_violations.argmin()]]
        second_luckiest = np.sort(draws, axis=0)[1]
        reference = _reference_point(known, second_luckiest)
        return best_additions(draws, front, reference, count, LEAST_GAIN ** front.shape[1])

    def _fillers(self, candidates: Floats, chosen: Floats, count: int) -> Floats:
        """Where no gain is in sight, the widest gaps among the designs that come nearest to the limits."""
        taken = np.vstack([self.taken, chosen])
        pool = unseen(
            np.vstack([candidates, random_unseen(self.space, taken, 2 * count + 100, self.random)]), taken
        )
        if len(pool) == 0:
            return farthest(self.space, taken, count, self.random)
        violations = self.score(pool)[1]
        pool = pool[violations <= np.sort(violations)[min(len(pool) - 1, max(count, len(pool) // 10))]]
        return pool[spread_out(self.space, pool, taken, count)]


def _reference_point(losses: Floats, hopes: Floats | None = None) -> Floats:
    """Just past the front, and past those `hopes` that would set a clear record: it may go on after a gap."""
    front = losses[non_dominated(losses)]
    if hopes is not None:
        record = front.min(axis=0) - CLEAR_RECORD * np.ptp(front, axis=0)
        front = np.vstack([front, hopes[(hopes < record).any(axis=1)]])
        front = front[non_dominated(front)]
    # Losses are in shares of the range seen. The least margin leaves room beside a front of one point.
    return front.max(axis=0) + np.maximum((REFERENCE_POINT - 1) * np.ptp(front, axis=0), 1e-3)
