"""One line of the validation table, and where the outside data lies."""

from dataclasses import dataclass
from pathlib import Path

REFERENCE_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


@dataclass(frozen=True)
class Row:
    """A comparison. `met` is None where there is no target and the figure is only shown."""

    case: str
    reference: str
    ours: str
    difference: str
    target: str
    met: bool | None


def relative(
    case: str, reference: float, ours: float, limit: float | None, unit: str, digits: int = 0
) -> Row:
    """Compares as a share of the reference."""
    share = ours / reference - 1
    return Row(
        case,
        f"{reference:,.{digits}f} {unit}".strip(),
        f"{ours:,.{digits}f} {unit}".strip(),
        f"{share * 100:+.2f} %",
        "" if limit is None else f"{limit * 100:g} %",
        None if limit is None else bool(abs(share) <= limit),
    )


def absolute(
    case: str, reference: float, ours: float, limit: float | None, unit: str, digits: int = 1
) -> Row:
    """Compares in the figure's own unit."""
    return Row(
        case,
        f"{reference:,.{digits}f} {unit}",
        f"{ours:,.{digits}f} {unit}",
        f"{ours - reference:+,.{digits}f} {unit}",
        "" if limit is None else f"{limit:g} {unit}",
        None if limit is None else bool(abs(ours - reference) <= limit),
    )


def in_range(
    case: str, low: float, high: float, ours: float, unit: str, margin: float = 0, digits: int = 1
) -> Row:
    """Compares with a range of references, widened by `margin`."""
    outside = min(ours - low, 0) + max(ours - high, 0)
    return Row(
        case,
        f"{low:,.{digits}f} to {high:,.{digits}f} {unit}",
        f"{ours:,.{digits}f} {unit}",
        f"{outside:+,.{digits}f} {unit}" if outside else "inside",
        f"{margin:g} {unit}" if margin else "inside",
        bool(abs(outside) <= margin),
    )
