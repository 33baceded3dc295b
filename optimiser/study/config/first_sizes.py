"""`defaults = 2026`: temperatures from the site, and sizes by rule of thumb for a search to start from."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from optimiser.search.spec import Variable
from optimiser.study.config.schema import Config
from optimiser.study.config.variables import corners
from sim.core.year import HOURS
from sim.outputs.design_checks import WARMEST_BIVALENCE_C, burns_fuel, limits_of
from sim.outputs.peak_draw import hot_water_coverage
from sim.outputs.sizing import design_load, output_and_load
from sim.plant.system import System
from sim.weather.design import site_temperatures

# Sizes that are sold. The larger ones are several units side by side.
HEAT_PUMPS_KW = (
    3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 25, 30, 40, 50, 60, 75, 90, 110, 130, 160, 200, 250, 300, 400,
    500, 600, 800, 1000, 1250, 1500,
)  # fmt: skip
TANKS_M3 = (
    0.05, 0.1, 0.12, 0.15, 0.18, 0.21, 0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20, 30,
    40,
)  # fmt: skip
_CYLINDERS_M3 = TANKS_M3[2:]
_HEATERS_KW = (3, 6, 9, 12, 15, 18, 24, 30, 36, 48, 60, 90, 120, 180, 240, 360, 500, 750, 1000)
_BOILERS_KW = (
    10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 125, 150, 200, 250, 300, 400, 500, 750, 1000, 1500, 2000,
    4000,
)  # fmt: skip
_SHALLOWEST_M, _USUAL_DEPTH_M, _DEEPEST_M, _DEPTH_STEP_M = 40, 200, 300, 10
_MOST_HOLES = 400
_SOURCE_KEYS = ("heat_pump.source", "heat_pump.model")

_HOUSE_HOT_WATER_KWH, _FLAT_HOT_WATER_KWH = 2500, 1800
_HOT_WATER_SHARE_OF_BILLS, _MOST_HOT_WATER_SHARE = 0.15, 0.5
_BUFFER_M3_KW = 0.02
_HOT_WATER_KWH_PER_COLLECTOR_M2 = 600
_HEATING_FULL_LOAD_H, _COOLING_FULL_LOAD_H = 2200, 1200
# Of the heat given and of the heat removed, what the ground sees.
_FROM_GROUND, _INTO_GROUND = 0.72, 1.25


def worked_out(config: Config, fixed: Collection[str]) -> dict[str, Any]:
    """By dotted key, for the keys that the user left unset. Each step builds on those before it."""
    values: dict[str, Any] = {}
    for step in (_site, _hot_water, _heat_pump, _back_up, _collector, _tanks, _boreholes):
        new = {key: value for key, value in step(config, fixed).items() if key not in fixed}
        values |= new
        config = config.with_values(new)
    return values


def size_ranges(configs: Sequence[Config], fixed: Collection[str]) -> dict[str, Variable]:
    """Ranges round the worked-out sizes of every scenario, for those that the config leaves open."""
    systems = [config.system for config in configs]
    first = systems[0]
    ranges = {
        "hot_water_tank.volume_m3": _sizes_round(
            _CYLINDERS_M3,
            [one.hot_water_tank.volume_m3 for one in systems],
            0.5 if first.collector.area_m2 else 0.9,
            2.2,
        ),
        "space_tank.volume_m3": _sizes_round(
            TANKS_M3, [one.space_tank.volume_m3 for one in systems], 0.5, 2.5
        ),
    }
    if first.heat_pump.model is None and first.heat_pump.catalogue is None:
        least = 0.25 if any(map(burns_fuel, systems)) else 0.9
        # An air unit loses most of its output in a very cold winter.
        is_severe = any(
            one.heat_pump.source == "air" and one.emitters.design_outdoor_c < -25 for one in systems
        )
        most = 3 if is_severe else 1.8
        needs_kw = [_needed_kw(one) for one in systems]
        ranges = {"heat_pump.capacity_kw": _sizes_round(HEAT_PUMPS_KW, needs_kw, least, most)} | ranges
    if not (first.borehole.years_used or first.borehole.metres_per_kw):
        ranges |= _borehole_ranges(systems, fixed)
    if first.boiler.fuel == "district-heat":
        # Its fee is by the kW, so the contracted power is worth choosing.
        ranges["boiler.capacity_kw"] = _sizes_round(
            _BOILERS_KW, [one.boiler.capacity_kw for one in systems], 0.2, 1
        )
    if first.collector.area_m2:
        # With no collector, or a small one, more of the cylinder is better kept hot.
        ranges["hot_water_tank.heated_share"] = Variable(values=(0.5, 0.9))
        most_m2 = 2 * max(one.collector.area_m2 for one in systems)
        ranges["collector.area_m2"] = Variable(min=0, max=most_m2, step=2 * math.ceil(most_m2 / 40))
    return {key: variable for key, variable in ranges.items() if key not in fixed}


def _site(config: Config, fixed: Collection[str]) -> dict[str, float]:
    site = site_temperatures(config.site)
    least_c = config.hot_water.mains_min_c if "hot_water.mains_min_c" in fixed else site.mains_min_c
    most_c = config.hot_water.mains_max_c if "hot_water.mains_max_c" in fixed else site.mains_max_c
    return {
        "emitters.design_outdoor_c": site.design_outdoor_c,
        "borehole.undisturbed_c": site.ground_c,
        "hot_water.mains_min_c": min(least_c, most_c),
        "hot_water.mains_max_c": max(least_c, most_c),
    }


def _hot_water(config: Config, fixed: Collection[str]) -> dict[str, float]:
    dwellings, existing = config.hot_water.dwellings, config.existing
    annual_kwh: float = max(_HOUSE_HOT_WATER_KWH, _FLAT_HOT_WATER_KWH * (dwellings or 1))
    if existing.is_given and existing.heats_hot_water:
        if dwellings is None:
            annual_kwh = max(annual_kwh, _HOT_WATER_SHARE_OF_BILLS * existing.heat_kwh)
        annual_kwh = min(annual_kwh, _MOST_HOT_WATER_SHARE * existing.heat_kwh)
    return {"hot_water.annual_kwh": round(annual_kwh, -1)}


def _heat_pump(config: Config, fixed: Collection[str]) -> dict[str, float]:
    system = config.system
    # A hybrid's heat pump carries the base load.
    share = 0.6 if burns_fuel(system) else 1
    return {
        "heat_pump.capacity_kw": _at_least(HEAT_PUMPS_KW, share * _needed_kw(system)),
        "hot_water_heat_pump.capacity_kw": math.ceil(max(2, 3 * _mean_hot_water_kw(system))),
    }


def _back_up(config: Config, fixed: Collection[str]) -> dict[str, float]:
    """All designs share it, so it must do for each source that the search may choose."""
    choices = {key: one for key, one in config.variables.items() if key in _SOURCE_KEYS}
    designs = corners(config.model_copy(update={"variables": choices}))
    each = [_back_up_in(design.system, "boiler.fuel" in config.variables) for design in designs]
    return {key: max(sizes[key] for sizes in each) for key in each[0]}


def _back_up_in(system: System, boiler_varies: bool) -> dict[str, float]:
    """Enough for the design load beside the smallest heat pump that would pass the checks."""
    curves = output_and_load(_with_unit(system, _needed_kw(system)), limits_of("min_brine_c").min)
    load_kw = curves.design_load_kw + _mean_hot_water_kw(system)
    has_boiler = system.boiler.fuel != "none" and not boiler_varies
    # An air unit stops in a cold snap, which can be well below the design temperature.
    may_stop = system.heat_pump.source == "air" and curves.design_outdoor_c < system.heat_pump.cut_out_c + 8
    # An exhaust-air unit has little left for the rooms while it makes hot water.
    may_stop |= system.heat_pump.source == "exhaust-air"
    short_kw = load_kw - (0 if may_stop else 0.9 * curves.design_output_kw)
    heater_kw = 0 if has_boiler else _at_least(_HEATERS_KW, short_kw)
    taps_kw = 0 if has_boiler else _at_least(_HEATERS_KW, 2 * _mean_hot_water_kw(system))
    return {
        "boiler.capacity_kw": _at_least(_BOILERS_KW, load_kw + _mean_hot_water_kw(system)),
        "space_tank.heater_kw": heater_kw,
        "hot_water_tank.heater_kw": max(heater_kw, taps_kw) if system.plant.layout == "direct" else taps_kw,
    }


def _collector(config: Config, fixed: Collection[str]) -> dict[str, float]:
    if not config.collector.area_m2:
        return {}
    panels = config.hot_water_demand_kwh / _HOT_WATER_KWH_PER_COLLECTOR_M2 / 2
    return {"collector.area_m2": 2 * max(2, round(panels))}


def _tanks(config: Config, fixed: Collection[str]) -> dict[str, float]:
    """Large enough for the heat pump to make the hot water with no boiler's help."""
    system = config.with_values({"boiler.fuel": "none"}).system
    store = "space_tank" if system.plant.layout == "one-tank" else "hot_water_tank"

    def covers(volume_m3: float) -> bool:
        tank = getattr(system, store).model_copy(update={"volume_m3": volume_m3})
        return hot_water_coverage(system.model_copy(update={store: tank})) >= 1

    buffer_m3 = _at_least(TANKS_M3, _BUFFER_M3_KW * system.heat_pump.capacity_kw)
    cylinder_m3 = next(filter(covers, _CYLINDERS_M3), _CYLINDERS_M3[-1])
    return {"space_tank.volume_m3": buffer_m3} | {f"{store}.volume_m3": cylinder_m3}


def _boreholes(config: Config, fixed: Collection[str]) -> dict[str, float]:
    system = config.system
    if system.borehole.metres_per_kw:
        return {"borehole.depth_m": _USUAL_DEPTH_M}
    if system.borehole.years_used:
        return {}
    length_m = _needed_length_m(system)
    depth_m = system.borehole.depth_m if "borehole.depth_m" in fixed else _USUAL_DEPTH_M
    count = system.borehole.count if "borehole.count" in fixed else _holes(length_m / depth_m)
    return {"borehole.count": count, "borehole.depth_m": _drilled_m(length_m / count)}


def _borehole_ranges(systems: Sequence[System], fixed: Collection[str]) -> dict[str, Variable]:
    lengths_m = [_needed_length_m(one) for one in systems]
    least_m = min(lengths_m) * (0.25 if any(map(burns_fuel, systems)) else 0.6)
    most_m, given = 1.7 * max(lengths_m), systems[0].borehole
    if "borehole.count" in fixed:
        fewest = most = given.count
    else:
        deepest_m = given.depth_m if "borehole.depth_m" in fixed else _DEEPEST_M
        fewest, most = _holes(least_m / deepest_m), _holes(most_m / deepest_m)
    shallowest_m = _drilled_m(least_m / fewest if fewest == most else min(least_m / fewest, _DEEPEST_M / 2))
    deepest_m = max(_drilled_m(most_m / fewest), shallowest_m + _DEPTH_STEP_M)
    ranges = {"borehole.depth_m": Variable(min=shallowest_m, max=deepest_m, step=_DEPTH_STEP_M)}
    if fewest < most:
        ranges["borehole.count"] = Variable(min=fewest, max=most, step=1)
    elif fewest != given.count:
        ranges["borehole.count"] = Variable(values=(fewest,))
    return ranges


def _needed_kw(system: System) -> float:
    """The rated output that carries the load down to the design temperature or the bivalence limit."""
    curves = output_and_load(_with_unit(system, 1.0), limits_of("min_brine_c").min)
    outdoor_c = max(curves.design_outdoor_c, WARMEST_BIVALENCE_C)
    load_kw, per_kw = (
        np.interp(outdoor_c, curves.outdoor_c, kw) for kw in (curves.load_kw, curves.greatest_kw)
    )
    heating_kw = float(load_kw / per_kw) if per_kw > 0 else float(load_kw)
    return max(heating_kw, 3 * _mean_hot_water_kw(system), _cooling_kwh(system) / _COOLING_FULL_LOAD_H)


def _needed_length_m(system: System) -> float:
    """L = (q_peak (Rb + g_month / 2πλ) + q_mean g_later / 2πλ) / ΔT, after the ASHRAE sizing equation.

    The two g are rough, since the search simulates every depth that it tries.
    """
    borehole, peak_kw = system.borehole, design_load(system)[0]
    heat_kwh = system.simulated_loads.space_heating_kwh or peak_kw * _HEATING_FULL_LOAD_H
    net_kwh = _FROM_GROUND * (heat_kwh + system.hot_water_demand_kwh) - _INTO_GROUND * _cooling_kwh(system)
    cooling_kw = _INTO_GROUND * _cooling_kwh(system) / _COOLING_FULL_LOAD_H
    coldest_c, warmest_c = limits_of("min_brine_c").min or 0, limits_of("max_brine_c").max or 0
    seasons = (
        (_FROM_GROUND * (peak_kw + _mean_hot_water_kw(system)), net_kwh, borehole.undisturbed_c - coldest_c),
        (cooling_kw, -net_kwh, warmest_c - borehole.undisturbed_c),
    )
    ground_mk_w = 1 / (2 * math.pi * borehole.conductivity_w_mk)
    length_m = float(_USUAL_DEPTH_M)
    for _ in range(3):
        neighbours = math.log(_holes(length_m / _USUAL_DEPTH_M)) * math.sqrt(15 / borehole.spacing_m)
        length_m = max(
            1000
            * (
                kw * (borehole.resistance_mk_w + 2.5 * ground_mk_w)
                + kwh / HOURS * (3.5 + 2.2 * neighbours) * ground_mk_w
            )
            / max(allowed_k, 2)
            for kw, kwh, allowed_k in seasons
        )
    return max(length_m, _SHALLOWEST_M)


def _with_unit(system: System, capacity_kw: float) -> System:
    unit = system.heat_pump.model_copy(update={"model": None, "catalogue": None, "capacity_kw": capacity_kw})
    return system.model_copy(update={"heat_pump": unit})


def _mean_hot_water_kw(system: System) -> float:
    return system.hot_water_demand_kwh / HOURS


def _cooling_kwh(system: System) -> float:
    return system.loads.cooling_kwh or 0.0


def _holes(count: float) -> int:
    return min(max(1, math.ceil(count)), _MOST_HOLES)


def _drilled_m(depth_m: float) -> float:
    return min(max(_DEPTH_STEP_M * math.ceil(depth_m / _DEPTH_STEP_M), _SHALLOWEST_M), _DEEPEST_M)


def _at_least(sizes: Sequence[float], need: float) -> float:
    return next((size for size in sizes if size >= need), sizes[-1])


def _sizes_round(sizes: Sequence[float], needs: Sequence[float], least: float, most: float) -> Variable:
    """From the last size below `least` times the need to the first above `most` times it."""
    first = max((size for size in sizes if size <= least * min(needs)), default=sizes[0])
    last = _at_least(sizes, max(most * max(needs), sizes[1]))
    return Variable(values=tuple(size for size in sizes if first <= size <= last))
