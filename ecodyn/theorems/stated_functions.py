"""Checks of a Lyapunov function or a Dulac multiplier that a claim states."""

from __future__ import annotations

from ecodyn.algebra.calculus import Substitution, all_atoms, derivative
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import (
    FALSE,
    TRUE,
    ZER,
    Formula,
    Literal,
    all_of,
    any_of,
    compare,
    nonzero,
    positive,
    vanish,
)
from ecodyn.algebra.term import ATOMS, Term, Undefined, symbol, term
from ecodyn.decide.steps import require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.statements import Count, Dulac, Lyapunov


def elsewhere(goal: Goal[Lyapunov]) -> Formula:
    """The positive states of the region, other than the equilibrium, at which the field has a value."""
    field, stated = goal.field, goal.statement
    apart = any_of(nonzero(x - value) for x, value in zip(field.state, stated.at.point, strict=True))
    return all_of([field.interior, stated.within, field.defined, apart])


def vanishes_at_equilibrium(goal: Goal[Lyapunov]) -> Formula:
    there = goal.field.at(goal.statement.at.point)
    return (goal.statement.defined & vanish(goal.statement.function)).substitute(there)


def _has_value_at_equilibrium(goal: Goal[Lyapunov]) -> Formula:
    return goal.statement.defined.substitute(goal.field.at(goal.statement.at.point))


def lyapunov_failures(goal: Goal[Lyapunov]) -> list[tuple[Formula, str]]:
    """Each way in which the function can fail, as a formula in the state."""
    field, stated = goal.field, goal.statement
    function, region = stated.function, elsewhere(goal)
    regular = stated.defined & smooth([function], field.variables)
    return [
        (region & regular & positive(field.ddt(function)), "dV/dt is positive at some state"),
        (region & stated.defined & compare(function, "<="), "V is not positive at some other state"),
        (_has_value_at_equilibrium(goal) & ~vanishes_at_equilibrium(goal), "V is not zero at the equilibrium"),
        (region & ~stated.defined, "V has no value at some positive state"),
    ]


@theorem(
    "Lyapunov's conditions", Lyapunov, says=lambda goal, **_: "V is positive definite, and dV/dt is nowhere positive"
)
def lyapunov_conditions(goal: Goal[Lyapunov], *, by_slopes: bool) -> list[Goal]:
    """V is zero at the equilibrium and positive elsewhere, and dV/dt is nowhere positive. V is positive if each of its
    partial derivatives has the sign of x − x*.
    """
    field, stated = goal.field, goal.statement
    function, region = stated.function, elsewhere(goal)
    lipschitz = stated.defined & smooth([function], field.variables, lipschitz=True)
    if by_slopes:
        # V then falls along the segment to the equilibrium, and is continuous at its end.
        slopes = zip(field.variables, stated.at.point, strict=True)
        rising = all_of(
            nonzero(symbol(n) - x).implies(positive(derivative(function, n) * (symbol(n) - x))) for n, x in slopes
        )
        regular = smooth([function], field.variables)
        above = field.interior.implies(stated.defined & regular & rising) & regular.substitute(
            field.at(stated.at.point)
        )
    else:
        above = region.implies(positive(function))
    decreasing = (field.interior & stated.within & field.defined).implies(
        lipschitz & compare(field.ddt(function), "<=")
    )
    return [
        goal.that(stated.at.conditions(field) & vanishes_at_equilibrium(goal), "V is zero at the equilibrium"),
        goal.that(decreasing, "dV/dt is nowhere positive"),
        goal.that(above, "V is positive elsewhere"),
    ]


@theorem("A failure of Lyapunov's conditions", Lyapunov, holds=False)
def lyapunov_failure(goal: Goal[Lyapunov], *, way: int) -> list[Goal]:
    """One of the conditions on V fails at one state."""
    return [some_state(goal, *lyapunov_failures(goal)[way])]


def _weighted(goal: Goal[Dulac]) -> tuple[Term, Formula, Formula]:
    """The divergence, the region, and where the former is the true one."""
    field, stated = goal.field, goal.statement
    regular = stated.defined & field.regular() & smooth([stated.multiplier], field.variables)
    return field.divergence(stated.multiplier), field.interior & stated.within, regular


def _vanishes_identically(goal: Goal[Dulac], divergence: Term) -> Formula:
    return vanish(*divergence.numerator.collect(goal.field.moving(divergence)).values())


def sign_change(goal: Goal[Dulac]) -> tuple[tuple[str, ...], Formula]:
    """Two states at which the divergence has opposite signs."""
    divergence, region, regular = _weighted(goal)
    other = {name: symbol(f"{name}'") for name in goal.field.variables}
    require(goal.symbols.isdisjoint(each.names[0] for each in other.values()), "a reserved name")
    formula = region & regular & positive(divergence) & (region & regular & positive(-divergence)).substitute(other)
    return (*other, *(each.names[0] for each in other.values())), formula


@theorem(
    "The sign of the weighted divergence",
    Dulac,
    says=lambda goal, **_: "the divergence has one sign, and is not identically zero",
)
def divergence_sign(goal: Goal[Dulac], *, sign: int) -> list[Goal]:
    """The system is planar, and div(B f) takes no two opposite signs. It is analytic and not identically zero, so its
    zeros are a null set.
    """
    field = goal.field
    require(len(field.reduced.variables) == 2 and sign in (-1, 0, 1), "the system is not planar")
    divergence, region, regular = _weighted(goal)
    one_sign = region.implies(compare(sign * divergence, ">=")) if sign else ~sign_change(goal)[1]
    if any(not ATOMS[name].symbols.isdisjoint(field.variables) for name in all_atoms([divergence])):
        somewhere = region.implies(nonzero(divergence))
        if goal.statement.within == TRUE and not field.totals:
            somewhere = any_of(_nonzero_at(goal, divergence, point) for point in ((1, 1), (1, 2), (3, 1)))
    else:
        somewhere = ~_vanishes_identically(goal, divergence)
    return [
        goal.that(region.implies(regular), "B and the field are smooth"),
        goal.that(one_sign, "the divergence has one sign"),
        goal.that(somewhere, "it is not identically zero"),
    ]


def _nonzero_at(goal: Goal, divergence: Term, point: tuple[int, int]) -> Formula:
    try:
        return nonzero(Substitution(goal.field.at([term(x) for x in point]))(divergence))
    except Undefined:
        return FALSE


def null_divergence(goal: Goal[Dulac]) -> Formula:
    """The divergence is identically zero."""
    return _vanishes_identically(goal, _weighted(goal)[0])


def _fault(goal: Goal[Dulac], *, way: str) -> str:
    planar = f"Dulac's criterion is planar, and the system has {len(goal.field.reduced.variables)} variables"
    return {"dimension": planar, "signs": "the divergence takes both signs"}.get(
        way, "the divergence is identically zero"
    )


@theorem("A failure of Dulac's conditions", Dulac, holds=False, says=_fault)
def dulac_failure(goal: Goal[Dulac], *, way: str) -> list[Goal]:
    """Dulac's criterion is planar, and needs a divergence of one sign that is zero at most on a null set."""
    if way == "dimension":
        require(len(goal.field.reduced.variables) != 2, "the system is planar")
        return []
    if way == "signs":
        return [goal.about(Count(*sign_change(goal), ">=", 1), "the divergence takes both signs")]
    # Strict inequalities between smooth terms hold on an open set, which is not null.
    within = goal.statement.within
    opened = within.map(lambda each: Literal(each.factors, each.signs & ~ZER) if each.signs != ZER else FALSE)
    strict = goal.field.interior & opened & smooth(within.terms(), goal.field.variables) & _weighted(goal)[2]
    return [
        goal.that(null_divergence(goal), "the divergence is identically zero"),
        some_state(goal, strict, "the region is not null"),
    ]
