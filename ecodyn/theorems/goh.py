"""Global stability of Lotka–Volterra systems with dispersal."""

from __future__ import annotations

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import all_of, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, dot
from ecodyn.algebra.term import ZERO, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics.field import Field
from ecodyn.theorems.first_integral import positive_definite
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import is_linear
from ecodyn.theorems.statements import GloballyStable, Stable


def lotka_volterra(field: Field) -> tuple[Matrix, Matrix]:
    """A and M, where dx_i/dt = x_i (r_i + Σ A_ij x_j) + Σ M_ij x_j and M has a zero diagonal."""
    require(not field.real and not field.totals, "not on the orthant")
    interactions, moves = [], []
    for name in field.variables:
        arriving = Substitution({name: ZERO})(field.rate(name))
        growth = (field.rate(name) - arriving) / symbol(name)
        require(is_linear(field, growth) and is_linear(field, arriving), "not a Lotka–Volterra system")
        require(not arriving.replace(dict.fromkeys(field.variables, ZERO)), "a constant inflow")
        interactions.append(tuple(map(growth.partial, field.variables)))
        moves.append(tuple(map(arriving.partial, field.variables)))
    return tuple(interactions), tuple(moves)


@theorem(
    "Goh's theorem",
    GloballyStable,
    Stable,
    says=lambda goal, **_: (
        "the interaction matrix is diagonally stable, so a Volterra function falls along every positive solution"
    ),
)
def goh(goal: Goal, *, weights: Vector) -> list[Goal]:
    """Let dx_i/dt = x_i (r_i + Σ A_ij x_j) + Σ M_ij x_j with M >= 0 have a positive equilibrium x*. Let the weights
    w > 0 make the flows w_i M_ij x*_j balance at every i, and WA + AᵀW negative definite. Then dispersal adds nothing
    positive to the derivative of Σ w_i (x_i − x*_i log x_i), since 1 − t <= −log t, and the rest is negative
    away from x*, which is therefore globally stable.
    """
    field, at = goal.field, goal.statement.at
    goal.require_constant(*weights, *at.point)
    (a, m), size = lotka_volterra(field), range(len(field.variables))
    require(len(weights) == len(size), "one weight for each variable")
    balanced = vanish(
        *(weights[i] * dot(m[i], at.point) - at.point[i] * total(weights[j] * m[j][i] for j in size) for i in size)
    )
    form = tuple(tuple(-weights[i] * a[i][j] - weights[j] * a[j][i] for j in size) for i in size)
    signs = [defined(*weights), positive(*weights, *at.point), nonnegative(*(entry for row in m for entry in row))]
    return [
        goal.that(
            at.conditions(field) & field.space.implies(field.defined) & all_of(signs),
            "the equilibrium and the weights are positive",
        ),
        goal.that(balanced, "the weighted flows balance"),
        goal.that(positive_definite(form), "WA + AᵀW is negative definite"),
    ]
