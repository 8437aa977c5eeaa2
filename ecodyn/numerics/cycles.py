"""Periodic orbits, as fixed points of a Poincaré map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ecodyn.numerics.flow import Array, Mask
from ecodyn.numerics.history import History
from ecodyn.numerics.problem import Problem
from ecodyn.numerics.stepper import Method, Stepper

_MOST_LOOPS = 8  # crossings of the section in one period
_NEUTRAL = 1e-4  # a multiplier this near to 1 is not told from 1


class Section(NamedTuple):
    """Where one coordinate rises through a level."""

    axis: int
    level: float


class Return(NamedTuple):
    t: float
    u: Array
    step: int


@dataclass(frozen=True)
class Cycle:
    period: float
    point: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]
    multiplier: float  # the largest size of a Floquet multiplier, other than the one along the cycle
    neutral: bool  # one of a family of closed orbits, which does not attract its neighbours


def choose_section(history: History, current: Section | None) -> Section | None:
    """A section through the middle of the latest oscillation. The current one is kept while it serves."""
    recent = history.u[len(history.u) * 2 // 3 :]
    low, high = recent.min(axis=0), recent.max(axis=0)
    if current and 0.15 < (current.level - low[current.axis]) / (high - low)[current.axis] < 0.85:
        column = recent[:, current.axis]
        if ((column[:-1] < current.level) & (column[1:] >= current.level)).any():
            return current
    middle = (low + high) / 2
    rises = ((recent[:-1] < middle) & (recent[1:] >= middle)).sum(axis=0)
    swing = np.ptp(history.x[-len(recent) :], axis=0) / history.peak
    score = np.where(rises > 0, swing * np.minimum(rises, 2), 0.0)
    axis = int(score.argmax())
    return Section(axis, float(middle[axis])) if score[axis] > 1e-7 else None


@dataclass(frozen=True)
class ReturnMap:
    """The return to a section after some loops."""

    problem: Problem
    method: Method
    section: Section
    loops: int
    steps: int

    def __call__(self, u: Array, trace: list[Array] | None = None) -> Return | None:
        axis, level = self.section
        stepper, left, before = Stepper(self.problem.flow, u, self.problem.units, self.method), self.loops, np.inf
        for step in range(self.steps):
            t = stepper.t
            if not stepper.step():
                break
            if trace is not None:
                trace.append(stepper.interpolant()(np.linspace(t, stepper.t, 8)).T)
            if before < level <= stepper.u[axis] and not (left := left - 1):
                return Return(*stepper.crossing(axis, level), step)
            before = stepper.u[axis]
        return None

    def slopes(self, u: Array, image: Array, free: Mask, size: Array) -> Array | None:
        """The derivative in the free coordinates, each measured by its size."""
        columns = []
        for i in np.flatnonzero(free):
            moved = self(u + 1e-4 * size * (np.arange(len(u)) == i))
            if moved is None:
                return None
            columns.append(((moved.u - image) / size)[free] / 1e-4)
        return np.array(columns).T


def find_cycle(
    history: History, section: Section, returns: Sequence[Return], method: Method
) -> tuple[Cycle, Mask] | None:
    """The cycle that the returns tend to, and which variables die out beside it."""
    problem = history.problem
    for loops in range(1, min(_MOST_LOOPS, (len(returns) - 1) // 2) + 1):
        first, second, last = returns[-1 - 2 * loops], returns[-1 - loops], returns[-1]
        swing = np.ptp(history.u[second.step : last.step + 1], axis=0)
        size = np.maximum(swing, 1e-3 * np.where(problem.flow.logged, 1.0, history.peak))
        change, earlier = last.u - second.u, second.u - first.u
        dying = problem.flow.logged & (change < -1e-5) & (np.abs(change - earlier) < -0.02 * change)
        dying &= history.x[second.step :].max(axis=0) < 0.05 * history.peak
        dying[section.axis] = False
        if np.abs(change / size)[~dying].max() < 0.02:
            mapping = ReturnMap(problem, method, section, loops, 3 * (last.step - second.step) + 300)
            if cycle := _refine(mapping, second.u, last.u, dying, size):
                return cycle, dying
            # A multiplier near -1 is no reason to try twice the loops, which would report twice the period.
            return None
    return None


def _refine(mapping: ReturnMap, previous: Array, latest: Array, dying: Mask, size: Array) -> Cycle | None:
    problem, free = mapping.problem, ~dying
    free[mapping.section.axis] = False
    if not free.any():
        return None
    # The dying variables go down together, which keeps their ratios.
    u = latest - 40.0 * dying
    if (image := mapping(u)) is None or (slopes := mapping.slopes(u, image.u, free, size)) is None:
        return None
    multiplier = float(np.abs(np.linalg.eigvals(slopes)).max())
    neutral = abs(multiplier - 1) < _NEUTRAL
    if neutral:
        if max(np.abs((image.u - u) / size)[free].max(), np.abs((latest - previous) / size)[free].max()) > 1e-7:
            return None
    elif multiplier > 1:
        return None
    else:
        for _ in range(8):
            step = np.linalg.solve(np.eye(len(slopes)) - slopes, ((image.u - u) / size)[free])
            if np.abs(step).max() < 1e-8 / (1 - multiplier):
                break
            u = np.where(dying, image.u - (image.u - u)[dying].max(initial=-np.inf), u)
            u[free] += step * size[free]
            if np.abs(step).max() > 0.1 or (image := mapping(u)) is None:
                return None
        else:
            return None
        # The orbit must be near enough for the linear map to describe its approach.
        before, after = ((previous - u) / size)[free], ((latest - u) / size)[free]
        if np.abs(after - slopes @ before).max() > 0.25 * (1 - multiplier) * np.abs(before).max() + 1e-7:
            return None
    decline = (latest - previous)[dying]
    if (np.abs((image.u - u)[dying] - decline) > -0.1 * decline).any():
        return None

    trace: list[Array] = []
    mapping(u, trace)
    states = np.where(dying, 0.0, problem.flow.states(np.vstack(trace)))
    swing = (np.ptp(states, axis=0) / np.abs(states).max(axis=0))[mapping.section.axis]
    if swing < (1e-2 if neutral else 1e-5) or (neutral and not _round_a_centre(problem, states, dying)):
        return None
    # The point farthest from the faces, since on the section a density may be too small for a float.
    point = states[(np.abs(states) / np.abs(states).max(axis=0).clip(1e-300))[:, ~dying].min(axis=1).argmax()]
    whole = problem.embed(states)
    start, low, high = (tuple(x.tolist()) for x in (problem.embed(point), whole.min(axis=0), whole.max(axis=0)))
    return Cycle(float(image.t), start, low, high, 1.0 if neutral else multiplier, neutral)


def _round_a_centre(problem: Problem, states: Array, dying: Mask) -> bool:
    """Whether the equilibrium inside has imaginary eigenvalues. A spiral too slow to show in the returns fails this."""
    flow, alive = problem.plain, np.ix_(~dying, ~dying)
    for x in (states.mean(axis=0), np.median(states, axis=0), (states.min(axis=0) + states.max(axis=0)) / 2):
        # Least squares, since a first integral may make a curve of equilibria; in logarithms, to stay off the faces.
        logged = problem.flow.logged[~dying]
        u = problem.flow.coordinates(np.where(dying, 1e-200, x))
        for _ in range(60):
            matrix, rates = problem.flow.jacobian(u)[alive], np.array(problem.flow.rates(u))[~dying]
            if not (np.isfinite(matrix).all() and np.isfinite(rates).all()):
                break
            step = np.linalg.lstsq(matrix, rates, 1e-12)[0]
            u[~dying] -= step / max(1.0, np.abs(step[logged]).max(initial=0.0))
        centre = np.where(dying, 0.0, problem.flow.states(u))
        if np.isfinite(matrix := flow.jacobian(centre)[alive]).all():
            eigenvalues = np.linalg.eigvals(matrix)
            pace = np.abs(eigenvalues).max()
            resting = (np.abs(flow.rates(centre)) <= 1e-12 * pace * np.abs(states).max(axis=0)).all()
            if resting and (np.abs(eigenvalues.real) < 1e-12 * np.abs(eigenvalues.imag)).any():
                return True
    return False
