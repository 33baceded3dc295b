"""pymoo's NSGA-II on a space of mixed variables."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection

from optimiser.search.goals import HOPELESS
from optimiser.search.space import Floats, Space

# pymoo would print this notice on standard output, which is kept for results.
Config.warnings["not_compiled"] = False

# Genes range a little past the bounds and are clipped, so that a design can land exactly on one.
MARGIN = 0.05
INFEASIBLE = 10 * HOPELESS

Score = Callable[[Floats], tuple[Floats, Floats]]


class _Mutation(PM):
    """Polynomial mutation, and now and then a free jump: small moves never leave a name or a wide step."""

    def __init__(self, space: Space) -> None:
        super().__init__(eta=15)
        is_coarse = np.array([axis.count <= 20 for axis in space.axes.values()]) | space.is_named
        self.jump_chance = np.where(is_coarse, 0.3, 0.05) / max(len(space), 2)

    def _do(self, problem: Any, genes: Floats, *args: Any, random_state: Any = None, **kwargs: Any) -> Floats:
        genes = super()._do(problem, genes, *args, random_state=random_state, **kwargs)
        jumps = random_state.random(genes.shape) < self.jump_chance
        return np.where(jumps, random_state.uniform(-MARGIN, 1 + MARGIN, genes.shape), genes)


class _Scored(PymooProblem):
    def __init__(self, space: Space, objectives: int, score: Score) -> None:
        super().__init__(n_var=len(space), n_obj=objectives, xl=-MARGIN, xu=1 + MARGIN)
        self.space, self.score = space, score

    def _evaluate(self, genes: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        losses, violations = self.score(self.space.snap(genes.clip(0, 1)))
        # This ranks as NSGA-II's constraint rule does, in half the time of pymoo's bookkeeping for it.
        out["F"] = np.where(violations[:, None] > 0, INFEASIBLE * (1 + violations[:, None]), losses)


def _winners(population: Any, pairs: np.ndarray, **kwargs: Any) -> np.ndarray:
    """NSGA-II's tournament for all pairs at once: the lower rank wins, then the less crowded."""
    ranks, crowding = population.get("rank", "crowding")
    places = np.argsort(np.lexsort((-crowding, ranks)))
    return pairs[np.arange(len(pairs)), places[pairs].argmin(axis=1)]


class _Nsga2(NSGA2):
    def _set_optimum(self, **kwargs: Any) -> None:
        """Only the population is used, and finding its best each generation is slow."""
        self.opt = self.pop


class Evolution:
    """`score(units)` gives losses and violations. The first generation is `start`."""

    def __init__(
        self,
        space: Space,
        objectives: int,
        score: Score,
        start: Floats,
        population: int,
        random: np.random.Generator,
        offspring: int | None = None,
    ) -> None:
        self.space = space
        self.algorithm = _Nsga2(
            pop_size=population,
            n_offsprings=offspring,
            sampling=start,
            selection=TournamentSelection(func_comp=_winners),
            crossover=SBX(eta=10, prob=0.9),
            mutation=_Mutation(space),
            eliminate_duplicates=False,
        )
        problem = _Scored(space, objectives, score)
        self.algorithm.setup(problem, termination=NoTermination(), seed=int(random.integers(2**32)))

    def advance(self, generations: int = 1) -> None:
        for _ in range(generations):
            self.algorithm.next()

    @property
    def population(self) -> Floats:
        return self.space.snap(self.algorithm.pop.get("X").clip(0, 1))
