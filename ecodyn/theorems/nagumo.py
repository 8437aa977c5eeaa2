"""Invariant regions."""

from __future__ import annotations

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import (
    FALSE,
    NEG,
    POS,
    TRUE,
    ZER,
    Formula,
    Literal,
    all_of,
    any_of,
    compare,
    flip,
    nonnegative,
    product_sign,
    vanish,
)
from ecodyn.algebra.term import ATOMS, ONE, Term, product, symbol
from ecodyn.decide.constraints import constraints
from ecodyn.decide.steps import require
from ecodyn.dynamics.field import Field
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.statements import Invariant


def stays_in_space(goal: Goal) -> Goal[Invariant]:
    return goal.about(Invariant(), "solutions stay in the state space")


def is_linear(field: Field, each: Term) -> bool:
    """Affine in the state."""
    moving = field.moving(each)
    return set(moving) <= set(field.variables) and not any(field.moving(each.partial(name)) for name in moving)


def closure(formula: Formula) -> Formula:
    """The formula with its strict inequalities made weak. It holds at every limit of points where the formula does."""
    return formula.map(lambda each: TRUE if each.signs == NEG | POS else Literal(each.factors, each.signs | ZER))


def require_no_jumps(field: Field, region: Formula) -> None:
    """A piecewise term may change its sign without passing through 0."""
    pieces = (ATOMS[name] for name in all_atoms(region.terms()) if ATOMS[name].function == "where")
    require(all(each.symbols.isdisjoint(field.variables) for each in pieces), "the region's functions may jump")


def barriers(region: Formula) -> list[tuple[Term, int]]:
    """Functions g, each with its signs (g > 0, g >= 0, g == 0 or g != 0), that the region is the intersection of."""
    require(all(isinstance(part, Literal) for part in region.conjuncts), "not an intersection")
    literals = [(product(each.factors), each.signs) for each in region.literals()]
    return [(-g, flip(signs)) if signs & (NEG | POS) == NEG else (g, signs) for g, signs in literals]


def moving_region(goal: Goal[Invariant]) -> Formula:
    """The region without the factors that have one sign throughout the state space, or conjuncts free of the state."""
    known = constraints(goal.domain & goal.field.space) or goal.known
    strict = {POS: ONE, NEG: -ONE}
    region = goal.statement.region.transform(lambda each: strict.get(known.signs(each), each))
    return all_of(part for part in region.conjuncts if not part.symbols.isdisjoint(goal.field.variables))


def unique_solutions(goal: Goal, region: Formula = TRUE) -> Goal:
    field = goal.field
    return goal.that((field.space & region & field.defined).implies(field.lipschitz), "the field is Lipschitz")


@theorem("Nagumo's theorem", Invariant, says=lambda goal, **_: "the field points inwards along the whole boundary")
def nagumo(goal: Goal[Invariant], *, rates: tuple[Term | None, ...]) -> list[Goal]:
    """A closed set is invariant under a Lipschitz field that nowhere points out of it. For constraints g >= 0 it is
    enough that dg/dt >= 0 where a linear g is 0, and dg/dt > 0 where any other is. A g that starts positive then falls
    at most exponentially, so strict constraints are kept too.
    """
    field = goal.field
    require_no_jumps(field, goal.statement.region)
    own = barriers(moving_region(goal))
    polyhedral = all(is_linear(field, g) for g, _ in own)
    require(len(rates) == len(own), "one rate for each constraint")
    closed = field.space & closure(goal.statement.region) & field.defined
    conserved = (field.space & field.defined).implies(vanish(*map(field.ddt, field.totals)))
    premises = [unique_solutions(goal, closure(goal.statement.region))]
    premises += [goal.that(conserved, "the totals are conserved")] if field.totals else []
    for name in field.signed:
        wall = (closed & vanish(symbol(name))).implies(nonnegative(field.rate(name)))
        premises.append(goal.that(wall, f"{name} does not fall where it is 0"))
    for (g, signs), rate in zip(own, rates, strict=True):
        linear, change = is_linear(field, g), field.ddt(g)
        weak = linear and (polyhedral or signs & ZER)
        require(linear or signs & (NEG | POS) == POS, "an equation must be linear")
        if signs & (NEG | POS) != POS:
            inward = (closed & vanish(g)).implies(vanish(change))
            require(signs == ZER, "a region cut by an inequation is not convex")
        elif rate is None:
            inward = (closed & vanish(g)).implies(smooth([g], field.variables) & compare(change, ">=" if weak else ">"))
        else:
            # The same at g = 0, but often easier to prove, since no variable has to be eliminated.
            require(linear, "the constraint must be linear")
            inward = (field.space & field.defined).implies(defined(rate) & nonnegative(change + rate * g))
        premises.append(goal.that(inward, "the field does not point out through this part of the boundary"))
    return premises


@theorem("A quantity that does not fall", Invariant)
def barrier(goal: Goal[Invariant]) -> list[Goal]:
    """The set g >= 0 is invariant if g does not fall where it is negative; g > 0 is if g never falls; and g == 0 and
    g != 0 are if g is conserved.
    """
    field, premises = goal.field, list[Goal]([stays_in_space(goal)])
    require(goal.statement.region != TRUE, "nothing to show")
    for g, signs in barriers(moving_region(goal)):
        where = field.space & field.defined
        kept = compare(field.ddt(g), ">=" if signs & (NEG | POS) == POS else "==")
        kept = compare(g, ">=") | kept if signs == ZER | POS else kept
        premises.append(
            goal.that(where.implies(smooth([g], field.variables) & kept), "the constraint's function does not fall")
        )
    return premises


@theorem("A union of invariant sets", Invariant)
def union(goal: Goal[Invariant]) -> list[Goal]:
    """A union of invariant sets is invariant."""
    parts = moving_region(goal).disjuncts
    require(len(parts) != 1, "not a union")
    return [goal.about(Invariant(part), "each part is invariant") for part in parts]


def exits(goal: Goal[Invariant]) -> Formula:
    """The states at which a solution is seen, by first derivatives, to leave the region or the state space."""
    field = goal.field
    inside = goal.statement.region & nonnegative(*map(symbol, field.signed))

    def shortly(formula: Formula, way: int) -> Formula:
        def literal(each: Literal) -> Formula:
            g, strict = product(each.factors), each.signs & ~ZER
            if not field.moving(g):
                return each
            moves = vanish(g) & product_sign((way * field.ddt(g),), strict) if strict else FALSE
            return smooth([g], field.variables) & (Literal(each.factors, strict) | moves if strict else FALSE)

        return formula.map(literal)

    continuous = field.defined & smooth(field.rates, field.variables, lipschitz=True, edges=field.signed)
    crossing = any_of([inside & shortly(~inside, 1), shortly(inside, -1) & ~inside & field.lipschitz])
    return all_of([crossing, continuous, vanish(*field.totals)])


@theorem("A point of exit", Invariant, holds=False)
def exit_point(goal: Goal[Invariant]) -> list[Goal]:
    """A set is not invariant if the field points out of it somewhere on its boundary."""
    return [some_state(goal, exits(goal), "the field points out of the region at this state")]
