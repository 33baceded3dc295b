"""The scales on which an output is learnt.

Engineering outputs are often near a power law: a stress or unmet heat spans orders of magnitude, and the
first square metres of a collector count most. On logarithmic scales such an output is nearly a plane.
"""

from dataclasses import dataclass

import numpy as np

from surrogates.variables import Floats

# How far past the extreme value a logarithm's pole may lie, in distances from that value to a typical one.
# A nearer pole would leave no room to predict a new record.
POLE_GAPS = (10.0, 3.0, 1.0, 0.3, 0.1)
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

    def log_slopes(self, values: Floats) -> Floats:
        """ln(d scaled / d value), which makes likelihoods on different scales comparable."""
        distances = np.abs(values - self.pole) if self.side else np.ones(len(values))
        return -np.log(distances * self.spread)


def candidate_scales(values: Floats) -> list[Scale]:
    """The plain scale, then logarithmic ones. `values` must not all be equal."""
    poles = [(1, 0.0)] if 0 < 2 * values.min() < values.max() else []
    for side, extreme in ((1, float(values.min())), (-1, float(values.max()))):
        distances = np.abs(values - extreme)
        # Those at the extreme are left out, since an output such as unmet heat is zero for most designs.
        typical = float(np.median(distances[distances > 1e-9 * distances.max()]))
        poles += [(side, pole) for gap in POLE_GAPS if (pole := extreme - side * gap * typical) != extreme]
    scales = [Scale(float(values.mean()), float(values.std()))]
    for side, pole in poles:
        warped = side * np.log(side * (values - pole))
        scales.append(Scale(float(warped.mean()), float(warped.std()), side, pole))
    return scales


def bent(features: Floats, bends: Floats) -> Floats:
    """Each feature from -1 to 1 again, straight for a small bend and logarithmic for a large one.

    With u from 0 to 1 it follows ln(1 + bend · u). Below the range it goes on as a straight line.
    """
    reach = bends * (features + 1) / 2
    return 2 * (np.log1p(np.maximum(reach, 0)) + np.minimum(reach, 0)) / np.log1p(bends) - 1


def bent_slopes(features: Floats, bends: Floats) -> Floats:
    """The derivative of `bent` by the logarithm of each bend."""
    reach = bends * (features + 1) / 2
    whole = (bent(features, bends) + 1) * bends / (1 + bends)
    return (2 * reach / (1 + np.maximum(reach, 0)) - whole) / np.log1p(bends)
