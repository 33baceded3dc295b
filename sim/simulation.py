"""Designs, each simulated over the plant's life in each of the site's years of weather."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sim.components.borehole import LONGEST_LIFE_YEARS
from sim.components.collector.optics import sunlight
from sim.components.slab import SLAB_LAYOUTS
from sim.core.batch import Task, finish, finish_all, remembered, take_turns
from sim.core.errors import InputError
from sim.core.section import input_files
from sim.core.year import Floats, total_kwh
from sim.electricity.figures import BILLED
from sim.outputs.design_checks import check_figures
from sim.outputs.existing_bills import existing_bills
from sim.outputs.names import output_names
from sim.outputs.outcome import Outcome
from sim.outputs.peak_draw import hot_water_coverage
from sim.outputs.savings import reports_savings, savings, without_solar
from sim.outputs.sizing import sizing_figures
from sim.outputs.totals import (
    ByYear,
    each_year_over_weather,
    figures_by_year,
    mean_weather,
    ratios,
    worst_weather,
)
from sim.outputs.warnings import cautions
from sim.plant.flows import FLOWS, published
from sim.plant.lifetime import Life, simulate_lifetime
from sim.plant.system import System
from sim.weather.hourly import Weather
from sim.weather.load import load_weather, load_weather_years
from sim.weather.site import MAX_WEATHER_YEARS

_USUAL_RETURN_C = 27.0
_KEPT_BY_YEAR = (
    "heat_pump_electricity_kwh",
    "plant_electricity_kwh",
    "fuel_kwh",
    "solar_heat_kwh",
    "min_brine_c",
    "max_brine_c",
    *BILLED,
)
_ENERGY_FLOWS = {f"{name[:-2]}_kwh": name for name in FLOWS if name.endswith("_w")} | {
    "stored_rise_kwh": "stored_rise_kwh"
}


class _InOneWeather(NamedTuple):
    life: Life
    by_year: ByYear
    figures: dict[str, float]


def simulate(system: System, years: int = 20, hourly: bool = False) -> Outcome:
    return finish(_simulate(system, years, hourly))


def simulate_batch(
    systems: Sequence[System], years: int = 20, hourly: bool = False
) -> list[Outcome | Exception]:
    """Each design's outcome, or the error that it alone raised. Neither depends on the other designs."""
    order = sorted(range(len(systems)), key=lambda index: _likeness(systems[index]))
    tasks = [_simulate(systems[index], years, hourly) for index in order]
    outcomes = dict(zip(order, finish_all(tasks), strict=True))
    return [outcomes[index] for index in range(len(systems))]


def _likeness(system: System) -> tuple[str, float]:
    """A vector takes as many inner steps as the tank that holds least heat, so like designs go together."""
    tank = system.space_tank
    return system.plant.layout, tank.volume_m3 * (tank.set_point_c - _USUAL_RETURN_C)


def _simulate(system: System, years: int, hourly: bool) -> Task[Outcome]:
    if not 1 <= years <= LONGEST_LIFE_YEARS:
        raise InputError(f"The plant's life must be 1 to {LONGEST_LIFE_YEARS} years, not {years}.")
    weathers = load_weather_years(system.site)
    usual = load_weather(system.site) if hourly else None
    by_weather = yield from _in_each_weather(system, years, weathers, usual)
    yield from take_turns()
    each = [one.figures for one in by_weather]
    means = mean_weather(each)
    outputs = means | ratios(means) | worst_weather(each)
    if reports_savings(system):
        no_solar = (yield from _without_solar(system, years, weathers)) if system.collector.area_m2 else means
        outputs |= savings(means, no_solar, system.collector.area_m2)
    yield from take_turns()
    outputs |= sizing_figures(system, outputs["min_brine_c"])
    outputs["hot_water_coverage"] = hot_water_coverage(system)
    yield from take_turns()
    names, plants = output_names(system), [one.life.plant for one in by_weather]
    warnings = [
        text for plant in plants for text in plant.weather.warnings + plant.warnings + plant.supply.warnings
    ]
    return Outcome(
        outputs={name: outputs[name] for name in names},
        yearly=_yearly(by_weather),
        warnings=tuple(dict.fromkeys(warnings)) + cautions(system, outputs),
        hourly=_hourly(by_weather[weathers.index(usual)].life) if usual else {},
        flows_kwh={published_as: means[name] for published_as, name in _ENERGY_FLOWS.items()},
    )


def _in_each_weather(
    system: System, years: int, weathers: tuple[Weather, ...], hourly_in: Weather | None = None
) -> Task[list[_InOneWeather]]:
    yield from take_turns()
    climates = [_weather_figures(weather) | _sunshine(system, weather) for weather in weathers]
    lives = yield from simulate_lifetime(system, years, weathers, hourly_in)
    yield from take_turns()
    usual_lives: Sequence[Life | None] = [None] * len(lives)
    if system.pv.capacity_kwp > 0 and system.control.follows_pv:
        usual = system.model_copy(update={"control": system.control.without_pv_rules})
        usual_lives = yield from simulate_lifetime(usual, years, weathers)
    return [_summed_up(system, *each) for each in zip(lives, usual_lives, climates, strict=True)]


def _summed_up(
    system: System, life: Life, without_pv_rules: Life | None, climate: dict[str, float]
) -> _InOneWeather:
    by_year, supply, weather = figures_by_year(life), life.plant.supply, life.plant.weather
    if supply.is_plain:
        bills = supply.plain_life(by_year["plant_electricity_kwh"], by_year["peak_electricity_kw"])
    else:
        usual = (without_pv_rules.weights, without_pv_rules.plant_w) if without_pv_rules else None
        bills = supply.life_totals(life.weights, life.plant_w, usual)
    demands = life.plant.demands
    hourly_w = demands.space_w, demands.hot_water_w, demands.cooling_w
    by_year |= bills | existing_bills(system, weather, supply, *hourly_w, len(life.weights))
    totals = by_year.over_life() | climate
    return _InOneWeather(life, by_year, totals | ratios(totals) | check_figures(system, totals))


@lru_cache(maxsize=MAX_WEATHER_YEARS)
def _weather_figures(weather: Weather) -> dict[str, float]:
    return {
        "mean_outdoor_c": float(weather.outdoor_c.mean()),
        "horizontal_irradiation_kwh_m2": total_kwh(weather.global_horizontal_w_m2),
    }


def _sunshine(system: System, weather: Weather) -> dict[str, float]:
    return {"collector_irradiation_kwh_m2": sunlight(system.collector, weather).irradiation_kwh_m2}


def _yearly(by_weather: list[_InOneWeather]) -> dict[str, list[float]]:
    names = (*_KEPT_BY_YEAR, *(name for name in by_weather[0].by_year.names if name.startswith("existing_")))
    yearly = {name: each_year_over_weather(name, [one.by_year[name] for one in by_weather]) for name in names}
    if len(by_weather) > 1:
        for name in (*BILLED, "fuel_kwh", "min_brine_c"):
            yearly[f"by_weather_year_{name}"] = [one.figures[name] for one in by_weather]
    return yearly


def _without_solar(system: System, years: int, weathers: tuple[Weather, ...]) -> Task[dict[str, float]]:
    """Many designs of a slab share this plant. A file other than the weather's might change unseen."""
    is_shared = system.plant.layout in SLAB_LAYOUTS and all(
        key.startswith("site.") for key in input_files(system)
    )
    return (_shared_means if is_shared else _means)(without_solar(system), years, weathers)


def _means(system: System, years: int, weathers: tuple[Weather, ...]) -> Task[dict[str, float]]:
    return mean_weather([one.figures for one in (yield from _in_each_weather(system, years, weathers))])


_shared_means = remembered(64)(_means)


def _hourly(life: Life) -> dict[str, Floats]:
    plant, year = life.plant, life.years[-1]
    columns = {"outdoor_c": plant.weather.outdoor_c}
    columns |= {
        flow.column: published(name, year.hourly[name]) for name, flow in FLOWS.items() if flow.column
    }
    if not plant.schematic.borehole_m:
        del columns["brine_c"]
    columns |= year.columns
    if not plant.supply.is_plain:
        columns |= plant.supply.settle(year.hourly["plant_electricity_w"], len(life.weights) - 1).hourly
    return {name: values.copy() for name, values in columns.items()}
