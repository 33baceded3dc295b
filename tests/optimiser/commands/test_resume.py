"""The command as a real process, under real signals and on real small or read-only disks."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import optimiser

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="needs signals and process groups"),
    pytest.mark.usefixtures("undrawn"),
]

ROOT = Path(optimiser.__file__).parents[1]
HANG_AT_CALL = """calls = len(open(here + "/calls.log").readlines())
    if os.path.exists(f"{here}/hang-{calls}"): time.sleep(600)"""


def in_private_mounts(script):
    """A wrapper in which a shell script runs the command, as "$@", with mounts that nothing else sees."""
    namespace = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    if not shutil.which("unshare") or subprocess.call([*namespace, "mount -t tmpfs none ."]):
        pytest.skip("needs a private mount")
    return [*namespace, script, "sh"]


def assert_same_as_unbroken(desk, arguments, folder):
    desk.command(*arguments, "--out", "unbroken")
    for name in ("pareto.csv", "evaluations.csv"):
        assert Path(folder, name).read_bytes() == Path("unbroken", name).read_bytes()


def test_a_run_stopped_by_each_signal_in_turn_resumes_to_the_front_of_an_unbroken_one(desk):
    arguments = ["run", desk.bowl(extra=HANG_AT_CALL), "--workers", 1]
    # The first 40 are the starting sample, so the last stop is in the search proper.
    for stop, call in ((signal.SIGINT, 5), (signal.SIGTERM, 20), (signal.SIGKILL, 47)):
        desk.write(f"hang-{call}", "")
        process = desk.start(*arguments, "--out", "out")
        try:
            while len(desk.calls()) < call:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.05)
            second = desk.command(*arguments, "--out", "out")
        finally:
            os.killpg(process.pid, stop)
        _, errors = process.communicate(timeout=120)
        assert second.status == 2 and "Another run is writing" in second.err
        if stop != signal.SIGKILL:
            assert process.returncode == 1 and "same command resumes" in errors and "Traceback" not in errors

    assert desk.command(*arguments, "--out", "out").status == 0
    # Only the three simulations that were cut short are made twice.
    assert (len(desk.calls()), len(set(desk.calls()))) == (53, 50)
    assert_same_as_unbroken(desk, arguments, "out")


@pytest.mark.parametrize(("budget", "stage"), [(400, "simulating"), (20, "writing")])
def test_a_run_that_fills_the_disk_resumes(desk, budget, stage):
    arguments = ["run", desk.bowl(), "--workers", 1, "--set", f"search.budget={budget}"]
    Path("out").mkdir()
    if stage == "writing":
        # The store's reserve is freed after the last simulation, so something else must fill the disk.
        desk.write("sitecustomize.py", FILL_BEFORE_WRITING)
    # The small disk goes with its namespace, so its content is copied out.
    wrapper = in_private_mounts('mount -t tmpfs -o size=3m none out; "$@"; echo $?; cp -r out copy')
    paths = {"PYTHONPATH": os.pathsep.join([str(ROOT), str(Path.cwd())])}
    printed, errors = desk.start(*arguments, "--out", "out", wrapper=wrapper, environment=paths).communicate()
    assert (
        printed.split() == ["1"] and "Finished simulations are kept" in errors and "Traceback" not in errors
    )
    assert (len(desk.calls()) < budget) == (stage == "simulating")
    assert not Path("copy/summary.json").exists()

    assert desk.command(*arguments, "--out", "copy").status == 0
    assert len(desk.calls()) == budget
    assert_same_as_unbroken(desk, arguments, "copy")


FILL_BEFORE_WRITING = """
import contextlib, sys

def fill(event, arguments):
    if event == "open" and str(arguments[0]).endswith("-evaluations.csv"):
        with contextlib.suppress(OSError), open("out/filler", "ab", buffering=0) as filler:
            while filler.write(bytes(4096)):
                pass

sys.addaudithook(fill)
"""


def test_a_read_only_install_with_no_writable_home_runs(desk):
    Path("home").mkdir()
    script = 'for path in "$INSTALL" "$HOME"; do mount --bind -o ro "$path" "$path" || exit; done; "$@"'
    home = str(Path("home").resolve())
    places = ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "OPTIMISER_CACHE_DIR", "NUMBA_CACHE_DIR")
    environment = dict.fromkeys(places, home) | {"INSTALL": str(ROOT)}
    config = desk.write("a.toml", '[variables]\n"collector.area_m2" = { values = [2, 4] }')
    process = desk.start("run", config, wrapper=in_private_mounts(script), environment=environment)
    _, errors = process.communicate()
    assert process.returncode == 0, errors
    assert json.loads(Path("results/a/summary.json").read_text())["failed_simulations"] == 0
    assert Path("results/a/report.html").exists() and not desk.contents("home")
