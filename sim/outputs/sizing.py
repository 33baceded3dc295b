"""The heat pump against the design load: steady sums that need no simulation of the plant."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.building.emitters import Emitters, water_temperatures_c
from sim.building.heat_balance import demand
from sim.components.heat_pump.curves import RATED_SOURCE_C, Drive, Source
from sim.components.heat_pump.performance import (
    COLDEST_SOURCE_C,
    Maps,
    exhaust_limit_w,
    inlet_above_mean_k,
    interpolated,
    least_output_share,
    performance_maps,
)
from sim.components.heat_pump.spec import HeatPump
from sim.core.year import Floats
from sim.plant.demands import given_design_load_w, simulated_building
from sim.plant.schematic import Schematic, schematic
from sim.plant.system import System
from sim.weather.load import load_weather, load_weather_years

SIZING_OUTPUTS = {
    "design_load_kw": "Space heating at emitters.design_outdoor_c: as stated, or else estimated",
    "design_coverage": "The heat pump's greatest output at the design temperatures, over the design load",
    "plant_coverage": "The same with the heater and the boiler",
    "bivalence_c": "The outdoor temperature below which the heat pump alone falls short; -40 at the lowest",
    "supply_margin_k": "The heat pump's hottest water, less what the emitters need at the design load",
}


class OutputAndLoad(NamedTuple):
    """Space heating in steady weather, over rising outdoor temperature up to where the load ends."""

    outdoor_c: Floats
    load_kw: Floats
    supply_c: Floats
    greatest_kw: Floats  # of the heat pump, at that supply or else at its hottest
    least_kw: Floats  # below which it cycles
    design_outdoor_c: float
    design_load_kw: float
    design_output_kw: float  # less what the heat pump cannot give because the water is too hot for it
    bivalence_c: float  # below design_outdoor_c where the heat pump covers the design load
    supply_margin_k: float
    back_up_kw: float


class RatedUnit(NamedTuple):
    """A heat pump as a quotation gives it. `model` is None for a typical unit with the stated rating."""

    model: str | None
    maker: str
    source: Source
    drive: Drive
    rating_point: str  # such as A7/W35
    capacity_kw: float  # the greatest output there
    least_kw: float
    cop: float
    hottest_supply_c: float
    scop_w35: float | None  # as certified
    scop_w55: float | None


def rated_unit(heat_pump: HeatPump) -> RatedUnit:
    """For the second unit, pass it with its source filled in."""
    unit, (source_c, sink_c) = heat_pump.certificate, heat_pump.rating_point_c
    cop = heat_pump.cop
    if heat_pump.datasheet is not None:
        cop = 1 / float(interpolated(performance_maps(heat_pump).eir, source_c, sink_c))
    return RatedUnit(
        model=heat_pump.model,
        maker=unit.maker if unit else "",
        source=heat_pump.source,
        drive=heat_pump.fitted_drive,
        rating_point=f"{'B' if heat_pump.source == 'ground' else 'A'}{source_c:g}/W{sink_c:g}",
        capacity_kw=heat_pump.capacity_kw,
        least_kw=heat_pump.capacity_kw * least_output_share(heat_pump),
        cop=cop,
        hottest_supply_c=heat_pump.hottest_supply_c,
        scop_w35=unit.scop_w35 if unit else None,
        scop_w55=unit.scop_w55 if unit else None,
    )


def sizing_figures(
    system: System, brine_c: float | None = None, plant: Schematic | None = None
) -> dict[str, float]:
    """`brine_c` is the coldest mean brine; by default that of the rating. With no load, coverages are 0."""
    curves = output_and_load(system, brine_c, plant)
    per_load = 1 / curves.design_load_kw if curves.design_load_kw > 0 else 0.0
    return {
        "design_load_kw": curves.design_load_kw,
        "design_coverage": curves.design_output_kw * per_load,
        "plant_coverage": (curves.design_output_kw + curves.back_up_kw) * per_load,
        "bivalence_c": curves.bivalence_c,
        "supply_margin_k": curves.supply_margin_k,
    }


def output_and_load(
    system: System, brine_c: float | None = None, plant: Schematic | None = None
) -> OutputAndLoad:
    """`plant` is the system's schematic, for a caller that has it already."""
    heat_pump, room_c, plant = system.heat_pump, system.building.room_c, plant or schematic(system)
    load = plant.load("emitters", "slab")
    sizes_kw = {source.kind: float(source.capacity_kw) for source in load.sources} if load else {}
    capacity_kw = sizes_kw.pop("heat_pump", 0.0)
    design_kw, no_load_c = design_load(system, plant) if load and load.is_present else (0.0, room_c)
    curve = _heating_curve(system.emitters, room_c, no_load_c)

    maps, hottest_c = performance_maps(heat_pump), heat_pump.hottest_supply_c
    if heat_pump.source == "ground":
        inlet_c = RATED_SOURCE_C["ground"] if brine_c is None else brine_c + inlet_above_mean_k(heat_pump)
        whole_c = math.floor(inlet_c)
        colder, warmer = (_along(curve, maps, hottest_c, source_c)[0] for source_c in (whole_c, whole_c + 1))
        greatest_kw = capacity_kw * (colder + (inlet_c - whole_c) * (warmer - colder))
    elif heat_pump.source == "air":
        greatest_kw = capacity_kw * _along(curve, maps, hottest_c, None)[0]
    else:
        heat_share, eir = _along(curve, maps, hottest_c, room_c)
        limit_kw = exhaust_limit_w(heat_pump, system.building.outdoor_air_m3_s, room_c) / 1000
        greatest_kw = np.minimum(capacity_kw * heat_share, limit_kw / np.maximum(1 - eir, 1e-9))

    load_kw = design_kw * curve.load_share
    margin_k = hottest_c - system.plant.charging_excess_k * bool(load and not load.in_series) - curve.supply_c
    design_output_kw = float(greatest_kw[curve.design])
    if margin_k[curve.design] < 0:
        # It lifts the return as far as it can, and only back-up heat can do the rest.
        drop_k = system.emitters.rating.design_supply_c - system.emitters.rating.design_return_c
        design_output_kw = min(design_output_kw, design_kw * max(0.0, 1 + margin_k[curve.design] / drop_k))
    return OutputAndLoad(
        outdoor_c=curve.outdoor_c,
        load_kw=load_kw,
        supply_c=curve.supply_c,
        greatest_kw=greatest_kw,
        least_kw=greatest_kw * least_output_share(heat_pump),
        design_outdoor_c=system.emitters.design_outdoor_c,
        design_load_kw=design_kw,
        design_output_kw=design_output_kw,
        bivalence_c=max(
            _warmest_shortfall_c(curve.outdoor_c, one) for one in (greatest_kw - load_kw, margin_k)
        ),
        supply_margin_k=float(margin_k[curve.design]),
        back_up_kw=sum(sizes_kw.values()),
    )


def design_load(system: System, plant: Schematic | None = None) -> tuple[float, float]:
    """The load in kW at the design outdoor temperature, and the outdoor temperature at which it ends.

    A building's is its heat loss with no gains. A year's total or a file of loads holds the gains already.
    """
    loads, emitters, room_c = system.simulated_loads, system.emitters, system.building.room_c
    no_load_c = room_c if loads.space_heating_kwh is None else loads.heating_limit_c
    if emitters.design_load_kw is not None:
        return emitters.design_load_kw, no_load_c
    if loads.space_heating_kwh is not None or loads.space_heating is not None:
        design_w = given_design_load_w(loads, room_c, emitters, load_weather_years(system.site))
    else:
        rooms = demand(simulated_building(system, plant or schematic(system)), load_weather(system.site))
        design_w = rooms.heat_loss_w_k * max(0.0, room_c - emitters.design_outdoor_c)
    return design_w / 1000, no_load_c


@dataclass(frozen=True, eq=False)
class _HeatingCurve:
    outdoor_c: Floats
    load_share: Floats  # of the design load
    supply_c: Floats
    design: int  # the design temperature's place


@lru_cache(maxsize=16)
def _heating_curve(emitters: Emitters, room_c: float, no_load_c: float) -> _HeatingCurve:
    design_c = emitters.design_outdoor_c
    no_load_c = max(no_load_c, design_c + 1)
    outdoor_c = np.union1d(np.arange(COLDEST_SOURCE_C, no_load_c), (design_c, no_load_c))
    share = (no_load_c - outdoor_c) / (no_load_c - design_c)
    supply_c, _ = water_temperatures_c(emitters, share, room_c, outdoor_c)
    return _HeatingCurve(outdoor_c, share, supply_c, int(np.searchsorted(outdoor_c, design_c)))


@lru_cache(maxsize=64)
def _along(
    curve: _HeatingCurve, maps: Maps, hottest_c: float, source_c: float | None
) -> tuple[Floats, Floats]:
    """Output share and EIR along the heating curve, from one source temperature or from the outdoor air."""
    at_c = curve.outdoor_c if source_c is None else source_c, np.minimum(curve.supply_c, hottest_c)
    return interpolated(maps.heat_share, *at_c), interpolated(maps.eir, *at_c)


def _warmest_shortfall_c(outdoor_c: Floats, spare: Floats) -> float:
    short = (spare < -1e-9).nonzero()[0]
    if not short.size:
        return float(outdoor_c[0])
    last = short[-1]
    if last == spare.size - 1:
        return float(outdoor_c[-1])
    return float(
        outdoor_c[last]
        + (outdoor_c[last + 1] - outdoor_c[last]) * spare[last] / (spare[last] - spare[last + 1])
    )
