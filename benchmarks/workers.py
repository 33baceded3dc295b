"""How the built-in simulator scales with workers and with the number of designs.

    python -m benchmarks.workers

Each design is new in area, tilt, volume, borehole depth and insulation, and is stored on disk as in a run.
A short run simulates in threads and a long one in processes, so both are timed. Needs two idle cores.
"""

import contextlib
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from optimiser.evaluation.local import PROCESSES_FROM_DESIGNS
from optimiser.evaluation.runner import Runner
from optimiser.evaluation.simulator import SimulatorEvaluator
from sim.system import System

DESIGNS = 120
TURNS = 5
TARGET = 1.7
RANGES = {
    "collector.area_m2": (1, 10),
    "collector.tilt_deg": (20, 70),
    "space_tank.volume_m3": (0.5, 2),
    "borehole.depth_m": (100, 250),
    "building.added_wall_insulation_m": (0, 0.2),
}
EVALUATOR = SimulatorEvaluator(System(), years=20)
_random = np.random.default_rng(1)


class Timing(NamedTuple):
    """A design's time by the clock, and inside its simulation, which grows if workers hinder each other."""

    clock_ms: float
    inside_ms: float


def timing(runner: Runner, count: int) -> Timing:
    designs = [{key: _random.uniform(*bounds) for key, bounds in RANGES.items()} for _ in range(count)]
    start = time.perf_counter()
    results = runner.run(EVALUATOR, designs)
    seconds = time.perf_counter() - start
    assert all(result.ok and not result.reused for result in results)
    return Timing(1000 * seconds / count, 1000 * statistics.mean(result.seconds for result in results))


def median(timings: tuple[Timing, ...]) -> Timing:
    return Timing(*map(statistics.median, zip(*timings, strict=True)))


def resident_mb() -> float:
    this = psutil.Process()
    return sum(process.memory_info().rss for process in [this, *this.children()]) / 1e6


def main() -> int:
    assert TURNS * DESIGNS < PROCESSES_FROM_DESIGNS
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        one, threads, processes = (
            stack.enter_context(Runner(folder / name, workers))
            for name, workers in [("one", 1), ("threads", 2), ("processes", 2)]
        )
        timing(one, DESIGNS)  # Compiles, and fills the caches.
        starting = timing(processes, PROCESSES_FROM_DESIGNS)
        # Taken in turns, so that a passing load on the machine falls on all three.
        turns = [[timing(runner, DESIGNS) for runner in (one, threads, processes)] for _ in range(TURNS)]
        alone, in_threads, in_processes = map(median, zip(*turns, strict=True))
        before_mb = resident_mb()
        tenfold = timing(processes, 10 * DESIGNS)
        after_mb = resident_mb()

    print(f"{'':<28}{'ms a design':>12}{'inside it':>11}{'times one':>11}   (target {TARGET})")
    for name, (clock_ms, inside_ms) in [
        ("One worker", alone),
        ("Two workers, in threads", in_threads),
        ("Two workers, in processes", in_processes),
    ]:
        print(f"{name:<28}{clock_ms:>12.2f}{inside_ms:>11.2f}{alone.clock_ms / clock_ms:>11.2f}")
    start_s = (starting.clock_ms - in_processes.clock_ms) * PROCESSES_FROM_DESIGNS / 1000
    print(f"Starting the processes: {start_s:.1f} s, once")
    ratio = 10 * tenfold.clock_ms / in_processes.clock_ms
    print(f"{10 * DESIGNS} designs take {ratio:.1f} times as long as {DESIGNS}")
    print(f"Memory of all processes: {before_mb:.0f} MB before those designs, {after_mb:.0f} MB after")
    return int(alone.clock_ms / in_processes.clock_ms < TARGET)


if __name__ == "__main__":
    sys.exit(main())
