"""What every layout records each hour, and what it offers the lifetime simulation."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sim.control import Plan
from sim.ground import Ground
from sim.year import HOURS, Floats

# Powers are the hour's mean, so a layout adds each step's Wh. Each flow is computed on its own, never as
# the remainder of the others, which makes the balance a test.
HOUR = np.dtype(
    [
        (name, np.float64)
        for name in (
            "solar_w",
            "heat_pump_w",  # heat given
            "compressor_w",
            "source_w",  # taken from ground or air for that heat
            "ground_w",  # net, with cooling
            "heater_w",
            "boiler_w",
            "space_heating_w",
            "hot_water_w",
            "unmet_w",
            "tank_loss_w",
            "brine_pump_w",
            "other_pumps_w",
            "free_cooling_w",
            "active_cooling_w",
            "cooling_compressor_w",
            "stagnation_h",
            "off_map_h",
            "brine_c",
            "space_tank_top_c",
            "space_tank_bottom_c",
            "hot_water_tank_top_c",
            "hot_water_tank_bottom_c",
        )
    ]
)
Hours = NDArray[np.void]
Row = Any  # one record of Hours


def blank_hours() -> Hours:
    return np.zeros(HOURS, HOUR)


@dataclass(frozen=True)
class PlantYear:
    """One simulated year. `outputs` and `hourly` hold what only this layout knows."""

    hours: Hours
    stored_rise_wh: float  # in the tanks, from the year's start to its end
    outputs: dict[str, float] = field(default_factory=dict)
    hourly: dict[str, Floats] = field(default_factory=dict)

    @cached_property
    def sums(self) -> dict[str, float]:
        """Each column added up over the year: Wh for a power."""
        table = self.hours.view(np.float64).reshape(HOURS, -1)
        return dict(zip(HOUR.names or (), np.einsum("hc->c", table).tolist(), strict=True))


class Layout(Protocol):
    """A plant with its state, which carries on from one call to the next."""

    @property
    def ground(self) -> Ground: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    def warm_up(self, plan: Plan) -> None:
        """Brings the stores to their state on a usual 1 January, and leaves the boreholes undisturbed."""

    def run_year(self, plan: Plan) -> PlantYear: ...
