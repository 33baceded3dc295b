"""Training of a network ensemble with scikit-learn."""

import copy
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

HIDDEN_UNITS = 12
WEIGHT_DECAY = 1e-3
FIRST_ITERATIONS = 200
LATER_ITERATIONS = 60
GAIN = (2.0, 0.5, 10.0)


@dataclass(frozen=True)
class TrainedNetworks:
    """Each member leaves out one fold of the designs. That makes the members disagree where the data say
    little, and gives every design a prediction, in `held_out`, by a network that never saw it.
    """

    regressor: NetworkEnsemble
    held_out: Floats
    members: list[MLPRegressor]


def train_networks(
    features: Floats, values: Floats, tuning: Tuning, seed: int, earlier: TrainedNetworks | None = None
) -> TrainedNetworks:
    """Goes on from `earlier`, which was trained on the first of these rows."""
    folds = fold_of(features)
    members = [
        _trained(features[folds != fold], values[folds != fold], tuning, _start(seed, fold, tuning, earlier))
        for fold in range(FOLDS)
    ]
    ensemble = _ensemble(members, tuning)
    held_out = ensemble.members(bent(features, tuning.bends))[folds, np.arange(len(folds))]
    return TrainedNetworks(ensemble, held_out, members)


def train_one_network(features: Floats, values: Floats, tuning: Tuning, seed: int) -> NetworkEnsemble:
    return _ensemble([_trained(features, values, tuning, _start(seed, 0, tuning, None))], tuning)


def _gains(tuning: Tuning) -> Floats:
    """A variable along which the output turns quickly is stretched, so that small weights can follow it."""
    return (GAIN[0] / tuning.length_scales).clip(*GAIN[1:])


def _start(seed: int, fold: int, tuning: Tuning, earlier: TrainedNetworks | None) -> MLPRegressor:
    if earlier:
        member = copy.deepcopy(earlier.members[fold])
        member.coefs_[0] = earlier.regressor.hidden_weights[fold] / _gains(tuning)[:, None]
        member.max_iter = LATER_ITERATIONS
        return member
    return MLPRegressor(
        hidden_layer_sizes=(HIDDEN_UNITS,),
        activation="tanh",
        solver="lbfgs",
        alpha=WEIGHT_DECAY,
        max_iter=FIRST_ITERATIONS,
        tol=1e-8,
        warm_start=True,
        random_state=(seed + fold) % 2**32,
    )


def _trained(features: Floats, values: Floats, tuning: Tuning, member: MLPRegressor) -> MLPRegressor:
    with warnings.catch_warnings(), config_context(assume_finite=True, skip_parameter_validation=True):
        # The count of iterations is a deliberate limit on time.
        warnings.simplefilter("ignore", ConvergenceWarning)
        return member.fit(bent(features, tuning.bends) * _gains(tuning), tuning.scale.forward(values))


def _ensemble(members: list[MLPRegressor], tuning: Tuning) -> NetworkEnsemble:
    return NetworkEnsemble(
        hidden_weights=np.array([member.coefs_[0] for member in members]) * _gains(tuning)[:, None],
        hidden_biases=np.array([member.intercepts_[0] for member in members]),
        output_weights=np.array([member.coefs_[1] for member in members]),
        output_biases=np.array([member.intercepts_[1] for member in members]),
    )
