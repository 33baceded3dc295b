import re
import shlex
from pathlib import Path

import pytest

import optimiser

PAGE = (Path(__file__).parents[3] / "docs" / "walkthrough.md").read_text(encoding="utf-8")
(CONFIG,) = re.findall(r"```toml\n(.*?)```", PAGE, flags=re.DOTALL)


def test_the_pages_simulations_run_as_written(desk):
    desk.write("my-house.toml", CONFIG.replace("oslo.epw", "oslo"))
    commands = re.findall(r"^optimiser (simulate .*)", PAGE, flags=re.MULTILINE)
    assert [desk.command(*shlex.split(command)).status for command in commands] == [0, 0]
    assert Path("results/chosen/hourly.csv").is_file()


def test_the_figures_to_check_are_those_of_the_real_file(desk, reference_data):
    (weather,) = (reference_data / "weather").glob("*Oslo*.epw")
    outputs = optimiser.simulate(desk.load(CONFIG.replace("oslo.epw", weather.as_posix()))).outputs
    stated = re.findall(r"^\| `(\w+)` \| ([\d,.]+) \|", PAGE, flags=re.MULTILINE)
    assert len(stated) == 4
    for name, figure in stated:
        # The page gives three figures.
        assert outputs[name] == pytest.approx(float(figure.replace(",", "")), rel=5e-3)
