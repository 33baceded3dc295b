"""What the existing system would buy to serve the same demand as the plant."""

import numpy as np

from sim.building.heat_balance import demand
from sim.components.slab import SLAB_LAYOUTS
from sim.core.year import Floats, total_kwh
from sim.electricity.supply import Supply
from sim.plant.system import System
from sim.weather.hourly import Weather

# Assumed for the room air conditioners that would give the same cooling.
_AIR_CONDITIONER_EER = 3.5
_METERED = ("bought_electricity_kwh", "sold_electricity_kwh", "hourly_purchases", "hourly_sales", "peak_fees")


def existing_bills(
    system: System,
    weather: Weather,
    supply: Supply,
    space_w: Floats,
    taps_w: Floats,
    cooling_w: Floats,
    years: int,
) -> dict[str, Floats]:
    """Each year's fuel and electricity, named `existing_...`. Empty with no existing system.

    Energy = heat / the seasonal efficiency, which covers the old system's own stores.
    """
    existing = system.existing
    if not existing.is_given:
        return {}
    if system.plant.layout in SLAB_LAYOUTS:
        as_it_is = system.building.model_copy(update={"added_wall_insulation_m": 0.0})
        space_w = demand(as_it_is, weather).heating_w
    hot_water_w = taps_w + system.hot_water.circulation_w
    used_w = (space_w + hot_water_w * existing.heats_hot_water) / existing.seasonal_efficiency
    is_electric = existing.fuel == "electric"
    electricity_w = (
        used_w * is_electric + hot_water_w * (not existing.heats_hot_water) + cooling_w / _AIR_CONDITIONER_EER
    )
    metered = supply.without_new_parts().life_totals(np.ones((years, 1)), electricity_w[np.newaxis])
    bills = {name: metered[name] for name in _METERED}
    bills["fuel_kwh"] = np.full(years, 0.0 if is_electric else total_kwh(used_w))
    return {f"existing_{name}": each_year for name, each_year in bills.items()}
