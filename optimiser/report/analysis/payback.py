"""A design against the same plant without one of its parts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Accounts:
    """Energies and running costs are a year's, at today's prices. `electricity_lcc` is a part of `lcc`."""

    investment: float
    lcc: float
    electricity_lcc: float
    energy_bill: float
    maintenance: float
    electricity_kwh: float
    fuel_kwh: float


@dataclass(frozen=True)
class Difference:
    design: Accounts
    baseline: Accounts

    @property
    def extra_investment(self) -> float:
        return self.design.investment - self.baseline.investment

    @property
    def extra_lcc(self) -> float:
        return self.design.lcc - self.baseline.lcc

    @property
    def extra_maintenance(self) -> float:
        return self.design.maintenance - self.baseline.maintenance

    @property
    def bill_saved(self) -> float:
        return self.baseline.energy_bill - self.design.energy_bill

    @property
    def electricity_saved_kwh(self) -> float:
        return self.baseline.electricity_kwh - self.design.electricity_kwh

    @property
    def fuel_saved_kwh(self) -> float:
        return self.baseline.fuel_kwh - self.design.fuel_kwh

    @property
    def payback_years(self) -> float | None:
        """Extra investment over the yearly saving after maintenance, undiscounted. None means never."""
        saving = self.bill_saved - self.extra_maintenance
        return max(self.extra_investment, 0.0) / saving if saving > 0 else None

    @property
    def break_even_price_factor(self) -> float | None:
        """The factor on electricity prices, if any, above which the part lowers the life-cycle cost."""
        saved = self.baseline.electricity_lcc - self.design.electricity_lcc
        return 1 + self.extra_lcc / saved if saved > 0 and self.extra_lcc > -saved else None
