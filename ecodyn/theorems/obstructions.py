"""Exact reasons why an equilibrium is not globally stable, or a system not persistent."""

from __future__ import annotations

from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import TRUE, Formula, all_of, any_of, compare, nonzero, positive, vanish
from ecodyn.algebra.matrices import Vector, submatrix
from ecodyn.algebra.term import symbol
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import Equilibrium, characteristic_factors, jacobian_at
from ecodyn.theorems.global_stability import is_at
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.nagumo import stays_in_space
from ecodyn.theorems.statements import Count, GloballyStable, NoCycles, Persistent, Settles, Stable


@theorem("A target that is not stable", GloballyStable, holds=False)
def unstable_target(goal: Goal[GloballyStable]) -> list[Goal]:
    """Global stability includes local stability."""
    return [goal.about(Stable(goal.statement.at), "it is not even locally stable", holds=False)]


def rivals(goal: Goal[GloballyStable]) -> Formula:
    field = goal.field
    return field.rests(field.state) & field.interior & goal.statement.within & ~is_at(field, goal.statement.at.point)


@theorem("A second equilibrium", GloballyStable, holds=False)
def second_equilibrium(goal: Goal[GloballyStable]) -> list[Goal]:
    """Another positive equilibrium is a positive solution that stays where it is."""
    return [some_state(goal, rivals(goal), "this state is another positive equilibrium")]


@theorem("A cycle", GloballyStable, holds=False)
def rival_cycle(goal: Goal[GloballyStable]) -> list[Goal]:
    """A positive periodic orbit tends to no equilibrium."""
    return [goal.about(NoCycles(goal.statement.within), "there is a positive periodic orbit", holds=False)]


def _misses(goal: Goal, point: Vector) -> Formula:
    """A positive solution that tends to this point contradicts the goal's statement."""
    if isinstance(goal.statement, Persistent):
        return any_of(vanish(goal.field.at(point)[name]) for name in goal.statement.variables)
    require(goal.statement.within == TRUE, "the solution may start outside the region")
    return any_of(nonzero(a - b) for a, b in zip(point, goal.statement.at.point, strict=True))


def resists(goal: Goal, point: Vector) -> Formula:
    """The point is an equilibrium on an invariant face, and all eigenvalues across the face are stable."""
    field = goal.field
    absent = [i for i, name in enumerate(field.variables) if name in field.signed and not point[i]]
    present = [name for i, name in enumerate(field.variables) if i not in absent]
    require(absent and field.is_invariant(present), "not on an invariant face")
    at = Equilibrium(point, frozenset(present).intersection(field.signed))
    require(not field.eliminated.keys() & {field.variables[i] for i in absent}, "the reduced system has no such face")
    rows = [field.reduced.variables.index(field.variables[i]) for i in absent]
    across = map(spectrum.hurwitz, characteristic_factors(submatrix(jacobian_at(field, at), rows)))
    regular = field.differentiable.substitute(field.at(point))
    return all_of([defined(*point), at.conditions(field), regular, *across, _misses(goal, point)])


@theorem("A boundary state that resists invasion", GloballyStable, Persistent, holds=False)
def uninvadable(goal: Goal, *, start: Vector) -> list[Goal]:
    """If all eigenvalues across an invariant face are stable at an equilibrium, its stable manifold has positive
    states in it, and the solutions from those tend to the face.
    """
    goal.require_constant(*start)
    return [
        stays_in_space(goal),
        goal.that(resists(goal, start), "some positive solutions tend to this boundary equilibrium"),
    ]


@theorem("A second attractor", GloballyStable, Persistent, holds=False)
def second_attractor(goal: Goal, *, start: Vector) -> list[Goal]:
    """An asymptotically stable equilibrium attracts the positive solutions that start near it."""
    goal.require_constant(*start)
    return [
        some_state(goal, goal.field.interior, "there are positive states"),
        goal.that(defined(*start) & _misses(goal, start), "it is the wrong limit"),
        goal.about(
            Stable(Equilibrium(start)),
            "this equilibrium is stable too"
            if isinstance(goal.statement, GloballyStable)
            else "this boundary equilibrium is stable",
        ),
    ]


@theorem("No positive equilibrium", Persistent, holds=False)
def no_interior_equilibrium(goal: Goal[Persistent]) -> list[Goal]:
    """A dissipative system in which all variables persist uniformly has a positive equilibrium."""
    field = goal.field
    require(set(field.signed) <= set(goal.statement.variables), "not all variables")
    return [
        some_state(goal, field.interior, "there are positive states"),
        goal.about(Settles(field.interior), "the system is dissipative"),
        goal.that(~(field.interior & field.rests(field.state)), "there is no positive equilibrium"),
    ]


@theorem("Equilibria near the boundary", Persistent, holds=False)
def fringe_equilibria(goal: Goal[Persistent], *, name: str) -> list[Goal]:
    """No δ > 0 is below a variable on all positive solutions if positive equilibria come arbitrarily close to its 0."""
    field, delta = goal.field, symbol("δ'")
    require(name in goal.statement.variables and delta.names[0] not in goal.symbols, "not one of the variables")
    near = field.interior & field.rests(field.state) & compare(symbol(name), "<", delta)
    return [
        goal.assuming(positive(delta)).about(
            Count(field.variables, near, ">=", 1), "positive equilibria come arbitrarily close to the boundary"
        )
    ]
