"""The steps of an orbit so far, and its returns to a section."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecodyn.numerics.flow import Array
from ecodyn.numerics.problem import Problem


@dataclass(frozen=True)
class History:
    problem: Problem
    t: Array
    u: Array  # one row for each step, in the coordinates of the problem's flow

    @cached_property
    def x(self) -> Array:
        return self.problem.flow.states(self.u)

    @cached_property
    def peak(self) -> Array:
        return np.maximum(np.abs(self.x).max(axis=0), 1e-300)

    @cached_property
    def pace(self) -> float:
        """The largest eigenvalue's size at a typical point of the orbit: the reciprocal of its time scale."""
        moved = np.cumsum(np.abs(np.diff(self.x / self.peak, axis=0, prepend=self.x[:1] / self.peak)).sum(axis=1))
        rows = np.minimum(np.searchsorted(moved, moved[-1] * np.array([0.1, 0.5, 0.9])), len(moved) - 1)
        matrices = [matrix for row in rows if np.isfinite(matrix := self.problem.flow.jacobian(self.u[row])).all()]
        sizes = [float(np.abs(np.linalg.eigvals(matrix)).max()) for matrix in matrices]
        return max(float(np.median(sizes or [0.0])), 1 / max(self.t[rows[-1]], self.t[1]))

    def between(self, start: float, end: float) -> Array:
        """The coordinates during a span of time, with both ends interpolated."""
        ends = np.array([np.interp([start, end], self.t, column) for column in self.u.T]).T
        return np.vstack([ends[0], self.u[(self.t > start) & (self.t < end)], ends[1]])
