"""Training of a network ensemble with scikit-learn."""

import itertools
import warnings
from dataclasses import dataclass

import numpy as np
from sklearn import config_context
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from surrogates.folds import FOLDS, fold_of
from surrogates.regressors import NetworkEnsemble
from surrogates.scaling import bent
from surrogates.tuning import Tuning
from surrogates.variables import Floats

HIDDEN_UNITS = 100
# Weight decay falls in three stages. A blunt start leaves the hidden layer an error to learn from.
STARTING_DECAY = 1.0
TRAINING_DECAY = 1e-3
# With about as many units as designs, the least of these can swing wildly between the designs.
FINAL_DECAYS = (1e-6, 1e-5, 1e-4, 1e-3)
MIN_ITERATIONS = 10
MAX_ITERATIONS = 100
DESIGNS_PER_ITERATION = 4
UNIT_SHARE = 0.1


@dataclass(frozen=True)
class TrainedNetworks:
    """`layers` has, for each member, what its output sees of each design."""

    regressor: NetworkEnsemble
    layers: list[Floats]
    decay: Floats

    def held_out(self, targets: Floats, folds: np.ndarray) -> Floats:
        """The ensemble's prediction of each fold, with its output layers fitted to the other folds."""
        predicted = np.zeros(len(targets))
        for fold, layer in itertools.product(np.unique(folds), self.layers):
            predicted[folds == fold] += _predict_unseen(layer, targets, folds != fold, self.decay)
        return predicted / len(self.layers)


def train_networks(features: Floats, values: Floats, tuning: Tuning, seed: int) -> TrainedNetworks:
    """Each member trains without one fold of the designs, and then fits its output layer to them all.

    The members therefore agree at the simulated designs, and disagree where the data say little.
    """
    points, targets = bent(features, tuning.bends), tuning.scale.forward(values)
    # In length scales, so that one size of starting weights suits every variable.
    inputs, folds = points / tuning.length_scales, fold_of(features)
    variances = np.array([tuning.variance * UNIT_SHARE] * HIDDEN_UNITS + [tuning.trend] * points.shape[1])
    decays = np.unique(np.maximum(FINAL_DECAYS, tuning.noise))[:, None] / variances
    hidden, layers, held_out = [], [], np.empty((len(decays), len(targets)))
    for fold in range(FOLDS):
        seen, random = folds != fold, np.random.default_rng([seed, fold])
        weights, biases = _hidden_layer(inputs[seen], targets[seen], random)
        layer = np.hstack([np.tanh(inputs @ weights + biases), points])
        held_out[:, ~seen] = [_predict_unseen(layer, targets, seen, decay) for decay in decays]
        hidden.append((weights / tuning.length_scales[:, None], biases))
        layers.append(layer)
    decay = decays[np.abs(held_out - targets).mean(axis=1).argmin()]
    members = [
        (*first, *_output_layer(layer, targets, decay)) for first, layer in zip(hidden, layers, strict=True)
    ]
    return TrainedNetworks(NetworkEnsemble(*map(np.array, zip(*members, strict=True))), layers, decay)


def _hidden_layer(inputs: Floats, targets: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """L-BFGS from units of mixed steepness that each turn near a design. From scikit-learn's own start it
    takes hundreds of iterations, and still misses an output that rises and falls several times.
    """
    steepness = random.lognormal(sigma=0.7, size=HIDDEN_UNITS)
    weights = random.normal(size=(inputs.shape[1], HIDDEN_UNITS)) * steepness
    centres = inputs[random.integers(len(inputs), size=HIDDEN_UNITS)]
    biases = random.normal(scale=0.5, size=HIDDEN_UNITS) - (centres.T * weights).sum(axis=0)
    output = _output_layer(np.tanh(inputs @ weights + biases), targets, STARTING_DECAY)
    network = MLPRegressor(
        hidden_layer_sizes=(HIDDEN_UNITS,),
        activation="tanh",
        solver="lbfgs",
        alpha=TRAINING_DECAY,
        max_iter=1,
        tol=1e-9,
        warm_start=True,
        random_state=0,
    )
    with warnings.catch_warnings(), config_context(assume_finite=True, skip_parameter_validation=True):
        # The count of iterations is a deliberate limit on time.
        warnings.simplefilter("ignore", ConvergenceWarning)
        # scikit-learn takes starting weights only once a first fit has set the network up.
        network.set_params(max_fun=1).fit(inputs[:1], targets[:1])
        network.coefs_, network.intercepts_ = [weights, output[0]], [biases, output[1]]
        iterations = int(np.clip(len(inputs) // DESIGNS_PER_ITERATION, MIN_ITERATIONS, MAX_ITERATIONS))
        network.set_params(max_iter=iterations, max_fun=3 * iterations).fit(inputs, targets)
    return network.coefs_[0], network.intercepts_[0]


def _predict_unseen(layer: Floats, targets: Floats, seen: np.ndarray, decay: Floats) -> Floats:
    weights, bias = _output_layer(layer[seen], targets[seen], decay)
    return (layer[~seen] @ weights + bias)[:, 0]


def _output_layer(hidden: Floats, targets: Floats, decay: float | Floats) -> tuple[Floats, Floats]:
    """The weights and bias that minimise the same loss exactly, by ridge regression."""
    means = hidden.mean(axis=0)
    centred = hidden - means
    weights = np.linalg.solve(centred.T @ centred + decay * np.eye(len(means)), centred.T @ targets)
    return weights[:, None], np.array([targets.mean() - means @ weights])
