"""Life-cycle cost, and its parts."""

from collections.abc import Iterable
from typing import NamedTuple

from optimiser.economics.discounting import (
    Amount,
    energy_rate,
    present_value_factor,
    real_rate,
    replacement_factor,
    residual_factor,
)
from optimiser.economics.pricing import Pricing, Simulated
from optimiser.economics.purchases import Purchase, purchases
from optimiser.economics.running import yearly_energy_costs
from optimiser.economics.spec import Economics

KINDS = ("investment", "maintenance", "replacement", "residual_value", "energy")
_SOLAR_CREDIT_COMPONENTS = ("collector", "space_tank", "hot_water_tank")


class Cost(NamedTuple):
    """A line of the breakdown. `kind` is one of KINDS; residual value and income are negative."""

    component: str
    kind: str
    present_value: Amount


def counted_purchases(pricing: Pricing) -> list[Purchase]:
    """The parts that the chosen method pays for."""
    only = _SOLAR_CREDIT_COMPONENTS if pricing.economics.method == "solar-credit" else None
    return purchases(pricing, only)


def life_cycle_costs(pricing: Pricing, simulated: Simulated) -> list[Cost]:
    """Lines that add up to the life-cycle cost."""
    economics = pricing.economics
    lines = owning_costs(counted_purchases(pricing), economics)
    if economics.method == "solar-credit":
        lines = [line for line in lines if line.kind in ("investment", "maintenance")]
    factor = present_value_factor(energy_rate(economics), economics.period_years)
    bills = yearly_energy_costs(pricing, simulated)
    return lines + [Cost(component, "energy", factor * bill) for component, bill in bills.items()]


def owning_costs(bought: Iterable[Purchase], economics: Economics) -> list[Cost]:
    """Buying, maintaining and replacing parts over the period, less what is left of them at its end."""
    rate, years = real_rate(economics), economics.period_years
    maintenance_factor = present_value_factor(rate, years)
    lines = []
    for component, investment, life_years, maintenance_share in bought:
        lines += [
            Cost(component, "investment", investment),
            Cost(component, "maintenance", investment * (maintenance_share * maintenance_factor)),
            Cost(component, "replacement", investment * replacement_factor(rate, life_years, years)),
            Cost(component, "residual_value", investment * -residual_factor(rate, life_years, years)),
        ]
    return lines


def yearly_owning_cost(bought: Iterable[Purchase], economics: Economics) -> Amount:
    """Each part's annuity over its own life, and its maintenance."""
    rate = real_rate(economics)
    return sum(
        part.investment * (1 / present_value_factor(rate, part.life_years) + part.maintenance_share)
        for part in bought
    )


def escalation_factor(economics: Economics) -> Amount:
    """Turns a bill at today's prices into the constant real payment that is worth the same."""
    years = economics.period_years
    return present_value_factor(energy_rate(economics), years) / present_value_factor(
        real_rate(economics), years
    )
