"""The folds of cross-validation."""

import numpy as np
from numpy.typing import NDArray

from surrogates.variables import Floats

FOLDS = 5


def fold_of(features: Floats) -> NDArray[np.intp]:
    """Each row's fold. Further rows change no earlier one, and a repeated design stays in one fold."""
    places: dict[bytes, int] = {}
    order = np.array([places.setdefault(row.tobytes(), len(places)) for row in features])
    # Each run of five starts one fold later, or a grid five wide would lose whole lines to one fold.
    return (order + order // FOLDS) % FOLDS
