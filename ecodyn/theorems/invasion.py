"""Uniform persistence: a part of the boundary repels if all that recurs in it can be invaded."""

from __future__ import annotations

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import FALSE, Formula, any_of, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, blocks, charpoly, dot
from ecodyn.algebra.term import ZERO, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics.field import Field
from ecodyn.theorems.attractor import on_attractor, refine
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Persistent, Recurrent, Settles


@theorem("An average Lyapunov function", Settles)
def average_lyapunov(goal: Goal[Settles], *, before: Formula, factors: Vector, weights: Vector) -> list[Goal]:
    """Let P = Π P_k^(p_k) with p_k > 0, and dP_k/dt = g_k P_k with continuous g_k. If Σ p_k g_k has a positive average
    along every recurrent orbit on which P is 0, then P stays uniformly away from 0 (Hutson). Cycles in that part of the
    boundary are such orbits, and so are the equilibria of a heteroclinic cycle, for which one p must serve.
    """
    field, known = goal.field, on_attractor(goal, before)
    goal.require_constant(*weights)
    require(factors, "no factor")
    growth = [field.ddt(each) / each for each in factors]
    regular = smooth(factors, field.variables) & smooth(growth, field.variables, lipschitz=True, edges=field.signed)
    # Along whole solutions, so that no factor reaches 0 in finite time.
    sound = goal.statement.starts.implies(positive(*factors)) & (field.space & field.lipschitz).implies(regular)
    boundary = known & nonnegative(*factors) & any_of(map(vanish, factors))
    return refine(
        goal,
        before,
        positive(*factors),
        goal.that(defined(*weights) & positive(*weights) & sound, "the per-capita growth rates are continuous"),
        goal.about(Recurrent(boundary, FALSE, dot(weights, growth)), "all that recurs in the boundary is invaded"),
    )


def invasion_matrix(field: Field, names: tuple[str, ...]) -> Matrix:
    """The linearised growth of these variables where all of them are 0."""
    absent = Substitution(dict.fromkeys(names, ZERO))
    return tuple(tuple(absent(derivative(field.rate(row), column)) for column in names) for row in names)


@theorem("Invasion by a group of compartments", Settles)
def group_invasion(goal: Goal[Settles], *, before: Formula, names: tuple[str, ...]) -> list[Goal]:
    """Let some variables stay 0 once all of them are. If only equilibria recur there, and at each the group's
    linearisation is irreducible, has no negative entry off its diagonal and has a positive eigenvalue, then the group's
    total stays uniformly away from 0.
    """
    field, known = goal.field, on_attractor(goal, before)
    require(set(names) <= set(field.signed) and len(set(names)) == len(names) > 1, "not a group of variables")
    require(field.stays_absent(*names), "the group does not stay at 0")
    matrix, size = invasion_matrix(field, names), total(map(symbol, names))
    require(len(blocks(matrix)) == 1, "the group is reducible")
    links = positive(*(entry for i, row in enumerate(matrix) for j, entry in enumerate(row) if i != j and entry))
    grows = any_of(positive(-coefficient) for coefficient in charpoly(matrix))
    face = known & vanish(*map(symbol, names))
    return refine(
        goal,
        before,
        positive(size),
        goal.that(
            goal.statement.starts.implies(positive(size)) & face.implies(field.differentiable),
            "the field is smooth there",
        ),
        goal.about(
            Recurrent(face, vanish(*field.rates) & links & grows), "only equilibria recur there, and each is invaded"
        ),
    )


@theorem(
    "Uniform persistence",
    Persistent,
    says=lambda goal, **_: "solutions are bounded, and all that recurs in the boundary is invaded",
)
def persistence(goal: Goal[Persistent], *, facts: Formula) -> list[Goal]:
    """A variable that is positive throughout a compact set that holds all limit sets is uniformly persistent."""
    present = positive(*map(symbol, goal.statement.variables))
    return [
        goal.about(Settles(goal.field.interior, facts), "positive solutions settle where these facts hold"),
        goal.that(on_attractor(goal, facts).implies(present), "the variables are positive there"),
    ]
