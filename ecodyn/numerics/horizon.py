"""For how long to show an orbit, when nobody has said."""

from __future__ import annotations

import math

import numpy as np

from ecodyn.dynamics.field import Field
from ecodyn.numerics.fate import Fate
from ecodyn.numerics.flow import Array
from ecodyn.numerics.problem import Problem, Start
from ecodyn.numerics.stepper import Method, Stepper, quietly

# Enough for several dozen oscillations, which is as many as a plot can show.
_STEPS = 5_000
_ARBITRARY = 10.0


def horizon(field: Field, start: Start, fate: Fate) -> float:
    """A round time by which the orbit has shown its fate."""
    if fate.time == 0:
        return _ARBITRARY
    if fate.kind == "blow-up":
        return _rounded_up(1.01 * fate.time)
    t, x = _sketch(Problem(field, start), fate.time)
    size = np.maximum(np.ptp(x, axis=0), 1e-6 * np.abs(x).max(axis=0) + 1e-300)
    wanted = t[-1]
    if fate.point:
        away = (np.abs(x - fate.point) > 0.01 * size).any(axis=1)
        wanted = min(wanted, 1.3 * t[away].max(initial=0.0)) if away[-1] else 1.3 * t[away].max(initial=0.0)
    elif fate.cycle:
        near = (np.abs(x - fate.cycle.point) < 0.04 * size).all(axis=1)
        wanted = t[near].min(initial=t[-1]) + 4 * fate.cycle.period
    elif fate.kind == "unbounded":
        wanted = t[np.abs(x).max(axis=1) < 100 * max(np.abs(x[0]).max(), 1.0)].max()
    elif fate.kind == "heteroclinic":
        wanted = t[((x > 1e-40 * size) | (x[0] == 0)).all(axis=1)].max(initial=0.0)
    elif fate.time > 1e30:  # it is held at an unstable point
        wanted = 1.3 * t[(np.abs(x - x[-1]) > 0.01 * size).any(axis=1)].max(initial=0.0)
    return _rounded_up(wanted) if wanted > 0 else _ARBITRARY


def _sketch(problem: Problem, until: float) -> tuple[Array, Array]:
    with quietly():
        stepper = Stepper(problem.flow, problem.origin, problem.units, Method("LSODA", 1e-8), 10 * until)
        times, rows = [0.0], [problem.origin]
        while stepper.steps < _STEPS and stepper.step():
            times.append(stepper.t)
            rows.append(stepper.u)
    return np.array(times), np.clip(problem.embed(problem.flow.states(np.array(rows))), -1e300, 1e300)


def _rounded_up(time: float) -> float:
    power = math.floor(math.log10(time))
    return next(value for m in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 20) if (value := float(f"{m}e{power}")) >= time)
