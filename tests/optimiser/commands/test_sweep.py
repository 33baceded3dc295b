from pathlib import Path

import optimiser


def test_a_sweep_has_every_point_in_every_scenario(desk):
    config = desk.bowl('[formulas]\nbill = "price * energy"\n[scenarios]\n"formulas.price" = [1, 3]')
    sets = ["--set", "variables.x.points=3", "--set", "variables.y.step=0.25"]
    assert desk.command("sweep", config, *sets).status == 0
    table = desk.table("results/bowl-sweep/sweep.csv")
    assert len(table) == 30 and len(desk.calls()) == 15
    assert sorted(set(table["x"])) == [0, 0.5, 1]
    assert (table["bill"] == table["formulas.price"] * (1 + (1 - table["x"]) ** 2 + table["y"])).all()
    assert Path("results/bowl-sweep/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_of_our_simulator_marks_the_infeasible(desk):
    table = optimiser.sweep(desk.load('[variables]\n"borehole.depth_m" = { values = [40, 200] }'))
    assert table["feasible"].tolist() == [False, True]
    assert table["heat_pump_electricity_kwh"].is_monotonic_decreasing


def test_too_large_a_grid_is_refused_with_the_limit(desk):
    sets = ["--set", "variables.x.points=1000", "--set", "variables.y.points=1000"]
    answer = desk.command("sweep", desk.bowl(), *sets)
    assert answer.status == 2 and "limit is 100,000" in answer.err and not desk.calls()


def test_a_sweep_in_which_all_fail_shows_the_cause(desk):
    answer = desk.command(
        "sweep", desk.bowl(extra="raise ValueError('no licence')"), "--set", "x=0", "--set", "y=0"
    )
    assert answer.status == 1 and "no licence" in answer.err
