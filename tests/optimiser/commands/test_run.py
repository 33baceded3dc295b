"""Runs of a quick function whose front is known."""

import csv
import json
from pathlib import Path

import pytest

import optimiser
import surrogates

pytestmark = pytest.mark.usefixtures("undrawn")


def test_nothing_feasible_names_the_constraint_and_keeps_the_evaluations(desk):
    answer = desk.command("run", desk.bowl("[constraints]\ncost = { max = 0.5 }"), "--out", "out")
    assert answer.status == 1
    assert "cost is" in answer.err and "at most 0.5" in answer.err and "nearest" in answer.err
    assert len(desk.table("out/evaluations.csv")) == 50 and desk.table("out/pareto.csv").empty


def test_a_scenario_with_nothing_feasible_is_a_warning_beside_the_others(desk):
    result = optimiser.run(optimiser.load(desk.bowl('[scenarios]\n"constraints.cost.max" = [0.5, 2]')))
    assert set(result.pareto["constraints.cost.max"]) == {2}
    assert any("0.5" in warning and "meets the constraints" in warning for warning in result.warnings)


def test_six_possible_designs_are_each_simulated_once(desk):
    ranges = {"variables.x": {"values": [0, 0.5, 1]}, "variables.y": {"values": [0, 1]}}
    result = optimiser.run(optimiser.load(desk.bowl(), ranges | {"search.method": "surrogate"}))
    assert len(desk.calls()) == len(set(desk.calls())) == len(result.evaluations) == 6
    assert result.pareto[["x", "y"]].to_numpy().tolist() == [[0, 0], [0.5, 0], [1, 0]]
    assert desk.table("results/bowl/pareto.csv")["y"].dtype == int


def test_failed_designs_are_recorded_and_the_run_goes_on(desk):
    result = optimiser.run(optimiser.load(desk.bowl(extra="if x > 0.9: raise ValueError('too wide')")))
    evaluations = result.evaluations
    assert ((evaluations["status"] == "failed") == (evaluations["x"] > 0.9)).all()
    assert result.summary["failed_simulations"] == (evaluations["x"] > 0.9).sum() > 0
    assert result.pareto["x"].max() <= 0.9 and any("too wide" in warning for warning in result.warnings)


def test_if_all_fail_the_first_cause_is_shown(desk):
    answer = desk.command(
        "run", desk.bowl(extra="raise ValueError('no licence')"), "--set", "search.budget=2"
    )
    assert answer.status == 1 and "no licence" in answer.err


def test_an_objective_that_the_model_lacks_is_refused_with_the_nearest(desk):
    answer = desk.command("run", desk.bowl(), "--set", "search.objectives=cost,enrgy")
    assert answer.status == 2 and "Did you mean energy?" in answer.err


def test_a_maximised_objective_runs_the_other_way(desk):
    overrides = {"formulas.saving": "5 - energy", "search.objectives": ["cost", "saving"]}
    result = optimiser.run(optimiser.load(desk.bowl(), overrides | {"search.maximise": ["saving"]}))
    assert len(result.pareto) > 3 and result.pareto["saving"].is_monotonic_increasing


def test_a_larger_budget_continues_and_gives_the_front_of_one_long_run(desk):
    config, settings = desk.bowl(), {"search.method": "surrogate"}
    optimiser.run(optimiser.load(config, settings | {"search.budget": 13}), "out")
    longer = optimiser.load(config, settings | {"search.budget": 18})
    continued = optimiser.run(longer, "out")
    assert len(desk.calls()) == 18 and continued.summary["reused_simulations"] == 13
    assert continued.pareto.equals(optimiser.run(longer, "unbroken").pareto)


def test_one_shot_saves_surrogates_for_each_scenario(desk):
    config = desk.bowl("[scenarios]\nshift = [0, 10]", extra="y += design['shift']")
    result = optimiser.run(optimiser.load(config, {"search.method": "one-shot", "search.budget": 36}))
    assert set(result.evaluations["round"]) == {0, 1}
    for scenario in result.summary["scenarios"]:
        predicted = surrogates.load(result.folder / scenario["surrogates"]).predict({"x": 0.5, "y": 0.5})
        # The scenarios lie 10 apart, and cost is a plane, which any fit should get to a few per cent.
        assert predicted["cost"] == pytest.approx(2 + scenario["values"]["shift"], rel=0.03)


@pytest.mark.parametrize(("method", "most"), [("surrogate", 30), ("one-shot", 40), ("direct", 40)])
def test_the_progress_total_covers_scenarios_that_share_simulations(desk, method, most):
    config = desk.bowl('[scenarios]\n"constraints.cost.max" = [1.5, 3]')
    settings = [f"search.method={method}", "search.budget=30", "search.sample_size=20"]
    answer = desk.command("run", config, *(word for one in settings for word in ("--set", one)))
    assert f"Simulations: 1/{most}\n" in answer.err
    assert 30 <= len(desk.calls()) <= most


def test_users_text_stays_text_in_spreadsheets_and_out_of_file_names(desk):
    names = ["=1+1", "<script>", "../up", "@cmd", "Jyväskylä", "a\rb"]
    config = desk.bowl(f'[scenarios]\n"+site" = {json.dumps(names)}')
    result = optimiser.run(optimiser.load(config, {"search.budget": 3}), "out")
    assert list(result.pareto["+site"].unique()) == names
    with Path("out/pareto.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = list(dict.fromkeys(row[0] for row in csv.reader(file)))
    assert cells == ["'+site", "'=1+1", "<script>", "../up", "'@cmd", "Jyväskylä", "a\nb"]
    assert not [path for path in Path().rglob("*") if any(part in path.name for part in ("=", "<", "up"))]


def test_many_scenarios_are_ranked_a_line_each(desk):
    config = desk.bowl("[scenarios]\nshift = [3, 1, 5, 2, 4]", extra="y += design['shift']")
    lines = desk.command("run", config, "--set", "search.budget=3").out.splitlines()
    assert [line.split()[1] for line in lines if line.startswith("  shift")] == list("12345")


def test_simulate_calls_a_users_model_once(desk):
    answer = desk.command("simulate", desk.bowl(), "--json", "--set", "x=0.25", "--set", "y=1")
    assert json.loads(answer.out) == {"cost": 2.25, "energy": 2.5625}
    assert len(desk.calls()) == 1
