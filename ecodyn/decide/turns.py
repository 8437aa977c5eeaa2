"""Lets a search give way to another after a while.

The searches for a proof and for a counterexample take turns. Only one of them can succeed, and each finds the same
thing however often it is paused, so the clock changes the waiting time and never the result.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import process_time


class TurnOver(Exception):
    """The search is to be started again later; what it has proved so far is remembered."""


_ends = [inf]


@contextmanager
def turn(seconds: float) -> Iterator[None]:
    _ends.append(process_time() + seconds)
    try:
        yield
    finally:
        _ends.pop()


def give_way(grace: float = 0.0) -> None:
    """Work that would be lost by stopping here asks for some grace."""
    if _ends[-1] < inf and process_time() > _ends[-1] + grace:
        raise TurnOver
