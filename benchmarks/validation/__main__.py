"""Runs every comparison and writes docs/validation.md: `python -m benchmarks.validation`."""

import sys
from importlib import import_module
from pathlib import Path

from benchmarks.markdown import markdown
from benchmarks.validation.row import REFERENCE_DATA, Row

CASES = (
    "building",
    "bestest",
    "solar",
    "tank",
    "borehole",
    "heat_pump",
    "resolution",
    "climate",
    "slab",
    "pv_house",
    "office",
    "hall",
    "cabin",
)
PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"
INTRODUCTION = """\
# Validation

Each part of the simulator is set beside something that we did not write. Where a case had a part in a choice
of ours, its notes say so. Most references are other programs and closed forms. Only the borehole and the heat
pump are compared with measurements, and no whole plant is compared with a metered one.

`python -m benchmarks.validation` writes this page from the cases in `benchmarks/validation/`, and the tests
run the quick ones. It needs the `benchmarks` extra, and the outside data in `../shared/data`, which we may
not redistribute. [The two-tank study](study-comparison.md) has a page of its own.
"""
_VERDICTS = {True: "met", False: "**missed**", None: ""}


def _rows_table(rows: list[Row]) -> str:
    return markdown(
        ("Case", "Reference", "Ours", "Difference", "Target", "Result"),
        [(row.case, row.reference, row.ours, row.difference, row.target, _VERDICTS[row.met]) for row in rows],
    )


def _overview_line(title: str, rows: list[Row]) -> tuple[str, ...]:
    anchor = "".join(letter for letter in title.lower() if letter.isalnum() or letter in " -")
    verdicts = [row.met for row in rows]
    return f"[{title}](#{anchor.replace(' ', '-')})", str(verdicts.count(True)), str(verdicts.count(False))


def main() -> None:
    if not REFERENCE_DATA.is_dir():
        sys.exit(f"The outside data is not in {REFERENCE_DATA}.")
    overview, sections = [], []
    for name in CASES:
        print(name, file=sys.stderr, flush=True)
        case = import_module(f"benchmarks.validation.{name}")
        rows = case.rows()
        overview.append(_overview_line(case.TITLE, rows))
        sections.append(f"## {case.TITLE}\n\n{case.NOTES.strip()}\n\n{_rows_table(rows)}")
    summary = markdown(("Comparison", "Targets met", "Missed"), overview)
    PAGE.write_text("\n\n".join([INTRODUCTION.strip(), summary, *sections]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
