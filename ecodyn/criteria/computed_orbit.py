"""The last resort: orbits computed at fixed values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ecodyn.algebra.floats import Samples
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, compare, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ZERO, Term, Undefined, symbol, term
from ecodyn.criteria.integrals import first_integrals
from ecodyn.criteria.logic import parameters
from ecodyn.criteria.obstructions import boundary_faces, equilibria_on
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.decide.satisfy import Point, scattered, solutions
from ecodyn.decide.turns import give_way
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.linear import Equilibrium
from ecodyn.theorems.computed_orbit import computed_limit, computed_motion, computed_orbit, in_box
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.linearisation import instability_condition
from ecodyn.theorems.logic import weaken
from ecodyn.theorems.statements import Bounded, Converges, GloballyStable, LimSup, NoCycles, Persistent, Unstable

if TYPE_CHECKING:
    from ecodyn.numerics.fate import Fate

_ORBIT_CLAIMS = (GloballyStable, Persistent, NoCycles, Bounded, LimSup)
# Steps for a first look at an orbit, and for one that is to decide a claim.
_GLANCE, _STEPS = 6000, 40_000


@lru_cache(maxsize=256)
def _fate(field: Field, start: Vector, confirm: bool, steps: int) -> Fate:
    from ecodyn.numerics.fate import fate

    return fate(field, start, confirm, steps)


def _is_numeric(goal: Goal) -> bool:
    return goal.symbols <= set(goal.field.variables)


def _rounded(values: Sequence[float], digits: int = 2) -> Vector:
    return tuple(term(Fraction(f"{value:.{digits}g}")) for value in values)


def _shown(values: Sequence[float]) -> str:
    return "(" + ", ".join(f"{value:.6g}" for value in values) + ")"


def describe(found: Fate) -> str:
    if found.point:
        return f"tends to {_shown(found.point)}"
    lost = (
        f", and {' and '.join(found.extinct)} {'dies' if len(found.extinct) == 1 else 'die'} out"
        if found.extinct
        else ""
    )
    if found.cycle:
        return f"{'is' if found.cycle.neutral else 'tends to'} a cycle of period {found.cycle.period:.4g}{lost}"
    if found.growing:
        return f"{'blows up' if found.kind == 'blow-up' else 'grows without bound'} in {' and '.join(found.growing)}"
    return (
        f"keeps oscillating{lost or ', with troughs of ' + ' and '.join(found.fading) + ' that deepen without bound'}"
    )


def _reach(point: Sequence[float], error: Sequence[float]) -> list[float]:
    return [10 * e + 1e-8 * abs(x) for x, e in zip(point, error, strict=True)]


def _settled(goal: Goal[Converges], found: Fate) -> tuple[Sequence[float], Sequence[float]] | None:
    """The limits of the claim's variables with their errors, if each has one."""
    if found.point and found.error:
        return found.point, _reach(found.point, found.error)
    if set(goal.statement.variables) <= set(found.extinct):
        return [0.0] * len(found.state), [0.0] * len(found.state)
    return None


def _boxes(goal: Goal, point: Sequence[float], error: Sequence[float]) -> Iterator[tuple[Vector, Vector]]:
    """The box of the error, and then the one exact equilibrium in it, which the limit must be."""
    ends = (tuple(term(Fraction(x + way * e)) for x, e in zip(point, error, strict=True)) for way in (-1, 1))
    yield next(ends), next(ends)
    field = goal.field
    present = tuple(name for name, x in zip(field.variables, point, strict=True) if x or name in field.real)
    near = [
        exact for exact, _ in equilibria_on(goal, present)
        if all(abs(approximate(a) - x) <= e for a, x, e in zip(exact, point, error, strict=True))
    ]  # fmt: skip
    if not near and any(rate.atoms for rate in field.rates):
        found = solutions(field.open_face(present) & field.rests(field.state), 0, field.variables)
        exact = (tuple(each[name] for name in field.variables) for each in islice(found, 6))
        near = [p for p in exact if all(abs(approximate(a) - x) <= e for a, x, e in zip(p, point, error, strict=True))]
    if len(near) == 1:
        yield near[0], near[0]


@criterion(Converges, holds=None, rank=50)
def follow(goal: Goal[Converges], prover: Prover) -> Proof | None:
    if not _is_numeric(goal):
        # The hypotheses may say no more than that the equilibrium exists.
        return prover.apply(goal, weaken, hypotheses=TRUE) if _is_numeric(replace(goal, hypotheses=TRUE)) else None
    stated = goal.statement
    for confirm in (False, True):
        found = _fate(goal.field, stated.start, confirm, _STEPS)
        if not _is_conclusive(goal, found) or (confirm and not found.confirmed):
            return None
        if limit := _settled(goal, found):
            proof = prover.first(
                goal, ((computed_limit, {"box": box, "seen": describe(found)}) for box in _boxes(goal, *limit))
            )
        elif not goal.holds and _keeps_moving(goal.field, found, stated.variables):
            proof = prover.apply(goal, computed_motion, seen=describe(found))
        else:
            return None
        if proof is None or confirm:
            return proof
    return None


def _keeps_moving(field: Field, found: Fate, names: Sequence[str]) -> bool:
    if found.cycle:
        swings = zip(field.variables, found.cycle.low, found.cycle.high, strict=True)
        return any(name in names and high - low > 1e-4 * abs(high) > 0 for name, low, high in swings)
    restless = set(found.fading) - set(found.extinct) if found.kind == "heteroclinic" else set(found.growing)
    return not restless.isdisjoint(names)


def _is_conclusive(goal: Goal, found: Fate) -> bool:
    """A trend is not enough: a species can fall for ages while the others spiral slowly to a state that it invades.

    So the orbit must have reached something. A cycle must clearly attract, or be explained by a conserved quantity.
    """
    if found.cycle and found.cycle.neutral:
        alive = [name for name in goal.field.variables if name not in found.extinct]
        return bool(first_integrals(replace(goal, field=goal.field.on(alive))))
    if found.cycle:
        return found.cycle.multiplier < 0.995
    return found.kind != "unsettled" and not _comes_back(goal, found)


def _comes_back(goal: Goal, found: Fate) -> bool:
    """Whether a species that seems to die out grows at the limit, at a rate too small for floats to see."""
    field = goal.field
    start = field.at(goal.statement.start) if isinstance(goal.statement, Converges) else dict.fromkeys(found.extinct, 1)
    lost = [name for name in found.extinct if start[name]]
    if not (lost and found.point and found.error) or found.singular:
        return False
    grows = any_of(positive(field.per_capita(name)) for name in lost)
    boxes = _boxes(goal, found.point, _reach(found.point, found.error))
    return any(Prover(0).shows(Goal(field, TRUE, None), in_box(goal, box).implies(grows)) for box in boxes)


def _contradicts(goal: Goal, found: Fate) -> bool:
    """Whether an orbit with this fate is a counterexample, with room to spare."""
    stated, field = goal.statement, goal.field
    if found.negative or not _departs(goal, found) or not _is_conclusive(goal, found):
        return False
    # Whether an isolated equilibrium of a rational field attracts is for the exact criteria to say.
    algebraic = found.point and not found.singular and not any(rate.atoms for rate in field.rates)
    return not (algebraic and isinstance(stated, Persistent | GloballyStable)) or bool(first_integrals(goal))


def _departs(goal: Goal, found: Fate) -> bool:
    """Whether this fate differs from the one stated."""
    stated, field = goal.statement, goal.field
    match stated:
        case Persistent(variables):
            return not set(variables).isdisjoint(found.fading)
        case Bounded(variables):
            return not set(variables).isdisjoint(found.growing)
        case NoCycles(within):
            return (
                found.cycle is not None
                and not found.fading
                and _box_inside(field, within, found.cycle.low, found.cycle.high)
            )
        case LimSup(function, bound):
            return _peak(field, function, found) > approximate(bound)
    target = [approximate(each) for each in stated.at.point]
    if found.point and found.error:
        gaps = zip(found.point, target, found.error, strict=True)
        return any(abs(x - t) > 100 * e + 1e-3 * max(abs(x), abs(t)) + 1e-9 for x, t, e in gaps)
    lost = any(t > 0 and name in found.fading for name, t in zip(field.variables, target, strict=True))
    return lost or _keeps_moving(field, found, field.variables)


def _suspect(goal: Goal, start: Vector) -> bool:
    """By a first look; and by a longer one if that leaves the orbit unsettled with a population near 0."""
    found = _fate(goal.field, start, False, _GLANCE)
    if found.kind == "unsettled" and min(map(abs, found.state)) < 1e-9 * max(map(abs, found.state)):
        found = _fate(goal.field, start, False, _STEPS)
    return _contradicts(goal, found)


def _peak(field: Field, function: Term, found: Fate) -> float:
    """A value that the function surely keeps reaching. A limit that is approached slowly is known only roughly."""
    state = found.point
    if found.cycle:
        state = found.cycle.high if function.is_generator and not function.atoms else found.cycle.point
    if not state:
        return -np.inf
    errors = 100 * np.diag(found.error or np.zeros(len(state)))
    states = np.array(state) + np.vstack([np.zeros(len(state)), errors, -errors])
    value, *nearby = Samples(dict(zip(field.variables, states.T, strict=True)), len(states)).value(function)
    return float(value - np.abs(np.subtract(nearby, value)).sum() - 1e-4 * abs(value) - 1e-9)


def _box_inside(field: Field, region: Formula, low: Sequence[float], high: Sequence[float]) -> bool:
    sides = zip(field.state, _rounded(low, 6), _rounded(high, 6), strict=True)
    box = all_of(compare(x, ">=", a - (b - a) / 1000) & compare(x, "<=", b + (b - a) / 1000) for x, a, b in sides)
    return region == TRUE or Prover(0).shows(Goal(field, TRUE, None), box.implies(region))


def _starts(goal: Goal, count: int) -> list[Vector]:
    """Next to each equilibrium, on the boundary too; and spread over several scales around the largest one."""
    field, random = goal.field, np.random.default_rng(0)
    faces = [field.variables, *reversed(list(boundary_faces(goal)))]
    points = np.array([[*map(approximate, p)] for face in faces[:8] for p, _ in equilibria_on(goal, face)]).reshape(
        -1, len(field.variables)
    )
    scale = np.abs(points).max(axis=0, initial=0)
    scale = np.where(scale > 0, scale, 1.0)
    signs = np.array([name in field.real for name in field.variables])
    near = [np.where(p != 0, p * random.uniform(0.8, 1.2, len(p)), scale / 1000) for p in points if p.any()]
    far = [
        scale * 10 ** random.uniform(-2, 0.7, len(scale)) * np.where(signs, random.choice([-1, 1], len(scale)), 1)
        for _ in range(count)
    ]
    starts = [_rounded(each.tolist()) for pair in zip([*near, *far], far, strict=False) for each in pair]
    return _allowed(goal, starts)[:count]


def _allowed(goal: Goal, starts: list[Vector]) -> list[Vector]:
    """Those of which the claim speaks, once they are moved onto the fixed totals."""
    field = goal.field
    try:
        starts = [
            tuple(field.eliminated.get(n, symbol(n)).replace(field.at(s)) for n in field.variables) for s in starts
        ]
    except Undefined:
        return []
    allowed = field.interior & field.defined & getattr(goal.statement, "within", TRUE)
    return [start for start in dict.fromkeys(starts) if allowed.substitute(field.at(start)) == TRUE]


@criterion(*_ORBIT_CLAIMS, holds=False, rank=90, effort=2)
def wandering(goal: Goal, prover: Prover) -> Proof | None:
    if not _is_numeric(goal):
        return None
    for start in _starts(goal, 16):
        give_way()
        if _suspect(goal, start):
            found = _fate(goal.field, start, True, _STEPS)
            if found.confirmed and _contradicts(goal, found):
                return prover.apply(goal, computed_orbit, start=start, seen=describe(found))
    return None


def _promising(goal: Goal) -> Iterator[Formula]:
    """Parameters with an equilibrium that is unstable within its face, where a cycle is likely; then any."""
    field = goal.field
    faces = [] if isinstance(goal.statement, NoCycles) else [*reversed(list(boundary_faces(goal)))]
    if not isinstance(goal.statement, Persistent):  # a cycle inside does persistence no harm
        faces.append(field.variables)
    for present in (each for each in faces if len(each) > 1):
        face = field.on(present)
        at = Equilibrium(tuple(symbol(f"{name}'b") for name in face.variables), frozenset(face.signed))
        yield at.conditions(face) & instability_condition(Goal(face, goal.hypotheses, Unstable(at)))
    yield TRUE


def _first_starts(goal: Goal, point: Point) -> list[Vector]:
    """Beside the unstable equilibrium that the sample was drawn for, if there is one."""
    values = [approximate(point.get(f"{name}'b", ZERO)) for name in goal.field.variables]
    beside = [1.1 * value or max(map(abs, values)) / 1000 for value in values]
    return (any(values) and _allowed(goal, [_rounded(beside)])) or _starts(goal, 3)


@lead(GloballyStable, Persistent, holds=False, rank=5, effort=2)
@lead(NoCycles, Bounded, LimSup, Converges, holds=False, rank=90, effort=2)
def orbit_leads(goal: Goal, prover: Prover) -> Iterator[Formula]:
    """Sampled parameters at which a first look at some orbits finds a counterexample."""
    names = sorted(goal.symbols.difference(goal.field.variables))
    if not parameters(goal):
        yield TRUE
        return
    regions = [scattered(formula & goal.hypotheses, names) for formula in _promising(goal)]
    # The regions take turns, since neighbouring samples of one tend to behave alike.
    for point in (point for region in regions * 3 for point in islice(region, 6)):
        own = goal.substitute(point)
        if isinstance(own.statement, Converges) or any(_suspect(own, start) for start in _first_starts(own, point)):
            yield vanish(*(symbol(name) - point[name] for name in names))
        else:
            yield FALSE  # nothing here, but the search for a proof may have its turn
