"""How well predictions match simulations that the surrogate was not trained on."""

import math
from dataclasses import dataclass

import numpy as np

from surrogates.variables import Floats


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Held-out pairs, and the measures that follow from them. `surrogate` is the kind that predicted."""

    surrogate: str
    simulated: Floats
    predicted: Floats

    @property
    def designs(self) -> int:
        return len(self.simulated)

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.predicted - self.simulated) ** 2)))

    @property
    def worst_error(self) -> float:
        return float(np.abs(self.predicted - self.simulated).max())

    @property
    def cv_rmse(self) -> float:
        """RMSE as a share of the mean simulated value. NaN for an error about a mean of zero."""
        mean = abs(float(self.simulated.mean()))
        if self.rmse == 0:
            return 0.0
        return self.rmse / mean if mean else math.nan

    @property
    def r2(self) -> float:
        """The share of the variance explained. NaN for an error where there is no variance."""
        if self.rmse == 0:
            return 1.0
        return 1 - self.rmse**2 / float(self.simulated.var()) if np.ptp(self.simulated) else math.nan
