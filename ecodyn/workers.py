"""A pool of warm worker processes, in which a hang, a crash or a lack of memory costs one task alone.

A call into FLINT or Z3 cannot be interrupted, so a task that runs out of time is ended with its process.
"""

from __future__ import annotations

import contextlib
import faulthandler
import gc
import multiprocessing
import os
import re
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, Literal, TypeVar, overload

from ecodyn.environment import debugging, limit_threads, memory_limit
from ecodyn.errors import InputError

T = TypeVar("T")
R = TypeVar("R")
Failure = Literal["timeout", "crash", "memory", "interrupted"]

# macOS has fork, but its system libraries do not survive it.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
# Finished tasks that may wait behind a slow one.
_BACKLOG = 512
# A worker whose caches have grown by this many bytes is replaced.
_GROWTH = 256 << 20
# After this many tasks the caches hold mostly what is no longer needed, and far less growth is reason enough.
_MANY_TASKS, _STALE_GROWTH = 128, 8 << 20
_NO_MEMORY = re.compile(r"allocate memory|out of memory|bad_alloc|memory allocation|MemoryError", re.IGNORECASE)


@dataclass(frozen=True)
class Outcome(Generic[R]):
    """What became of one task."""

    value: R | None  # what it returned, or the last thing that it yielded, even if it failed afterwards
    failure: Failure | None = None
    detail: str = ""  # the failure as a phrase, such as "ran out of time after 30 s"
    seconds: float = 0.0


INTERRUPTED: Outcome[Any] = Outcome(None, "interrupted", "was interrupted")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@overload
def run_tasks(
    work: Callable[[T], Iterator[R]], tasks: Iterable[T], *, jobs: int | None = None, timeout: float | None = None
) -> Generator[Outcome[R], None, None]: ...
@overload
def run_tasks(
    work: Callable[[T], R], tasks: Iterable[T], *, jobs: int | None = None, timeout: float | None = None
) -> Generator[Outcome[R], None, None]: ...
def run_tasks(
    work: Callable[[T], Any], tasks: Iterable[T], *, jobs: int | None = None, timeout: float | None = None
) -> Generator[Outcome, None, None]:
    """The outcome of `work(task)` for each task, in order, each as soon as it is known.

    `work` reaches each worker once, so shared data belongs in a `functools.partial` of a module-level function.
    If it is a generator, each value that it yields replaces the one before: a failure keeps the last.
    An `InputError` is raised here, in its task's turn. On Ctrl-C the workers stop, every task that was begun
    is reported, and then the `KeyboardInterrupt` goes on.
    """
    pool = _Pool(work, enumerate(tasks), jobs or cores(), timeout)
    try:
        while pool.dispatch():
            if pool.turn not in pool.finished:
                pool.collect()
                pool.dispatch()
            while pool.turn in pool.finished:
                yield pool.take()
    except KeyboardInterrupt:
        pool.interrupt()
        while pool.turn in pool.finished:
            yield pool.take()
        raise
    finally:
        pool.close()


class _Pool:
    def __init__(self, work: Callable, tasks: Iterator[tuple[int, Any]], jobs: int, timeout: float | None) -> None:
        self.work, self.tasks, self.jobs, self.timeout = work, tasks, jobs, timeout
        self.memory = memory_limit()
        self.idle: list[_Worker] = []
        self.busy: dict[_Worker, int] = {}
        self.finished: dict[int, Outcome | InputError] = {}
        self.turn = 0

    def dispatch(self) -> bool:
        """Give work to every free worker. False once nothing is left to report."""
        while len(self.busy) < self.jobs and len(self.finished) < _BACKLOG and (entry := next(self.tasks, None)):
            worker = self.idle.pop() if self.idle else _Worker(self.work, self.memory)
            self.busy[worker] = entry[0]
            worker.begin(entry[1])
        return bool(self.busy or self.finished)

    def collect(self) -> None:
        """Wait for news from a worker, or for the next deadline."""
        left = [self.timeout - worker.elapsed for worker in self.busy] if self.timeout else []
        wait([worker.pipe for worker in self.busy], max(0.0, min([*left, 60.0])))
        for worker in list(self.busy):
            # What was sent is read first, so that a slow reader of the results causes no timeouts.
            outcome = worker.read()
            if outcome is None and self.timeout and worker.elapsed >= self.timeout:
                outcome = worker.fail("timeout", f"ran out of time after {self.timeout:g} s")
            if outcome is not None:
                self.finished[self.busy.pop(worker)] = outcome
                if not worker.pipe.closed:
                    self.idle.append(worker)

    def take(self) -> Outcome:
        outcome = self.finished.pop(self.turn)
        self.turn += 1
        if isinstance(outcome, InputError):
            raise outcome
        return outcome

    def interrupt(self) -> None:
        for worker, index in self.busy.items():
            self.finished[index] = worker.fail("interrupted", INTERRUPTED.detail)

    def close(self) -> None:
        for worker in (*self.idle, *self.busy):
            worker.stop()


class _Worker:
    """The parent's end of one process."""

    def __init__(self, work: Callable, memory: int) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.memory = memory
        self.started: float | None = None
        self.value: Any = None
        # Native libraries print their last words and abort. The log keeps those out of the results.
        self.log, self.log_path = tempfile.mkstemp(prefix="ecodyn-", suffix=".log")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(work, far_end, self.log_path, memory), daemon=True)
        self.process.start()
        far_end.close()

    @property
    def elapsed(self) -> float:
        return 0.0 if self.started is None else time.monotonic() - self.started

    def begin(self, task: object) -> None:
        self.started = self.value = None
        with contextlib.suppress(OSError):  # `read` reports a worker that has died
            self.pipe.send(task)

    def read(self) -> Outcome | InputError | None:
        """The outcome, if the task has ended."""
        try:
            while self.pipe.poll():
                match self.pipe.recv():
                    case ("started",):
                        self.started = time.monotonic()
                    case ("value", value):
                        self.value = value
                    case ("bad input", error):
                        return error
                    case ("raised", description):
                        return self._crashed(description, description)
                    case ("done", seconds, bloated):
                        if bloated:
                            self.stop()
                        return Outcome(self.value, seconds=seconds)
        except (EOFError, OSError):
            self.process.join(1)
            os.lseek(self.log, max(0, os.fstat(self.log).st_size - 1000), os.SEEK_SET)
            return self._crashed(_ending(self.process.exitcode), os.read(self.log, 1000).decode(errors="replace"))
        return None

    def _crashed(self, description: str, last_words: str) -> Outcome:
        if _NO_MEMORY.search(last_words):
            return self.fail("memory", f"ran out of memory (the limit is {self.memory >> 20} MB)")
        return self.fail("crash", f"crashed ({description})")

    def fail(self, failure: Failure, detail: str) -> Outcome:
        seconds = self.elapsed
        self.stop()
        return Outcome(self.value, failure, detail, seconds)

    def stop(self) -> None:
        if not self.pipe.closed:
            self.process.kill()
            self.process.join()
            self.pipe.close()
            os.close(self.log)
            with contextlib.suppress(OSError):
                os.unlink(self.log_path)


def _ending(code: int | None) -> str:
    return (signal.strsignal(-code) or "killed").lower() if code and code < 0 else f"exit code {code}"


def _serve(work: Callable, pipe: Connection, log_path: str, memory: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    limit_threads()
    _end_with_parent()
    _redirect_output(log_path)
    # The algebra makes millions of objects and hardly any cycles, so that looking for those is mostly wasted time.
    gc.freeze()
    gc.set_threshold(50_000, 20, 50)
    size, resident = _footprint()
    if size:
        _limit_address_space(size + memory)
    for served in count(1):
        task = pipe.recv()
        pipe.send(("started",))
        start = time.monotonic()
        try:
            result = work(task)
            for value in result if isinstance(result, Iterator) else (result,):
                pipe.send(("value", value))
        except InputError as error:
            pipe.send(("bad input", error))
        except Exception as error:
            if debugging():
                traceback.print_exc()
            pipe.send(("raised", " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")[:200]))
        else:
            allowed = _GROWTH if served < _MANY_TASKS else _STALE_GROWTH
            pipe.send(("done", time.monotonic() - start, _footprint()[1] - resident > allowed))


def _redirect_output(log_path: str) -> None:
    if not debugging():
        faulthandler.disable()
    log = os.open(log_path, os.O_WRONLY | os.O_APPEND)
    os.dup2(2 if debugging() else log, 1)
    os.dup2(1, 2)
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, errors="replace", closefd=False)
    with contextlib.suppress(OSError):  # so that a parent that is killed leaves no file behind
        os.unlink(log_path)


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    if sys.platform == "linux":
        import ctypes

        # PR_SET_PDEATHSIG: unlike a thread, it also ends a native call that holds the interpreter's lock.
        ctypes.CDLL(None).prctl(1, int(signal.SIGKILL))
        if os.getppid() != parent.pid:
            os._exit(1)
    else:
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()


def _footprint() -> tuple[int, int]:
    """This process's address space and resident memory in bytes, or zeros where the system does not tell."""
    try:
        with open("/proc/self/statm") as file:
            size, resident = (int(pages) * os.sysconf("SC_PAGE_SIZE") for pages in file.read().split()[:2])
    except OSError:
        return 0, 0
    return size, resident


def _limit_address_space(limit: int) -> None:
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if soft == resource.RLIM_INFINITY or limit < soft:
        resource.setrlimit(resource.RLIMIT_AS, (limit, hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
