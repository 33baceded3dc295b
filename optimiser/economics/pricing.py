"""A design with its prices, or a whole batch of designs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from optimiser.economics.discounting import Amount
from optimiser.economics.spec import Costs, Economics
from sim.system import System

# The simulator's outputs and the drivers made from them, by name: simulated or predicted.
Simulated = Mapping[str, Amount]


@dataclass(frozen=True)
class Pricing:
    system: System
    economics: Economics
    costs: Costs

    def varied(self, values: Mapping[str, Any]) -> "Pricing":
        """A copy with values set by dotted key. It is unchecked, so that arrays may stand for numbers."""
        tree = {"system": self.system, "economics": self.economics, "costs": self.costs}
        for key, value in values.items():
            path = key.split(".")
            tree = _with(tree, path if path[0] in ("economics", "costs") else ["system", *path], value)
        return Pricing(**tree)  # type: ignore[arg-type]


def is_numeric(values: Iterable[Any]) -> bool:
    """Whether a variable's values can go through the formulas as one array."""
    return all(isinstance(value, Real) and not isinstance(value, bool) for value in values)


def _with(node: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    head, rest = path[0], path[1:]
    if isinstance(node, dict):
        return node | {head: _with(node[head], rest, value)}
    if isinstance(node, tuple):
        return tuple(_with(item, rest, value) if str(i) == head else item for i, item in enumerate(node))
    child = getattr(node, head)
    if child is None and rest:
        child = _blank_section(type(node).model_fields[head].annotation)
    return node.model_copy(update={head: _with(child, rest, value)})


def _blank_section(optional_section: Any) -> Any:
    return next(kind for kind in optional_section.__args__ if kind is not type(None)).model_construct()
