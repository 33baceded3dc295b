"""Fitting a surrogate to each output, and choosing its kind."""

import zlib
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from surrogates.accuracy import Accuracy
from surrogates.folds import FOLDS
from surrogates.gaussian_process import TrainedProcess, cross_validate_process, train_process
from surrogates.model import OutputModel, Surrogates
from surrogates.network import TrainedNetworks, train_networks
from surrogates.regressors import Constant, GaussianProcess
from surrogates.scaling import Scale, choose_scale
from surrogates.variables import Floats, Number, as_column, features, variable_from

Kind = Literal["network", "gaussian-process", "auto"]

MIN_DESIGNS = FOLDS
# An output that varies by less than this share of its size varies by rounding alone.
CONSTANT_WITHIN = 1e-12


@dataclass(frozen=True)
class Fitted:
    """One output's model, with what it takes to measure it and to train it further."""

    model: OutputModel
    features: Floats
    values: Floats
    networks: TrainedNetworks | None = None
    process: TrainedProcess | None = None

    def cross_validated(self) -> Accuracy:
        """Five-fold: each design as predicted by a model that was trained without it."""
        scale, regressor = self.model.scale, self.model.regressor
        if isinstance(regressor, GaussianProcess):
            scaled = cross_validate_process(self.features, scale.forward(self.values))
        else:
            scaled = self.networks.held_out if self.networks else np.zeros(len(self.values))
        return Accuracy(regressor.kind, self.values, scale.back(scaled))


def fit_output(
    name: str, features: Floats, values: Floats, kind: Kind, seed: int, earlier: Fitted | None = None
) -> Fitted:
    """Training goes on from `earlier`, a fit to the first of these designs."""
    if earlier and np.array_equal(earlier.values, values):
        return earlier
    if np.ptp(values) <= CONSTANT_WITHIN * np.abs(values).max():
        return Fitted(OutputModel(Constant(), Scale(float(values[0]), 1.0)), features, values)
    scale = choose_scale(features, values)
    targets = scale.forward(values)
    networks = process = None
    if kind != "gaussian-process":
        # By name, so that one output's fit does not depend on which others there are.
        own_seed = zlib.crc32(f"{seed} {name}".encode())
        networks = train_networks(features, targets, own_seed, earlier.networks if earlier else None)
    if kind != "network":
        process = train_process(features, targets, earlier.process if earlier else None)
    trained = [candidate for candidate in (process, networks) if candidate]
    best = min(trained, key=lambda candidate: float(np.abs(candidate.held_out - targets).mean()))
    return Fitted(OutputModel(best.regressor, scale), features, values, networks, process)


def fit_indicator(features: Floats, happened: np.ndarray) -> OutputModel:
    """A model near 1 where something happened and near 0 where it did not."""
    scale = Scale(float(happened.mean()), 0.5)
    return OutputModel(train_process(features, scale.forward(happened.astype(float))).regressor, scale)


def fit(designs: Any, outputs: Any, *, surrogate: Kind = "network", seed: int = 1) -> Surrogates:
    """Learns each column of `outputs` from the columns of `designs`. Each is a DataFrame or a dict."""
    if surrogate not in get_args(Kind):
        raise ValueError(f"surrogate is {surrogate!r}; choose one of {', '.join(get_args(Kind))}")
    variables = tuple(variable_from(name, as_column(designs[name])) for name in designs)
    rows = features(variables, designs)
    if len(np.unique(rows, axis=0)) < MIN_DESIGNS:
        raise ValueError(f"a fit needs at least {MIN_DESIGNS} different designs")
    models = {}
    for name in outputs:
        column = as_column(outputs[name])
        Number(name, 0, 1).features(column)
        if len(column) != len(rows):
            raise ValueError(f"{name} has {len(column)} values for {len(rows)} designs; give one for each")
        models[name] = fit_output(name, rows, column.astype(float), surrogate, seed).model
    return Surrogates(variables, models)
