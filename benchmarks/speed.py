"""Our simulator beside SAM's solar water heater, on one core: `python -m benchmarks.speed`.

`--avx2` compiles for a processor with AVX2 and nothing wider, and `--generic` for one with neither.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import CONFIGS
from benchmarks.markdown import markdown
from benchmarks.sam import solar_water_heater
from optimiser.study.scenario_problem import open_problem
from sim.core.section import with_values
from sim.plant.system import System
from sim.simulation import simulate, simulate_batch
from sim.weather.load import load_weather

ROUNDS = 11
BATCH = 40  # a generation of the direct search
LIFE_YEARS = 20
SEARCH_BUDGETS, SEARCH_ROUNDS = (200, 2200), 3
WHOLE_PLANT = CONFIGS / "whole-plant.toml"
PROCESSORS = {
    "avx2": {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,-avx512f"},
    "generic": {"NUMBA_CPU_NAME": "generic"},
}
# What it does, and how many designs or years that makes.
Case = tuple[Callable[[], object], int]


def seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def beside_sam(sam: Callable[[], object], cases: dict[str, Case]) -> list[list[str]]:
    """Each case takes turns with SAM, so a busy machine slows both alike."""
    cases = {"SAM, one year": (sam, 1)} | cases
    for task, _ in cases.values():
        task()
    taken = np.array([[seconds(task) / count for task, count in cases.values()] for _ in range(ROUNDS)])
    return [row(name, own, taken[:, 0]) for name, own in zip(cases, taken.T, strict=True)]


def row(name: str, taken_s: np.ndarray, sam_s: np.ndarray) -> list[str]:
    return [name, f"{1000 * np.median(taken_s):.2f} ms", f"{np.median(sam_s / taken_s):.1f}"]


def direct_search_seconds(budget: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["run", str(WHOLE_PLANT), "--out", folder, "--workers", "1"]
        arguments += ["--set=search.method=direct", f"--set=search.budget={budget}"]
        before_s = sum(os.times()[2:4])
        subprocess.run([sys.executable, "-m", "optimiser", *arguments], capture_output=True, check=True)
        return sum(os.times()[2:4]) - before_s


def direct_search_row(sam: Callable[[], object]) -> list[str]:
    """The CPU time that a longer search adds to the whole command."""
    short, long = SEARCH_BUDGETS
    direct_search_seconds(short)  # It fills the cache, which would otherwise flatter the longer search.
    taken_s, sam_s = [], []
    for _ in range(SEARCH_ROUNDS):
        short_s, sam_before_s = direct_search_seconds(short), [seconds(sam) for _ in range(5)]
        taken_s.append((direct_search_seconds(long) - short_s) / (long - short))
        sam_s.append(statistics.median(sam_before_s + [seconds(sam) for _ in range(5)]))
    return row("One more design of a direct search from the command line", np.array(taken_s), np.array(sam_s))


def command_seconds(*arguments: str) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], capture_output=True, check=False)
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(5))


def start_up() -> None:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "misspelt.toml")
        config.write_text("[collector]\narea = 7\n")
        commands = {
            "`import pandas`, for scale": ("-c", "import pandas"),
            "`--help`": ("-m", "optimiser", "--help"),
            "A config error": ("-m", "optimiser", "run", str(config)),
        }
        rows = [[name, f"{command_seconds(*arguments):.2f} s"] for name, arguments in commands.items()]
    print("\n" + markdown(["Command", "Time"], rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in PROCESSORS:
        parser.add_argument(f"--{name}", dest="processor", action="store_const", const=name)
    # numba reads these when it is imported, which the first simulation does.
    os.environ.update(PROCESSORS.get(parser.parse_args().processor, {}))
    house, random = System(), np.random.default_rng(1)
    every_year = with_values(house, {"plant.every_year": True})
    sam = solar_water_heater(load_weather(house.site))

    ten_years = with_values(house, {"site.weather_years": 10})

    def new_house(base: System = house) -> System:
        # No cache holds the hourly load of a wall that has not been seen before.
        return with_values(base, {"building.added_wall_insulation_m": random.uniform(0, 1e-3)})

    def batch(systems: list[System], years: int) -> None:
        assert not any(isinstance(outcome, Exception) for outcome in simulate_batch(systems, years))

    with threadpool_limits(1), open_problem(WHOLE_PLANT) as problem:
        space = problem.space

        def evaluations() -> None:
            assert all(problem.evaluate(space.designs(random.random((BATCH, len(space))))))

        cases: dict[str, Case] = {
            "One year: a new building, two-tank plant and borehole": (
                lambda: batch([new_house() for _ in range(BATCH)], 1),
                BATCH,
            ),
            "The same in ten years of weather": (
                lambda: batch([new_house(ten_years) for _ in range(4)], 1),
                4,
            ),
            "One year with a new building, for a design alone": (lambda: simulate(new_house(), 1), 1),
            "Each year of a life simulated in full": (
                lambda: batch([every_year] * 8, LIFE_YEARS),
                8 * LIFE_YEARS,
            ),
            # The case before has just worked out this building's load.
            "One year, with the building's load already known": (lambda: batch([house] * BATCH, 1), BATCH),
            "A whole evaluation: eight new values, 20 years, costs": (evaluations, BATCH),
        }
        rows = [*beside_sam(sam.execute, cases), direct_search_row(sam.execute)]
    print(markdown(["Case", "Time a design", "Times faster than SAM"], rows))
    start_up()


if __name__ == "__main__":
    main()
