"""`defaults = 2026`, `[existing]`, and what a config is told about itself."""

from pathlib import Path

import pytest

import optimiser
from optimiser.results.summary import study_toml
from optimiser.study.config.overrides import parsed
from sim.plant.parts import parts

OIL = """defaults = 2026
[site]
weather = "graz"
[existing]
fuel = "oil"
annual_use = 3000
unit = "l"
"""


def sizes(study):
    return {name for name, size in parts(study.config.system)._asdict().items() if size > 0}


@pytest.mark.parametrize(
    ("more", "further"),
    [
        ("", set()),
        ("[collector]", {"collector_m2"}),
        ('[variables]\n"collector.area_m2" = { min = 0, max = 8 }', {"collector_m2"}),
        ("[space_tank]\nvolume_m3 = 0.2", {"space_tank_m3", "space_heater_kw"}),
        ('[boiler]\nruns = "peak"', {"boiler_kw"}),
    ],
)
def test_a_part_is_there_only_if_it_is_named(desk, more, further):
    study = desk.load(f'{OIL}[heat_pump]\nsource = "air"\n{more}')
    assert sizes(study) - {"hot_water_heater_kw"} == {"heat_pump_kw", "hot_water_tank_m3"} | further


def test_without_the_key_the_assumed_parts_are_listed(desk):
    priced, assumed = desk.load('[variables]\n"heat_pump.capacity_kw" = { values = [5, 7] }').notes
    assert "solar collector of 7 m²" in priced and "second heat pump of 2 kW" in priced
    assert "solar collector" in assumed and "defaults = 2026" in assumed


@pytest.mark.parametrize(
    ("fuel", "use", "unit", "heat_kwh"),
    [
        ("oil", 3000, "l", 3000 * 10 * 0.8),
        ("oil", 3, "m3", 3000 * 10 * 0.8),
        ("lpg", 2000, "kg", 2000 * 12.9 * 0.85),
        ("gas", 2000, "m3", 2000 * 10 * 0.85),
        ("biomass", 5000, "kg", 5000 * 4.8 * 0.75),
        ("district-heat", 20, "MWh", 20_000 * 0.97),
        ("oil", 800, "US gal", 800 * 37.85 * 0.8),
        ("gas", 900, "therm", 900 * 29.3071 * 0.85),
        ("gas", 90, "GJ", 25_000 * 0.85),
        ("electric", 20_000, "kWh", 20_000),
    ],
)
def test_bills_give_the_demand(desk, fuel, use, unit, heat_kwh):
    system = desk.load(f'[existing]\nfuel = "{fuel}"\nannual_use = {use}\nunit = "{unit}"').config.system
    assert system.simulated_loads.space_heating_kwh == pytest.approx(heat_kwh - 4200)


def test_given_loads_win_over_the_bills(desk):
    assert (
        desk.load(f"{OIL}[loads]\nspace_heating_kwh = 9000").config.simulated_loads.space_heating_kwh == 9000
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[existing]\nfuel = "oil"\nannual_use = 3000', "give annual_use and unit"),
        ("[existing]\nannual_use = 3000", "which fuel"),
        ('[existing]\nfuel = "biomass"\nannual_use = 9\nunit = "m3"', "kwh_per_unit"),
        (OIL.replace('"l"', '"kWh"') + "[hot_water]\nannual_kwh = 4000", "existing.unit"),
        ("[site]\ndefaults = 2026", "first line"),
        ("defaults = 2025", "2026"),
        ('[variables]\n"borehole.depth_m" = { values = "all" }', "heat_pump.model only"),
        ('[risk]\n"economics.gas_price" = { min = 0.1, max = 0.2 }', "gas_price_per_kwh"),
    ],
)
def test_refusals_name_the_remedy(desk, text, words):
    with pytest.raises(optimiser.InputError, match=words):
        desk.load(text)


def test_temperatures_follow_each_scenarios_site_and_survive_study_toml(desk):
    study = desk.load(f'{OIL}[scenarios]\n"site.weather" = ["graz", "helsinki"]')
    assert [one.config.emitters.design_outdoor_c for one in study.scenarios] == [-12, -26]
    Path("again.toml").write_bytes(study_toml(study, Path()))
    again = optimiser.load("again.toml")
    assert [one.config for one in again.scenarios] == [one.config for one in study.scenarios]
    assert again.warnings == ()


def test_the_users_values_win(desk):
    config = desk.load(
        f"{OIL}[emitters]\ndesign_outdoor_c = -15\nkind = 'floor'\n[costs.heat_pump]\nper_kw = 1"
    ).config
    assert (config.emitters.design_outdoor_c, config.costs.heat_pump.per_kw) == (-15, 1)
    assert config.emitters.rating.design_supply_c == 35


@pytest.mark.parametrize(
    ("more", "objective"),
    [
        ("", "heat_pump_electricity_kwh"),
        ('[boiler]\nfuel = "electric"', "heat_pump_electricity_kwh"),
        ("[pv]\ncapacity_kwp = 5", "bought_electricity_kwh"),
        ('[pv]\ncapacity_kwp = 5\n[boiler]\nfuel = "district-heat"', "co2_kg"),
        ('[variables]\n"boiler.fuel" = { values = ["gas", "none"] }', "co2_kg"),
        ('[scenarios]\n"boiler.fuel" = ["oil", "none"]', "co2_kg"),
    ],
)
def test_the_second_objective_never_rewards_fuel(desk, more, objective):
    assert desk.load(OIL + more).objectives == ["lcc", objective]


def test_an_objective_that_rewards_fuel_is_named(desk):
    assert any("rewards burning fuel" in warning for warning in desk.load('[boiler]\nfuel = "gas"').warnings)
    assert not desk.load('[boiler]\nfuel = "gas"\n[search]\nobjectives = ["lcc", "co2_kg"]').warnings


@pytest.mark.parametrize(
    ("more", "variables"),
    [
        ('[heat_pump]\nsource = "air"', ["heat_pump.capacity_kw", "hot_water_tank.volume_m3"]),
        ("[heat_pump]\ncapacity_kw = 8", ["hot_water_tank.volume_m3", "borehole.depth_m"]),
        ("[borehole]\nyears_used = 20", ["heat_pump.capacity_kw", "hot_water_tank.volume_m3"]),
        (
            '[heat_pump]\ncatalogue = "generic"\nsource = "air"',
            ["heat_pump.model", "hot_water_tank.volume_m3"],
        ),
    ],
)
def test_the_open_sizes_are_searched_and_printed(desk, more, variables):
    study = desk.load(OIL + more)
    assert study.variables == variables
    assert all(key in study.notes[-1] for key in variables)


@pytest.mark.parametrize(
    "choice",
    [
        '[variables]\n"heat_pump.source" = { values = ["air", "ground"] }',
        '[heat_pump]\ncatalogue = "generic"',
    ],
)
def test_the_heater_suits_an_air_unit_where_the_search_may_choose_one(desk, choice):
    """In Helsinki an air unit stops on the coldest day, and the heater must then carry all 5.6 kW."""
    assert desk.load("defaults = 2026").config.hot_water_tank.heater_kw == 3
    assert desk.load(f"defaults = 2026\n{choice}").config.hot_water_tank.heater_kw == 6


def test_a_misspelt_choice_is_refused_before_anything_is_sized_for_it(desk):
    text = 'defaults = 2026\n[variables]\n"heat_pump.source" = { values = ["air", "soil"] }'
    with pytest.raises(optimiser.InputError, match="soil"):
        desk.load(f'{text}\n[search]\nobjectives = ["lcc", "co2_kg"]')


def test_a_kept_boiler_keeps_its_efficiency(desk):
    assert desk.load(f'{OIL}efficiency = 0.7\n[boiler]\nfuel = "oil"').config.boiler.oil_efficiency == 0.7


def test_a_count_of_weather_years_can_be_set_from_the_command_line():
    assert parsed(["site.weather_years=10"]) == {"site.weather_years": 10}
    assert parsed(["site.weather_years=a.epw,b.epw"]) == {"site.weather_years": ["a.epw", "b.epw"]}


def test_a_boiler_is_switched_at_each_scenarios_prices(desk):
    text = f'{OIL}[boiler]\nruns = "when-cheaper"\n[scenarios]\n"economics.oil_price_per_kwh" = [0.05, 0.2]'
    study = desk.load(text)
    assert [one.config.system.boiler.fuel_price_per_kwh for one in study.scenarios] == [0.05, 0.2]
    assert study.config.is_simulated("economics.oil_price_per_kwh")
