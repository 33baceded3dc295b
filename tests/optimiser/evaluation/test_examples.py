"""The examples with a model of the user's own, from `init` to the front."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import surrogates

pytestmark = pytest.mark.usefixtures("undrawn")


def results_of(desk, example, *settings):
    assert desk.command("init", example).status == 0
    sets = [word for setting in settings for word in ("--set", setting)]
    answer = desk.command("run", f"{example}.toml", "--out", "out", *sets)
    assert answer.status == 0, answer.err
    return desk.table("out/pareto.csv"), desk.table("out/evaluations.csv")


def walls_and_roof_w_k(designs):
    """By hand from house.idf: 0.4 m²K/W stands for the boards and the air films."""
    walls = 108 / (designs["wall_insulation_m"] / 0.037 + 0.4)
    roof = 108 / (designs["roof_insulation_m"] / 0.040 + 0.4)
    return walls + roof


def is_a_trade_off(front, cost, energy):
    return len(front) > 1 and front.sort_values(cost)[energy].is_monotonic_decreasing


def test_the_function_example(desk):
    front, evaluations = results_of(desk, "function", "search.budget=20")
    assert list(evaluations["status"]) == ["ok"] * 20
    assert is_a_trade_off(front, "investment", "annual_bill")
    # 400 kW at 30 K needs 3.26 litres a second, which a 40 mm bore cannot carry at 2 m/s.
    litres_s = evaluations["speed_m_s"] * math.pi * evaluations["bore_mm"] ** 2 / 4000
    assert list(litres_s) == pytest.approx([3.26] * 20, abs=0.005)
    assert evaluations["bore_mm"].min() == 40 < front["bore_mm"].min()


def test_the_energyplus_example(desk, optional_module):
    optional_module("pyenergyplus")
    front, evaluations = results_of(desk, "energyplus", "search.sample_size=7", "search.budget=8")
    assert list(evaluations["status"]) == ["ok"] * 8
    assert is_a_trade_off(front, "investment", "electricity_kwh")
    # With the same glazing, each W/K costs the heating season's degree hours. Chicago's year has about
    # 85,000 below 18 °C, and the sun on walls and roof makes up for some.
    alike = evaluations[evaluations["glazing"] == evaluations["glazing"].mode()[0]]
    kwh_per_w_k = np.polyfit(walls_and_roof_w_k(alike), alike["heating_kwh"], 1)[0]
    assert 55 < kwh_per_w_k < 95

    # The table example's rows are of this house, so their fit predicts these to a few times its 3 % error.
    desk.command("init", "table")
    assert desk.command("run", "table.toml", "--out", "fit").status == 0
    predicted = surrogates.load("fit/surrogates.json").predict(evaluations)
    assert list(predicted["heating_kwh"]) == pytest.approx(list(evaluations["heating_kwh"]), rel=0.08)


def test_the_table_example_takes_back_what_it_asks_for(desk):
    front, evaluations = results_of(desk, "table")
    assert set(front["status"]) == {"predicted"}
    assert is_a_trade_off(front, "investment", "electricity_kwh")

    asked = desk.table("out/next.csv")
    variables = list(asked)
    answered = asked.assign(**surrogates.load("out/surrogates.json").predict(asked))
    table = Path("table/samples.csv")
    pd.concat([desk.table(table), answered]).to_csv(table, index=False)
    assert desk.command("run", "table.toml", "--out", "out").status == 0
    assert len(desk.table("out/evaluations.csv")) == len(evaluations) + len(asked) == 24
    assert desk.table("out/next.csv").merge(desk.table(table), on=variables).empty
