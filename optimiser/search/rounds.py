"""The search in rounds: fit, search the surrogates, simulate the most promising designs, and again."""

import itertools
from collections.abc import Sequence

import numpy as np

from optimiser.search import plan
from optimiser.search.history import History, Stopwatch
from optimiser.search.prediction import Predictor, as_rows
from optimiser.search.proposing import Proposer
from optimiser.search.sampling import farthest, starting_sample
from optimiser.search.spec import Search


def search_in_rounds(
    histories: Sequence[History], settings: Search, stopwatch: Stopwatch
) -> Predictor | None:
    """The problems take turns to propose, and all are told of every design. Gives the last fit."""
    space = histories[0].problem.space
    with stopwatch.timing("searching"):
        sample = starting_sample(space, settings)
    for history in histories:
        history.simulate(sample, stopwatch)
    predictor = population = None
    for number, history in enumerate(itertools.cycle(histories), start=1):
        left = settings.budget - len(history)
        if left <= 0 or history.is_hopeless(len(sample)):
            break
        seed, count = (settings.seed, number), plan.round_size(len(history), settings)
        predicted = []
        if history.succeeded.sum() < plan.fewest_to_fit(space):
            units = farthest(space, history.units, count, np.random.default_rng(seed))[:left]
        else:
            with stopwatch.timing("fitting"):
                predictor = Predictor.fit(history, settings, predictor, sparing=True)
            with stopwatch.timing("searching"):
                proposer = Proposer(history, predictor, space, seed)
                population = proposer.evolve(population, population=count)
                units = proposer.choose(proposer.candidates(population), count)[:left]
                predicted = as_rows(predictor.outputs(space.columns(units)))
        if len(units) == 0:
            break
        for other in histories:
            other.simulate(units, stopwatch, predicted if other is history else ())
    return predictor
