import numpy as np
import pytest

from sim.core.batch import finish
from sim.core.section import with_values
from sim.outputs.sizing import output_and_load, rated_unit, sizing_figures
from sim.plant.demands import demands
from sim.plant.schematic import schematic
from sim.plant.system import System
from sim.weather.load import load_weather_years

# 10 kW at -10 °C and none at 15 °C, on a floor at 35 °C, where a ground unit gives just its rating.
HOUSE = {
    "plant.layout": "direct",
    "loads.space_heating_kwh": 20_000,
    "emitters.kind": "floor",
    "emitters.control": "outdoor",
    "emitters.mild_supply_c": 35,
    "emitters.design_outdoor_c": -10,
    "emitters.design_load_kw": 10,
    "heat_pump.capacity_kw": 6,
}


def house(changes=None):
    return with_values(System(), HOUSE | (changes or {}))


@pytest.mark.parametrize("weather_years", [1, 3])
@pytest.mark.parametrize("annual_kwh", [20_000, None])
def test_the_simulated_emitters_are_sized_for_the_design_load_that_is_reported(annual_kwh, weather_years):
    """Larger ones would run cooler than the user said, and flatter the heat pump."""
    changes = {"loads.space_heating_kwh": annual_kwh, "site.weather_years": weather_years}
    system = house(changes | {"emitters.design_load_kw": None})
    years = load_weather_years(system.site)
    simulated = finish(demands(system, schematic(system), years[0], years))
    assert simulated.design_w == pytest.approx(1000 * sizing_figures(system)["design_load_kw"])


def test_the_figures_worked_by_hand():
    assert sizing_figures(house({"boiler.fuel": "gas", "boiler.capacity_kw": 2})) == pytest.approx(
        {
            "design_load_kw": 10,
            "design_coverage": 0.6,
            "plant_coverage": (6 + 3 + 2) / 10,
            "bivalence_c": 15 - 25 * 0.6,
            "supply_margin_k": 65 - 35,
        }
    )


def test_colder_brine_lowers_the_coverage_from_the_rated_inlet():
    coverages = [sizing_figures(house(), brine_c)["design_coverage"] for brine_c in (-1.5, -6.5)]
    assert coverages == pytest.approx([0.6, 0.6 * np.exp(-0.03 * 5)])


def test_an_air_unit_gives_nothing_below_its_cut_out():
    figures = sizing_figures(
        house({"heat_pump.source": "air", "heat_pump.capacity_kw": 50, "heat_pump.cut_out_c": -8})
    )
    assert figures["design_coverage"] == 0
    assert -9 < figures["bivalence_c"] < -8


def test_emitters_that_need_hotter_water_set_the_bivalence_point():
    hot = {"emitters.design_supply_c": 70, "emitters.design_return_c": 60, "heat_pump.capacity_kw": 50}
    system = house(hot | {"emitters.control": "load", "heat_pump.max_supply_c": 55})
    curves = output_and_load(system)
    assert curves.supply_margin_k == pytest.approx(-15)
    assert np.interp(curves.bivalence_c, curves.outdoor_c, curves.supply_c) == pytest.approx(55)


@pytest.mark.parametrize(("hottest_c", "share"), [(55, 0), (64, 0.4)])
def test_a_unit_that_cannot_reach_the_supply_covers_only_its_share_of_the_lift(hottest_c, share):
    hot = {"emitters.design_supply_c": 70, "emitters.design_return_c": 60, "heat_pump.capacity_kw": 50}
    figures = sizing_figures(house(hot | {"heat_pump.max_supply_c": hottest_c}))
    assert figures["design_coverage"] == pytest.approx(share, abs=1e-3)  # The supply is in single precision.
    assert figures["plant_coverage"] == pytest.approx(share + 3 / 10, abs=1e-3)


@pytest.mark.parametrize("source", ["air", "ground", "exhaust-air"])
def test_the_bivalence_point_falls_smoothly_with_size(source):
    sizes_kw = np.arange(0, 20, 0.25)
    systems = (house({"heat_pump.source": source, "heat_pump.capacity_kw": kw}) for kw in sizes_kw)
    steps_k = np.diff([sizing_figures(system)["bivalence_c"] for system in systems])
    # 0.25 kW is 0.6 K of this load, and a unit gives at most 1.5 times its rating.
    assert (steps_k <= 0).all()
    assert steps_k.min() > -1


def test_the_load_is_estimated_where_it_is_not_stated():
    twice = [
        sizing_figures(house({"emitters.design_load_kw": None, "loads.space_heating_kwh": kwh}))[
            "design_load_kw"
        ]
        for kwh in (10_000, 20_000, 0)
    ]
    assert twice == pytest.approx([twice[0], 2 * twice[0], 0])
    # The default house loses about 120 W/K, over 47 K.
    assert sizing_figures(System())["design_load_kw"] == pytest.approx(5.6, abs=0.2)


def test_the_unit_as_a_quotation_gives_it():
    unit = rated_unit(house({"heat_pump.model": "Generic air 8 kW"}).heat_pump)
    assert (unit.rating_point, unit.drive, unit.capacity_kw, unit.cop) == ("A7/W35", "inverter", 8, 4.7)
    assert unit.least_kw == pytest.approx(0.32 * 8)
