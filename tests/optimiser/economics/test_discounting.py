import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimiser.economics.discounting import (
    energy_rate,
    levelised,
    present_value_factor,
    real_rate,
    replacement_factor,
    residual_factor,
)
from optimiser.economics.spec import Economics

rates = st.floats(-0.1, 0.5) | st.sampled_from([0.0, 1e-17, -1e-13, 1e-9])


def test_default_factors_are_those_worked_by_hand():
    economics = Economics()
    # Worked to three decimals from 3 % interest, 2 % inflation and 1 % escalation over 20 years.
    assert present_value_factor(real_rate(economics), 20) == pytest.approx(18.081, abs=5e-4)
    assert present_value_factor(energy_rate(economics), 20) == pytest.approx(20.041, abs=5e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "rates",
    [
        {"nominal_interest": 0, "inflation": 0, "energy_escalation": 0},
        {"nominal_interest": 0.04, "inflation": 0, "energy_escalation": 0.04},
        {"nominal_interest": 0.0302, "inflation": 0.02, "energy_escalation": 0.01},
    ],
)
def test_the_annuity_takes_its_limit_when_the_rates_cancel(rates):
    assert present_value_factor(energy_rate(Economics(**rates)), 20) == pytest.approx(20)


@given(rates, st.integers(1, 100))
def test_the_factor_is_the_sum_over_the_years(rate, years):
    by_year = sum((1 + rate) ** -year for year in range(1, years + 1))
    assert present_value_factor(rate, years) == pytest.approx(by_year)


@given(rates, st.integers(2, 120), st.integers(1, 100))
def test_replacements_and_residual_value_follow_the_calendar(rate, half_years, period):
    life = half_years / 2
    bought_in = np.arange(0, period, life)
    share_left = (bought_in[-1] + life - period) / life
    assert replacement_factor(rate, life, period) == pytest.approx(((1 + rate) ** -bought_in[1:]).sum())
    assert residual_factor(rate, life, period) == pytest.approx(share_left * (1 + rate) ** -period)


def test_a_life_that_divides_the_period_is_not_renewed_on_the_last_day():
    assert replacement_factor(0.0, 1.4, 21) == pytest.approx(14)  # 21 / 1.4 is a hair above 15 in floats
    assert residual_factor(0.0, 1.4, 21) == pytest.approx(0)


def test_levelising_weights_early_years_most():
    assert levelised([100, 0], 0.1, 2) == pytest.approx(100 * 1.1 / 2.1)
    assert levelised([[7, 7], [100, 0]], np.array([0.3, 0.0]), 2) == pytest.approx([7, 50])
