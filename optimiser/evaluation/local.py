"""Simulations on this machine. Each thread runs our simulator itself, or waits on a child process."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path

from optimiser.evaluation.evaluator import Evaluator
from optimiser.evaluation.result import Design, Result
from optimiser.evaluation.workspace import Workspace
from sim.errors import InputError

MAX_WORKERS = 1024


class LocalWorkers:
    def __init__(self, folder: Path, count: int | None) -> None:
        from joblib import cpu_count

        if count is not None and not 1 <= count <= MAX_WORKERS:
            raise InputError(f"--workers is {count}. Give a number from 1 to {MAX_WORKERS}.")
        self.count: int = count or cpu_count()
        self._workspace = Workspace(folder)
        self._threads = ThreadPoolExecutor(self.count, thread_name_prefix="simulation")

    def run(
        self, evaluator: Evaluator, designs: dict[str, Design], keep: Callable[[str, Result], None]
    ) -> None:
        from threadpoolctl import threadpool_limits

        waiting = list(reversed(designs))
        keeping = threading.Lock()

        # Ctrl-C reaches only the main thread, so it cannot come between a simulation and its storing.
        def work() -> None:
            while True:
                try:
                    key = waiting.pop()
                except IndexError:
                    return
                result = timed(evaluator, designs[key], self._workspace)
                with keeping:
                    keep(key, result)

        with threadpool_limits(1):
            try:
                running = {self._threads.submit(work) for _ in range(min(self.count, len(designs)))}
                while running:
                    # On Windows, Ctrl-C cannot interrupt a wait that has no timeout.
                    ended, running = wait(running, timeout=0.2, return_when=FIRST_EXCEPTION)
                    for thread in ended:
                        thread.result()
            except BaseException:
                waiting.clear()
                self.close()
                raise

    def close(self) -> None:
        self._workspace.stop()
        self._threads.shutdown()


def timed(evaluator: Evaluator, design: Design, workspace: Workspace) -> Result:
    start = time.perf_counter()
    result = evaluator.evaluate(design, workspace)
    return replace(result, seconds=result.seconds or time.perf_counter() - start)
