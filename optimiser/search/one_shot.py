"""One sample, one fit, one NSGA-II on the surrogates, and simulation of the front that it finds."""

from dataclasses import replace

import numpy as np

from optimiser.search import plan
from optimiser.search.history import History, Stopwatch
from optimiser.search.prediction import Predictor, as_rows
from optimiser.search.proposing import Proposer
from optimiser.search.sampling import starting_sample
from optimiser.search.spec import Search
from surrogates.accuracy import Accuracy

GENERATIONS = 100
# Of so many fits from different starting weights, the validation designs pick one for each output.
ATTEMPTS = 3


def split(count: int, seed: int) -> list[np.ndarray]:
    """Row numbers for training, validation and testing: 70, 15 and 15 %."""
    held_out = max(1, round(count * (1 - plan.ONE_SHOT_TRAINING_SHARE) / 2))
    return np.split(
        np.random.default_rng([seed, 1]).permutation(count), [count - 2 * held_out, count - held_out]
    )


def search_once(
    history: History, settings: Search, stopwatch: Stopwatch
) -> tuple[Predictor | None, dict[str, Accuracy]]:
    """Gives the fit, and its accuracy on the test designs."""
    space = history.problem.space
    history.simulate(starting_sample(space, settings), stopwatch)
    if history.succeeded.sum() < plan.fewest_to_fit(space):
        return None, {}
    training, validation, testing = split(int(history.succeeded.sum()), settings.seed)
    with stopwatch.timing("fitting"):
        predictor = _best_fit(history, settings, training, validation)
        accuracy = _accuracy(history, predictor, testing)
    with stopwatch.timing("searching"):
        left = settings.budget - len(history)
        proposer = Proposer(history, predictor, space, (settings.seed, 2))
        front = proposer.evolve(generations=GENERATIONS, population=min(max(100, left), 500))
        units = proposer.choose_from_front(front, left)
    if len(units):
        history.simulate(units, stopwatch, as_rows(predictor.outputs(space.columns(units))))
    return predictor, accuracy


def _best_fit(history: History, settings: Search, training: np.ndarray, validation: np.ndarray) -> Predictor:
    # A Gaussian process has no random start, so one attempt is all there is.
    seeds = range(1 if settings.surrogate == "gaussian-process" else ATTEMPTS)
    attempts = [
        Predictor.fit(
            history, settings.model_copy(update={"seed": settings.seed * ATTEMPTS + at}), rows=training
        )
        for at in seeds
    ]
    errors = [_accuracy(history, attempt, validation) for attempt in attempts]
    fits = {
        name: attempts[int(np.argmin([error[name].rmse for error in errors]))].fits[name]
        for name in history.problem.learnt
    }
    return replace(attempts[0], fits=fits)


def _accuracy(history: History, predictor: Predictor, rows: np.ndarray) -> dict[str, Accuracy]:
    predicted = predictor.outputs(history.problem.space.columns(history.units[history.succeeded][rows]))
    return {
        name: Accuracy(fit.model.regressor.kind, history.outputs[name][rows], predicted[name])
        for name, fit in predictor.fits.items()
    }
