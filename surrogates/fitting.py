"""Fitting a surrogate to each output, and choosing its kind."""

import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

from surrogates.accuracy import Accuracy
from surrogates.folds import FOLDS, fold_of
from surrogates.model import OutputModel, Surrogates
from surrogates.network import TrainedNetworks, train_networks
from surrogates.regressors import Constant, Regressor
from surrogates.scaling import Scale, bent
from surrogates.tuning import Tuning, tune
from surrogates.variables import Floats, as_column, as_numbers, features, variable_from

Kind = Literal["network", "gaussian-process", "auto"]

MIN_DESIGNS = FOLDS
# An output that varies by less than this share of its size varies by rounding alone.
CONSTANT_WITHIN = 1e-12
# Tuning starts afresh, and `auto` chooses again, whenever the designs have grown by this factor.
REVIEW_GROWTH = 1.3
# Hidden layers remember more of a held-out fold than a kernel does, so `auto` asks networks to err less.
NETWORK_ERROR_SHARE = 0.85


@dataclass(frozen=True)
class Fitted:
    """One output's model, with what it takes to measure it and to train it further."""

    model: OutputModel
    features: Floats
    values: Floats
    seed: int = 0
    tuning: Tuning | None = None
    designs_at_review: int = 0

    @cached_property
    def cross_validated(self) -> Accuracy:
        """Five-fold. Each fold is predicted by a model that was scaled, tuned and trained without it."""
        folds, predicted = fold_of(self.features), np.empty(len(self.values))
        for fold in np.unique(folds):
            model = self._fitted_to(self.features[folds != fold], self.values[folds != fold])
            predicted[folds == fold] = model.predict(self.features[folds == fold])
        return Accuracy(self.model.regressor.kind, self.values, predicted)

    def _fitted_to(self, features: Floats, values: Floats) -> OutputModel:
        if _is_constant(values):
            return _constant(features, values)
        tuning = tune(features, values)
        if self.model.regressor.kind == "network":
            return _model(train_networks(features, values, tuning, self.seed).regressor, tuning)
        return _model(tuning.process(features, values), tuning)


def fit_output(
    name: str, features: Floats, values: Floats, kind: Kind, seed: int, earlier: Fitted | None = None
) -> Fitted:
    """Tuning goes on from `earlier`, a fit to the first of these designs."""
    if earlier and np.array_equal(earlier.values, values):
        return earlier
    if _is_constant(values):
        return Fitted(_constant(features, values), features, values)
    # By name, so that one output's fit does not depend on which others there are.
    seed = zlib.crc32(f"{seed} {name}".encode())
    earlier = earlier or Fitted(_constant(features, values), features, values)
    is_review = len(values) >= REVIEW_GROWTH * earlier.designs_at_review
    tuning = tune(features, values, earlier.tuning, afresh=is_review)
    chosen = kind if kind != "auto" or is_review else earlier.model.regressor.kind
    networks = train_networks(features, values, tuning, seed) if chosen in ("network", "auto") else None
    if chosen == "auto" and networks:
        chosen = _better_kind(features, values, tuning, networks)
    regressor = networks.regressor if networks and chosen == "network" else tuning.process(features, values)
    designs_at_review = len(values) if is_review else earlier.designs_at_review
    return Fitted(_model(regressor, tuning), features, values, seed, tuning, designs_at_review)


def _better_kind(features: Floats, values: Floats, tuning: Tuning, networks: TrainedNetworks) -> Kind:
    """Each kind keeps its shape, the kernel or the hidden layers, and is fitted anew without each fold."""
    folds, held_out, targets = fold_of(features), np.empty(len(values)), tuning.scale.forward(values)
    for fold in np.unique(folds):
        process = tuning.process(features[folds != fold], values[folds != fold])
        held_out[folds == fold] = process.mean(bent(features[folds == fold], tuning.bends))
    errors = np.abs(np.array([networks.held_out(targets, folds), held_out]) - targets).mean(axis=1)
    return "network" if errors[0] < NETWORK_ERROR_SHARE * errors[1] else "gaussian-process"


def _model(regressor: Regressor, tuning: Tuning) -> OutputModel:
    return OutputModel(regressor, tuning.scale, tuning.bends)


def _is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= CONSTANT_WITHIN * np.abs(values).max())


def _constant(features: Floats, values: Floats) -> OutputModel:
    return OutputModel(Constant(), Scale(float(values[0]), 1.0), np.ones(features.shape[1]))


def fit(designs: Any, outputs: Any, *, surrogate: Kind = "network", seed: int = 1) -> Surrogates:
    """Learns each column of `outputs` from the columns of `designs`. Each is a DataFrame or a dict."""
    if surrogate not in get_args(Kind):
        raise ValueError(f"surrogate is {surrogate!r}; choose one of {', '.join(get_args(Kind))}")
    variables = tuple(variable_from(name, as_column(designs[name])) for name in designs)
    if not variables:
        raise ValueError("the designs have no columns; give one for each variable")
    rows = features(variables, designs)
    if len(np.unique(rows, axis=0)) < MIN_DESIGNS:
        raise ValueError(f"a fit needs at least {MIN_DESIGNS} different designs")
    models = {}
    for name in outputs:
        column = as_numbers(name, as_column(outputs[name]))
        if len(column) != len(rows):
            raise ValueError(f"{name} has {len(column)} values for {len(rows)} designs; give one for each")
        models[name] = fit_output(name, rows, column, surrogate, seed).model
    return Surrogates(variables, models)
