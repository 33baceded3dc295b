"""Electricity for everything but the plant: lighting, cooking and appliances."""

from functools import cache, lru_cache

import numpy as np

from sim.core.errors import InputError
from sim.core.section import Section, setting
from sim.core.year import DAY_OF_WEEK, DAY_OF_YEAR, HOUR_OF_DAY, Floats
from sim.files.spec import SeriesFile

# Assumed relative use by hour: a family that is out on weekdays, with morning and evening peaks.
# fmt: off
_WEEKDAY = (55, 50, 48, 48, 50, 60, 95, 120, 100, 80, 78, 80,
            82, 80, 82, 92, 125, 165, 180, 175, 160, 135, 100, 70)
_WEEKEND = (62, 54, 50, 48, 48, 50, 60, 85, 115, 130, 130, 130,
            130, 122, 118, 122, 140, 170, 180, 172, 155, 135, 105, 78)
# fmt: on
_SEASONAL_SWING = 0.2
_DARKEST_DAY_IN_THE_NORTH = 5


class Household(Section):
    """Its heat is not added to the building, whose internal gains are set on their own."""

    electricity_kwh: float | None = setting(
        None,
        "A year's use, on a built-in profile; beside `profile`, the total to scale that to. By default none",
        ge=0,
        le=1e7,
    )
    profile: SeriesFile | None = setting(None, "A file with the household's own load over a year")


def load_w(household: Household, latitude_deg: float, utc_offset_h: float) -> tuple[Floats, tuple[str, ...]]:
    """The hourly load, and any warnings about its file."""
    if household.profile is None:
        return _built_in_w(latitude_deg >= 0, household.electricity_kwh or 0.0), ()

    from sim.files.series import read_power_w

    series = read_power_w(household.profile, utc_offset_h)
    if household.electricity_kwh is None:
        return series.values, tuple(series.warnings)
    total_wh = series.values.sum()
    if total_wh <= 0:
        raise InputError(
            f"{household.profile.file}: the load is zero all year, so it cannot be scaled to "
            "household.electricity_kwh. Choose another column, or remove household.profile."
        )
    return series.values * (1000 * household.electricity_kwh / total_wh), tuple(series.warnings)


@lru_cache(maxsize=8)
def _built_in_w(northern: bool, annual_kwh: float) -> Floats:
    return _shape(northern) * 1000 * annual_kwh


@cache
def _shape(northern: bool) -> Floats:
    """Each hour's share of the year's use."""
    daily = np.where(DAY_OF_WEEK < 5, np.take(_WEEKDAY, HOUR_OF_DAY), np.take(_WEEKEND, HOUR_OF_DAY))
    winter = np.cos(2 * np.pi * (DAY_OF_YEAR - _DARKEST_DAY_IN_THE_NORTH) / 365) * (1 if northern else -1)
    shape = daily * (1 + _SEASONAL_SWING * winter)
    return shape / shape.sum()
