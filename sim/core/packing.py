"""Records of several designs, laid side by side in one block of memory for a compiled loop.

A block has rows of `WIDTH` numbers. A record is a row for each of its `float` fields, followed by a header
that all lanes share: `SLOTS` whole numbers for each other field. The first is the value of an `int`, or else
how many rows on from the record's start the field's data lies, with 0 for None. The others are its shape.
A `Column` is a row for each element, and `Floats` one row of addresses. A tuple lists its whole numbers, or
how many rows on from that list its records lie.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from sim.core.lanes import WIDTH, fields_of
from sim.core.year import Floats

SLOTS = 3

# For each record in a tree, its class and its members: whole numbers, shapes, and parts by their place.
_Structure = tuple[tuple[type, tuple[Any, ...]], ...]


class Arrangement:
    """The rows of a block for records of one structure. Only designs with the same one can share a block.

    `numbers`, `series` and `columns` list where each field goes, with its record's place in the structure.
    """

    def __init__(self, structure: _Structure) -> None:
        self.starts, end = [], 0
        for kind, members in structure:
            self.starts.append(end)
            end += len(fields_of(kind).numbers) + math.ceil(SLOTS * len(members) / WIDTH) or 1
        self.numbers: list[tuple[int, str]] = []
        self.series: list[tuple[int, str, int]] = []
        self.columns: list[tuple[int, str, slice]] = []
        number_rows, wholes = [], {}
        for place, (start, (kind, values)) in enumerate(zip(self.starts, structure, strict=True)):
            numbers, members = fields_of(kind)
            self.numbers += [(place, name) for name in numbers]
            number_rows += list(range(start, start + len(numbers)))
            header = []
            for (name, holds, *_), value in zip(members, values, strict=True):
                slots = [end - start]
                if holds == "whole":
                    slots = [value]
                elif holds == "part":
                    slots = [0 if value is None else self.starts[value] - start]
                elif holds == "series":
                    self.series.append((place, name, end))
                    slots, end = [*slots, *value], end + 1
                elif holds == "column":
                    self.columns.append((place, name, slice(end, end + math.prod(value))))
                    slots, end = [*slots, *value], end + math.prod(value)
                else:
                    wholes[end] = value if holds == "wholes" else [self.starts[part] - end for part in value]
                    slots, end = [*slots, len(value)], end + len(value) // WIDTH + 1
                header += [*slots, 1, 1][:SLOTS]
            if header:
                wholes[start + len(numbers)] = header
        self.rows, self.number_rows = end, np.array(number_rows, dtype=np.intp)
        cells = {row * WIDTH + at: one for row, listed in wholes.items() for at, one in enumerate(listed)}
        self.shared_cells, self.shared_values = np.array([[*cells], [*cells.values()]], dtype=np.int64)


_arranged = lru_cache(maxsize=256)(Arrangement)


class _Places(dict[Any, Any]):
    """Numbers the parts of a record as they are first asked for."""

    def __init__(self, root: Any) -> None:
        super().__init__({None: None, root: 0})
        self.parts = [root]

    def __missing__(self, part: Any) -> int:
        self[part] = place = len(self.parts)
        self.parts.append(part)
        return place


class Packed:
    """One design's record with all its parts, as a lane of a block, on which loops run.

    Each writable `Column` becomes a view of the lane, so Python and the loops see each other's changes to
    it. A part's numbers are copies until it is `read`. Parts that designs share must have no such column.
    """

    def __init__(self, root: Any) -> None:
        self._place_of = _Places(root)
        self.parts = self._place_of.parts
        self.arrangement = arrangement = _arranged(self._structure())
        self._values = values = [part.__dict__ for part in self.parts]
        self.lane = lane = np.zeros(arrangement.rows)
        lane[arrangement.number_rows] = [values[place][name] for place, name in arrangement.numbers]
        for place, name, rows in arrangement.columns:
            column = values[place][name]
            view = lane[rows] if column.ndim == 1 else lane[rows].reshape(column.shape)
            view[...] = column
            if column.flags.writeable:
                values[place][name] = view
        self.point_at_series()

    def _structure(self) -> _Structure:
        """Finds the parts too."""
        placed, structure = self._place_of.__getitem__, []
        for part in self.parts:
            values, members = part.__dict__, []
            for name, kind, _, _ in fields_of(type(part)).members:
                value = values[name]
                if kind == "part":
                    value = placed(value)
                elif kind == "series" or kind == "column":
                    value = value.shape
                elif kind == "parts":
                    value = tuple(map(placed, value))
                members.append(value)
            structure.append((type(part), tuple(members)))
        return tuple(structure)

    def point_at_series(self) -> None:
        """Call it again after giving a part other `Floats` of the same shape."""
        addresses, self._pointed_at = self.lane.view(np.int64), []
        for place, name, row in self.arrangement.series:
            series = self._values[place][name]
            if series.dtype.char != "d" or not series.flags.c_contiguous:
                raise TypeError(f"{name} must be a contiguous array of floats")
            addresses[row] = series.ctypes.data
            self._pointed_at.append(series)

    def read(self, *parts: Any) -> None:
        for part in parts:
            start, names = self.arrangement.starts[self._place_of[part]], fields_of(type(part)).numbers
            vars(part).update(zip(names, self.lane[start : start + len(names)].tolist(), strict=True))


def run_side_by_side(loop: Callable[[Floats], None], designs: Sequence[Packed]) -> None:
    """Runs a compiled loop on up to `WIDTH` designs of one arrangement. Spare lanes repeat the first."""
    arrangement = designs[0].arrangement
    # A row that straddles two cache lines is slower to reach.
    spare = np.empty((arrangement.rows + 1) * WIDTH)
    cells = spare[-spare.ctypes.data // 8 % WIDTH :][: arrangement.rows * WIDTH]
    block = cells.reshape(-1, WIDTH)
    for lane in range(WIDTH):
        block[:, lane] = designs[lane if lane < len(designs) else 0].lane
    cells.view(np.int64)[arrangement.shared_cells] = arrangement.shared_values
    loop(block)
    for lane, design in enumerate(designs):
        design.lane[:] = block[:, lane]
