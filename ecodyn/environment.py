"""The limits of a run, and the environment variables that ecodyn reads and sets."""

from __future__ import annotations

import os

from ecodyn.errors import InputError

# Seconds for one claim, or for one other piece of work.
DEFAULT_TIMEOUT = 30.0


def debugging() -> bool:
    """Whether internal errors should show their tracebacks."""
    return os.environ.get("ECODYN_DEBUG", "") not in ("", "0")


def memory_limit() -> int:
    """The bytes by which one worker may grow."""
    text = os.environ.get("ECODYN_MEMORY_MB") or "2048"
    if not (text.isdecimal() and len(text) < 10 and int(text)):
        raise InputError(f"ECODYN_MEMORY_MB is {text!r}", "Set it to a positive number of megabytes, such as 2048.")
    return int(text) << 20


def limit_threads() -> None:
    """Keep BLAS to one thread, if it is not loaded yet: the matrices are small, and processes use the cores."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
