from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimiser.report.analysis.effects import main_effects
from optimiser.report.analysis.payback import Accounts, Difference
from optimiser.report.analysis.sensitivity import Case, cases, verdicts
from optimiser.report.analysis.tradeoff import cheapest_steps
from optimiser.report.analysis.trends import Trend, name_trend, number_trend, on_bounds


def test_steps_pass_over_a_design_that_lies_off_the_hull():
    costs, losses = np.array([100.0, 110, 150, 160, 260]), np.array([50.0, 40, 39, 30, 25])
    steps = cheapest_steps(costs, losses)
    assert [(step.start, step.end, step.cost_per_gain) for step in steps] == [
        (0, 1, 1),
        (1, 3, 5),
        (3, 4, 20),
    ]


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=20))
def test_steps_grow_dearer_and_span_the_whole_gain(designs):
    costs, losses = np.array(designs, float).T
    steps = cheapest_steps(costs, losses)
    assert all(0 < first.cost_per_gain < second.cost_per_gain for first, second in pairwise(steps))
    assert sum(step.gain for step in steps) == min(designs)[1] - losses.min()


def accounts(investment, energy_bill, maintenance):
    return Accounts(investment, 0, 0, energy_bill, maintenance, electricity_kwh=energy_bill * 10, fuel_kwh=0)


def test_payback_counts_the_extra_maintenance():
    difference = Difference(accounts(13_000, 600, 400), accounts(10_000, 1_000, 300))
    assert difference.payback_years == 3_000 / (400 - 100)
    assert difference.electricity_saved_kwh == 4_000


@pytest.mark.parametrize("maintenance", [400, 450])
def test_a_part_that_costs_as_much_to_keep_as_it_saves_never_pays_back(maintenance):
    assert Difference(accounts(13_000, 900, maintenance), accounts(10_000, 1_000, 300)).payback_years is None


@pytest.mark.parametrize(
    ("lcc", "electricity_lcc", "factor"),
    [(1_300, 300, 2.5), (950, 300, 0.75), (700, 300, None), (1_300, 500, None)],
)
def test_break_even_is_the_price_at_which_both_plants_cost_the_same(lcc, electricity_lcc, factor):
    design, baseline = Accounts(0, lcc, electricity_lcc, 0, 0, 0, 0), Accounts(0, 1_000, 500, 0, 0, 0, 0)
    assert Difference(design, baseline).break_even_price_factor == factor


def test_cases_start_from_the_studys_prices_and_never_repeat():
    assert cases(0.03)[0] == Case(1, 0.03)
    assert len(cases(0.03)) == 7
    assert min(case.nominal_interest for case in cases(0.01)) == 0
    assert len(set(cases(0.0))) == len(cases(0.0)) == 5


def test_verdicts_find_the_cheapest_design_of_each_case():
    costs = np.array([[10.0, 12, 20], [25, 21, 22]])
    first, second = verdicts([Case(1, 0.03), Case(2, 0.03)], costs, chosen=[0, 2])
    assert (first.best, first.regrets) == (0, [0, 10])
    assert (second.best, second.regrets) == (1, [4, 1])


@pytest.mark.parametrize(
    ("values", "trend"),
    [
        ([1, 3, 2.8, 6, 10], Trend("rises", (1, 10))),
        ([9, 7, 4, 2], Trend("falls", (9, 2))),
        ([5, 5.05, 5], Trend("steady", (5,))),
        ([4], Trend("steady", (4,))),
        ([2, 9, 1, 8, 3], Trend("wanders", (1, 9))),
        ([1] * 30 + [4], Trend("mostly", (1, 1, 4))),
        ([1] * 9 + [2, 3, 4], Trend("rises", (1, 4))),
    ],
)
def test_trend_of_a_number(values, trend):
    assert number_trend(np.array(values, float), 1, 10) == trend


def test_names_are_listed_as_they_take_over():
    assert name_trend(pd.Series(["wood", "wood", "air", "wood", "air", "air"])).values == ("wood", "air")
    assert name_trend(pd.Series([True, True])) == Trend("steady", (True,))


def test_a_value_a_hair_inside_its_range_is_on_the_bound():
    lower, upper = on_bounds(np.array([1.01, 2, 9.5, 9.99]), 1, 10)
    assert (lower.tolist(), upper.tolist()) == ([True, False, False, False], [False, False, False, True])


def test_effects_recover_an_additive_function_from_correlated_variables():
    random = np.random.default_rng(1)
    area = np.linspace(0, 1, 60)
    designs = pd.DataFrame(
        {"area": area, "idle": area + random.normal(0, 0.1, 60), "kind": random.choice(["a", "b"], 60)}
    )
    effects = main_effects(designs, (5 * area**2 + 2 * (designs["kind"] == "b")).to_numpy())
    # The function is among those fitted, so only rounding remains.
    assert effects.swings == pytest.approx({"area": 5, "idle": 0, "kind": 2}, abs=1e-9)
    assert effects.explained == pytest.approx(1)


def test_effects_are_withheld_when_they_would_mislead():
    random = np.random.default_rng(1)
    designs = pd.DataFrame(random.uniform(-1, 1, (80, 2)), columns=["a", "b"])
    a, b = designs.to_numpy().T
    assert main_effects(designs, a * b) is None
    assert main_effects(designs, np.ones(80)) is None
    assert main_effects(designs[:6], a[:6]) is None
    assert main_effects(designs.assign(b=a), a) is None
