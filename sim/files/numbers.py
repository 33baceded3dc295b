"""Numbers as people and spreadsheets write them, with either decimal mark."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

Cell = str | float
"""Text, or a number that a workbook or JSON file holds as one."""

MISSING_CODES = (99, 99.9, 999, 999.9, 9999, 9999.9, 99999, 999999, -99, -99.9, -999, -999.9, -9900, -9999)
"""What files write for a missing value. Each is one only where it cannot be a true value."""

_MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "n/e", "nan", "none", "null", "#n/a", "#nv"}
_SIGNS = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": " ", "'": " "})
_DECORATION = re.compile(r'^="|"$|[€$£] ?| ?°C?$')
# The commonest cells, read quickly. Three decimals could be a group of thousands.
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]{1,2})?")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cell: Cell) -> bool:
    return cell.casefold() in _MISSING if isinstance(cell, str) else math.isnan(cell)


@lru_cache(maxsize=4096)
def readings(cell: Cell) -> Mapping[str, float]:
    """The cell's value under each decimal mark that makes it a finite number."""
    if not isinstance(cell, str):
        return dict.fromkeys(_PATTERNS, cell) if math.isfinite(cell) else {}
    if len(cell) > 60:
        return {}
    if _PLAIN.fullmatch(cell):
        return {".": float(cell)} if "." in cell else dict.fromkeys(_PATTERNS, float(cell))
    text = _DECORATION.sub("", cell.translate(_SIGNS)).strip()
    found = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            value = float(text.replace("," if mark == "." else ".", "").replace(" ", "").replace(",", "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def shown_decimal(cells: Iterable[Mapping[str, float]]) -> str | None:
    """The decimal mark that these readings prove, if they agree."""
    marks = {mark for options in cells if len(options) == 1 for mark in options}
    return marks.pop() if len(marks) == 1 else None


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
