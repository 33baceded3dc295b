"""How the built-in simulator scales with workers and with the number of designs.

    python -m benchmarks.workers

Each design is new in area, tilt, volume, borehole depth and insulation, and is stored on disk as in a run.
Needs two idle cores.
"""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from optimiser.evaluation.runner import Runner
from optimiser.evaluation.simulator import SimulatorEvaluator
from sim.section import with_values
from sim.simulation import simulate
from sim.system import System

YEARS = 20
DESIGNS = 200
REPEATS = 5
RANGES = {
    "collector.area_m2": (1, 10),
    "collector.tilt_deg": (20, 70),
    "space_tank.volume_m3": (0.5, 2),
    "borehole.depth_m": (100, 250),
    "building.added_wall_insulation_m": (0, 0.2),
}
_random = np.random.default_rng(1)


def new_designs(count: int) -> list[dict[str, float]]:
    return [{key: _random.uniform(*bounds) for key, bounds in RANGES.items()} for _ in range(count)]


def seconds_for(count: int, workers: int) -> float:
    designs = new_designs(count)
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        with Runner(Path(folder), workers) as runner:
            results = runner.run(SimulatorEvaluator(System(), YEARS), designs)
        seconds = time.perf_counter() - start
    assert all(result.ok and not result.reused for result in results)
    return seconds


def bare_seconds_for(count: int) -> float:
    systems = [with_values(System(), design) for design in new_designs(count)]
    start = time.perf_counter()
    for system in systems:
        simulate(system, years=YEARS)
    return time.perf_counter() - start


def memory_mb(batches: int) -> list[float]:
    """Resident memory after each batch, whose results are let go."""
    with tempfile.TemporaryDirectory() as folder, Runner(Path(folder), 2) as runner:
        evaluator = SimulatorEvaluator(System(), YEARS)
        resident = []
        for _ in range(batches):
            runner.run(evaluator, new_designs(DESIGNS))
            resident.append(psutil.Process().memory_info().rss / 1e6)
    return resident


def main() -> None:
    seconds_for(DESIGNS, workers=2)  # Compiles, and fills the caches.
    # Taken in turns, so that a passing load on the machine falls on all three.
    turns = [
        (bare_seconds_for(DESIGNS), seconds_for(DESIGNS, 1), seconds_for(DESIGNS, 2)) for _ in range(REPEATS)
    ]
    bare_s, one_s, two_s = map(statistics.median, zip(*turns, strict=True))
    print(f"Simulator alone: {1000 * bare_s / DESIGNS:.2f} ms a design")
    print(f"One worker, with the store: {1000 * one_s / DESIGNS:.2f} ms a design")
    print(
        f"Two workers: {1000 * two_s / DESIGNS:.2f} ms a design, {one_s / two_s:.2f} times one (target 1.7)"
    )
    resident = memory_mb(10)
    print(f"Memory: {resident[0]:.0f} MB after {DESIGNS} designs, {resident[-1]:.0f} MB after {10 * DESIGNS}")
    ratio = seconds_for(10 * DESIGNS, workers=2) / two_s
    print(f"{10 * DESIGNS} designs take {ratio:.1f} times as long as {DESIGNS}")


if __name__ == "__main__":
    main()
