"""The scale on which an output is learnt.

Outputs such as a stress or unmet heat span orders of magnitude, and are far smoother as logarithms. Each
output gets the scale, of a few, on which its values are likeliest under a plain smooth model (the warped
Gaussian process of Snelson, Rasmussen and Ghahramani, with fixed kernels so that the choice is nearly free).
"""

from dataclasses import dataclass

import numpy as np

from surrogates.variables import Floats

# How far outside the values, in shares of their range, the logarithm's pole may lie.
POLE_GAPS = (1.0, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4)
LENGTH_SCALES = (1.0, 2.0, 4.0)
MAX_ROWS = 200
# In standard deviations. An exponential would turn a wild guess into an overflow.
WILDEST = 12.0


@dataclass(frozen=True)
class Scale:
    """scaled = (f - centre) / spread. f = side · ln(side · (value - pole)), or the value if side is 0."""

    centre: float
    spread: float
    side: int = 0
    pole: float = 0.0

    def forward(self, values: Floats) -> Floats:
        warped = self.side * np.log(self.side * (values - self.pole)) if self.side else values
        # Rounding hides the last bits, so that a change of unit gives the very same fit.
        return np.round((warped - self.centre) / self.spread, 6)

    def back(self, scaled: Floats) -> Floats:
        if not self.side:
            return scaled * self.spread + self.centre
        warped = scaled.clip(-WILDEST, WILDEST) * self.spread + self.centre
        return self.pole + self.side * np.exp(self.side * warped)


def choose_scale(features: Floats, values: Floats) -> Scale:
    """`values` must not all be equal."""
    low, high = float(values.min()), float(values.max())
    poles = [(1, low - gap * (high - low)) for gap in POLE_GAPS]
    poles += [(-1, high + gap * (high - low)) for gap in POLE_GAPS]
    if 0 < low < high - low:
        poles.append((1, 0.0))
    scales = [Scale(float(values.mean()), float(values.std()))]
    for side, pole in poles:
        warped = side * np.log(side * (values - pole))
        scales.append(Scale(float(warped.mean()), float(warped.std()), side, pole))
    rows = spread_rows(len(values), MAX_ROWS)
    return scales[int(_likelihoods(features[rows], values[rows], scales).argmax())]


def spread_rows(count: int, limit: int) -> np.ndarray:
    """At most `limit` row numbers, evenly spaced."""
    return np.linspace(0, count - 1, min(count, limit)).round().astype(int)


def _likelihoods(features: Floats, values: Floats, scales: list[Scale]) -> Floats:
    count, width = features.shape
    scaled = np.column_stack([scale.forward(values) for scale in scales])
    stretch = np.array(
        [
            -count * np.log(scale.spread) - (np.log(np.abs(values - scale.pole)).sum() if scale.side else 0)
            for scale in scales
        ]
    )
    distances = np.sqrt(((features[:, None] - features[None]) ** 2).sum(axis=2) * 5 / width)
    best = np.full(len(scales), -np.inf)
    for length in LENGTH_SCALES:
        far = distances / length
        covariance = 1 + (1 + far + far**2 / 3) * np.exp(-far) + 1e-6 * np.eye(count)
        root = np.linalg.cholesky(covariance)
        misfit = (np.linalg.solve(root, scaled) ** 2).sum(axis=0) + 1e-12
        best = np.maximum(best, -count / 2 * np.log(misfit) - np.log(root.diagonal()).sum())
    return best + stretch
