"""Runs configs/study-*.toml and house.toml, and rewrites the tables of docs/study-comparison.md."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

import optimiser
from benchmarks import CONFIGS
from benchmarks.markdown import markdown
from benchmarks.validation.examples import outputs_of

PAGE = Path(__file__).resolve().parents[1] / "docs" / "study-comparison.md"
RESULTS = Path("results", "study-comparison")

HOUSE, LAYOUT = "building.preset", "plant.layout"
AREA, SPACE_TANK, HOT_WATER_TANK = "collector.area_m2", "space_tank.volume_m3", "hot_water_tank.volume_m3"
PRICE, INTEREST = "economics.electricity_price_per_kwh", "economics.nominal_interest"
ELECTRICITY = "heat_pump_electricity_kwh"
HOUSES, LAYOUTS = ("light", "medium", "massive"), ("connected", "separate")
# A tenth above the lower bound, so that the search's scatter around the bound does not count as growth.
GROWN_M3 = 0.55
THESIS_INTEREST_EFFECT = {"light": "−14 %", "massive": "−10 %"}
# 200 fresh designs, and the thesis's 16 x 65 for NSGA-II.
ONE_TANK_BUDGET = 1240


@cache
def run(name: str) -> optimiser.RunResult:
    return optimiser.run(optimiser.load(CONFIGS / f"{name}.toml"), RESULTS / name, progress=True)


def design(house: str, layout: str, area_m2: float, tank_m3: float = 0.5, **economics: Any) -> pd.Series:
    values = {HOUSE: house, LAYOUT: layout, AREA: area_m2, SPACE_TANK: tank_m3, HOT_WATER_TANK: 0.5}
    values |= {f"economics.{key}": value for key, value in economics.items()}
    return pd.Series(outputs_of("study-houses", values))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return re.sub(r"(?<= )-(?=\d)", "−", markdown(headings, rows, "--:")) + "\n"


def span(values: pd.Series, form: str) -> str:
    return " to ".join(dict.fromkeys(format(end, form) for end in (values.min(), values.max())))


def fronts() -> str:
    rows = []
    for (house, layout), front in run("study-houses").pareto.groupby([HOUSE, LAYOUT], sort=False):
        grown = front.loc[front[SPACE_TANK] > GROWN_M3, AREA]
        rows.append(
            [
                f"{house}, {layout}",
                *(span(front[name], ",.0f") for name in ("lcc", ELECTRICITY)),
                *(span(front[name], ".1f") for name in (AREA, HOT_WATER_TANK, SPACE_TANK)),
                f"{grown.min():.1f}" if len(grown) else "never",
            ]
        )
    sizes = ["Collector, m²", "Hot-water tank, m³", "Space tank, m³", "It first grows at, m²"]
    return table(["House", "Cost, EUR", "Electricity, kWh", *sizes], rows)


def costs() -> str:
    rows = []
    for house, layout in product(HOUSES, LAYOUTS):
        credited, full = design(house, layout, 5), design(house, layout, 5, method="full")
        figures = (credited["solar_heat_kwh"], credited[ELECTRICITY], credited["lcc"], full["lcc"])
        rows.append([f"{house}, {layout}", *(f"{figure:,.0f}" for figure in figures)])
    return table(["House", "Solar heat, kWh", "Electricity, kWh", "`solar-credit`, EUR", "`full`, EUR"], rows)


def larger_tank() -> str:
    rows = []
    for house, layout in product(HOUSES, LAYOUTS):
        change = design(house, layout, 10, 1) - design(house, layout, 10)
        names = ("solar_heat_kwh", "tank_loss_kwh", ELECTRICITY, "lcc")
        rows.append([f"{house}, {layout}", *(f"{change[name]:+.0f}" for name in names)])
    return table(["House", "Solar heat, kWh", "Tank loss, kWh", "Electricity, kWh", "Cost, EUR"], rows)


def further_area() -> str:
    rows = []
    for house, layout in product(HOUSES, LAYOUTS):
        saved = (design(house, layout, area - 1) - design(house, layout, area) for area in (2, 5, 7, 10))
        rows.append([f"{house}, {layout}", *(f"{one[ELECTRICITY]:.0f}" for one in saved)])
    return table(["House", "2nd m²", "5th m²", "7th m²", "10th m²"], rows)


def interest() -> str:
    dearest = run("study-interest").pareto.groupby([PRICE, HOUSE, INTEREST], sort=False)["lcc"].max()
    rows = []
    for price, house in product((0.11, 0.011), THESIS_INTEREST_EFFECT):
        cost = [dearest[price, house, rate] for rate in (0.03, 0.05, 0.07, 0.09)]
        change = f"{100 * (cost[-1] / cost[0] - 1):+.1f} %"
        figures = (f"{one:,.0f}" for one in cost)
        rows.append([f"{house}, {price} EUR/kWh", *figures, change, THESIS_INTEREST_EFFECT[house]])
    return table(["House and price", "3 %", "5 %", "7 %", "9 %", "Change", "Thesis"], rows)


def validation() -> str:
    budgets = {"study-one-tank": ONE_TANK_BUDGET, "house": None}
    columns = [
        _validation_figures(optimiser.validate(run(name).folder, budget, progress=True)["scenarios"][0])
        for name, budget in budgets.items()
    ]
    rows = ([name, *(column[name] for column in columns)] for name in columns[0])
    return table(["", *(f"`{name}.toml`" for name in budgets)], rows)


def _validation_figures(found: dict[str, Any]) -> dict[str, str]:
    def both(measure: str) -> str:
        return f"{found['run'][measure]:,} and {found['direct'][measure]:,}"

    fresh, front = (found["errors"][designs][ELECTRICITY] for designs in ("fresh", "front"))
    return {
        "Simulations, the run and direct": both("simulations"),
        "Designs on the front, the run and direct": both("front_designs"),
        "Hypervolume ratio": f"{found['hypervolume_ratio']:.3f}",
        "IGD+": f"{found['igd_plus']:.4f}",
        f"CV(RMSE) of electricity, {fresh['designs']} fresh designs": f"{100 * fresh['cv_rmse']:.2f} %",
        "CV(RMSE) of electricity, the front": f"{100 * front['cv_rmse']:.2f} %",
    }


def main() -> None:
    page = PAGE.read_text(encoding="utf-8")
    for make in (fronts, costs, larger_tank, further_area, interest, validation):
        marker, text = f"<!-- {make.__name__} -->\n", make()
        page, count = re.subn(rf"{marker}(\|.*\n)*", marker + text, page)
        assert count == 1, f"{PAGE} needs one {marker}"
        print(text)
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
