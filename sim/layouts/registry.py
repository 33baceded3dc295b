"""Each layout by its name in the config."""

from collections.abc import Callable
from functools import partial

from sim.flows import Layout
from sim.layouts.direct import run_direct
from sim.layouts.one_tank import run_one_tank
from sim.layouts.rig import TankPlant
from sim.layouts.slab_plant import SlabPlant
from sim.layouts.two_tanks import run_two_tanks
from sim.system import System
from sim.weather.year import Weather

LAYOUTS: dict[str, Callable[[System, Weather], Layout]] = {
    "connected": partial(TankPlant, run_two_tanks),
    "separate": partial(TankPlant, run_two_tanks),
    "one-tank": partial(TankPlant, run_one_tank),
    "direct": partial(TankPlant, run_direct),
    "tank-floor": SlabPlant,
    "slab": SlabPlant,
    "slab-air": SlabPlant,
}
