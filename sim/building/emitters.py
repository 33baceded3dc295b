"""Radiators or floor heating: the water temperatures at which they give a load."""

import math
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from sim.core.errors import InputError
from sim.core.section import Section, once_each, setting
from sim.core.year import Floats

CURVE_END_OUTDOOR_C = 17.0
HOTTEST_SUPPLY_C = 95.0


class Rating(NamedTuple):
    design_supply_c: float
    design_return_c: float
    mild_supply_c: float
    exponent: float


_KINDS = {
    "radiators": Rating(45, 35, 26, 1.3),
    "high-temperature-radiators": Rating(60, 50, 29, 1.3),
    "low-temperature-radiators": Rating(50, 40, 27, 1.3),
    "floor": Rating(35, 30, 25, 1.1),
}


class Emitters(Section):
    kind: Literal["radiators", "high-temperature-radiators", "low-temperature-radiators", "floor"] = setting(
        "radiators", "In that order 45/35, 60/50, 50/40 and 35/30 °C. Any key beside it overrides the kind."
    )
    control: Literal["load", "outdoor"] = setting(
        "load", "The supply is just warm enough for the load, or at least on an outdoor-compensated line."
    )
    design_supply_c: float | None = setting(None, "Supply at the design load.", ge=24, le=90)
    design_return_c: float | None = setting(None, "Return at the design load.", ge=20, le=85)
    mild_supply_c: float | None = setting(None, "The line's supply at 17 °C outdoors.", ge=15, le=90)
    exponent: float | None = setting(
        None, "Output grows with excess temperature to this power.", ge=1, le=1.6
    )
    design_outdoor_c: float = setting(
        -26, "Outdoor temperature that the emitters are sized for.", ge=-60, le=12
    )
    design_load_kw: float | None = setting(
        None,
        "Their output at the design temperatures. By default the heat loss at design_outdoor_c.",
        gt=0,
        le=1e4,
    )
    pump_w: float = setting(20, "Circulation pump, while there is a load.", ge=0, le=100_000)

    @property
    @once_each
    def rating(self) -> Rating:
        given = {name: value for name in Rating._fields if (value := getattr(self, name)) is not None}
        return _KINDS[self.kind]._replace(**given)

    @model_validator(mode="after")
    def _return_below_supply(self) -> Self:
        supply_c, return_c, *_ = self.rating
        if return_c >= supply_c:
            raise ValueError(
                f"design_return_c ({return_c:g}) must be below design_supply_c ({supply_c:g}); set both"
            )
        return self


def water_temperatures_c(
    emitters: Emitters, load_share: Floats, room_c: float, outdoor_c: Floats
) -> tuple[Floats, Floats]:
    """Supply and return for each hour's share of the design load.

    Output = design output x (log-mean excess temperature / its design value)^exponent, as in EN 442. With
    `load` control the flow is constant. On the outdoor line, valves throttle it and the return is colder.
    """
    rating = emitters.rating
    if rating.design_return_c <= room_c:
        raise InputError(
            f"emitters.design_return_c ({rating.design_return_c:g}) is not above the room's {room_c:g} °C. "
            "Raise it, or lower the building's set point."
        )
    design_drop_k = rating.design_supply_c - rating.design_return_c
    design_mean_k = design_drop_k / math.log1p(design_drop_k / (rating.design_return_c - room_c))
    # Single precision is good to 0.001 K here, and its exp and log are several times quicker.
    share = np.maximum(load_share, 1e-6).astype(np.float32)
    mean_k = design_mean_k * np.exp(np.log(share) / rating.exponent)
    drop_k = design_drop_k * share
    supply_k = drop_k / (1 - np.exp(-drop_k / mean_k))
    if emitters.control == "outdoor":
        ends_c = (emitters.design_outdoor_c, CURVE_END_OUTDOOR_C)
        line_c = np.interp(outdoor_c, ends_c, (rating.design_supply_c, rating.mild_supply_c))
        supply_k = np.maximum(supply_k, line_c - room_c)
        drop_k = supply_k * (1 - np.exp(-_transfer_units(mean_k / supply_k)))
    supply_c = np.minimum(supply_k.astype(float) + room_c, HOTTEST_SUPPLY_C)
    return supply_c, np.maximum(supply_c - drop_k, room_c)


def _transfer_units(mean_over_supply: Floats) -> Floats:
    """Solves (1 - exp(-u)) / u = r by Newton's method, from a start that is exact at both ends."""
    units = 1 / mean_over_supply - mean_over_supply
    for _ in range(3):
        left = np.exp(-units)
        units = units - (mean_over_supply * units - 1 + left) / (mean_over_supply - left)
    return units
