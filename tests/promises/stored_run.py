"""A small finished run, kept as each format version wrote it."""

import shutil
import tempfile
from pathlib import Path

import optimiser
from optimiser.evaluation import store as simulations
from optimiser.results import folder as results
from surrogates import model as saved_surrogates

STORED = Path(__file__).with_name("stored")

MODEL = """\
def evaluate(design: dict) -> dict:
    return {"energy": 3 - design["x"] ** 2 + design["y"]}
"""
# The grid is asked for whatever becomes of the search, so its 16 simulations must always be reused.
CONFIG = """\
[model]
function = "model.py:evaluate"

[variables]
x = { min = 0, max = 1, points = 4 }
y = { min = 0, max = 1, points = 4 }

[formulas]
cost = "1 + x + y"

[search]
objectives = ["cost", "energy"]
method = "one-shot"
sample = "grid"
budget = 20
"""
GRID = 16


def current_folder():
    versions = (results.FORMAT_VERSION, simulations.FORMAT_VERSION, saved_surrogates.FORMAT_VERSION)
    return STORED / "folder{}-store{}-surrogates{}".format(*versions)


def run_in(folder):
    (folder / "model.py").write_bytes(MODEL.encode())
    (folder / "config.toml").write_bytes(CONFIG.encode())
    return optimiser.run(optimiser.load(folder / "config.toml"), folder / "run", workers=1).folder


def store():
    with tempfile.TemporaryDirectory() as name:
        run_in(Path(name))
        shutil.rmtree(current_folder(), ignore_errors=True)
        left_out = shutil.ignore_patterns("*.png", "*.html", ".lock", "__pycache__")
        shutil.copytree(name, current_folder(), ignore=left_out)
