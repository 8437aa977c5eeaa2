"""The pool, against tasks that hang, crash, print and run out of memory."""

import mmap
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from functools import partial
from operator import mul

import pytest

from ecodyn import workers
from ecodyn.errors import InputError
from ecodyn.workers import run_tasks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the tasks are local functions, which need fork")


def behave(task):
    match task:
        case "hang":
            time.sleep(600)
        case "native hang":
            return 9**9**9
        case "segfault":
            signal.signal(signal.SIGSEGV, signal.SIG_DFL)
            os.kill(os.getpid(), signal.SIGSEGV)
        case "raise":
            raise KeyError("lost")
        case "allocate":
            return len(bytearray(1 << 30))
        case "allocate natively":
            from flint import fmpz_mat

            return fmpz_mat(20_000, 20_000).nrows()
        case "bad input":
            raise InputError("cause", "fix", "model.yaml", 3)
        case "print":
            print("noise")
            os.write(1, b"noise")
        case "pid":
            return os.getpid()
    return task


def test_results_keep_their_order():
    def slower_first(number):
        time.sleep(0.05 if number < 2 else 0)
        return number

    assert [outcome.value for outcome in run_tasks(slower_first, range(30), jobs=3)] == list(range(30))
    assert not multiprocessing.active_children()


def test_workers_stay_warm():
    assert len({outcome.value for outcome in run_tasks(behave, ["pid"] * 10, jobs=1)}) == 1


@pytest.mark.parametrize(
    ("task", "failure", "detail"),
    [
        ("hang", "timeout", "ran out of time after 1 s"),
        ("native hang", "timeout", "ran out of time"),
        ("segfault", "crash", "segmentation fault"),
        ("raise", "crash", "KeyError: 'lost'"),
        ("allocate", "memory", "200 MB"),
        ("allocate natively", "memory", "200 MB"),
    ],
)
def test_a_failure_costs_one_task(task, failure, detail, monkeypatch):
    monkeypatch.setenv("ECODYN_MEMORY_MB", "200")
    timeout = 1 if failure == "timeout" else 60
    before, failed, after = run_tasks(behave, ["a", task, "b"], jobs=1, timeout=timeout)
    assert (before.value, before.failure, after.value, after.failure) == ("a", None, "b", None)
    assert (failed.value, failed.failure) == (None, failure)
    assert detail in failed.detail


def test_what_was_yielded_survives_a_later_failure():
    def stages(task):
        yield "verdict"
        yield behave(task)

    done, late = run_tasks(stages, ["correction", "hang"], timeout=1)
    assert (done.value, late.value, late.failure) == ("correction", "verdict", "timeout")


def test_a_slow_reader_causes_no_timeout():
    failures = []
    for outcome in run_tasks(behave, "ab", jobs=1, timeout=1):
        failures.append(outcome.failure)
        time.sleep(1.1 * (outcome.value == "a"))
    assert failures == [None, None]


def test_bad_input_is_raised_in_its_turn():
    outcomes = run_tasks(behave, ["a", "bad input", "hang"], jobs=3)
    assert next(outcomes).value == "a"
    with pytest.raises(InputError, match=r"model\.yaml:3: cause"):
        next(outcomes)
    assert not multiprocessing.active_children()


def test_workers_print_nothing(capfd):
    assert [outcome.value for outcome in run_tasks(behave, ["print"])] == ["print"]
    assert tuple(capfd.readouterr()) == ("", "")


@pytest.mark.parametrize(("limit", "value"), [("_GROWTH", 20 << 20), ("_MANY_TASKS", 3)])
def test_a_worker_that_has_grown_is_replaced(monkeypatch, limit, value):
    monkeypatch.setattr(workers, limit, value)
    cache = []

    def hoard(task):
        # Mapped pages are always new ones, where malloc could reuse what earlier tests have freed.
        cache.append(mmap.mmap(-1, 8 << 20))
        cache[-1].write(b"x" * (8 << 20))
        return len(cache)

    assert max(outcome.value for outcome in run_tasks(hoard, range(12), jobs=1)) <= 3


def test_tasks_are_read_only_a_little_ahead(monkeypatch):
    monkeypatch.setattr(workers, "_BACKLOG", 10)
    tasks = iter(["hang", *range(3000)])
    outcomes = run_tasks(behave, tasks, jobs=2, timeout=1)
    assert next(outcomes).failure == "timeout"
    outcomes.close()
    assert next(tasks) < 20


def test_spawned_workers(monkeypatch):
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    assert [outcome.value for outcome in run_tasks(partial(mul, 3), [1, 2], jobs=1, timeout=60)] == [3, 6]


HANGING = """
import os, time
from ecodyn.workers import run_tasks

def work(task):
    yield os.getpid()
    if task == "hang":
        open("started", "w").write(str(os.getpid()))
        9**9**9

try:
    for outcome in run_tasks(work, ["quick", "hang", "never begun"], jobs=1):
        print(outcome.failure, flush=True)
except KeyboardInterrupt:
    print("stopped")
"""


def eventually(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.02)
    return False


def is_gone(pid):
    try:
        with open(f"/proc/{pid}/stat") as file:
            return file.read().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


@pytest.mark.parametrize(
    ("sent", "rest"), [(signal.SIGINT, ["interrupted", "stopped"]), (signal.SIGKILL, []), (signal.SIGTERM, [])]
)
def test_no_worker_outlives_its_parent(sent, rest, tmp_path):
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + HANGING
    marker = tmp_path / "started"
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "None\n"
        assert eventually(lambda: marker.exists() and marker.read_text())
        parent.send_signal(sent)
        assert parent.stdout.read().split() == rest
    assert eventually(partial(is_gone, int(marker.read_text())))
