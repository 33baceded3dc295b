"""Finds the scales and the kernel under which an output's values are most probable.

The marginal likelihood of a Gaussian process judges them all at once. scikit-learn's cannot bend the inputs,
and its gradient builds a matrix for each variable, so this one is written out; the tests compare the two.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, lapack
from scipy.optimize import minimize

from surrogates.regressors import GaussianProcess, scaled_distances
from surrogates.scaling import Scale, bent, bent_slopes, candidate_scales
from surrogates.variables import Floats

# The cost grows with the cube of the rows, so a large sample is represented by a part.
MAX_TUNING_ROWS = 200
MAX_ROWS = 1_000
FIRST_STEPS = 30
LATER_STEPS = 12
# A logarithmic scale turns an error far from the data into a much larger one, which the likelihood of a
# search's crowded designs does not show. So it must beat the plain scale by this log likelihood a design.
LOGARITHM_HANDICAP = 0.25

# Log-normal priors keep a fit to a dozen designs sensible: median, deviation of the logarithm, and bounds.
VARIANCE = (1.0, 2.0, 1e-4, 1e3)
TREND = (0.3, 2.0, 1e-4, 1e2)
NOISE = (1e-6, 3.0, 1e-7, 1.0)
LENGTH = (1.5, 1.5, 0.05, 1e3)
BEND = (0.5, 2.0, 1e-2, 1e3)


@dataclass(frozen=True, eq=False)
class Tuning:
    """`logs` has the logarithms of variance, trend, noise, each length scale and each bend."""

    scale: Scale
    logs: Floats

    @property
    def variance(self) -> float:
        return _parts(self.logs)[0][0]

    @property
    def trend(self) -> float:
        return _parts(self.logs)[0][1]

    @property
    def noise(self) -> float:
        return _parts(self.logs)[0][2]

    @property
    def length_scales(self) -> Floats:
        return _parts(self.logs)[1]

    @property
    def bends(self) -> Floats:
        return _parts(self.logs)[2]

    def process(self, features: Floats, values: Floats) -> GaussianProcess:
        (variance, trend, noise), lengths, bends = _parts(self.logs)
        rows = _spread_rows(len(values), MAX_ROWS)
        targets = self.scale.forward(values[rows])
        return GaussianProcess(bent(features[rows], bends), targets, lengths, variance, trend, noise)


def tune(features: Floats, values: Floats, earlier: Tuning | None = None, *, afresh: bool = True) -> Tuning:
    """Goes on from `earlier`. With `afresh` it also starts anew, in case that was a false optimum."""
    scales = candidate_scales(values)
    if len(np.unique(values)) == 2:
        # Every scale makes the same of a yes or no, and the plain one lets predictions be read as shares.
        scales = scales[:1]
    rows = _spread_rows(len(values), MAX_TUNING_ROWS)
    features, values = features[rows], values[rows]
    priors = _priors(features.shape[1])

    def improved(logs: Floats, steps: int, scale: Scale | None = None) -> tuple[float, Tuning]:
        scale = scale or _likeliest(scales, logs, features, values)
        found = minimize(
            _surprise,
            logs,
            args=(features, scale.forward(values), priors),
            method="L-BFGS-B",
            jac=True,
            bounds=np.log(priors[:, 2:]),
            options={"maxfun": steps, "ftol": 1e-4},
        )
        return found.fun - _credit(scale, values), Tuning(scale, found.x)

    attempts = [improved(earlier.logs, LATER_STEPS)] if earlier else []
    if afresh or not earlier:
        start = np.log(priors[:, 0])
        start[3 : 3 + features.shape[1]] -= 1
        # A kernel tuned on one scale favours that scale, so the plain one gets a start of its own.
        for scale in dict.fromkeys([scales[0], _likeliest(scales, start, features, values)]):
            attempts.append(improved(improved(start, FIRST_STEPS, scale)[1].logs, LATER_STEPS))
    # A later start must win by more than rounding, which a change of unit alters.
    least = min(surprise for surprise, _ in attempts)
    return next(tuning for surprise, tuning in attempts if surprise <= least + 0.1)


def misfit(logs: Floats, features: Floats, targets: Floats) -> tuple[float, Floats]:
    """The negative log marginal likelihood, less its constant, and its gradient by `logs`."""
    (variance, trend, noise), lengths, bends = _parts(logs)
    points = bent(features, bends)
    far = scaled_distances(points, points, lengths)
    decay = variance * np.exp(-far)
    curved, flat = (1 + far + far**2 / 3) * decay, trend * (1 + points @ points.T)
    root = np.linalg.cholesky(curved + flat + noise * np.eye(len(points)))
    inverse_root = lapack.dtrtri(root, lower=True)[0]
    inverse = inverse_root.T @ inverse_root
    weights = inverse @ targets
    by_covariance = (inverse - np.outer(weights, weights)) / 2
    by_square = by_covariance * (1 + far) * decay * (-5 / 6)
    pull = 4 * (by_square.sum(axis=1)[:, None] * points - by_square @ points) / lengths**2
    by_points = pull + 2 * trend * by_covariance @ points
    gradient = [
        [np.vdot(by_covariance, curved), np.vdot(by_covariance, flat), noise * by_covariance.trace()],
        -(pull * points).sum(axis=0),
        (by_points * bent_slopes(features, bends)).sum(axis=0),
    ]
    return float(targets @ weights / 2 + np.log(root.diagonal()).sum()), np.concatenate(gradient)


def _surprise(logs: Floats, features: Floats, targets: Floats, priors: Floats) -> tuple[float, Floats]:
    value, gradient = misfit(logs, features, targets)
    deviations = (logs - np.log(priors[:, 0])) / priors[:, 1]
    return value + float(deviations @ deviations) / 2, gradient + deviations / priors[:, 1]


def _likeliest(scales: list[Scale], logs: Floats, features: Floats, values: Floats) -> Scale:
    """With the kernel's shape as it is, and its height fitted to each scale."""
    root = Tuning(scales[0], logs).process(features, values).root
    targets = np.column_stack([scale.forward(values) for scale in scales])
    misfits = (targets * cho_solve((root, True), targets)).sum(axis=0) + 1e-12
    credits = np.array([_credit(scale, values) for scale in scales])
    likelihoods = credits - len(values) / 2 * np.log(misfits)
    return scales[int(np.argmax(likelihoods > likelihoods.max() - 1e-6))]


def _credit(scale: Scale, values: Floats) -> float:
    """What makes log likelihoods on different scales comparable."""
    return float(scale.log_slopes(values).sum()) - LOGARITHM_HANDICAP * len(values) * abs(scale.side)


def _priors(width: int) -> Floats:
    length = (LENGTH[0] * np.sqrt(width), *LENGTH[1:])
    return np.array([VARIANCE, TREND, NOISE, *[length] * width, *[BEND] * width])


def _parts(logs: Floats) -> tuple[list[float], Floats, Floats]:
    values, width = np.exp(logs), (len(logs) - 3) // 2
    return values[:3].tolist(), values[3 : 3 + width], values[3 + width :]


def _spread_rows(count: int, limit: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, limit)).round().astype(int)
