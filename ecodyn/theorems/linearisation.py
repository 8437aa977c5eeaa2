"""What the eigenvalues at an equilibrium decide."""

from __future__ import annotations

from ecodyn.algebra.formula import NEG, Formula, all_of, positive
from ecodyn.algebra.matrices import Matrix, Vector, blocks, submatrix
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import block_factors, characteristic, characteristic_factors, folded, jacobian_at
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Hopf, Saddle, Stable, Unstable


def asks_attraction(goal: Goal) -> bool:
    """Whether the goal is "stable" or "not unstable". Asymptotic stability shows both; instability, the others."""
    return isinstance(goal.statement, Stable) == goal.holds


def jacobian(goal: Goal) -> Matrix:
    return jacobian_at(goal.field, goal.statement.at)


def factors(goal: Goal, whole: bool = False) -> tuple[Vector, ...]:
    return (characteristic(jacobian(goal)),) if whole else characteristic_factors(jacobian(goal))


def regular_equilibrium(goal: Goal, analytic: bool = False) -> Goal:
    """The premise that the point is an equilibrium near which the field is C¹, or analytic."""
    field, at = goal.field, goal.statement.at
    goal.require_constant(*at.point)
    regular = field.regular() if analytic else field.differentiable
    return goal.that(
        at.conditions(field) & regular.substitute(field.at(at.point)), "the field is smooth at the equilibrium"
    )


def stability_condition(goal: Goal, whole: bool = False, minors: bool = False) -> Formula:
    """All eigenvalues have negative real part."""
    matrix = jacobian(goal)
    if whole:
        return spectrum.hurwitz(characteristic(matrix), minors)
    parts = []
    for block in (submatrix(matrix, indices) for indices in blocks(matrix)):
        off_diagonal = [entry for i, row in enumerate(block) for j, entry in enumerate(row) if i != j]
        if len(block) > 2 and not any(goal.known.signs(entry) & NEG for entry in off_diagonal):
            # Perron–Frobenius: the rightmost eigenvalue is real, so the signs of the coefficients decide.
            parts.append(positive(*folded(characteristic(block))))
        else:
            parts += [spectrum.hurwitz(each, minors) for each in block_factors(block)]
    return all_of(parts)


def instability_condition(goal: Goal, whole: bool = False) -> Formula:
    """Some eigenvalue has positive real part."""
    return spectrum.one_of(map(spectrum.right, factors(goal, whole))).sufficient


@theorem("Routh–Hurwitz", Stable, Unstable, holds=None)
def routh_hurwitz(goal: Goal, *, whole: bool, minors: bool) -> list[Goal]:
    """If the characteristic polynomial passes the Routh–Hurwitz test, every eigenvalue has negative real part, and the
    equilibrium is asymptotically stable.
    """
    require(asks_attraction(goal), "this shows stability")
    return [
        regular_equilibrium(goal),
        goal.that(stability_condition(goal, whole, minors), "the Routh–Hurwitz test is passed"),
    ]


@theorem("A growing mode", Stable, Unstable, holds=None)
def growing_mode(goal: Goal, *, whole: bool) -> list[Goal]:
    """A negative coefficient or Hurwitz minor means an eigenvalue with positive real part. The solutions that stay near
    the equilibrium then lie on a manifold of lower dimension, so it is unstable, within the state space too.
    """
    require(not asks_attraction(goal), "this shows instability")
    return [
        regular_equilibrium(goal),
        goal.that(instability_condition(goal, whole), "an eigenvalue has positive real part"),
    ]


def spectral_condition(goal: Goal, whole: bool = False) -> Formula:
    question = spectrum.saddle if isinstance(goal.statement, Saddle) else spectrum.hopf
    return question(factors(goal, whole)).proving(goal.holds)


@theorem("The position of the eigenvalues", Saddle, Hopf, holds=None)
def eigenvalue_signs(goal: Goal, *, whole: bool) -> list[Goal]:
    """The signs of the characteristic polynomial's coefficients and Hurwitz minors tell how many eigenvalues lie to the
    left of the imaginary axis, on it, and to its right.
    """
    kind = "saddle" if isinstance(goal.statement, Saddle) else "Hopf point"
    return [
        regular_equilibrium(goal),
        goal.that(
            spectral_condition(goal, whole),
            f"the eigenvalues are {'' if goal.holds else 'not '}those of a {kind}",
        ),
    ]
