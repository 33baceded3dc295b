"""Whether the store and its sources can meet the design draw of hot water, after DIN 4708."""

import math
from functools import lru_cache

import numpy as np

from sim.building.hot_water import BATH_H, UNIT_DWELLING_KWH, HotWater
from sim.components.tank import WATER_WH_M3K
from sim.core.lanes import TINY
from sim.core.year import HOURS, Floats
from sim.plant.schematic import schematic
from sim.plant.system import System

_BATH_KWH = 5.82
# The standard counts no dwelling at fewer than 2 people, against its unit dwelling's 3.5.
_SMALLEST_DWELLING = 2 / 3.5
# Assumed: the rest of the heated water has mixed with the mains before it reaches the outlet.
_USABLE_SHARE = 0.8
# Assumed: what a heat pump gives into a hot store on a cold day, of its rated output.
_HEAT_PUMP_SHARE = 0.75


@lru_cache(maxsize=8)
def design_draw_kwh(hot_water: HotWater, annual_kwh: float) -> tuple[Floats, Floats]:
    """Durations z in hours, from one bath to the whole peak period, and the most heat drawn within each.

    W = Wb (N erf(0.244 z k) + √N erf(3.599 z k)), with k = (1 + √N) / √N, for N unit dwellings. This is
    DIN 4708 as lpagg (Nettelstroth) gives it. Where a unit's day is less than a bath, Wb is that day.
    """
    units = max(1.0, annual_kwh / UNIT_DWELLING_KWH, _SMALLEST_DWELLING * (hot_water.dwellings or 0))
    root = math.sqrt(units)
    pace = (1 + root) / root
    # The period ends where the slower term is complete, at an argument of 1.81.
    hours = np.geomspace(BATH_H, 1.81 / (0.244 * pace), 24)
    baths = [units * math.erf(0.244 * pace * z) + root * math.erf(3.599 * pace * z) for z in hours]
    return hours, min(_BATH_KWH, annual_kwh / (365 * units)) * np.array(baths)


def hot_water_coverage(system: System) -> float:
    """The least, over those durations, of (usable heat in store + heat added) / heat drawn. 1 is enough.

    A boiler adds heat from the start. A heat pump and an immersion heater add none during the first bath.
    Solar heat is not counted. With no hot water, there is nothing to cover and the figure is 1.
    """
    taps, hot_water = schematic(system).load("hot_water"), system.hot_water
    annual_kwh = system.hot_water_demand_kwh - hot_water.circulation_w * HOURS / 1000
    if taps is None or taps.store is None or taps.ports is None or annual_kwh < TINY:
        return 1.0
    heated_m3 = taps.store.volume_m3 * (1 - taps.ports.lowest_heated / taps.store.tank.layers)
    rise_k = max(0.0, system.hot_water_tank.set_point_c - hot_water.mains_min_c)
    stored_kwh = _USABLE_SHARE * heated_m3 * WATER_WH_M3K * rise_k / 1000
    kw = {source.kind: source.capacity_kw for source in taps.sources}
    slow_kw = _HEAT_PUMP_SHARE * kw.get("heat_pump", 0) + kw.get("heater", 0)
    hours, drawn_kwh = design_draw_kwh(hot_water, annual_kwh)
    added_kwh = kw.get("boiler", 0) * hours + slow_kw * (hours - BATH_H)
    return float(((stored_kwh + added_kwh) / (drawn_kwh + hours * (hot_water.circulation_w / 1000))).min())
