"""Cycles born at a Hopf point."""

from __future__ import annotations

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import FALSE, ZER, Formula, Literal, all_of, nonzero
from ecodyn.algebra.matrices import Vector, charpoly, determinant, dot, solve_linear
from ecodyn.algebra.term import ZERO, Term, symbol
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import hurwitz_minor
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import CyclesNearby


def opened(formula: Formula, moving: tuple[str, ...]) -> Formula:
    """A stronger formula that, where it holds, also holds for nearby values of these symbols."""

    def strict(each: Literal) -> Formula:
        if each.symbols.isdisjoint(moving):
            return each
        return smooth(each.factors, moving) & Literal(each.factors, each.signs & ~ZER) if each.signs != ZER else FALSE

    return formula.map(strict)


def crossing_speed(goal: Goal[CyclesNearby], point: Vector) -> Term:
    """The derivative, along the branch of equilibria, of the Hurwitz minor that vanishes at an imaginary pair."""
    field, stated = goal.field.reduced, goal.statement
    put = Substitution(goal.field.at(point) | {stated.parameter: stated.value})
    matrix = tuple(tuple(map(put, row)) for row in field.jacobian)
    motion = solve_linear(matrix, [-put(derivative(rate, stated.parameter)) for rate in field.rates])
    require(motion is not None, "the equilibrium does not move smoothly")

    def along(each: Term) -> Term:
        return put(derivative(each, stated.parameter)) + dot(
            [put(derivative(each, x)) for x in field.variables], motion or ()
        )

    step = symbol("\0t")
    tangent = tuple(tuple(put(entry) + step * along(entry) for entry in row) for row in field.jacobian)
    return [*hurwitz_minor(charpoly(tangent), len(matrix) - 1).coefficients("\0t"), ZERO][1]


def _says(goal: Goal[CyclesNearby], **_: object) -> str:
    name = goal.statement.parameter
    return f"this state is a Hopf point as {name} varies, so there are cycles for values of {name} arbitrarily near"


@theorem("Hopf's theorem", CyclesNearby, says=_says)
def hopf_bifurcation(goal: Goal[CyclesNearby], *, start: Vector) -> list[Goal]:
    """If a simple pair of eigenvalues crosses the imaginary axis with non-zero speed, and no other is on the axis, then
    there are periodic orbits arbitrarily near the equilibrium, for values of the parameter arbitrarily near this one.
    """
    field, stated = goal.field, goal.statement
    require(not any(each.symbols for each in (*start, stated.value)), "not numbers")
    moving, values = (*field.variables, stated.parameter), field.at(start) | {stated.parameter: stated.value}
    matrix = tuple(tuple(map(Substitution(values), row)) for row in field.jacobian)
    positive = all_of(
        part for part in field.interior.conjuncts if not (isinstance(part, Literal) and part.signs == ZER)
    )
    around = opened(positive & field.defined & stated.region, moving) & smooth(field.rates, moving)
    pair = spectrum.simple_pair(charpoly(matrix)).sufficient & nonzero(determinant(matrix))
    return [
        goal.that(
            (field.rests(field.state) & around).substitute(values),
            "it is a positive equilibrium, and the hypotheses hold around it",
        ),
        goal.that(pair, "one simple pair is imaginary"),
        goal.that(nonzero(crossing_speed(goal, start)), "the pair crosses the axis"),
    ]
