"""Recurrence on a line and in a plane."""

from __future__ import annotations

from dataclasses import dataclass

from ecodyn.algebra.calculus import Substitution, all_atoms, derivative
from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import FALSE, NEG, POS, Formula, all_of, compare, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.matrices import Vector, determinant, dot
from ecodyn.algebra.term import ATOMS, Term, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics.field import Field
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import barriers, is_linear
from ecodyn.theorems.recurrence import narrowed, throughout
from ecodyn.theorems.statements import Recurrent

Values = tuple[tuple[str, Term], ...]


@dataclass(frozen=True)
class Subsystem:
    """Variables whose rates, on the orbits in a region, depend on no variable that moves but themselves."""

    field: Field  # other variables may stand in it as constants
    closed: Formula  # why that is so, at each state of the region


def subsystem(field: Field, names: tuple[str, ...], values: Values) -> Subsystem:
    """`values` gives variables that the region determines in terms of these."""
    require(len(set(names)) == len(names) and set(names) <= set(field.variables), "not variables")
    require(all(name in field.variables and name not in names for name, _ in values), "not other variables")
    put = Substitution(dict(values))
    rates = tuple(put(field.rate(name)) for name in names)
    still = [name for name in field.variables if name not in names and any(name in rate.symbols for rate in rates)]
    closed = vanish(*(symbol(name) - value for name, value in values)) & vanish(*map(field.rate, still))
    closed &= defined(*(value for _, value in values))
    return Subsystem(Field(names, rates, defined(*rates), field.real.intersection(names)), closed)


@theorem("One dimension", Recurrent)
def on_a_line(goal: Goal[Recurrent], *, name: str, values: Values) -> list[Goal]:
    """A solution of a single autonomous equation is monotone, so it recurs only by being constant."""
    line = subsystem(goal.field, (name,), values)
    return [
        throughout(goal, line.closed & line.field.lipschitz, f"{name} obeys an equation of its own"),
        narrowed(goal, vanish(goal.field.rate(name))),
    ]


def enclosed(names: tuple[str, ...]) -> Vector:
    """Symbols for the equilibrium inside a cycle."""
    return tuple(symbol(f"{name}'c") for name in names)


def scaled_divergence(plane: Field, factors: Vector, exponents: Vector) -> Term:
    """div(B f)/B for B = Π factor^exponent."""
    own = total(derivative(plane.rate(name), name) for name in plane.variables)
    return own + dot(exponents, [plane.ddt(each) / each for each in factors])


def encloses(plane: Field, domain: Formula) -> Formula:
    """The domain holds an equilibrium that is no saddle."""
    at = plane.at(enclosed(plane.variables))
    return (domain & vanish(*plane.rates) & nonnegative(determinant(plane.jacobian))).substitute(at)


def _says(goal: Goal, *, sign: int, **_: object) -> str:
    return (
        "a Dulac function excludes cycles"
        if sign
        else "a cycle would enclose an equilibrium that is no saddle, and there is none"
    )


@theorem("Bendixson–Dulac", Recurrent, says=_says)
def bendixson_dulac(
    goal: Goal[Recurrent],
    *,
    names: tuple[str, ...],
    values: Values,
    domain: Formula,
    factors: Vector,
    exponents: Vector,
    sign: int,
    centred: bool,
) -> list[Goal]:
    """In the plane a recurrent orbit is an equilibrium or a cycle (Poincaré–Bendixson). A cycle in a convex domain
    encloses an equilibrium that is no saddle, and div(B f) integrates to 0 over its inside. So there is no cycle if no
    such equilibrium exists, or if B = Π factor^exponent gives a divergence of one sign that is not identically zero.
    """
    require(len(names) == 2 and sign in (-1, 0, 1), "Dulac's criterion is planar")
    own = subsystem(goal.field, names, values)
    plane, centre = own.field, enclosed(names)
    require(goal.symbols.isdisjoint(each.names[0] for each in centre), "a reserved name")
    given = (*plane.rates, *domain.terms(), *factors, *exponents)
    require(
        all(each.symbols.isdisjoint(x.names[0] for x in centre) for each in (*plane.rates, *domain.terms())),
        "a reserved name",
    )
    require(
        all(is_linear(plane, g) and signs != NEG | POS for g, signs in barriers(domain)), "the domain is not convex"
    )
    require(all(each.symbols.isdisjoint(names) for each in exponents), "an exponent is not constant")
    # Other variables may be constants of the plane only if they do not move.
    still = [n for n in goal.field.variables if n not in names and any(n in each.symbols for each in given)]
    inside = encloses(plane, domain) if centred else all_of([])
    works = FALSE
    if sign:
        divergence = scaled_divergence(plane, factors, exponents)
        if any(not ATOMS[name].symbols.isdisjoint(names) for name in all_atoms([divergence])):
            proper = nonzero(divergence)
        else:
            proper = ~vanish(*divergence.numerator.collect(names).values())
        multiplier = defined(*exponents) & smooth(factors, names) & positive(*factors)
        works = domain.implies(multiplier & compare(sign * divergence, ">=") & proper)
    return [
        throughout(
            goal, own.closed & domain & vanish(*map(goal.field.rate, still)), "the two variables form a planar system"
        ),
        goal.that(domain.implies(plane.regular()), "it is smooth in a convex domain"),
        goal.that(inside.implies(works), _says(goal, sign=sign)),
        narrowed(goal, vanish(*map(goal.field.rate, names))),
    ]
