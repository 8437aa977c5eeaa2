"""Exact reasons why a cycle exists."""

from __future__ import annotations

from ecodyn.algebra.formula import TRUE, Formula, nonzero, positive, vanish
from ecodyn.algebra.matrices import Vector, determinant
from ecodyn.algebra.term import total
from ecodyn.decide.steps import require
from ecodyn.dynamics.linear import Equilibrium
from ecodyn.theorems.attractor import on_attractor
from ecodyn.theorems.global_stability import VOLTERRA, is_at, separable
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.statements import NoCycles, Persistent, Settles


def repels(goal: Goal) -> Formula:
    """At a state of a planar system: both eigenvalues of the Jacobian have positive real part."""
    matrix = goal.field.jacobian
    return goal.field.differentiable & positive(total(row[i] for i, row in enumerate(matrix)), determinant(matrix))


@theorem(
    "Poincaré–Bendixson",
    NoCycles,
    holds=False,
    says=lambda goal, **_: (
        "solutions are trapped inside the quadrant, and every equilibrium there repels, so there is a cycle"
    ),
)
def poincare_bendixson(goal: Goal[NoCycles], *, facts: Formula) -> list[Goal]:
    """A compact limit set in the plane that holds no equilibrium is a cycle; and no limit set but its own holds a
    repelling equilibrium.
    """
    field = goal.field
    require(len(field.reduced.variables) == 2, "the system is not planar")
    known = on_attractor(goal, facts)
    return [
        goal.about(Settles(field.interior, facts), "positive solutions settle where these facts hold"),
        goal.that(known.implies(field.interior & goal.statement.within), "that is away from the boundary"),
        goal.that((known & vanish(*field.rates)).implies(repels(goal)), "every equilibrium there repels"),
        some_state(goal, field.interior & field.defined & ~vanish(*field.rates), "some positive state moves"),
    ]


@theorem("Closed level curves", NoCycles, Persistent, holds=False)
def level_curves(goal: Goal, *, start: Vector, kinds: tuple[str, ...], weights: Vector) -> list[Goal]:
    """If a planar system conserves a positive definite function with convex sublevel sets, and has no other equilibrium
    than its minimum, every level curve is a cycle. With Volterra terms these come arbitrarily close to both axes.
    """
    field = goal.field
    require(len(field.variables) == 2 and not field.totals, "the system is not planar")
    require(getattr(goal.statement, "within", TRUE) == TRUE, "the cycles may leave the region")
    require(
        all(kind == VOLTERRA for kind, name in zip(kinds, field.variables, strict=True) if name in field.signed),
        "not Volterra terms",
    )
    goal.require_constant(*start, *weights)
    function, finite, proper = separable(field, Equilibrium(start), kinds, weights)
    moves = is_at(field, start) | nonzero(field.rates[0]) | nonzero(field.rates[1])
    return [
        goal.that(proper & finite.implies(field.lipschitz & moves), "the equilibrium is the only one"),
        goal.that(
            finite.implies(vanish(field.ddt(function))),
            "a conserved function makes every positive solution around this state a cycle",
        ),
    ]
