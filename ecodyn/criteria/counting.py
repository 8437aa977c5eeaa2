"""Searches for existence, uniqueness and counts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, permutations

from ecodyn.algebra.formula import FALSE, TRUE, ZER, Formula, all_of, positive, vanish
from ecodyn.algebra.term import ONE, symbol
from ecodyn.criteria.logic import named_points
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.decide.branches import branches
from ecodyn.decide.satisfy import scattered, solutions
from ecodyn.theorems.counting import (
    copies,
    counting_condition,
    examples,
    fix_coordinate,
    no_more,
    partition,
    ranges,
    solve_exactly,
    squeeze,
)
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.statements import Count


def _needed(goal: Goal[Count]) -> int | None:
    """How many solutions are enough, if a lower bound shows the goal."""
    return next((least for least, most in ranges(goal) if most is None), None)


def _free(goal: Goal[Count]) -> frozenset[str]:
    return goal.statement.formula.symbols.difference(goal.statement.unknowns)


@criterion(Count, holds=None, rank=10)
def known_points(goal: Goal[Count], prover: Prover) -> Proof | None:
    """The point at which a counterexample was found, or an equilibrium that the hypotheses name."""
    unknowns = goal.statement.unknowns
    if _needed(goal) != 1:
        return None
    points = [tuple(prover.hint.get(name, ONE) for name in unknowns)] if prover.hint else []
    points += filter(all, named_points(goal, unknowns))
    spare = [name for name in sorted(goal.hypotheses.symbols - goal.statement.formula.symbols) if "." not in name]
    if len(spare) == len(unknowns) <= 4:
        points += [tuple(map(symbol, each)) for each in permutations(spare)]
    return next(filter(None, (prover.apply(goal, examples, points=(point,)) for point in points)), None)


@criterion(Count, holds=None, rank=20)
def absence(goal: Goal[Count], prover: Prover) -> Proof | None:
    return prover.apply(goal, no_more, most=0) if _free(goal) and ranges(goal) == [(0, 0)] else None


@criterion(Count, holds=None, rank=30)
def sampled_points(goal: Goal[Count], prover: Prover) -> Proof | None:
    """Solutions of a formula with few equations and no parameters are quicker to find than to count."""
    stated, needed = goal.statement, _needed(goal)
    if needed is None or needed > 3 or _free(goal):
        return None
    if sum(each.signs == ZER for each in stated.formula.literals()) >= len(stated.unknowns) and not prover.effort:
        return None
    found = islice(solutions(stated.formula, prover.effort, stated.unknowns), needed)
    return prover.apply(goal, examples, points=tuple(tuple(point[name] for name in stated.unknowns) for point in found))


@criterion(Count, holds=None, rank=40)
def by_solving(goal: Goal[Count], prover: Prover) -> Proof | None:
    return prover.apply(goal, solve_exactly)


@criterion(Count, holds=None, rank=35)
def given_coordinate(goal: Goal[Count], prover: Prover) -> Proof | None:
    """A symbol of the hypotheses that the formula lacks may be meant as a coordinate of the solution."""
    tied = (part for part in goal.hypotheses.conjuncts if any(each.signs == ZER for each in part.literals()))
    spare = all_of(tied).symbols - goal.statement.formula.symbols
    for name in sorted(each for each in spare if "." not in each)[:3] if _needed(goal) == 1 else ():
        for unknown in goal.statement.unknowns:
            arguments = {"unknown": unknown, "value": symbol(name)}
            if own := prover.apply(fix_coordinate.premises(goal, arguments)[0], solve_exactly):
                return Proof(fix_coordinate.name, arguments, (own,))
    return None


@criterion(Count, holds=None, rank=60, effort=1)
def by_bounds(goal: Goal[Count], prover: Prover) -> Proof | None:
    for least, most in ranges(goal):
        if least and most is not None:
            found = prover.apply(goal, squeeze, least=least, most=most)
        elif most is not None:
            found = prover.apply(goal, no_more, most=most) if most <= 2 else None
        else:
            continue
        if found:
            return found
    return None


@criterion(Count, rank=70, effort=1)
def face_by_face(goal: Goal[Count], prover: Prover) -> Proof | None:
    """The count is split by whether a variable is zero, in the proportion seen at one example."""
    stated, point = goal.statement, prover.example(goal)
    if point is None or not _free(goal):
        return None
    for name in stated.unknowns:
        part = vanish(symbol(name))
        if stated.formula & part not in (FALSE, stated.formula):
            found = branches((stated.formula & part).substitute(point), stated.unknowns)
            if all(branch.kind == "one" for branch in found):
                return prover.apply(goal, partition, part=part, number=len(found))
    return None


@lead(Count, holds=None, rank=10)
def counting_leads(goal: Goal[Count], prover: Prover) -> Iterator[Formula]:
    stated, needed = goal.statement, _needed(goal)
    if needed == 1:
        yield stated.formula
        return
    yield TRUE
    if not _free(goal):
        return
    if needed is not None and (prover.effort or needed == 2):
        # One solution too many is most often a second one inside.
        inner = replace(
            stated, formula=stated.formula & positive(*(symbol(n) for n in stated.unknowns if n in goal.field.signed))
        )
        yield copies(goal.about(inner), 2)
        if needed in (3, 4) and prover.effort:
            yield copies(goal.about(inner), 3)
    if prover.effort:
        names = sorted(goal.hypotheses.symbols | _free(goal))
        for point in islice(scattered(goal.hypotheses, names), 12 * prover.effort):
            if counting_condition(goal.substitute(point)) == TRUE:
                yield vanish(*(symbol(name) - point[name] for name in names))
    if prover.effort or len(stated.unknowns) <= 2:
        yield counting_condition(goal)
