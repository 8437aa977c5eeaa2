"""Searches for bounds in the long run, and for their failure."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ecodyn.algebra.calculus import all_atoms, substitute
from ecodyn.algebra.formula import POS, TRUE, Formula, all_of, compare, vanish
from ecodyn.algebra.term import ATOMS, ONE, ZERO, Term, symbol, term
from ecodyn.criteria.attractor import Attractor
from ecodyn.criteria.logic import parameters
from ecodyn.criteria.nagumo import likely_rates
from ecodyn.criteria.obstructions import equilibria_on
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.theorems.comparison import (
    attractor_bound,
    constant_excess,
    escape,
    excess,
    linear_comparison,
    shrinking_boxes,
)
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.statements import Bounded, LimSup


def _rates(goal: Goal[LimSup]) -> list[Term]:
    stated = goal.statement
    change = goal.field.ddt(stated.function)
    least = [symbol(name) for name in all_atoms([stated.bound]) if ATOMS[name].function == "min"]
    own = [each for each in parameters(goal) if each.symbols <= change.symbols and goal.known.signs(each) == POS]
    return list(dict.fromkeys([*least, *likely_rates(goal, stated.bound), *own, ONE]))


@criterion(LimSup)
def limsup(goal: Goal[LimSup], prover: Prover) -> Proof | None:
    stated, field = goal.statement, goal.field
    for confined in (True, False):
        for rate in _rates(goal)[: 4 + 8 * prover.effort]:
            for throughout in (True, False) if stated.bound.size > 3 else (False,):
                if found := prover.apply(goal, linear_comparison, rate=rate, throughout=throughout, confined=confined):
                    return found
        if confined and (attractor := Attractor.of(goal, prover, field.space & field.defined)):
            for _ in range(2):
                attractor.at_most(stated.function - stated.bound)
                if found := prover.apply(goal, attractor_bound, attractor.proof, facts=attractor.facts):
                    return found
                attractor.bound()
                attractor.extinguish(field.signed)
                if stated.function.is_generator and len(field.signed) > 1:
                    attractor.at_most(*(symbol(name) - stated.bound for name in field.signed))
            return None
    return None


@criterion(LimSup, holds=False)
def exceeded(goal: Goal[LimSup], prover: Prover) -> Proof | None:
    return prover.apply(goal, constant_excess)


@lead(LimSup, holds=False)
def excess_lead(goal: Goal[LimSup], prover: Prover) -> Iterator[Formula]:
    yield excess(goal) & goal.field.interior
    yield excess(goal)


@criterion(Bounded, rank=60)
def mutualists(goal: Goal[Bounded], prover: Prover) -> Proof | None:
    """Species that help each other are bounded by multiples of their equilibrium, where they have one."""
    points = equilibria_on(goal, goal.field.variables) if len(goal.field.variables) <= 3 or not parameters(goal) else ()
    return prover.first(goal, ((shrinking_boxes, {"corner": tuple(2 * x for x in point)}) for point, _ in points))


def _corners(goal: Goal) -> Iterator[tuple[tuple[str, ...], Formula]]:
    """Invariant faces of one or two variables."""
    field = goal.field
    for present in (each for size in (1, 2) for each in combinations(field.variables, size)):
        if field.is_invariant(present):
            yield present, vanish(*(symbol(name) for name in field.variables if name not in present))


@criterion(Bounded, holds=False)
def unbounded(goal: Goal[Bounded], prover: Prover) -> Proof | None:
    """Along an invariant axis, or in the corner beyond a point of an invariant plane."""
    field = goal.field
    for present, face in _corners(goal):
        for name in (each for each in present if each in goal.statement.variables):
            for level in (ONE, term(1000)):
                corner = {each: level if each in present else ZERO for each in field.variables}
                region = face & all_of(compare(symbol(each), ">=", level) for each in present)
                speed = substitute(field.rate(name), corner) / 2
                if goal.known.signs(speed) & POS and (
                    found := prover.apply(goal, escape, name=name, region=region, speed=speed)
                ):
                    return found
    return None


@lead(Bounded, holds=False)
def growth_lead(goal: Goal[Bounded], prover: Prover) -> Iterator[Formula]:
    """Parameters at which all the variables of a face still grow far out."""
    field = goal.field
    for present, face in (*_corners(goal), (field.variables, TRUE)):
        far = all_of(compare(symbol(name), ">", 10**9) & compare(field.rate(name), ">") for name in present)
        if not set(present).isdisjoint(goal.statement.variables):
            yield face & far & field.space
