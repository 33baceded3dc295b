import numpy as np
import pytest
from pydantic import ValidationError

from optimiser.economics.appraisal import breakdown, money_outputs
from optimiser.economics.purchases import purchases
from optimiser.economics.spec import Costs

REAL_RATE = 0.01 / 1.02
# The factors 18.081 and 20.041 are rounded, which leaves this much.
ROUNDING = 5e-5


def investments(pricing):
    return {part.component: part.investment for part in purchases(pricing) if part.investment}


def test_the_reference_house_by_hand(pricing, outcome):
    collector, tanks, heaters = 7 * 609, 2 * (1642 + 0.5 * 496), 2 * 3 * 50
    heat_pumps, borehole = 2 * 4500 + 6 * 500, 120 * 35
    maintained = collector + tanks + heaters + heat_pumps
    left = (collector * 5 / 25 + tanks * 10 / 30 + borehole * 30 / 50) / (1 + REAL_RATE) ** 20
    lcc = maintained + borehole + 0.03 * maintained * 18.081 - left + 3000 * 0.11 * 20.041

    outputs = money_outputs(pricing(), outcome(bought_electricity_kwh=3000))

    assert outputs["investment"] == pytest.approx(maintained + borehole)
    assert outputs["lcc"] == pytest.approx(lcc, rel=ROUNDING)
    assert outputs["co2_kg"] == pytest.approx(300)


def test_solar_credit_counts_collector_and_tanks_less_solar_heat(pricing, outcome):
    first_cost = 7 * 609 + 2 * (1642 + 0.5 * 496)
    lcc = first_cost * (1 + 0.03 * 18.081) - 2500 * 0.11 * 20.041

    outputs = money_outputs(
        pricing({"economics.method": "solar-credit"}),
        outcome(solar_heat_kwh=2500, bought_electricity_kwh=3000),
    )

    assert outputs["investment"] == pytest.approx(first_cost)
    assert outputs["lcc"] == pytest.approx(lcc, rel=ROUNDING)


def test_energy_is_priced_year_by_year(pricing, outcome):
    rising_kwh = np.linspace(3000, 5000, 20)
    years = np.arange(1, 21)
    # In the money of each year: the price rises with inflation and escalation, and 9 % discounts it.
    by_hand = (rising_kwh * 0.11 * (1.02 * 1.01) ** years / 1.09**years).sum()

    lines = breakdown(
        pricing({"economics.nominal_interest": 0.09}), outcome(bought_electricity_kwh=rising_kwh)
    )

    assert [line for line in lines if line.kind == "energy"] == [
        ("electricity", "energy", pytest.approx(by_hand))
    ]


def test_a_battery_is_replaced_and_its_remainder_credited(pricing, outcome):
    values = {"battery.capacity_kwh": 48, "costs.battery.per_kwh": 225, "costs.battery.life_years": 7}
    lines = {
        line.kind: line.present_value
        for line in breakdown(pricing(values), outcome())
        if line.component == "battery"
    }
    discount = 1 / (1 + REAL_RATE)
    assert lines["replacement"] == pytest.approx(10_800 * (discount**7 + discount**14))
    assert lines["residual_value"] == pytest.approx(-10_800 / 7 * discount**20)


@pytest.mark.parametrize("method", ["full", "solar-credit"])
def test_the_breakdown_adds_up(pricing, outcome, method):
    priced = pricing({"economics.method": method, "pv.capacity_kwp": 4, "boiler.fuel": "gas"})
    simulated = outcome(
        bought_electricity_kwh=3000, sold_electricity_kwh=900, fuel_kwh=500, solar_heat_kwh=2000
    )
    total = sum(line.present_value for line in breakdown(priced, simulated))
    assert total == pytest.approx(money_outputs(priced, simulated)["lcc"])


@pytest.mark.parametrize(
    ("values", "absent"),
    [
        ({"collector.area_m2": 0, "costs.collector.fixed": 900}, {"collector"}),
        ({"hot_water.annual_kwh": 0}, {"hot_water_tank", "hot_water_heater", "hot_water_heat_pump"}),
        ({"plant.layout": "one-tank"}, {"hot_water_tank", "hot_water_heater", "hot_water_heat_pump"}),
        ({"loads.space_heating_kwh": 0}, {"space_heater", "heat_pump"}),
        ({"heat_pump.source": "air"}, {"borehole"}),
    ],
)
def test_an_absent_part_costs_nothing(pricing, values, absent):
    assert investments(pricing()).keys() - investments(pricing(values)).keys() == absent


def test_prices_follow_the_kind(pricing):
    prices = {
        "costs.heat_pump.per_kw": 800,
        "costs.heat_pump.air.fixed": 1000,
        "costs.emitters.floor.per_m2": 40,
    }
    ground = investments(pricing(prices | {"boiler.fuel": "gas"}))
    air = investments(
        pricing(prices | {"heat_pump.source": "air", "emitters.kind": "floor", "boiler.fuel": "electric"})
    )
    assert (ground["heat_pump"], ground["boiler"]) == (4500 + 4 * 800, 2000 + 10 * 130)
    assert (air["heat_pump"], air["boiler"], air["emitters"]) == (1000 + 4 * 800, 10 * 65, 180 * 40)
    assert "emitters" not in ground


def test_added_insulation_is_priced_by_volume(pricing):
    priced = pricing({"building.added_wall_insulation_m": 0.1})
    wall_m2 = 2 * (10 + 9) * 5.2 - 27
    assert investments(priced)["wall_insulation"] == pytest.approx(120 * 0.1 * wall_m2)


def test_fuel_is_paid_for_and_emits(pricing, outcome):
    priced, simulated = pricing({"boiler.fuel": "gas"}), outcome(bought_electricity_kwh=1000, fuel_kwh=2000)
    gas = next(line for line in breakdown(priced, simulated) if line.component == "gas")
    assert gas.present_value == pytest.approx(2000 * 0.08 * 20.041, rel=ROUNDING)
    assert money_outputs(priced, simulated)["co2_kg"] == pytest.approx(100 + 2000 * 0.211)


@pytest.mark.parametrize(
    "values",
    [
        {"economics.nominal_interest": 3},
        {"economics.maintenance_share": 3},
        {"economics.gas_co2_kg_kwh": 211},
        {"costs.collector.per_kw": 500},
        {"costs.battery.life_years": 0},
        {"costs.pv.per_kwp": -1},
    ],
)
def test_wrong_units_and_keys_are_refused(pricing, values):
    with pytest.raises(ValidationError, match=next(iter(values))):
        pricing(values)


@pytest.mark.parametrize(
    ("values", "loop"),
    [
        ({"plant.layout": "tank-floor"}, {}),
        ({"plant.layout": "slab"}, {"solar_exchanger": 7 * 15}),
        ({"plant.layout": "slab-air", "slab.heat_exchanger": False}, {"air_heater": 400}),
        ({"plant.layout": "slab-air", "collector.area_m2": 0}, {}),
    ],
)
def test_a_slab_is_priced_by_volume_with_the_loop_that_feeds_it(pricing, values, loop):
    floor = {"slab.thickness_m": 0.3, "slab.insulation_m": 0.1, "hot_water.annual_kwh": 0}
    bought = investments(pricing(values | floor))
    edges_m2 = 4 * 90**0.5 * 0.3
    slab = {"slab": 90 * 0.3 * 150, "slab_insulation": (90 + edges_m2) * 0.1 * 100}
    assert {name: bought[name] for name in bought.keys() - investments(pricing())} == pytest.approx(
        slab | loop
    )


def test_the_default_tank_price_is_the_least_squares_line_through_the_thesis_catalogue():
    volumes_m3 = [0.68, 1.03, 1.45, 1.82, 2.64, 3.46, 3.97, 4.62, 5.98]
    prices = [1819, 2199, 2305, 2579, 3285, 3649, 3339, 3539, 4799]
    tank = Costs().space_tank
    assert (tank.per_m3, tank.fixed) == pytest.approx(np.polyfit(volumes_m3, prices, 1), abs=0.5)
