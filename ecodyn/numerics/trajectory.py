"""An orbit at given times."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ecodyn.dynamics.field import Field
from ecodyn.numerics.flow import Array
from ecodyn.numerics.problem import Problem, Start
from ecodyn.numerics.stepper import Method, Stepper, quietly

TOLERANCE = 1e-12
_LARGEST = 1e300
_CURVE = 20_000  # the most points kept for drawing
# An integration has stalled when this many steps cover less than 1/_PATIENCE of its span.
_STRETCH, _PATIENCE = 10_000, 2_000


@dataclass(frozen=True)
class Stop:
    """Why an orbit ends early."""

    time: float
    kind: Literal["blow-up", "overflow", "failure"]
    reason: str


@dataclass(frozen=True)
class Trajectory:
    times: Array  # those asked for, as far as the orbit got
    states: Array  # one row for each time
    curve: Array  # rows (t, *state), close enough together to draw
    stop: Stop | None = None


def trajectory(field: Field, start: Start, times: Array, tolerance: float = TOLERANCE) -> Trajectory:
    """The orbit at increasing times, of which the first is 0."""
    problem = Problem(field, start)
    if problem.at_rest:
        states = np.tile(problem.start, (len(times), 1))
        return Trajectory(times, states, np.column_stack([times, states]))
    if not problem.defined:
        stop = Stop(0.0, "failure", "the equations are undefined at the start")
        return Trajectory(times[:1], problem.start[None], np.append(0.0, problem.start)[None], stop)
    with quietly():
        first = _integrate(problem, times, Method("LSODA", tolerance))
        if first.stop is None or first.stop.kind != "failure":
            return first
        # Rounding in the rates can defeat a tight tolerance, and so can the logarithm of a long-extinct variable.
        second = _integrate(Problem(field, start, logarithms=False), times, Method("LSODA", max(tolerance, 1e-9)))
    return second if second.stop is None or second.stop.time > 1.001 * first.stop.time else first


def _integrate(problem: Problem, times: Array, method: Method) -> Trajectory:
    flow = problem.flow
    stepper = Stepper(flow, problem.origin, problem.units, method, times[-1])
    rows, trail, stride, mark = [problem.origin], [(0.0, problem.origin)], 1, 0.0
    stop: Stop | None = None
    while not stepper.finished and stop is None:
        if not stepper.step():
            stop = _stop(problem, stepper, "no step from here is accurate; the equations may be undefined beyond it")
            break
        if stepper.t >= times[len(rows)]:
            rows.extend(stepper.interpolant()(times[len(rows) : np.searchsorted(times, stepper.t, "right")]).T)
        if stepper.steps % stride == 0:
            trail.append((stepper.t, stepper.u))
            if len(trail) > _CURVE:
                trail, stride = trail[::2], 2 * stride
        if max(stepper.u.tolist()) > 690 and (over := flow.logged & (stepper.u > np.log(_LARGEST))).any():
            end = min(stepper.crossing(int(axis), np.log(_LARGEST))[0] for axis in np.flatnonzero(over))
            trail.append((end, stepper.u))
            break
        if stepper.steps % 32 == 0 and np.abs(flow.states(stepper.u)).max() > _LARGEST:
            break
        if stepper.steps % _STRETCH == 0:
            if (stepper.t - mark) * _PATIENCE < times[-1]:
                stop = _stop(problem, stepper, "the steps are too short to reach the end")
            mark = stepper.t

    reached = times[: len(rows)]
    t = np.concatenate([reached, [time for time, _ in trail[1:]]])
    x = problem.embed(flow.states(np.array(rows + [u for _, u in trail[1:]])))
    x[0] = problem.start
    huge = ~(np.abs(x).max(axis=1) <= _LARGEST)
    if huge.any() or (stop is None and not stepper.finished):
        end = t[huge].min(initial=stepper.t)
        sudden = end - t[np.abs(x).max(axis=1) < 1e30 * (1 + np.abs(x[0]).max())].max() < 1e-6 * end
        stop = _blow_up(end) if sudden else Stop(float(end), "overflow", "the solution has grown past 1e300")
    # A row within the error of the time of a blow-up would hold an arbitrary number.
    kept = t < stop.time * (1 - 1e-8) if stop else ~huge
    kept[0] = True
    curve = np.column_stack([t, x])[kept]
    shown = kept[: len(rows)]
    return Trajectory(reached[shown], x[: len(rows)][shown], curve[np.argsort(curve[:, 0], kind="stable")], stop)


def _blow_up(time: float) -> Stop:
    return Stop(float(time), "blow-up", "the solution blows up")


def _stop(problem: Problem, stepper: Stepper, reason: str) -> Stop:
    """A blow-up if the state or its speed has become enormous, and otherwise a failure for this reason."""
    x = problem.flow.states(stepper.u)
    growth = np.abs(x).max() / max(np.abs(problem.start).max(), 1.0)
    speed = np.abs(problem.plain.rates(x)).max() * stepper.t / np.abs(x).max()
    if growth > 1e30 or (growth > 10 and speed > 1e12):
        return _blow_up(stepper.t)
    return Stop(float(stepper.t), "failure", reason)
