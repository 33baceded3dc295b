"""What a search is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from optimiser.search.space import Design, Space
from optimiser.search.spec import Constraint

Columns = Mapping[str, NDArray[Any]]
Outputs = Mapping[str, float]


def learnt_as_they_are(variables: Columns, learnt: Columns) -> Columns:
    return learnt


@dataclass(frozen=True)
class Problem:
    """`evaluate` simulates designs. For each it gives the objectives, the constrained outputs and those in
    `learnt`, with any others, or None where the simulation failed.

    Surrogates predict the outputs in `learnt`. `derive(variables, learnt)` turns those predictions, an array
    for each name, into every objective and constrained output.
    """

    space: Space
    objectives: tuple[str, ...]
    learnt: tuple[str, ...]
    evaluate: Callable[[list[Design]], Sequence[Outputs | None]]
    derive: Callable[[Columns, Columns], Mapping[str, Any]] = learnt_as_they_are
    maximise: tuple[str, ...] = ()
    constraints: Mapping[str, Constraint] = field(default_factory=dict)

    @property
    def judged(self) -> tuple[str, ...]:
        """The outputs that decide whether a design is on the front."""
        return tuple(dict.fromkeys([*self.objectives, *self.constraints]))

    @property
    def needed(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.judged, *self.learnt]))
