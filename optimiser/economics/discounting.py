"""Present values in today's money. Payments fall at the end of each year. Every argument may be an array."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optimiser.economics.spec import Economics

# A float, or an array with a value for each design.
Amount = Any


def _remembered(factor: Callable[..., Amount]) -> Callable[..., Amount]:
    """Most designs share their rates and lives, and numpy is slow on single numbers."""
    of_numbers = lru_cache(maxsize=1024)(lambda *numbers: float(factor(*numbers)))

    @wraps(factor)
    def of_any(*amounts: Amount) -> Amount:
        return factor(*amounts) if np.ndarray in map(type, amounts) else of_numbers(*amounts)

    return of_any


def real_rate(economics: Economics) -> Amount:
    """r = (i − f) / (1 + f), for nominal interest i and inflation f."""
    return (economics.nominal_interest - economics.inflation) / (1 + economics.inflation)


def energy_rate(economics: Economics) -> Amount:
    """(r − e) / (1 + e), which discounts energy whose price rises by e above inflation."""
    return (real_rate(economics) - economics.energy_escalation) / (1 + economics.energy_escalation)


@_remembered
def present_value_factor(rate: Amount, years: Amount) -> Amount:
    """Today's value of 1 a year: (1 − (1 + rate)^−years) / rate, which tends to `years` at a rate of 0."""
    is_zero = np.abs(rate) < 1e-14
    safe_rate = np.where(is_zero, 1.0, rate)
    return np.where(is_zero, years, -np.expm1(-years * np.log1p(safe_rate)) / safe_rate)[()]


@_remembered
def replacement_factor(rate: Amount, life_years: Amount, period_years: Amount) -> Amount:
    """Today's value of paying 1 at the end of each life that ends before the period does."""
    rate_over_a_life = np.expm1(life_years * np.log1p(rate))
    return present_value_factor(rate_over_a_life, _purchases(life_years, period_years) - 1)


@_remembered
def residual_factor(rate: Amount, life_years: Amount, period_years: Amount) -> Amount:
    """Today's value of what is left of the last purchase of 1, written off in a straight line."""
    share_left = np.maximum(_purchases(life_years, period_years) - period_years / life_years, 0.0)
    return share_left * np.exp(-period_years * np.log1p(rate))


def _purchases(life_years: Amount, period_years: Amount) -> Amount:
    # The margin keeps rounding from buying a part on the period's last day.
    return np.ceil(period_years / life_years - 1e-9)


def levelised(yearly: ArrayLike, rate: Amount, years: Amount) -> Amount:
    """The constant yearly amount with the same present value as a series, or as each row of a matrix."""
    amounts = np.asarray(yearly, dtype=float)
    weights = np.exp(-np.multiply.outer(np.log1p(rate), np.arange(1, amounts.shape[-1] + 1)))
    return (amounts * weights).sum(axis=-1) / present_value_factor(rate, years)
