"""What an orbit does in the long run. Work is bounded by a count of steps, and doubt gives `unsettled`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ecodyn.dynamics.field import Field
from ecodyn.numerics.cycles import Cycle, Return, Section, choose_section, find_cycle
from ecodyn.numerics.flow import Array, Mask
from ecodyn.numerics.history import History
from ecodyn.numerics.points import Limit, grazed_a_saddle, sink, standstill
from ecodyn.numerics.problem import Problem, Start
from ecodyn.numerics.spirals import slow_spiral
from ecodyn.numerics.stepper import DEFAULT, Method, Stepper, quietly

Kind = Literal["point", "cycle", "heteroclinic", "blow-up", "unbounded", "unsettled"]

STEPS = 40_000
_LONG = 4_000  # steps, after which it is cheaper to survey a spiral than to follow it
_STUCK = {False: "the integrator could not go on", True: "it is held at a point that is not clearly stable"}
# An orbit that grows to this multiple of its start is taken to be unbounded.
_ESCAPE = 1e60
# Each with the steps that it gets for one of LSODA's. The explicit one shares least with it, but fails on stiffness.
_SECOND_OPINIONS = ((Method("DOP853", 1e-12), 0.6), (Method("BDF", 3e-11), 6.0))


@dataclass(frozen=True)
class Fate:
    """Coordinates are in the order of the field's variables.

    `heteroclinic`: the orbit keeps returning, but its troughs deepen without bound, as near a cycle of saddles.
    """

    kind: Kind
    time: float  # how far the orbit was followed; for `blow-up`, when it happens
    state: tuple[float, ...]  # where it was then
    point: tuple[float, ...] | None = None  # the limit, for `point`
    error: tuple[float, ...] | None = None  # an estimate for each coordinate of `point`
    singular: bool = False  # the field is undefined at `point`
    cycle: Cycle | None = None
    extinct: tuple[str, ...] = ()  # tend to 0, or stay there
    fading: tuple[str, ...] = ()  # have lim inf 0: those that are extinct, and those whose troughs deepen
    growing: tuple[str, ...] = ()  # for `blow-up` and `unbounded`
    negative: tuple[str, ...] = ()  # left the state space on the way
    reason: str = ""  # why it is `unsettled`
    steps: int = 0
    confirmed: bool = False  # by a second integrator


def fate(field: Field, start: Start, confirm: bool = False, steps: int = STEPS) -> Fate:
    """The fate of the orbit from a start, in a field whose parameters all have values.

    With `confirm`, an answer stands only if another integrator at a tighter tolerance gives it too.
    """
    problem = Problem(field, start)
    state = tuple(problem.start.tolist())
    if not problem.defined:
        return Fate("unsettled", 0.0, state, reason="the equations are undefined at the start")
    if problem.at_rest:
        zeros = tuple(name for name, value in zip(field.variables, state, strict=True) if value == 0)
        return Fate("point", 0.0, state, state, (0.0,) * len(state), extinct=zeros, fading=zeros, confirmed=confirm)
    with quietly():
        first = _follow(problem, DEFAULT, steps)
        if not confirm or (first.kind == "unsettled" and not first.fading and not first.negative):
            return first
        for method, share in _SECOND_OPINIONS:
            second = _follow(problem, method, int(share * (first.steps + 500)))
            if _agree(first, second):
                return replace(first, confirmed=True)
            if second.kind in ("point", "cycle"):
                break
    return Fate(
        "unsettled", first.time, first.state, reason="a second integrator did not confirm the first one's result"
    )


def _agree(first: Fate, second: Fate) -> bool:
    if any(getattr(first, name) != getattr(second, name) for name in ("kind", "extinct", "fading", "negative")):
        return False
    if first.point and second.point:
        slack = np.add(first.error or 0, second.error or 0) + 1e-7 * np.abs(first.point)
        return bool((np.abs(np.subtract(first.point, second.point)) <= slack).all())
    if first.cycle and second.cycle:
        one, other = ([cycle.period, *cycle.low, *cycle.high] for cycle in (first.cycle, second.cycle))
        return bool(np.allclose(one, other, rtol=1e-3, atol=1e-4 * np.abs(one[1:]).max()))
    same_time = first.kind != "blow-up" or abs(first.time - second.time) < 1e-4 * first.time
    return same_time and first.growing == second.growing


def _follow(problem: Problem, method: Method, steps: int) -> Fate:
    """Integrates in legs of growing length, and looks for an answer after each."""
    stepper = Stepper(problem.flow, problem.origin, problem.units, method)
    times, rows = [0.0], [problem.origin]
    section: Section | None = None
    returns: list[Return] = []
    size = _ESCAPE * max(1.0, np.abs(problem.start).max())
    ceiling = np.where(problem.flow.logged, np.log(size), size)
    floor = np.where(problem.flow.logged, -np.inf, -size)
    while True:
        goal, horizon, stuck = min(steps, len(times) * 3 // 2 + 60), 1e3 * stepper.t or np.inf, False
        while len(times) <= goal and stepper.t <= horizon:
            if stuck := not stepper.step():
                break
            if section and rows[-1][section.axis] < section.level <= stepper.u[section.axis]:
                returns.append(Return(*stepper.crossing(*section), len(times)))
            times.append(stepper.t)
            rows.append(stepper.u)
            if len(times) % 16 == 0 and ((stepper.u > ceiling) | (stepper.u < floor)).any():
                break
        history = History(problem, np.array(times), np.array(rows))
        last = stuck or len(times) > steps
        if len(times) > 2 and (found := _judge(history, section, returns, method, size, last)):
            if grazed_a_saddle(history):
                return _fate(
                    "unsettled",
                    history,
                    _nobody(history),
                    reason="it passed so near a saddle that rounding decides its way",
                )
            return found
        if last:
            reason = _STUCK[stepper.finished] if stuck else f"no point or cycle was found in {steps:,} steps"
            return _fate("unsettled", history, _declining(history, returns), reason=reason)
        if (chosen := choose_section(history, section)) != section:
            section, returns = chosen, []


def _judge(
    history: History, section: Section | None, returns: Sequence[Return], method: Method, size: float, last: bool
) -> Fate | None:
    none = _nobody(history)
    heights = np.abs(history.x).max(axis=1)
    if heights[-1] > size:
        midway = history.t[np.argmax(heights > size / np.sqrt(_ESCAPE))]
        sudden = history.t[-1] - midway < 1e-3 * history.t[-1]
        growing = history.problem.names(np.abs(history.x[-1]) > size / _ESCAPE**0.8)
        return _fate("blow-up" if sudden else "unbounded", history, none, growing=growing)
    if limit := sink(history) or standstill(history, 1e-3 if last else 1e-6):
        return _reached(history, limit)
    if section and (found := find_cycle(history, section, returns, method)):
        return _fate("cycle", history, found[1], cycle=found[0])
    if len(history.t) > _LONG and len(returns) > 4 and (limit := slow_spiral(history, method)):
        return _reached(history, limit)
    if (deepening := _deepening(history)).any():
        return _fate("heteroclinic", history, none, deepening)
    return None


def _nobody(history: History) -> Mask:
    return np.zeros(history.problem.flow.size, dtype=bool)


def _reached(history: History, limit: Limit) -> Fate:
    point, error = (
        tuple(x.tolist()) for x in (history.problem.embed(limit.point), np.abs(history.problem.embed(limit.error)))
    )
    return _fate("point", history, limit.point == 0, point=point, error=error, singular=limit.singular)


def _fate(kind: Kind, history: History, dying: Mask, deepening: Mask | None = None, **details: object) -> Fate:
    problem = history.problem
    alive = problem.names(~dying)
    lasting = alive if deepening is None else problem.names(~dying & ~deepening)
    below = problem.names(history.x.min(axis=0) < -1e-7 * history.peak)
    return Fate(
        kind,
        float(history.t[-1]),
        tuple(problem.embed(history.x[-1]).tolist()),
        extinct=tuple(name for name in problem.variables if name not in alive),
        fading=tuple(name for name in problem.variables if name not in lasting),
        negative=tuple(name for name in below if name in problem.signed),
        steps=len(history.t) - 1,
        **details,  # type: ignore[arg-type]
    )


def _deepening(history: History) -> Mask:
    """The variables that keep coming back from troughs that deepen by ever more, once one has passed 1e-200."""
    depths = np.zeros(history.problem.flow.size)
    for i in np.flatnonzero(history.problem.flow.logged):
        column = history.u[:, i] - np.log(history.peak[i])
        rises = np.flatnonzero((column[:-1] <= -7) & (column[1:] > -7))
        if len(rises) > 3:
            troughs = np.minimum.reduceat(column, rises)[:-1]
            depths[i] = -troughs[-1] * _geometric(-np.diff(troughs[-5:]))
    # Each variable with deep troughs must have shown the pattern, so that the answer does not depend on the leg.
    deep = (np.log(history.peak) - history.u.min(axis=0) > 460) & history.problem.flow.logged
    returning = history.u[len(history.u) // 2 :].max(axis=0) > np.log(history.peak) - 7
    return (depths > 0) & (depths.max() > 460) & (depths[deep & returning] > 0).all()


def _geometric(drops: Array) -> bool:
    """Near a cycle of saddles each drop is a fixed multiple of the last. On the way to a vast limit cycle it is not."""
    if drops.min() < 1:
        return False
    ratios = drops[1:] / drops[:-1]
    settled = np.ptp(ratios) < 0.005 * ratios.min() and len(ratios) > 2
    return bool(ratios.min() > 0.9999 and (settled or drops[-1] > 1e9))


def _declining(history: History, returns: Sequence[Return]) -> Mask:
    """The variables that have fallen steadily, by 40 orders of magnitude, while the others went on oscillating."""
    flow, edges = history.problem.flow, np.linspace(0.2, 1, 5) * history.t[-1]
    if sum(each.t > edges[-2] for each in returns) < 8:
        return np.zeros(flow.size, dtype=bool)
    tops = np.array([history.between(*edges[k : k + 2]).max(axis=0) for k in range(4)])
    drops = -np.diff(tops, axis=0)
    return flow.logged & (drops > 25).all(axis=0) & (drops[-1] > 0.9 * drops[0])
