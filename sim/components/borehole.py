"""Boreholes. The g-function is written as a sum of decaying modes, so an hour costs the same in any year."""

import math
import threading
from functools import cache, lru_cache
from importlib.metadata import version
from typing import Any

import numpy as np

from sim.core.cache import kept_on_disk
from sim.core.errors import InputError
from sim.core.jit import physics
from sim.core.lanes import Column, record
from sim.core.section import Section, setting
from sim.core.year import HOURS, SECONDS_PER_HOUR, Floats, read_only

LONGEST_LIFE_YEARS = 100
MOST_BOREHOLES = 400
_MODES = 16
_TIME_CONSTANTS_H = np.geomspace(0.5, 3 * LONGEST_LIFE_YEARS * HOURS, _MODES)
_DECAY = read_only(np.exp(-1 / _TIME_CONSTANTS_H))  # over an hour
_KEPT = _DECAY**HOURS  # over a year
_KEPT_BY_YEAR = _KEPT ** np.arange(LONGEST_LIFE_YEARS)[:, None]
_GROWN_BY_YEAR = (1 - _KEPT_BY_YEAR) / (1 - _KEPT)  # the sum of those before
_LINGERING = (1 - _KEPT) / (HOURS * (1 - _DECAY))  # on average through a year
_FITTED_TIMES_H = np.geomspace(1, LONGEST_LIFE_YEARS * HOURS, 40)
# g-functions are computed at depths this factor apart, since one costs more than a simulated year.
_DEPTH_RATIO = 1.25
_lock = threading.Lock()
_installed_version = cache(version)


class Borehole(Section):
    depth_m: float = setting(120, "Active length of each borehole.", ge=10, le=1000)
    count: int = setting(
        1, "Boreholes, on a grid as nearly square as their number allows.", ge=1, le=MOST_BOREHOLES
    )
    metres_per_kw: float | None = setting(
        None,
        "Ties the total length to the ground-source capacity. It replaces count; depth_m is then the deepest "
        "hole allowed.",
        ge=1,
        le=200,
    )
    spacing_m: float = setting(15, "Between neighbouring boreholes.", ge=2, le=100)
    buried_depth_m: float = setting(4, "From the surface to the top of the active length.", ge=0, le=100)
    radius_m: float = setting(0.0575, "Of the hole.", ge=0.02, le=0.2, hint="This is a radius, in metres.")
    resistance_mk_w: float = setting(0.11, "Effective resistance from brine to wall.", ge=0.01, le=1)
    conductivity_w_mk: float = setting(3.0, "Of the ground.", ge=0.3, le=8)
    heat_capacity_mj_m3k: float = setting(2.2, "Of the ground.", ge=0.5, le=5, hint="This is in MJ/(m³K).")
    undisturbed_c: float = setting(7, "Mean ground temperature along the hole before use.", ge=-5, le=35)
    regeneration: bool = setting(False, "Solar heat that the tanks cannot take goes into the ground.")
    years_used: int = setting(
        0, "An existing hole: the years for which it has already served this load.", ge=0, le=60
    )


@record
class Ground:
    """A field as the time loop sees it. Heat taken out counts as positive, and so does the drop it causes."""

    drop_k: Column  # the state: each mode's share of the wall's cooling, at the end of the coming hour
    gain_k_w: Column
    resistance_k_w: float  # brine drop for heat taken in the current hour
    undisturbed_c: float
    wall_drop_k: Column  # one number: the sum of drop_k


def ground(borehole: Borehole, total_length_m: float) -> Ground:
    """An undisturbed field. With no length, the brine stays at the ground's temperature."""
    if total_length_m <= 0:
        return Ground(np.zeros(_MODES), np.zeros(_MODES), 0.0, borehole.undisturbed_c, np.zeros(1))
    count = borehole.count
    if borehole.metres_per_kw is not None:
        count = math.ceil(total_length_m / borehole.depth_m)
    if count > MOST_BOREHOLES:
        raise InputError(
            f"borehole.metres_per_kw asks for {total_length_m:,.0f} m, which is {count:,} boreholes of "
            f"{borehole.depth_m:g} m, and the limit is {MOST_BOREHOLES}. Raise borehole.depth_m, or lower "
            "borehole.metres_per_kw."
        )
    amplitudes = mode_amplitudes(borehole, count, total_length_m / count)
    gain_k_w = amplitudes * (1 - _DECAY) / (2 * math.pi * borehole.conductivity_w_mk * total_length_m)
    resistance_k_w = float(gain_k_w.sum()) + borehole.resistance_mk_w / total_length_m
    return Ground(np.zeros(_MODES), read_only(gain_k_w), resistance_k_w, borehole.undisturbed_c, np.zeros(1))


def mode_amplitudes(borehole: Borehole, count: int, depth_m: float) -> Floats:
    """The a in g(t) = Σ a (1 - exp(-t / τ)), linear in log depth between computed g-functions."""
    position = math.log(depth_m) / math.log(_DEPTH_RATIO)
    shallower = math.floor(position)
    diffusivity_m2_s = borehole.conductivity_w_mk / (1e6 * borehole.heat_capacity_mj_m3k)
    field = (count, borehole.spacing_m, borehole.buried_depth_m, borehole.radius_m, diffusivity_m2_s)
    # Threads that need the same g-function wait for the one that computes it.
    with _lock:
        low, high = (_fitted(_DEPTH_RATIO**node, *field) for node in (shallower, shallower + 1))
    return low + (position - shallower) * (high - low)


@lru_cache(maxsize=1024)
def _fitted(*field: Any) -> Floats:
    key = field, _installed_version("pygfunction")
    return _least_squares() @ kept_on_disk("g-functions", key, lambda: _g_function(*field))


def _g_function(
    depth_m: float, count: int, spacing_m: float, buried_m: float, radius_m: float, diffusivity_m2_s: float
) -> Floats:
    import pygfunction

    columns = math.ceil(math.sqrt(count))
    row, column = np.divmod(np.arange(count), columns)
    field = pygfunction.borefield.Borefield(depth_m, buried_m, radius_m, column * spacing_m, row * spacing_m)
    g_values = field.evaluate_g_function(
        diffusivity_m2_s, _FITTED_TIMES_H * SECONDS_PER_HOUR, method="equivalent", boundary_condition="UBWT"
    )
    return np.asarray(g_values, dtype=float)


@cache
def _least_squares() -> Floats:
    return np.linalg.pinv(1 - np.exp(-_FITTED_TIMES_H[:, None] / _TIME_CONSTANTS_H))


@physics
def resting_brine_c(ground: Ground) -> float:
    """The brine at the end of the coming hour if no heat is taken in it."""
    return ground.undisturbed_c - ground.wall_drop_k[0]


@physics
def take_heat(ground: Ground, heat_w: float) -> None:
    """Takes heat for an hour and moves on to the next: for each mode, ΔT <- (ΔT + gain Q) exp(-1 h / τ)."""
    drop_k, gain_k_w, wall_drop_k = ground.drop_k, ground.gain_k_w, 0.0
    for mode in range(_MODES):
        drop_k[mode] = mode_k = (drop_k[mode] + gain_k_w[mode] * heat_w) * _DECAY[mode]
        wall_drop_k += mode_k
    ground.wall_drop_k[0] = wall_drop_k


def restart(ground: Ground, drop_k: Floats | float) -> None:
    ground.drop_k[:] = drop_k
    ground.wall_drop_k[0] = sum(ground.drop_k.tolist())


def lingering_k(start_k: Floats) -> Floats:
    """How much colder the wall is on average through a year, for each state [year, mode] at its start."""
    return start_k @ _LINGERING


def later_starts(start_k: Floats, end_k: Floats, years: int) -> Floats:
    """States at the start of each of the next years [year, mode], if each repeats the loads of the last."""
    return _KEPT_BY_YEAR[:years] * end_k + _GROWN_BY_YEAR[:years] * (end_k - _KEPT * start_k)


def state_after(ground: Ground, taken_w: Floats, years: int) -> Floats:
    """Of an undisturbed field that has given the same hourly heat in each of some years."""
    first_end_k = ground.gain_k_w * (_left_at_year_end() @ taken_w)
    return later_starts(np.zeros(_MODES), first_end_k, years)[-1]


@cache
def _left_at_year_end() -> Floats:
    return _DECAY[:, None] ** np.arange(HOURS, 0, -1)
