import numpy as np
import pytest
from pydantic import ValidationError

from sim.building.comfort import hours_below
from sim.building.layers import resistance_m2k_w
from sim.building.presets import PRESETS
from sim.building.rooms import FILMS_M2K_W, MOST_DIFFERENT_SURFACES
from sim.building.spec import Building
from sim.building.zones import Gain

BRICK = {"name": "brick", "layers": [{"material": "brick", "thickness_m": 0.3}]}


def described(name="hut", **surface):
    wall = {"area_m2": 10, "construction": "brick"} | surface
    return {
        "constructions": [BRICK],
        "zones": [{"name": name, "floor_area_m2": 9, "volume_m3": 20, "surfaces": [wall]}],
    }


@pytest.mark.parametrize(
    ("preset", "u_values"),
    [("light", (0.17, 0.089, 0.09)), ("medium", (0.17, 0.09, 0.09)), ("massive", (0.08, 0.07, 0.08))],
)
def test_presets_have_the_u_values_of_their_source(preset, u_values):
    ours = [
        1 / (resistance_m2k_w(getattr(PRESETS[preset], part)) + films) for part, films in FILMS_M2K_W.items()
    ]
    # The source prints two digits.
    assert ours == pytest.approx(u_values, rel=0.02)


def test_the_default_box_is_10_by_9_by_5_2_metres():
    assert Building().outer_wall_area_m2 == pytest.approx(38 * 5.2 - 27)
    assert Building().rooms[0].volume_m3 == pytest.approx(468)


def test_a_key_overrides_the_preset_and_leaves_the_rest():
    (room,) = Building(preset="massive", window_u_w_m2k=1.3, wall_u_w_m2k=0.25).rooms
    wall = next(part for part in room.parts if part.takes_added_insulation)
    assert 1 / (resistance_m2k_w(wall.sheets) + 0.17) == pytest.approx(0.25)
    assert (room.glazing[0].u_w_m2k, room.heat_recovery) == (1.3, 0.8)


def test_weekday_gains_rest_at_the_weekend():
    gain = Gain(
        power_w=100, power_w_m2=5, days=["mon", "tue", "wed", "thu", "fri"], start_hour=8, end_hour=18
    )
    expected_w = np.zeros((7, 24))
    expected_w[:5, 8:18] = 150
    assert gain.hourly_w(10)[168:336].tolist() == expected_w.ravel().tolist()


def test_a_night_shift_runs_into_the_next_day():
    week_w = Gain(power_w=1, days=["sun"], start_hour=22, end_hour=2).hourly_w(0)[168:336]
    assert np.flatnonzero(week_w).tolist() == [0, 1, 166, 167]


def test_hours_below_a_limit_count_parts_of_an_hour():
    assert hours_below(np.array([3.0, -1, -1, 1]), 0) == pytest.approx(0.25 + 1 + 0.5, abs=1e-5)
    assert hours_below(np.full(5, 21 - 1e-12), 21) == 0


def too_many_surfaces():
    constructions = [
        {"name": str(n), "layers": [{"material": "wood", "thickness_m": n / 100}]} for n in range(1, 91)
    ]
    surfaces = [{"area_m2": 1, "construction": item["name"]} for item in constructions]
    zones = [{"name": name, "floor_area_m2": 9, "volume_m3": 20, "surfaces": surfaces} for name in "abc"]
    return {"constructions": constructions, "zones": zones}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"south_window_m2": 60}, "smaller south_window_m2"),
        ({"cooling_set_point_c": 18}, "below the heating set point"),
        ({"wall_layers": [{"thickness_m": 0.1}]}, "needs a material"),
        ({"gains": [{"start_hour": 8, "end_hour": 8}]}, "leave both out"),
        ({"constructions": [BRICK]}, "serve only zones"),
        (described() | {"floor_area_m2": 100}, "floor_area_m2 shapes the preset's box"),
        (described(construction="brik"), "use one of: brick"),
        (described(beyond="attic"), "use one of: outdoors, ground, hut"),
        (described(beyond="hut"), "no surface or window leads from zone 'hut'"),
        (described(name="ground"), "'ground' is taken"),
        (too_many_surfaces(), f"the limit is {MOST_DIFFERENT_SURFACES}"),
    ],
)
def test_a_building_that_cannot_be_built_is_refused_with_the_remedy(keys, message):
    with pytest.raises(ValidationError, match=message):
        Building(**keys)
