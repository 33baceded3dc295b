"""What the plant is asked for each hour, from our building and draw models or from the user's loads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.building.emitters import Emitters, water_temperatures_c
from sim.building.heat_balance import simulate_demand
from sim.building.hot_water import HotWater, mains_c, tap_heat_w, use_warnings
from sim.building.loads import Loads, design_load_of_total_w, given_loads
from sim.building.spec import Building
from sim.core.batch import Task, remembered, take_turns
from sim.core.year import HOURS, Floats, read_only
from sim.plant.schematic import Schematic
from sim.plant.system import System
from sim.weather.hourly import Weather
from sim.weather.site import MAX_WEATHER_YEARS

# Emitters sized for a far colder place are oversized, which flatters the heat pump.
_OVERSIZED_BELOW_COLDEST_K = 10
# Assumed for the heat pump that a used borehole has served: a seasonal COP of 3.
_PAST_SOURCE_SHARE = 2 / 3
_NONE = read_only(np.zeros(HOURS))


class Demands(NamedTuple):
    """A heated slab makes its own call each hour, so it has no space heating here."""

    space_w: Floats = _NONE
    supply_c: Floats = _NONE
    return_c: Floats = _NONE
    design_w: float = 0.0  # the load that the emitters are sized for
    cooling_w: Floats = _NONE
    zone_c: Floats | None = None  # of a building that is described in zones
    warnings: tuple[str, ...] = ()
    hot_water_w: Floats = _NONE
    mean_hot_water_w: float = 0.0
    mains_c: Floats = _NONE


def simulated_building(system: System, plant: Schematic) -> Building:
    """An exhaust-air heat pump takes the place of the heat recovery."""
    if any(source.energy == "exhaust-air" for source in plant.sources):
        return system.building.model_copy(update={"heat_recovery": 0.0})
    return system.building


def demands(system: System, plant: Schematic, weather: Weather, years: tuple[Weather, ...]) -> Task[Demands]:
    """In `weather`, which is one of the site's `years`."""
    taps, loads, emitters, southern = (
        system.hot_water,
        system.simulated_loads,
        system.emitters,
        weather.latitude_deg < 0,
    )
    cold_c, building = mains_c(taps, southern), simulated_building(system, plant)
    given = given_loads(loads, weather, _tap_rise_k(taps, southern), years)
    space = Demands()
    if given.space_heating_w is not None:
        design_w = given_design_load_w(loads, building.room_c, emitters, years)
        space = _through_emitters(given.space_heating_w, design_w, building.room_c, emitters, weather)
        if building.zones:
            space = space._replace(zone_c=(yield from simulate_demand(building, weather)).zone_c)
    elif plant.load("slab") is None:
        space = yield from _of_building(building, emitters, weather)
    hot_water_w, hot_water_wh = tap_heat_w(taps, southern), 1000 * taps.annual_kwh
    if given.hot_water_w is not None:
        hot_water_w, hot_water_wh = given.hot_water_w, float(given.hot_water_w.sum())
    return space._replace(
        cooling_w=space.cooling_w if given.cooling_w is None else given.cooling_w,
        warnings=given.warnings
        + _oversizing(emitters, space.space_w, years)
        + use_warnings(taps, hot_water_wh / 1000),
        hot_water_w=hot_water_w,
        mean_hot_water_w=hot_water_wh / HOURS,
        mains_c=cold_c,
    )


def past_ground_load_w(system: System, weather: Weather, years: tuple[Weather, ...]) -> Task[Floats]:
    """What a used borehole has given each hour. The new plant and added insulation cannot change the past."""
    southern = weather.latitude_deg < 0
    given = given_loads(system.simulated_loads, weather, _tap_rise_k(system.hot_water, southern), years)
    space_w, hot_water_w = given.space_heating_w, given.hot_water_w
    if space_w is None:
        space_w = (yield from simulate_demand(system.building.without_added_insulation, weather)).heating_w
    hot_water_w = tap_heat_w(system.hot_water, southern) if hot_water_w is None else hot_water_w
    return _PAST_SOURCE_SHARE * (space_w + hot_water_w + system.hot_water.circulation_w)


@lru_cache(maxsize=8)
def _tap_rise_k(taps: HotWater, southern: bool) -> Floats:
    return taps.tap_c - mains_c(taps, southern)


@remembered(MAX_WEATHER_YEARS)
def _of_building(building: Building, emitters: Emitters, weather: Weather) -> Task[Demands]:
    rooms = yield from simulate_demand(building, weather)
    yield from take_turns()
    room_c = building.room_c
    design_w = rooms.heat_loss_w_k * (room_c - emitters.design_outdoor_c)
    space = _through_emitters(rooms.heating_w, design_w, room_c, emitters, weather)
    return space._replace(cooling_w=rooms.cooling_w, zone_c=rooms.zone_c if building.zones else None)


def given_design_load_w(loads: Loads, room_c: float, emitters: Emitters, years: tuple[Weather, ...]) -> float:
    """A total's line, or else a file's peak in the coldest year, carried on to the design temperature."""
    if loads.space_heating_kwh is not None:
        return design_load_of_total_w(loads, years, emitters.design_outdoor_c)
    coldest = min(years, key=_coldest_c)
    heating_w = given_loads(Loads(space_heating=loads.space_heating), coldest, _NONE, years).space_heating_w
    to_design = (room_c - emitters.design_outdoor_c) / max(1.0, room_c - _coldest_c(coldest))
    return 0.0 if heating_w is None else float(heating_w.max()) * max(1.0, to_design)


@lru_cache(maxsize=2 * MAX_WEATHER_YEARS)
def _coldest_c(weather: Weather) -> float:
    return float(weather.outdoor_c.min())


def _through_emitters(
    heating_w: Floats, design_w: float, room_c: float, emitters: Emitters, weather: Weather
) -> Demands:
    if emitters.design_load_kw is not None:
        design_w = 1000 * emitters.design_load_kw
    supply_c, return_c = water_temperatures_c(
        emitters, heating_w / max(design_w, 1.0), room_c, weather.outdoor_c
    )
    return Demands(heating_w, supply_c, return_c, design_w)


def _oversizing(emitters: Emitters, heating_w: Floats, years: tuple[Weather, ...]) -> tuple[str, ...]:
    coldest_c = min(map(_coldest_c, years))
    is_too_cold = emitters.design_outdoor_c < coldest_c - _OVERSIZED_BELOW_COLDEST_K
    if emitters.design_load_kw is not None or not is_too_cold or not heating_w.any():
        return ()
    return (
        f"The emitters are sized for {emitters.design_outdoor_c:g} °C outdoors, but the coldest hour is "
        f"{coldest_c:.0f} °C. Set emitters.design_outdoor_c to your site's design temperature.",
    )
