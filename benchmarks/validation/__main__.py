"""Runs every comparison and writes docs/validation.md; or runs and prints those of the modules named."""

import argparse
import json
import pkgutil
import sys
import time
from dataclasses import asdict
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from benchmarks.validation.comparison import Comparison
from benchmarks.validation.page import page, section, summary
from benchmarks.validation.row import REFERENCE_DATA, Row

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "validation.md"
LAST_ROWS = ROOT / "results" / "validation.json"
MODULES = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]) if each.name[0] != "_"]


def comparisons(module: str) -> tuple[Comparison, ...]:
    return getattr(import_module(f"benchmarks.validation.{module}"), "COMPARISONS", ())


def _rows(comparison: Comparison, reuse: bool) -> list[Row]:
    last = json.loads(LAST_ROWS.read_text(encoding="utf-8")) if LAST_ROWS.exists() else {}
    if reuse and comparison.title in last:
        return [Row(**row) for row in last[comparison.title]]
    start_s = time.process_time()
    rows = comparison.rows()
    print(f"{time.process_time() - start_s:5.1f} s  {comparison.title}", file=sys.stderr, flush=True)
    LAST_ROWS.parent.mkdir(exist_ok=True)
    LAST_ROWS.write_text(json.dumps(last | {comparison.title: list(map(asdict, rows))}), encoding="utf-8")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validation", description=__doc__)
    parser.add_argument("modules", nargs="*", help="files of benchmarks/validation/, such as `borehole`")
    parser.add_argument(
        "--reuse", action="store_true", help="take the rows of the last run, when only the prose has changed"
    )
    options = parser.parse_args()
    if unknown := [name for name in options.modules if name not in MODULES or not comparisons(name)]:
        parser.error(
            f"{unknown[0]} has no comparisons; choose from {', '.join(filter(comparisons, MODULES))}"
        )
    if not REFERENCE_DATA.is_dir():
        sys.exit(f"The outside data is not in {REFERENCE_DATA}.")
    if not options.modules and not find_spec("pyenergyplus"):
        sys.exit(
            "The page would lose two climates whose weather comes with the `energyplus` extra. Install it."
        )
    chosen = [each for name in options.modules or MODULES for each in comparisons(name)]
    results = {each: _rows(each, options.reuse) for each in chosen}
    if options.modules:
        print(*(section(*each) for each in results.items()), summary(results), sep="\n\n")
    else:
        PAGE.write_text(page(results), encoding="utf-8")


if __name__ == "__main__":
    main()
