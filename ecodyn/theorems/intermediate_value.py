"""A solution between two points at which a polynomial has opposite signs."""

from __future__ import annotations

from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import NEG, TRUE, positive, product_sign, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term, polynomial, symbol
from ecodyn.decide.steps import require
from ecodyn.theorems.counting import ranges
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Count


@theorem("The intermediate value theorem", Count, holds=None)
def intermediate_value(
    goal: Goal[Count], *, unknown: str, point: Vector, coefficients: Vector, low: Term, high: Term | None
) -> list[Goal]:
    """The other unknowns are written in terms of one, for which a polynomial equation is left. The polynomial changes
    sign across an interval, so it has a root inside; and each root inside gives a solution.
    """
    stated, x = goal.statement, symbol(unknown)
    constants = (*coefficients, low, *([] if high is None else [high]))
    require(any(least <= 1 and most is None for least, most in ranges(goal)), "more than one solution is needed")
    require(unknown in stated.unknowns and len(point) == len(stated.unknowns) and bool(coefficients), "not a curve")
    require(all(each.symbols.isdisjoint(stated.unknowns) for each in constants), "an argument is not constant")
    require(goal.hypotheses.symbols.isdisjoint(stated.unknowns), "the hypotheses mention an unknown")
    # Without an upper end, the leading coefficient gives the sign far out.
    ends = [polynomial(coefficients, low), coefficients[-1] if high is None else polynomial(coefficients, high)]
    crosses = defined(*constants) & product_sign(ends, NEG) & (TRUE if high is None else positive(high - low))
    inside = positive(x - low) & (TRUE if high is None else positive(high - x)) & vanish(polynomial(coefficients, x))
    solves = defined(*point) & stated.formula.substitute(dict(zip(stated.unknowns, point, strict=True)))
    return [
        goal.that(inside.implies(solves), "each root in the interval gives a solution"),
        goal.that(crosses, "the polynomial changes sign across the interval"),
    ]
