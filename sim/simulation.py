"""One design, simulated over the plant's life."""

from functools import lru_cache

import numpy as np

from sim.building.comfort import zone_outputs
from sim.building.demand import demand
from sim.cautions import cautions
from sim.collector import sunlight
from sim.control import plan
from sim.electricity.supply import Supply, prepare_supply
from sim.errors import InputError
from sim.flows import PlantYear
from sim.ground import LONGEST_LIFE_YEARS
from sim.layouts.registry import LAYOUTS
from sim.lifetime import interpolation_weights, simulated_years
from sim.outcome import Outcome
from sim.outputs import output_names
from sim.parts import parts
from sim.savings import reports_savings, savings, without_solar
from sim.slab import SLAB_LAYOUTS
from sim.system import System
from sim.totals import HIGHEST, LOWEST, heat_pump_electricity, plant_electricity_w, ratios, year_figures
from sim.weather.load import load_weather
from sim.weather.year import Weather
from sim.year import Floats, total_kwh

_KEPT_BY_YEAR = (
    "heat_pump_electricity_kwh",
    "plant_electricity_kwh",
    "fuel_kwh",
    "solar_heat_kwh",
    "min_brine_c",
)


def simulate(system: System, years: int = 20, hourly: bool = False) -> Outcome:
    if not 1 <= years <= LONGEST_LIFE_YEARS:
        raise InputError(f"The plant's life must be 1 to {LONGEST_LIFE_YEARS} years, not {years}.")
    weather = load_weather(system.site)
    supply = prepare_supply(system, weather)
    layout = LAYOUTS[system.plant.layout](system, weather)

    numbers, figures, plant_w = [], [], []
    for number, year in simulated_years(
        layout,
        lambda number: plan(system.control, supply, number, system.hot_water_tank.set_point_c),
        years,
        system.plant.every_year,
    ):
        numbers.append(number)
        plant_w.append(plant_electricity_w(year.hours, system.boiler))
        figures.append(year_figures(year, plant_w[-1], system.boiler))

    weights = interpolation_weights(numbers, years, bool(layout.ground.drop_k.any()))
    by_year = dict(zip(figures[0], (weights @ _table(figures)).T, strict=True))
    metered = _metered(supply, by_year, weights, plant_w)
    outputs = _over_life(by_year | metered)
    outputs |= ratios(outputs) | _weather_figures(system, weather)
    if system.building.zones and system.plant.layout not in SLAB_LAYOUTS:
        outputs |= zone_outputs(system.building, demand(system.simulated_building, weather).zone_c)
    if reports_savings(system):
        no_solar = _without_solar(system, years, weather) if system.collector.area_m2 else outputs
        outputs |= savings(outputs, no_solar, system.collector.area_m2)
    return Outcome(
        outputs={name: outputs[name] for name in output_names(system)},
        yearly={name: by_year[name].tolist() for name in _KEPT_BY_YEAR}
        | {name: values.tolist() for name, values in metered.items()},
        warnings=weather.warnings + layout.warnings + supply.warnings + cautions(system, outputs),
        hourly=_hourly(system, weather, supply, year, years - 1) if hourly else {},
    )


def _without_solar(system: System, years: int, weather: Weather) -> dict[str, float]:
    if system.plant.layout in SLAB_LAYOUTS:
        return _shared_outputs(without_solar(system), years, weather)
    return simulate(without_solar(system), years).outputs


@lru_cache(maxsize=64)
def _shared_outputs(system: System, years: int, _weather: Weather) -> dict[str, float]:
    """For slab layouts, whose heat depends on no file but the weather's."""
    return simulate(system, years).outputs


def _table(rows: list[dict[str, float]]) -> Floats:
    return np.array([[row[name] for name in rows[0]] for row in rows])


def _metered(
    supply: Supply, by_year: dict[str, Floats], weights: Floats, plant_w: list[Floats]
) -> dict[str, Floats]:
    """The electricity totals of every year of the life."""
    if supply.is_plain:
        used = zip(by_year["plant_electricity_kwh"], by_year["peak_electricity_kw"], strict=True)
        totals = [supply.plain_totals(kwh, peak_kw, year) for year, (kwh, peak_kw) in enumerate(used)]
    else:
        simulated_w = np.array(plant_w)
        totals = [supply.settle(shares @ simulated_w, year).totals for year, shares in enumerate(weights)]
    return dict(zip(totals[0], _table(totals).T, strict=True))


def _over_life(by_year: dict[str, Floats]) -> dict[str, float]:
    table = np.array(list(by_year.values()))
    summaries = zip(by_year, table.min(axis=1), table.mean(axis=1), table.max(axis=1), strict=True)
    return {
        name: float(lowest if name in LOWEST else highest if name in HIGHEST else mean)
        for name, lowest, mean, highest in summaries
    }


def _weather_figures(system: System, weather: Weather) -> dict[str, float]:
    return {
        "mean_outdoor_c": float(weather.outdoor_c.mean()),
        "horizontal_irradiation_kwh_m2": total_kwh(weather.global_horizontal_w_m2),
        "collector_irradiation_kwh_m2": sunlight(system.collector, weather).irradiation_kwh_m2,
    }


def _hourly(
    system: System, weather: Weather, supply: Supply, year: PlantYear, number: int
) -> dict[str, Floats]:
    hours = year.hours
    plant_w = plant_electricity_w(hours, system.boiler)
    powers_w = {
        "space_heating_kw": hours["space_heating_w"],
        "hot_water_kw": hours["hot_water_w"],
        "cooling_kw": hours["free_cooling_w"] + hours["active_cooling_w"],
        "unmet_heat_kw": hours["unmet_w"],
        "solar_heat_kw": hours["solar_w"],
        "heat_pump_heat_kw": hours["heat_pump_w"],
        "backup_heat_kw": hours["heater_w"],
        "boiler_heat_kw": hours["boiler_w"],
        "tank_loss_kw": hours["tank_loss_w"],
        "ground_heat_kw": hours["ground_w"],
        "heat_pump_electricity_kw": np.asarray(heat_pump_electricity(hours, system.boiler)),
        "plant_electricity_kw": plant_w,
    }
    columns = {"outdoor_c": weather.outdoor_c} | {name: power_w / 1000 for name, power_w in powers_w.items()}
    if parts(system).borehole_m:
        columns["brine_c"] = hours["brine_c"]
    columns |= year.hourly
    if not supply.is_plain:
        columns |= supply.settle(plant_w, number).hourly
    return {name: values.copy() for name, values in columns.items()}
