"""A design gives the same bits alone, in any batch, and in plain Python."""

import copy
import gc
from typing import get_args

import numpy as np
import pytest

from sim.core.batch import finish, run_packed
from sim.core.errors import InputError
from sim.core.packing import Packed
from sim.core.section import with_values
from sim.core.year import HOURS
from sim.electricity.supply import prepare_supply
from sim.plant.demands import demands
from sim.plant.flows import FLOWS, blank_ledger
from sim.plant.schematic import schematic
from sim.plant.spec import Layout
from sim.plant.system import System
from sim.plant.time_loop import HardestHour, Run, run_hours
from sim.plant.year import SimulatedPlant
from sim.simulation import simulate, simulate_batch
from sim.weather.load import load_weather
from tests.sim.together import simulated_together

every_layout = pytest.mark.parametrize("layout", get_args(Layout))
# These decide which parts there are, so designs must agree in them to share a vector.
EVERY_PART = {
    "borehole.regeneration": True,
    "boiler.fuel": "gas",
    "boiler.runs": "when-cheaper",
    "boiler.electricity_price_per_kwh": 0.3,
    "pv.capacity_kwp": 4,
    "control.surplus_pv": "heat-pump",
}


def random_system(random, layout):
    """Ranges wide enough that designs in one vector take different branches and numbers of steps."""
    values = EVERY_PART | {
        "plant.layout": layout,
        "plant.step_refinement": 1 + (layout == "buffer"),
        "collector.area_m2": 10 ** random.uniform(0, 1.7),
        "collector.azimuth_deg": random.uniform(60, 300),
        "heat_pump.capacity_kw": random.uniform(0.5, 10),
        "heat_pump.part_load_loss": random.choice([0, 0.2]),
        "hot_water_heat_pump.capacity_kw": random.uniform(0.2, 4),
        "borehole.depth_m": random.uniform(110, 130),
        "boiler.capacity_kw": random.uniform(0.1, 3),
        "boiler.fuel_price_per_kwh": random.uniform(0.05, 0.2),
        "hot_water.annual_kwh": random.uniform(500, 9000),
        "hot_water.daily_shape": list(random.random(24) * (random.random(24) < 0.4) + np.eye(24)[7]),
        "hot_water.circulation_w": random.choice([0, 100]),
        "control.legionella_c": random.choice([None, 65]),
        "building.added_wall_insulation_m": random.uniform(0, 0.3),
        "space_tank.volume_m3": random.uniform(0.1, 1.5),
        "space_tank.max_c": random.uniform(60, 95),
        "hot_water_tank.volume_m3": random.uniform(0.1, 1),
        "hot_water_tank.heater_kw": random.uniform(0.1, 4),
    }
    if "slab" not in layout and "floor" not in layout:
        values["building.cooling_set_point_c"] = random.uniform(23, 28)
    return with_values(System(), values)


def assert_same_bits(one, other):
    assert (one.outputs, one.yearly, one.flows_kwh) == (other.outputs, other.yearly, other.flows_kwh)
    for name, values in one.hourly.items():
        np.testing.assert_array_equal(values, other.hourly[name], err_msg=name)


@every_layout
def test_a_design_does_not_depend_on_its_companions(layout):
    random = np.random.default_rng(get_args(Layout).index(layout))
    systems = [random_system(random, layout) for _ in range(8)]
    together = simulated_together(systems, years=1, hourly=True)
    for index in (2, 7):
        assert_same_bits(together[index], simulate(systems[index], years=1, hourly=True))


def test_a_mixed_batch_keeps_its_order_and_a_failure_stays_its_own():
    too_many = {"borehole.metres_per_kw": 200, "borehole.depth_m": 10, "heat_pump.capacity_kw": 100}
    changes = [{"plant.layout": "one-tank"}, too_many, {"heat_pump.source": "air"}, {"borehole.depth_m": 60}]
    systems = [with_values(System(), values) for values in changes]
    outcomes = simulate_batch(systems)
    assert isinstance(outcomes[1], InputError)
    for index in (0, 2, 3):
        assert_same_bits(outcomes[index], simulate(systems[index]))


@every_layout
def test_plain_python_gives_the_compiled_bits(layout):
    """So what the hours worked by hand prove of the one holds for the other."""
    system = random_system(np.random.default_rng(1), layout)
    weather, plant = load_weather(system.site), schematic(system)
    supply = prepare_supply(system.pv, system.battery, system.household, system.tariff, weather)
    simulated = SimulatedPlant(
        system, plant, weather, finish(demands(system, plant, weather, (weather,))), supply, False
    )
    if solar := simulated.model.solar:
        # The year's last days have little sun of their own.
        solar.loop.effective_w_m2 = np.roll(solar.loop.effective_w_m2, 180 * 24)
    first_hour, ledger = HOURS - 72, blank_ledger(tuple(FLOWS))
    compiled = Run(simulated.model, simulated.first_plan, ledger, HardestHour(), np.empty((0, HOURS)))
    plain = copy.deepcopy(compiled)
    finish(run_packed(run_hours, Packed(compiled), first_hour))
    run_hours(plain, first_hour)
    assert plain.ledger.totals.any()
    np.testing.assert_array_equal(plain.ledger.hourly[:, first_hour:], ledger.hourly[:, first_hour:])


@pytest.mark.parametrize("is_collecting", [True, False])
def test_a_batch_leaves_garbage_collection_as_it_found_it(is_collecting):
    (gc.enable if is_collecting else gc.disable)()
    try:
        with pytest.raises(InputError):
            simulate(System(), years=0)
        assert gc.isenabled() == is_collecting
    finally:
        gc.enable()
