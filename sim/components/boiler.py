"""A peak boiler. It gives back-up heat before the tanks' electric heaters do."""

from typing import Any, Literal, get_args

from sim.core.section import Section, setting

# What a boiler can run on. District heat is a substation in the boiler's place.
Fuel = Literal["electric", "gas", "oil", "lpg", "biomass", "district-heat"]
FUELS: tuple[Fuel, ...] = get_args(Fuel)


def _efficiency(default: float) -> Any:
    return setting(default, "Seasonal, on that fuel.", ge=0.3, le=1.1, hint="This is a share: 90 % is 0.9.")


class Boiler(Section):
    fuel: Literal["none", Fuel] = setting("none", "What the peak boiler runs on.")
    capacity_kw: float = setting(10, "Heat output.", ge=0, le=4000, hint="This is in kW, not W.")
    electric_efficiency: float = _efficiency(0.98)
    gas_efficiency: float = _efficiency(0.9)
    biomass_efficiency: float = _efficiency(0.8)
    oil_efficiency: float = _efficiency(0.85)
    lpg_efficiency: float = _efficiency(0.9)
    district_heat_efficiency: float = _efficiency(0.98)
    runs: Literal["peak", "when-cheaper"] = setting(
        "peak", "Only for what the heat pumps cannot give, or also in hours when its heat is the cheaper."
    )
    fuel_price_per_kwh: float | None = setting(
        None, "For `when-cheaper`. By default the fuel's price in [economics].", ge=0, le=1e6
    )
    electricity_price_per_kwh: float | None = setting(
        None, "For `when-cheaper` with a flat tariff. By default the price in [economics].", ge=0, le=1e6
    )

    @property
    def input_per_heat(self) -> float:
        return 1 / float(vars(self).get(f"{self.fuel.replace('-', '_')}_efficiency", 1.0))

    @property
    def electricity_per_heat(self) -> float:
        return self.input_per_heat if self.fuel == "electric" else 0.0

    @property
    def fuel_per_heat(self) -> float:
        return self.input_per_heat - self.electricity_per_heat
