"""Training of a network ensemble with scikit-learn."""

import copy
import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from surrogates.folds import FOLDS, fold_of
from surrogates.regressors import NetworkEnsemble
from surrogates.variables import Floats

HIDDEN_UNITS = 12
WEIGHT_DECAY = 1e-3
FIRST_ITERATIONS = 300
LATER_ITERATIONS = 100


@dataclass(frozen=True)
class TrainedNetworks:
    """Each member leaves out one fold of the designs. That makes the members disagree where the data say
    little, and gives every design a prediction, in `held_out`, by a network that never saw it.
    """

    regressor: NetworkEnsemble
    held_out: Floats
    members: list[MLPRegressor]


def train_networks(
    features: Floats, targets: Floats, seed: int, earlier: TrainedNetworks | None = None
) -> TrainedNetworks:
    """Goes on from `earlier`, which was trained on the first of these rows."""
    folds = fold_of(features)
    members = copy.deepcopy(earlier.members) if earlier else [_new(seed + fold) for fold in range(FOLDS)]
    with warnings.catch_warnings():
        # The count of iterations is a deliberate limit on time.
        warnings.simplefilter("ignore", ConvergenceWarning)
        for fold, member in enumerate(members):
            member.max_iter = LATER_ITERATIONS if earlier else FIRST_ITERATIONS
            member.fit(features[folds != fold], targets[folds != fold])
    ensemble = NetworkEnsemble(
        hidden_weights=np.array([member.coefs_[0] for member in members]),
        hidden_biases=np.array([member.intercepts_[0] for member in members]),
        output_weights=np.array([member.coefs_[1] for member in members]),
        output_biases=np.array([member.intercepts_[1] for member in members]),
    )
    return TrainedNetworks(ensemble, ensemble.members(features)[folds, np.arange(len(folds))], members)


def _new(seed: int) -> MLPRegressor:
    return MLPRegressor(
        hidden_layer_sizes=(HIDDEN_UNITS,),
        activation="tanh",
        solver="lbfgs",
        alpha=WEIGHT_DECAY,
        tol=1e-8,
        warm_start=True,
        random_state=seed % 2**32,
    )
