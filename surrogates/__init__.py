"""Fast stand-ins for a slow simulator: network ensembles and Gaussian processes, with their uncertainty.

fitted = surrogates.load("results/surrogates.json")
fitted.predict({"collector.area_m2": 6, "plant.layout": "connected"})
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from surrogates.fitting import fit
    from surrogates.model import Surrogates, load

__all__ = ["Surrogates", "fit", "load"]

_MODULES = {"Surrogates": "model", "load": "model", "fit": "fitting"}


def __getattr__(name: str) -> Any:
    # Late, so that loading a saved file does not import scikit-learn.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
