"""Design variables as features: a number goes from -1 to 1, and each name has a column of 0 or 1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Number:
    name: str
    low: float
    high: float

    def features(self, column: NDArray[Any]) -> Floats:
        values = as_numbers(self.name, column)
        if self.high == self.low:
            return np.zeros((len(values), 1))
        return (2 * (values - self.low) / (self.high - self.low) - 1)[:, None]


@dataclass(frozen=True)
class Choice:
    name: str
    choices: tuple[Any, ...]

    def features(self, column: NDArray[Any]) -> Floats:
        matches = column.astype(object)[:, None] == np.array(self.choices, dtype=object)
        unknown = column[~matches.any(axis=1)].tolist()
        if unknown:
            known = ", ".join(map(repr, self.choices))
            raise ValueError(f"{self.name} is {unknown[0]!r}, but the surrogates know only {known}")
        return matches.astype(float)


Variable = Number | Choice


def variable_from(name: str, column: NDArray[Any]) -> Variable:
    values = column.tolist()
    if any(isinstance(value, str | bool) for value in values):
        return Choice(name, tuple(dict.fromkeys(values)))
    numbers = as_numbers(name, column).tolist()
    return Number(name, min(numbers, default=0.0), max(numbers, default=0.0))


def as_numbers(name: str, column: NDArray[Any]) -> Floats:
    try:
        values = column.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a number: {error}") from None
    if not np.isfinite(values).all():
        raise ValueError(f"{name} has a missing or infinite value; give a number for every design")
    return values


def features(variables: Sequence[Variable], designs: Mapping[str, Any]) -> Floats:
    """A row a design. A single value stands for every design."""
    missing = [variable.name for variable in variables if variable.name not in designs]
    if missing:
        raise ValueError(f"give a value for {', '.join(missing)}")
    columns = [as_column(designs[variable.name]) for variable in variables]
    if len({len(column) for column in columns} - {1}) > 1:
        raise ValueError("the variables have different numbers of values; give each one, or one a design")
    columns = list(np.broadcast_arrays(*columns))
    return np.hstack([variable.features(column) for variable, column in zip(variables, columns, strict=True)])


def as_column(values: Any) -> NDArray[Any]:
    # As objects, since numpy would turn the numbers in a mixed list into text.
    return np.ravel(values if isinstance(values, np.ndarray) else np.array(values, dtype=object))
