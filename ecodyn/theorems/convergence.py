"""Where one solution goes, by exact arguments."""

from __future__ import annotations

from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import any_of, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import symbol
from ecodyn.decide.steps import require
from ecodyn.dynamics.linear import Equilibrium
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import stays_in_space
from ecodyn.theorems.statements import Converges, GloballyStable


@theorem("Global stability", Converges)
def by_global_stability(goal: Goal[Converges], *, present: tuple[str, ...], limit: Vector) -> list[Goal]:
    """A solution that starts positive on an invariant face tends to the equilibrium that is globally stable there."""
    field, stated = goal.field, goal.statement
    require(field.is_invariant(present), "not an invariant face")
    goal.require_constant(*limit)
    face, values = field.on(present), field.at(limit)
    absent = vanish(
        *(each[name] for each in (values, field.at(stated.start)) for name in field.variables if name not in present)
    )
    starts = face.interior.substitute(field.at(stated.start)) & (field.space & field.defined).implies(field.lipschitz)
    at = Equilibrium(limit, frozenset(name for name in face.signed if values[name])).on(field, face.variables)
    return [
        goal.that(
            defined(*limit) & absent & starts & stated.target.substitute(values),
            "the start is positive, and the limit as stated",
        ),
        goal.about(GloballyStable(at), "the equilibrium is globally stable", on=face),
    ]


@theorem("No such limit", Converges, holds=False)
def no_such_limit(goal: Goal[Converges]) -> list[Goal]:
    """The limit of a solution, where the field is continuous, is an equilibrium; and it is not one at which a species
    that was present at the start is absent and has a positive per-capita growth rate.
    """
    field, stated = goal.field, goal.statement
    require(stated.variables == field.variables, "not all variables have a limit")
    invaders = [
        name for name, value in field.at(stated.start).items()
        if (value.rational or 0) > 0 and field.stays_absent(name)
    ]  # fmt: skip
    invaded = any_of(
        vanish(symbol(name)) & smooth([field.per_capita(name)], field.variables) & positive(field.per_capita(name))
        for name in invaders
    )
    unique = (field.space & field.defined).implies(field.lipschitz)
    return [
        stays_in_space(goal),
        goal.that(unique & field.space.substitute(field.at(stated.start)), "solutions are unique"),
        goal.that(
            (stated.target & field.space).implies(field.lipschitz & (~vanish(*field.rates) | invaded)),
            "the stated limit is no equilibrium, or one that a species of the start invades",
        ),
    ]
