"""Training of a Gaussian process with scikit-learn."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from surrogates.folds import FOLDS, fold_of
from surrogates.regressors import GaussianProcess
from surrogates.scaling import spread_rows
from surrogates.variables import Floats

# The cost grows with the cube of the rows, so the kernel is tuned on a part of a large sample.
MAX_TUNING_ROWS = 150
MAX_ROWS = 1_000
FIRST_ITERATIONS = 40
LATER_ITERATIONS = 12
# Log-normal priors (median, deviation of the logarithm) keep a fit to a dozen designs sensible.
VARIANCE_PRIOR = (3.0, 2.0)
LENGTH_PRIOR = (2.0, 1.5)
NOISE_PRIOR = (1e-5, 4.0)


@dataclass(frozen=True)
class TrainedProcess:
    """`held_out` predicts each fold from the others, with the kernel that was tuned on all of them."""

    regressor: GaussianProcess
    held_out: Floats


def train_process(features: Floats, targets: Floats, earlier: TrainedProcess | None = None) -> TrainedProcess:
    process = _fit(features, targets, earlier.regressor if earlier else None)
    folds, held_out = fold_of(features), np.empty(len(targets))
    for fold in range(FOLDS):
        rest = _conditioned(process, features[folds != fold], targets[folds != fold])
        held_out[folds == fold] = rest.mean(features[folds == fold])
    return TrainedProcess(process, held_out)


def cross_validate_process(features: Floats, targets: Floats) -> Floats:
    """Predicts each fold by a process whose kernel, too, was tuned without it."""
    folds, held_out = fold_of(features), np.empty(len(targets))
    for fold in range(FOLDS):
        rest = _fit(features[folds != fold], targets[folds != fold], None)
        held_out[folds == fold] = rest.mean(features[folds == fold])
    return held_out


def _conditioned(kernel: GaussianProcess, features: Floats, targets: Floats) -> GaussianProcess:
    rows = spread_rows(len(targets), MAX_ROWS)
    return GaussianProcess(features[rows], targets[rows], kernel.length_scales, kernel.variance, kernel.noise)


def _fit(features: Floats, targets: Floats, earlier: GaussianProcess | None) -> GaussianProcess:
    width = features.shape[1]
    length_prior = (LENGTH_PRIOR[0] * np.sqrt(width), LENGTH_PRIOR[1])
    medians, deviations = np.array([VARIANCE_PRIOR, *[length_prior] * width, NOISE_PRIOR]).T
    start = (
        [earlier.variance, *earlier.length_scales, earlier.noise]
        if earlier
        else [1, *medians[1:-1] / 2, 1e-3]
    )

    def most_probable(misfit: Callable, theta: Floats, bounds: Floats) -> tuple[Floats, float]:
        def with_prior(theta: Floats) -> tuple[float, Floats]:
            value, gradient = misfit(theta)
            surprise = (theta - np.log(medians)) / deviations
            return value + surprise @ surprise / 2, gradient + surprise / deviations

        options = {"maxfun": LATER_ITERATIONS if earlier else FIRST_ITERATIONS, "ftol": 1e-5}
        found = minimize(with_prior, theta, method="L-BFGS-B", jac=True, bounds=bounds, options=options)
        return found.x, found.fun

    kernel = ConstantKernel(start[0], (1e-2, 1e3)) * Matern(
        np.array(start[1:-1]), (0.05, 1e3), nu=2.5
    ) + WhiteKernel(start[-1], (1e-7, 1.0))
    rows = spread_rows(len(targets), MAX_TUNING_ROWS)
    with warnings.catch_warnings():
        # A length scale on its bound only says that the variable does not matter.
        warnings.simplefilter("ignore", ConvergenceWarning)
        tuned = GaussianProcessRegressor(kernel=kernel, optimizer=most_probable).fit(
            features[rows], targets[rows]
        )
    variance, *lengths, noise = np.exp(tuned.kernel_.theta).tolist()
    return _conditioned(
        GaussianProcess(features, targets, np.array(lengths), variance, noise), features, targets
    )
