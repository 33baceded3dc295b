"""A real Dask scheduler and workers on this machine, for the tests and the benchmark."""

import contextlib
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

# The dashboard's port opens even when the dashboard is off, and by default on every interface.
_LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_START_LIMIT_S = 180


class LoopbackCluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.processes: list[subprocess.Popen[bytes]] = []
        self.address = ""

    def start_scheduler(self) -> subprocess.Popen[bytes]:
        file = self.folder / "scheduler.json"
        scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        deadline = time.monotonic() + _START_LIMIT_S
        while not self.address:
            if scheduler.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The scheduler did not start: see {self.folder / 'dask.log'}")
            with contextlib.suppress(OSError, ValueError):
                self.address = json.loads(file.read_text(encoding="utf-8"))["address"]
            time.sleep(0.05)
        return scheduler

    def add_workers(self, count: int) -> list[subprocess.Popen[bytes]]:
        """Returns once they have joined. With no nanny, a killed worker stays dead."""
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            wanted = len(client.nthreads()) + count
            options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(self.folder)]
            workers = [self._start("worker", self.address, *options) for _ in range(count)]
            client.wait_for_workers(wanted, timeout=_START_LIMIT_S)
        return workers

    def _start(self, role: str, *arguments: str) -> subprocess.Popen[bytes]:
        with (self.folder / "dask.log").open("ab") as log:
            command = [sys.executable, "-m", "dask", role, *arguments, *_LOOPBACK_ONLY]
            process = subprocess.Popen(command, stdout=log, stderr=log, cwd=Path(__file__).parents[1])
        self.processes.append(process)
        return process


@contextlib.contextmanager
def loopback_cluster(folder: Path) -> Iterator[LoopbackCluster]:
    cluster = LoopbackCluster(folder)
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()
