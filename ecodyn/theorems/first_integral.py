"""Stability from a conserved or decreasing quantity, and from an invariant face."""

from __future__ import annotations

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import Formula, all_of, any_of, compare, nonzero, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, determinant, submatrix
from ecodyn.algebra.term import Term
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import characteristic_factors
from ecodyn.theorems.centre_manifold import keeps_signs
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.linearisation import asks_attraction, jacobian, regular_equilibrium
from ecodyn.theorems.statements import Stable, Unstable


def gradient_and_hessian(goal: Goal, function: Term) -> tuple[Vector, Matrix]:
    """At the equilibrium, in the variables of the reduced system."""
    names, put = goal.field.reduced.variables, Substitution(goal.field.at(goal.statement.at.point))
    gradient = [derivative(Substitution(goal.field.eliminated)(function), name) for name in names]
    return tuple(map(put, gradient)), tuple(tuple(put(derivative(each, name)) for name in names) for each in gradient)


def positive_definite(matrix: Matrix) -> Formula:
    """Sylvester's criterion, for a symmetric matrix."""
    return positive(*(determinant(submatrix(matrix, range(k + 1))) for k in range(len(matrix))))


@theorem("A first integral", Stable, Unstable, holds=False)
def first_integral(goal: Goal, *, function: Term) -> list[Goal]:
    """If a function that is not constant near an equilibrium is conserved, the equilibrium does not attract. If a
    function with a strict minimum there does not increase, the equilibrium is Lyapunov stable.
    """
    field, conserved = goal.field, isinstance(goal.statement, Stable)
    regular = smooth([function], field.variables)
    gradient, hessian = gradient_and_hessian(goal, function)
    if conserved:
        shape = any_of(nonzero(each) for each in (*gradient, *(entry for row in hessian for entry in row)))
    else:
        shape = vanish(*gradient) & positive_definite(hessian) & keeps_signs(field)
    change = compare(field.ddt(function), "==" if conserved else "<=")
    return [
        regular_equilibrium(goal, analytic=True),
        goal.that(
            regular.substitute(field.at(goal.statement.at.point)) & shape,
            "it is not constant" if conserved else "it has a strict minimum",
        ),
        goal.that(
            (field.interior & field.regular() & regular).implies(change),
            "a function that is not constant is conserved"
            if conserved
            else "a function with a strict minimum there does not increase",
        ),
    ]


@theorem("Reduction to an invariant face", Stable, Unstable, holds=None)
def invariant_face(goal: Goal, *, present: tuple[str, ...]) -> list[Goal]:
    """What fails to attract, or is unstable, within an invariant face does so in the whole space. If the eigenvalues
    across the face are stable, the face holds a centre manifold, and stability within it is stability in the whole.
    """
    field, at = goal.field, goal.statement.at
    absent = [i for i, name in enumerate(field.variables) if name not in present]
    require(0 < len(absent) < len(field.variables) and field.is_invariant(present), "not an invariant face")
    face = field.on(present)
    within = goal.about(type(goal.statement)(at.on(field, face.variables)), "within the face", goal.holds, on=face)
    premises = [goal.that(at.conditions(field) & vanish(*(at.point[i] for i in absent)), "it lies on the face"), within]
    if not asks_attraction(goal):
        return premises
    require(not field.totals, "the reduced system has no such face")
    across = all_of(map(spectrum.hurwitz, characteristic_factors(submatrix(jacobian(goal), absent))))
    inner = positive(*(value for name, value in field.at(at.point).items() if name in face.signed))
    return [
        *premises,
        regular_equilibrium(goal, analytic=True),
        goal.that(across & inner, "the eigenvalues across it are stable"),
    ]
