"""What the commands print. Results go to standard output, and warnings to standard error."""

import math
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optimiser.commands.simulate import SimulationResult
    from optimiser.results.run_result import Front, RunResult
    from sim.outputs.design_checks import CheckResult

_MOST_FRONTS_IN_FULL = 4
_MOST_RANKED_VARIABLES = 3
_ERROR_HEADINGS = ("CV(RMSE)", "R²", "RMSE", "Worst")


def say(*lines: str, error: bool = False) -> None:
    # A control character in a user's text could drive the terminal.
    text = "".join(char if char.isprintable() or char == "\n" else " " for char in "\n".join(lines))
    print(text, file=sys.stderr if error else sys.stdout, flush=True)


def note(notes: Iterable[str]) -> None:
    for line in notes:
        say(line, error=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", error=True)


def short_path(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def aligned(rows: Sequence[Sequence[Any]]) -> list[str]:
    """The first column to the left, and the others to the right."""
    from optimiser.report.number_format import format_value

    cells = [[format_value(cell) for cell in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return [
        "  " + "   ".join([name.ljust(first), *map(str.rjust, values, widths)]) for name, *values in cells
    ]


def show_run(result: "RunResult") -> None:
    summary, folder = result.summary, short_path(result.folder)
    reused = (
        f", {summary['reused_simulations']} of them from an earlier run"
        if summary["reused_simulations"]
        else ""
    )
    failed = f"; {summary['failed_simulations']} failed" if summary["failed_simulations"] else ""
    plural = "" if summary["simulations"] == 1 else "s"
    source = f"row{plural} in the table" if summary["model"] == "table" else f"simulation{plural}"
    say(f"{summary['simulations']} {source}{reused}{failed}. Results are in {folder}; open report.html.")
    fronts = [front for front in result.fronts if not front.pareto.empty]
    outlooks = [scenario["outlook"] for scenario in summary["scenarios"] if scenario["front_designs"]]
    if len(fronts) > _MOST_FRONTS_IN_FULL:
        errors = _errors(result.accuracy.to_dict("records"), "Largest surrogate error of any scenario")
        say("", *_ranking(fronts), *errors)
    else:
        for front, outlook in zip(fronts, outlooks, strict=True):
            title = f"Scenario {front.scenario.label}: " if front.scenario.values else ""
            count = f"{len(front.pareto)} {summary['front']} design{'s' * (len(front.pareto) > 1)}"
            errors = _errors(front.accuracy.to_dict("records"), "Surrogate error on unseen designs")
            say(
                "",
                f"{title}{count} on the front",
                *_picks(front),
                *errors,
                *(["", outlook] if outlook else []),
            )
    if result.next_designs is not None and len(result.next_designs):
        designs = f"{len(result.next_designs)} designs in {folder / 'next.csv'}"
        say("", f"Simulate the {designs}, add them to the table, and run again.")


def _picks(front: "Front") -> list[str]:
    picks, study, pareto = front.picks(), front.study, front.pareto
    checks = [
        front.scenario.design_checks(front.design(index), pareto.loc[index].to_dict())  # type: ignore[arg-type]
        for index in picks.values()
    ]
    extras = ["investment", "annual_saving", "payback_years", "solar_fraction", "fuel_kwh"]
    if "co2_saving_kg" in pareto or ("fuel_kwh" in pareto and pareto["fuel_kwh"].any()):
        extras += ["co2_kg", "co2_saving_kg"]
    if any(check.output == "max_brine_c" for own in checks for check in own):
        extras.append("max_brine_c")
    names = [
        *study.variables,
        *study.objectives,
        *(one for one in extras if one in pareto and pareto[one].any()),
    ]
    rows = [
        [name, *(None if name in front.absent(index) else pareto.at[index, name] for index in picks.values())]
        for name in dict.fromkeys(names)
    ]
    by_title = [{check.title: check for check in own} for own in checks]
    for title, failed in {check.title: check for own in checks for check in own if not check.passed}.items():
        verdicts = [_verdict(own[title]) if title in own else None for own in by_title]
        rows.append([f"{title}, {_limit(failed)}", *verdicts])
    return aligned([["", *(title[0].upper() + title[1:] for title in picks)], *rows])


def _quantity(value: float, unit: str) -> str:
    from optimiser.report.number_format import format_value

    return f"{format_value(round(100 * value, 1) if unit == '%' else round(value, 1))} {unit}".strip()


def _limit(check: "CheckResult") -> str:
    return f"at {'least' if check.is_minimum else 'most'} {_quantity(check.limit, check.unit)}"


def _verdict(check: "CheckResult") -> str:
    return ("" if check.passed else "FAILS: ") + _quantity(check.value, check.unit)


def _ranking(fronts: Sequence["Front"]) -> list[str]:
    """A line for each scenario: its best design by the first objective, best first."""
    study = fronts[0].study
    first = study.objectives[0]
    variables = study.variables if len(study.variables) <= _MOST_RANKED_VARIABLES else []
    names = list(dict.fromkeys([*variables, *study.objectives]))
    is_maximised = first in study.config.search.maximise
    rows = [
        [front.scenario.label, len(front.pareto), *(front.pareto[name].iloc[0] for name in names)]
        for front in sorted(fronts, key=lambda front: front.pareto[first].iloc[0], reverse=is_maximised)
    ]
    title = f"Each scenario's design with the {'highest' if is_maximised else 'lowest'} {first}"
    return [title, *aligned([["", "Front size", *names], *rows])]


def _errors(records: Iterable[Mapping[Any, Any]], title: str) -> list[str]:
    """Each output's largest errors in any scenario. One that never varies has none, and is left out."""
    by_output: dict[str, list[Mapping[Any, Any]]] = {}
    for record in records:
        if record["worst_error"] != 0:
            by_output.setdefault(record["output"], []).append(record)
    rows = [[name, *_largest_errors(own)] for name, own in by_output.items()]
    return ["", *aligned([[title, *_ERROR_HEADINGS], *rows])] if rows else []


def _largest_errors(records: Sequence[Mapping[Any, Any]]) -> list[Any]:
    from optimiser.report.surrogate_error import telling_cv_rmse

    def known(measure: str) -> list[float]:
        return [one[measure] for one in records if one[measure] is not None and math.isfinite(one[measure])]

    share = max(telling_cv_rmse(one) or math.inf for one in records)
    return [
        f"{100 * share:.2f} %" if math.isfinite(share) else None,
        f"{min(r2):.4f}" if (r2 := known("r2")) else None,
        *(max(known(measure), default=None) for measure in ("rmse", "worst_error")),
    ]


def show_simulation(result: "SimulationResult", folder: Path) -> None:
    outputs = result.outputs
    # Most zeros belong to parts that this plant lacks.
    zeros = ", ".join(outputs.index[outputs == 0])
    if outputs.any():
        say(*aligned(list(outputs[outputs != 0].items())), "")
    if zeros:
        say(textwrap.fill(f"Zero: {zeros}.", 100), "")
    if result.checks:
        rows = [[check.title, _limit(check), _verdict(check)] for check in result.checks]
        say(*aligned([["Design check", "Limit", "This design"], *rows]), "")
    say(f"Results are in {folder}.")


def show_validation(validation: dict[str, Any], folder: Path) -> None:
    for scenario in validation["scenarios"]:
        if scenario["values"]:
            say("Scenario " + ", ".join(f"{key} = {value}" for key, value in scenario["values"].items()))
        measures = ("simulations", "seconds", "front_designs")
        rows = [[name, scenario["run"][name], scenario["direct"][name]] for name in measures]
        say(*aligned([["", "This run", "Direct NSGA-II"], *rows]), "")
        if (ratio := scenario["hypervolume_ratio"]) is not None:
            say(
                f"  Hypervolume ratio {ratio:.4f} (1 is level), IGD+ {scenario['igd_plus']:.4f} (0 is best)",
                "",
            )
        for designs, title in (("fresh", "fresh designs"), ("front", "the run's front")):
            records = [{"output": name, **errors} for name, errors in scenario["errors"][designs].items()]
            if lines := _errors(records, f"Surrogate error on {title}"):
                say(*lines[1:], "")
    say(f"Results are in {folder / 'validation.json'} and the two pictures beside it.")
