"""NSGA-II on the simulator itself."""

import time

import numpy as np

from optimiser.search import plan
from optimiser.search.evolution import Evolution
from optimiser.search.goals import HOPELESS, Goals
from optimiser.search.history import History, Stopwatch
from optimiser.search.sampling import random_unseen, starting_sample
from optimiser.search.space import Floats
from optimiser.search.spec import Search


class _Simulations:
    """Scores designs by simulating those that are new, as far as the budget goes."""

    def __init__(self, history: History, settings: Search, stopwatch: Stopwatch) -> None:
        self.history, self.settings, self.stopwatch = history, settings, stopwatch
        self.goals: Goals | None = None
        self.scores: dict[bytes, tuple[Floats, float]] = {}

    def __call__(self, units: Floats) -> tuple[Floats, Floats]:
        new = {row.tobytes(): row for row in units if row.tobytes() not in self.scores}
        batch = np.array(list(new.values())[: self.settings.budget - len(self.history)])
        failed = (np.full(len(self.history.problem.objectives), HOPELESS), HOPELESS)
        if len(batch):
            self._simulate(batch, failed)
        losses, violations = zip(*(self.scores.get(row.tobytes(), failed) for row in units), strict=True)
        return np.array(losses), np.array(violations)

    def _simulate(self, batch: Floats, failed: tuple[Floats, float]) -> None:
        self.history.simulate(batch, self.stopwatch)
        self.scores.update((row.tobytes(), failed) for row in batch)
        succeeded = batch[self.history.succeeded[-len(batch) :]]
        if len(succeeded):
            self.goals = self.goals or self.history.goals()
            newest = {name: column[-len(succeeded) :] for name, column in self.history.outputs.items()}
            for row, losses, violation in zip(succeeded, *self.goals.scores(newest), strict=True):
                self.scores[row.tobytes()] = (losses, violation)


def search_directly(history: History, settings: Search, stopwatch: Stopwatch) -> None:
    started, simulating = time.perf_counter(), stopwatch.seconds["simulating"]
    space, random = history.problem.space, np.random.default_rng([settings.seed, 1])
    sample = starting_sample(space, settings)
    offspring = settings.round_size or plan.DIRECT_POPULATION
    population = max(plan.DIRECT_POPULATION, offspring)
    simulations = _Simulations(history, settings, stopwatch)
    evolution = Evolution(
        space, len(history.problem.objectives), simulations, sample, population, random, offspring
    )
    while len(history) < settings.budget and not history.is_hopeless(len(sample)):
        before = len(history)
        evolution.advance()
        if len(history) == before:
            # Every child was a design already simulated, as happens where there are few.
            simulations(random_unseen(space, history.units, offspring, random))
    simulating = stopwatch.seconds["simulating"] - simulating
    stopwatch.seconds["searching"] += time.perf_counter() - started - simulating
