"""The equilibria of a sweep's cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from ecodyn.dynamics.equilibria import find_equilibria
from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.numerics.flow import Array
from ecodyn.numerics.patterns import Patterns, sign_pattern
from ecodyn.numerics.sweeps.grid import Grid, Indices
from ecodyn.numerics.sweeps.sheets import Spectra
from ecodyn.workers import run_tasks

T = TypeVar("T")
R = TypeVar("R")
# Given a description and a number of steps, it yields what to call after each step.
Progress = Callable[[str, int | None], AbstractContextManager[Callable[[], None]]]


@dataclass(frozen=True)
class Crew:
    """How the work of a sweep is shared out and shown."""

    jobs: int | None = None
    timeout: float | None = DEFAULT_TIMEOUT
    progress: Progress | None = None

    def showing(self, description: str, total: int | None) -> AbstractContextManager[Callable[[], None]]:
        return self.progress(description, total) if self.progress else nullcontext(lambda: None)

    def map(self, description: str, work: Callable[[T], R], tasks: Sequence[T]) -> Iterator[R | None]:
        """The results in order, with None for a task that was cut short."""
        outcomes = run_tasks(work, tasks, jobs=self.jobs, timeout=self.timeout)
        with closing(outcomes), self.showing(description, len(tasks)) as advance:
            for outcome in outcomes:
                advance()
                yield outcome.value


class Level(NamedTuple):
    """The isolated equilibria at one setting of the free parameters."""

    rows: Array
    stability: tuple[str | None, ...] = ()  # where it is proved
    complete: bool = False
    continuum: bool = False


def _level(grid: Grid, setting: Sequence[Fraction]) -> Level:
    found = find_equilibria(grid.at(setting))
    rows = np.array([[*point.coordinates, *setting] for point in found.points], dtype=float)
    stability = tuple(point.stability for point in found.points)
    return Level(
        rows.reshape(-1, len(grid.field.variables) + len(setting)), stability, found.complete, bool(found.families)
    )


def exact_levels(grid: Grid, settings: Sequence[Sequence[Fraction]], crew: Crew) -> list[Level]:
    nothing = Level(np.empty((0, len(grid.field.variables) + len(grid.axes))))
    return [level or nothing for level in crew.map("Solving for equilibria", partial(_level, grid), settings)]


def typical_sizes(grid: Grid, levels: Sequence[Level]) -> Array:
    states = np.abs(np.vstack([level.rows for level in levels])[:, : len(grid.field.variables)])
    return np.array([np.median(column[column > 0]) if column.any() else 1.0 for column in states.T])


@dataclass(frozen=True)
class Census:
    """One entry for each equilibrium of each cell, in the order of the cells."""

    grid: Grid
    cells: Indices
    rows: Array
    spectra: Spectra
    stability: Sequence[str]
    complete: bool  # the exact solver proved its list complete wherever it was asked
    continuum: bool  # somewhere there is a continuum of equilibria, which is left out

    @property
    def states(self) -> Array:
        return self.rows[:, : len(self.grid.field.variables)]

    @cached_property
    def names(self) -> list[str]:
        return names_of(self.grid, self.rows)


def names_of(grid: Grid, rows: Array) -> list[str]:
    names, size = Patterns(grid.model, grid.values, grid.free).names(rows), len(grid.field.variables)
    return [name or sign_pattern(row[:size]) for name, row in zip(names, rows.tolist(), strict=True)]
