"""A table of simulations that the user makes elsewhere."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optimiser

pytestmark = pytest.mark.usefixtures("undrawn")

CONFIG = """
[model]
table = "samples.csv"

[variables]
area_m2 = { min = 1, max = 10 }
glass = { values = ["=plain", "coated"] }

[formulas]
investment = "600 * area_m2 + (400 if glass == 'coated' else 0)"

[search]
objectives = ["investment", "energy_kwh"]
"""


def simulated(designs):
    gain = np.where(designs["glass"] == "coated", 1.3, 1.0)
    return designs.assign(energy_kwh=5000 - 600 * gain * np.sqrt(designs["area_m2"]))


@pytest.fixture
def samples():
    return simulated(pd.DataFrame({"glass": ["=plain", "coated"] * 6, "area_m2": np.linspace(2.5, 8, 12)}))


def test_from_no_table_to_a_predicted_front(desk):
    config = desk.write("table.toml", CONFIG)
    answer = desk.command("run", config, "--out", "out")
    assert answer.status == 0 and "next.csv" in answer.out and "energy_kwh" in answer.err
    table = simulated(desk.table("out/next.csv"))
    assert set(table["glass"]) == {"'=plain", "coated"} and desk.table("out/pareto.csv").empty

    table.to_csv("samples.csv", index=False)
    answer = desk.command("run", config, "--out", "out")
    assert answer.status == 0 and "predicted designs" in answer.out
    front, more = desk.table("out/pareto.csv"), desk.table("out/next.csv")
    assert len(front) > 10 and set(front["status"]) == {"predicted"}
    # Ten rows of a smooth function that spans half its mean.
    assert front["energy_kwh"].to_numpy() == pytest.approx(simulated(front)["energy_kwh"], rel=0.05)
    assert len(more) and more.merge(table).empty
    assert desk.table("out/accuracy.csv")[["output", "designs"]].to_numpy().tolist() == [
        ["energy_kwh", len(table)]
    ]


def test_the_search_keeps_to_the_sampled_range(desk, samples):
    samples.to_csv("samples.csv", index=False)
    result = optimiser.run(desk.load(CONFIG))
    assert result.pareto["area_m2"].between(2.5, 8).all() and result.summary["front"] == "predicted"
    assert list(result.next_designs) == ["glass", "area_m2"]
    assert any("2.5 to 8" in warning for warning in result.warnings)


def test_a_spreadsheets_table_gives_the_same_front(desk, samples):
    samples.to_csv("samples.csv", index=False)
    clean = optimiser.run(desk.load(CONFIG)).pareto
    saved = samples.assign(notes="checked").rename(columns={"glass": "Glass", "area_m2": "Area (m²)"})
    text = saved.replace("coated", "Coated").to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n")
    Path("samples.csv").write_bytes(f"My runs\r\n\r\n{text}".encode("cp1252"))
    assert optimiser.run(desk.load(CONFIG)).pareto.equals(clean)


def test_rows_without_a_result_or_with_an_unlisted_name_are_reported(desk, samples):
    samples.loc[3, "energy_kwh"] = np.nan
    samples.loc[4, "glass"] = "caoted"
    samples.to_csv("samples.csv", index=False)
    result = optimiser.run(desk.load(CONFIG))
    assert result.evaluations["status"].value_counts().to_dict() == {"ok": 10, "failed": 1}
    warnings = " ".join(result.warnings)
    assert "Row 5 has no value for energy_kwh" in warnings and 'row 6, column "glass", "caoted"' in warnings


def test_each_scenario_learns_from_its_own_rows(desk, samples):
    colder = samples.assign(site="north", energy_kwh=samples["energy_kwh"] + 3000)
    pd.concat([samples.assign(site="south"), colder]).to_csv("samples.csv", index=False)
    result = optimiser.run(desk.load(CONFIG + '[scenarios]\nsite = ["north", "south"]'))
    lowest = result.pareto.groupby("site")["energy_kwh"].min()
    assert lowest["north"] - lowest["south"] == pytest.approx(3000, rel=0.05)
    assert set(result.next_designs["site"]) == {"north", "south"}


@pytest.mark.parametrize("text", ["", "\ufeff\r\n", "area_m2,glass,energy_kwh\n"])
def test_a_table_with_no_rows_gives_the_starting_sample(desk, text):
    desk.write("samples.csv", text)
    result = optimiser.run(desk.load(CONFIG))
    assert len(result.next_designs) >= 6 and result.pareto.empty


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("area_m2,glass,heat\n1,coated,5\n", 'no column "energy_kwh"'),
        ("area_m2,glass,energy_kwh\n,coated,5\n2,coated,4\n", 'row 2, column "area_m2": is empty'),
        ("area_m2,glass,energy_kwh\n1,coated,lots\n2,coated,4\n", '"lots" is not a number'),
    ],
)
def test_a_bad_table_is_refused_by_row(desk, text, message):
    desk.write("samples.csv", text)
    answer = desk.command("run", desk.write("table.toml", CONFIG))
    assert answer.status == 2 and "samples.csv" in answer.err and message in answer.err


def test_results_typed_into_next_csv_are_not_lost(desk):
    optimiser.run(desk.load(CONFIG), "out")
    typed = simulated(desk.table("out/next.csv")).to_csv(index=False)
    desk.write("out/next.csv", typed)
    with pytest.raises(optimiser.InputError, match="is an input"):
        optimiser.run(desk.load(CONFIG, {"model.table": "out/next.csv"}), "out")
    optimiser.run(desk.load(CONFIG), "out")
    assert Path("out/earlier/1/next.csv").read_text() == typed


def test_a_table_has_nothing_to_call(desk):
    config = desk.write("table.toml", CONFIG)
    desk.command("run", config, "--out", "out")
    for arguments in (["simulate", config], ["sweep", config], ["validate", "out", "--budget", 50]):
        answer = desk.command(*arguments)
        assert answer.status == 2 and "no simulator to call" in answer.err
