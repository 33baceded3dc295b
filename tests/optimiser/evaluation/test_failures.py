"""A design that fails is recorded, and the run goes on."""

import sys

import pytest


def test_results_keep_the_order_of_the_designs(project, kind):
    keys = project.model("time.sleep(0.2 * (x == 1)); print('chatter'); return {'y': x * x}", kind)
    results = project.run([1, 2, 3], workers=2, **keys)
    assert [result.outputs for result in results] == [{"y": 1}, {"y": 4}, {"y": 9}]
    assert not (project.out / "simulations").exists()


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("raise ValueError('too hot')", "too hot"),
        ("return {'y': float('nan')}", "no finite number for y"),
        ("return {'y': 1, 'z': float('inf')}", "no finite number for z"),
        ("return {'y': None}", "no numbers"),
        ("return {}", "no numbers"),
        ("os._exit(3)", "exit status 3"),
        ("sys.exit('no licence')", "no licence"),
        ("input()", "EOFError"),
    ],
)
def test_a_fault_fails_only_its_design(project, kind, fault, cause):
    keys = project.model(f"if x == 1: {fault}\nreturn {{'y': x}}", kind)
    failed, fine = project.run([1, 2], **keys)
    assert (failed.status, failed.outputs, fine.outputs) == ("failed", {}, {"y": 2})
    assert cause in failed.message


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize(("name", "attempts"), [("SIGSEGV", 1), ("SIGKILL", 2)])
def test_a_crash_is_named_and_a_kill_is_tried_twice(project, kind, name, attempts):
    keys = project.model(f"import signal; os.kill(os.getpid(), signal.{name})", kind)
    [result] = project.run([1], **keys)
    assert name in result.message
    assert len(project.notes("calls")) == attempts


def test_the_log_of_a_failure_is_kept(project, kind):
    keys = project.model("print('working on', x, flush=True); return {'y': 1 / x}", kind)
    _, failed, _ = project.run([1, 0, 2], **keys)
    [log] = project.out.rglob("*.log")
    assert str(log) in failed.message
    text = log.read_text(encoding="utf-8")
    assert text.startswith("working on 0") and "ZeroDivisionError" in text


def test_the_time_limit_ends_children_too(project, kind):
    keys = project.model("if x == 1: hang_with_a_child()\nreturn {'y': x}", kind)
    hung, fine = project.run_into_time_limit([1, 2], workers=2, **keys)
    assert (hung.status, fine.status) == ("timeout", "ok")
    assert "model.time_limit_s" in hung.message
    project.wait_until(lambda: not project.survivors())


def test_a_function_that_never_lets_go_of_the_gil_is_ended(project):
    keys = project.model("return {'y': sum(range(10**15))}")
    assert project.run([1], time_limit_s=0.2, **keys)[0].status == "timeout"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands orphans to their ancestor")
def test_a_daemon_that_a_command_leaves_behind_is_ended(project):
    body = """
        sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
        note("pids", subprocess.Popen(sleeper, start_new_session=True).pid)
        return {"y": 1}
        """
    assert project.run([1], **project.model(body, "command"))[0].ok
    project.wait_until(lambda: not project.survivors())


def test_each_worker_has_one_blas_thread(project, kind, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    keys = project.model("return {'threads': os.environ['OPENBLAS_NUM_THREADS']}", kind)
    assert project.run([1], **keys)[0].outputs == {"threads": 1}
