"""Hourly heating and cooling under ideal control: just the power that holds each set point."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sim.building.exposure import air_heat_capacity_j_m3k
from sim.building.modes import Modes, advance, modes_of, reading
from sim.building.network import Frame, frame_of
from sim.building.rooms import Room
from sim.building.settling import settle
from sim.building.spec import Building
from sim.jit import compiled, physics
from sim.weather.year import Weather
from sim.year import HOURS, Floats

WARM_UP_HOURS = 30 * 24
SETTLED_K = 1e-3
_MOST_SWEEPS = 200
_BALANCED_W = 1e-6


class Demand(NamedTuple):
    """Read-only series, shared between callers.

    `heating_w` includes the supply-air coil. `room_c` is the heated zones' mean by floor area, and `zone_c`
    has a row a zone. `heat_loss_w_k` is the steady loss for each kelvin between them and the outdoors.
    """

    heating_w: Floats
    cooling_w: Floats
    room_c: Floats
    heat_loss_w_k: float
    zone_c: Floats


class Thermostats(NamedTuple):
    """An entry a zone. An infinite set point is never reached, and so turns that duty off."""

    heating_c: Floats
    cooling_c: Floats
    supply_c: Floats
    coil_w_k: Floats
    ventilation_w_k: Floats
    heat_recovery: Floats


def thermostats_of(building: Building, rooms: tuple[Room, ...], weather: Weather) -> Thermostats:
    heating_c = np.array([room.heating_c for room in rooms], dtype=float)
    is_heated = np.isfinite(heating_c)
    ventilation_w_k = np.array([room.outdoor_air_m3_s for room in rooms]) * air_heat_capacity_j_m3k(weather)
    return Thermostats(
        heating_c=heating_c,
        cooling_c=np.where(is_heated, building.cooling_set_point_c or np.inf, np.inf),
        supply_c=np.where(is_heated, np.minimum(building.supply_air_c, heating_c), 0.0),
        coil_w_k=ventilation_w_k * is_heated * building.supply_air_coil,
        ventilation_w_k=ventilation_w_k,
        heat_recovery=np.array([room.heat_recovery for room in rooms], dtype=float),
    )


@lru_cache(maxsize=8)
def _prepared(building: Building, weather: Weather) -> tuple[Frame, Thermostats, Floats]:
    rooms = building.rooms
    any_heated = any(room.is_heated for room in rooms)
    areas_m2 = np.array([room.floor_area_m2 * (room.is_heated or not any_heated) for room in rooms])
    return (
        frame_of(building, rooms, weather),
        thermostats_of(building, rooms, weather),
        areas_m2 / areas_m2.sum(),
    )


@lru_cache(maxsize=16)
def demand(building: Building, weather: Weather) -> Demand:
    frame, thermostats, floor_shares = _prepared(building.without_added_insulation, weather)
    modes = modes_of(frame.network(building.added_wall_insulation_m), frame.watched)
    heating_w, cooling_w, zone_c, _ = settled_year(modes, frame.drives, thermostats, weather.outdoor_c)
    room_c = zone_c[0] if len(zone_c) == 1 else floor_shares @ zone_c
    for series in (heating_w, cooling_w, room_c, zone_c):
        series.flags.writeable = False
    return Demand(heating_w, cooling_w, room_c, heat_loss_w_k(modes, thermostats), zone_c)


def heat_loss_w_k(modes: Modes, thermostats: Thermostats) -> float:
    heated = np.flatnonzero(np.isfinite(thermostats.heating_c))
    return float(np.linalg.inv(modes.watched_c[heated] @ modes.aim[heated].T).sum())


def settled_year(
    modes: Modes, drives: Floats, thermostats: Thermostats, outdoor_c: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Heating, cooling and zone temperatures in a year that ends as it began, and the state at its end."""
    zones = len(thermostats.heating_c)
    heating_w, cooling_w, zone_c = np.empty(HOURS), np.empty(HOURS), np.empty((zones, HOURS))
    zone_c[:, -WARM_UP_HOURS - 1] = thermostats.supply_c
    now, free_c = np.empty(drives.shape[1]), np.empty(zones)
    last_state = _steady_state(modes, drives[-WARM_UP_HOURS:].mean(axis=0), thermostats)

    def run(state: Floats, first_hour: int = 0) -> Floats:
        _run(
            modes,
            drives,
            thermostats,
            outdoor_c,
            first_hour,
            state,
            now,
            free_c,
            heating_w,
            cooling_w,
            zone_c,
        )
        last_state[:] = state
        return state

    # December alone settles an ordinary house, and the one year that follows proves it.
    settle(run, run(last_state.copy(), HOURS - WARM_UP_HOURS), kelvin_of(modes), SETTLED_K)
    return heating_w, cooling_w, zone_c, last_state


def kelvin_of(modes: Modes) -> Floats:
    """The most that a unit of each mode shows in any watched temperature an hour later."""
    return abs(modes.watched_c).max(axis=0) * modes.decay


def _steady_state(modes: Modes, drives: Floats, thermostats: Thermostats) -> Floats:
    """A first guess, in which each zone in turn is heated to its set point."""
    state = drives @ modes.aim
    for zone, set_point_c in enumerate(thermostats.heating_c):
        shortfall_k = max(set_point_c - modes.watched_c[zone] @ state, 0)
        state += modes.aim[zone] * shortfall_k / (modes.watched_c[zone] @ modes.aim[zone])
    return state


@physics
def coil_w(thermostats: Thermostats, zone: int, zone_c: float, outdoor_c: float) -> float:
    """Heat that lifts the air leaving the recovery to the supply temperature."""
    recovered_c = outdoor_c + thermostats.heat_recovery[zone] * (zone_c - outdoor_c)
    return thermostats.coil_w_k[zone] * max(thermostats.supply_c[zone] - recovered_c, 0.0)


@physics
def _bypass_w(thermostats: Thermostats, zone: int, zone_c: float, outdoor_c: float) -> float:
    """Cooling to be had by leading air past the recovery, down to the supply temperature."""
    recovered_c = outdoor_c + thermostats.heat_recovery[zone] * (zone_c - outdoor_c)
    return thermostats.ventilation_w_k[zone] * max(
        recovered_c - max(outdoor_c, thermostats.supply_c[zone]), 0.0
    )


@physics
def _ideal_heat_w(thermostats: Thermostats, zone: int, free_c: float, k_w: float, least_w: float) -> float:
    """Net heat into a zone that would be at `free_c` without it, and that a watt warms by `k_w`."""
    heat_w = max((thermostats.heating_c[zone] - free_c) / k_w, least_w)
    return min(heat_w, (thermostats.cooling_c[zone] - free_c) / k_w)


@compiled
def _run(
    modes: Modes,
    drives: Floats,
    thermostats: Thermostats,
    outdoor_c: Floats,
    first_hour: int,
    state: Floats,
    now: Floats,
    free_c: Floats,
    heating_w: Floats,
    cooling_w: Floats,
    zone_c: Floats,
) -> None:
    zones, k_w = len(free_c), modes.from_drives
    for hour in range(first_hour, HOURS):
        for drive in range(len(now)):
            now[drive] = drives[hour, drive]
        for zone in range(zones):
            free_c[zone] = reading(modes, state, now, zone)

        # Zones warm each other within the hour, so each answers the others' heat until none changes.
        for _ in range(_MOST_SWEEPS):
            change_w = heated_w = cooled_w = 0.0
            for zone in range(zones):
                unheated_c = free_c[zone]
                for other in range(zones):
                    if other != zone:
                        unheated_c += k_w[zone, other] * now[other]
                supply_w = coil_w(thermostats, zone, zone_c[zone, hour - 1], outdoor_c[hour])
                heat_w = _ideal_heat_w(thermostats, zone, unheated_c, k_w[zone, zone], supply_w)
                zone_c[zone, hour] = unheated_c + k_w[zone, zone] * heat_w
                heated_w += max(heat_w, supply_w)
                if heat_w < supply_w:
                    free_w = _bypass_w(thermostats, zone, thermostats.cooling_c[zone], outdoor_c[hour])
                    cooled_w += max(supply_w - heat_w - free_w, 0.0)
                change_w += abs(heat_w - now[zone])
                now[zone] = heat_w
            if zones == 1 or change_w < _BALANCED_W:
                break
        heating_w[hour], cooling_w[hour] = heated_w, cooled_w
        advance(modes, state, now)
