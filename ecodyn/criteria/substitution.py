"""Searches for a solution by substitution: a formula, a stated root, or a change of sign along a curve."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import TRUE, ZER, Formula, Literal, all_of, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.reals import approximate, sign
from ecodyn.algebra.term import ONE, ZERO, Term, Undefined, factor, polynomial, symbol
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.decide.satisfy import Point
from ecodyn.dynamics.triangular import Triangular, split, triangular
from ecodyn.theorems.counting import examples, ranges
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.intermediate_value import intermediate_value
from ecodyn.theorems.statements import Count

_MOST_UNKNOWNS = 6
_LARGEST = 60


def _asks_existence(goal: Goal[Count]) -> bool:
    stated = goal.statement
    symbolic = bool(stated.formula.symbols.difference(stated.unknowns))
    return symbolic and 0 < len(stated.unknowns) <= _MOST_UNKNOWNS and (1, None) in ranges(goal)


def _point(goal: Goal[Count], solution: Triangular) -> Vector:
    closed = solution.closed
    return tuple(closed.get(name, symbol(name)) for name in goal.statement.unknowns)


def curves(goal: Goal[Count]) -> list[Triangular]:
    """The ways to write all unknowns in terms of one, with one equation left for it. The shortest is first."""
    stated, found = goal.statement, []
    for unknown in stated.unknowns if len(stated.unknowns) <= _MOST_UNKNOWNS else ():
        own = triangular(stated.formula & goal.domain, stated.unknowns, unknown)
        if len(own) == 1 and own[0].free == (unknown,) and len(own[0].equations) == 1:
            found.append(own[0])
    return sorted(found, key=lambda each: each.size)


@criterion(Count, holds=None, rank=15)
def by_formula(goal: Goal[Count], prover: Prover) -> Proof | None:
    """Nested square roots, which `solve_exactly` multiplies out; and a symbol of the hypotheses as one coordinate."""
    if not _asks_existence(goal):
        return None
    stated = goal.statement
    points = [_point(goal, s) for s in triangular(stated.formula & goal.domain, stated.unknowns) if len(s.roots) > 1]
    equations = [part for part in goal.hypotheses.conjuncts if isinstance(part, Literal) and part.signs == ZER]
    spare = sorted(name for name in all_of(equations).symbols - stated.formula.symbols if "." not in name)
    for name in spare[:2]:
        points += [tuple(map(Substitution({c.free[0]: symbol(name)}), _point(goal, c))) for c in curves(goal)]
    return prover.first(goal, ((examples, {"points": (point,)}) for point in points))


@dataclass(frozen=True)
class Crossing:
    """Where `condition` holds, the curve lies in the state space between the ends, and its equation changes sign."""

    curve: Triangular
    low: Term
    high: Term | None
    condition: Formula


def crossings(goal: Goal[Count], sample: Point) -> Iterator[Crossing]:
    """Those that are there at these values of the parameters. An interval ends where the curve meets a face."""
    parts = split(goal.statement.formula & goal.domain, goal.statement.unknowns)
    at = Substitution(dict.fromkeys(goal.symbols.difference(goal.statement.unknowns), ONE) | sample)
    for curve in curves(goal) if parts else ():
        if parts and curve.size <= _LARGEST and not curve.roots and not curve.equations[0].atoms:
            try:
                yield from _crossings(goal, curve, parts[1].formula.substitute(curve.values), at)
            except Undefined:
                continue


def _crossings(goal: Goal[Count], curve: Triangular, signs: Formula, at: Substitution) -> Iterator[Crossing]:
    (name,), coefficients = curve.free, curve.equations[0].coefficients(curve.free[0])
    known = goal.known.add(positive(symbol(name))) or goal.known
    factors = (part for value in curve.values.values() if value for part, _ in factor(value)[1])
    changing = [part for part in dict.fromkeys(factors) if known.signs(part) & ZER]
    if any(part.degree(name) > 1 or part.atoms for part in changing):
        return
    roots = (-part.coefficients(name)[0] / part.partial(name) for part in changing if name in part.names)
    ends = sorted((end for end in roots if sign(at(end)) == 1), key=lambda end: approximate(at(end)))
    for low, high in pairwise([ZERO, *ends, None]):
        assert low is not None
        middle = {name: at(low) + 1 if high is None else at(low + high) / 2}
        values = [polynomial(coefficients, low), coefficients[-1] if high is None else polynomial(coefficients, high)]
        first, last = (sign(at(each)) or 0 for each in values)
        if first * last < 0 and signs.substitute(middle).transform(at) == TRUE:
            condition = positive(first * values[0], last * values[1], *([] if high is None else [high - low]))
            for part in changing:
                kept = (sign(at(part.replace(middle))) or 0) * part
                far = kept.partial(name) if high is None else kept.replace({name: high})
                condition &= nonnegative(kept.replace({name: low}), far) & ~vanish(kept.replace({name: low}), far)
            yield Crossing(curve, low, high, condition & nonnegative(low))


@criterion(Count, holds=None, rank=35)
def by_change_of_sign(goal: Goal[Count], prover: Prover) -> Proof | None:
    """Where no formula exists."""
    stated = goal.statement
    if not _asks_existence(goal) or not any(s.free for s in triangular(stated.formula & goal.domain, stated.unknowns)):
        return None
    sample = prover.example(goal)
    for each in crossings(goal, sample) if sample is not None else ():
        (unknown,), (equation,) = each.curve.free, each.curve.equations
        curve = {"point": _point(goal, each.curve), "coefficients": tuple(equation.coefficients(unknown))}
        if prover.shows(goal, each.condition) and (
            found := prover.apply(goal, intermediate_value, unknown=unknown, low=each.low, high=each.high, **curve)
        ):
            return found
    return None
