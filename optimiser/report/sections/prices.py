"""How the choice holds up when the price of electricity and the interest rate change."""

import pandas as pd

from optimiser.economics import appraisal
from optimiser.plots.labels import Label, format_value, percent
from optimiser.report.analysis.sensitivity import Case, Verdict, cases, verdicts
from optimiser.report.subject import LIFE_COSTS, Subject
from optimiser.report.tables import Cell, Row, Section, Table

_MOST_OFF_THE_FRONT = 2000
_MOST_CHANGES_NAMED = 3
_PRICE_CHANGES = {0.5: "at half the price", 2: "at twice the price"}


def section(subject: Subject) -> Section | None:
    if not subject.is_ours or "economics.nominal_interest" in subject.study.variables:
        return None
    cost = next((name for name in subject.study.objectives if name in LIFE_COSTS), "lcc")
    rows = list(
        dict.fromkeys(
            [*subject.evaluation_rows, *subject.feasible[cost].nsmallest(_MOST_OFF_THE_FRONT).index]
        )
    )
    designs = subject.succeeded.loc[rows, subject.study.variables]
    tried = cases(subject.config.economics.nominal_interest)
    columns = {key: designs[key].to_numpy() for key in subject.study.variables}
    simulations = [subject.simulation(row) for row in rows]
    costs = appraisal.repriced(subject.config.pricing, columns, simulations, cost, tried)
    # The front comes first in `rows`, so a pick's position is also its column.
    found = verdicts(tried, costs, [pick.position for pick in subject.picks])
    today, name = found[0].best, subject.label(cost)
    regret = float((costs[:, today] - costs.min(axis=1)).max())
    head = [Cell(pick.title, name.unit) for pick in subject.picks]
    return Section(
        "If prices change",
        _finding(Label("", name.unit).quantity(regret), regret > 0),
        Table(
            ["", *head, "The cheapest design then"],
            [_row(subject, verdict, found[0], designs) for verdict in found],
            text_columns=[len(head) + 1],
        ),
        [
            f"{name.text} of each design, and under it how much more that is than the cheapest in the same "
            f"case. The {len(rows):,} simulated designs that meet the limits are priced again; there is no "
            "new search. A change in the price of electricity applies to what is bought and what is sold."
        ],
    )


def _finding(regret: str, changes: bool) -> str:
    trials = "halving or doubling the price of electricity and changing the interest rate"
    if not changes:
        return f"The cheapest design stays the cheapest after {trials}."
    return f"After {trials}, another design can be cheaper than today's cheapest, by at most {regret}."


def _row(subject: Subject, verdict: Verdict, today: Verdict, designs: pd.DataFrame) -> Row:
    cells = [
        Cell(format_value(cost), f"+{format_value(regret)}" if regret > 0 else "cheapest")
        for cost, regret in zip(verdict.costs, verdict.regrets, strict=True)
    ]
    best = "" if verdict is today else _changes(subject, designs.iloc[today.best], designs.iloc[verdict.best])
    return Row([_case(verdict.case, today.case), *cells, best], strong=verdict is today)


def _case(case: Case, today: Case) -> str:
    changes = []
    if case.electricity_price_factor != 1:
        changes.append(f"electricity {_PRICE_CHANGES[case.electricity_price_factor]}")
    if case.nominal_interest != today.nominal_interest:
        changes.append(f"interest at {percent(case.nominal_interest)}")
    return ", ".join(changes).capitalize() or "As assumed"


def _changes(subject: Subject, before: pd.Series, after: pd.Series) -> str:
    changed = [
        f"{subject.label(key).in_sentence} {subject.label(key).quantity(after[key])}"
        for key in subject.study.variables
        if format_value(before[key]) != format_value(after[key])
    ]
    if not changed:
        return "The same" if before.name == after.name else "Almost the same"
    more = len(changed) - _MOST_CHANGES_NAMED
    return f"With {', '.join(changed[:_MOST_CHANGES_NAMED])}" + (f" and {more} more" if more > 0 else "")
