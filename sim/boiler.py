"""A peak boiler. It gives back-up heat before the tanks' electric heaters do."""

from typing import Literal

from sim.section import Section, setting

_EFFICIENCY = {"none": 1.0, "electric": 0.98, "gas": 0.9, "biomass": 0.8}


class Boiler(Section):
    fuel: Literal["none", "electric", "gas", "biomass"] = setting("none", "What the peak boiler runs on.")
    capacity_kw: float = setting(10, "Heat output.", ge=0, le=4000, hint="This is in kW, not W.")
    efficiency: float | None = setting(
        None,
        "Seasonal. By default electric 0.98, gas 0.9, biomass 0.8.",
        ge=0.3,
        le=1.1,
        hint="This is a share: 90 % is 0.9.",
    )

    @property
    def input_per_heat(self) -> float:
        return 1 / (self.efficiency or _EFFICIENCY[self.fuel])

    @property
    def electricity_per_heat(self) -> float:
        return self.input_per_heat if self.fuel == "electric" else 0.0

    @property
    def fuel_per_heat(self) -> float:
        return self.input_per_heat - self.electricity_per_heat
