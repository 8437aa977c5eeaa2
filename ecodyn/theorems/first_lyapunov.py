"""Stability at a simple pair of imaginary eigenvalues."""

from __future__ import annotations

from collections.abc import Sequence

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import Formula, all_of, nonzero, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, adjugate, apply, determinant, dot, shifted
from ecodyn.algebra.term import ZERO, Term, polynomial, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import divide
from ecodyn.theorems.centre_manifold import centre, walls
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.linearisation import asks_attraction, factors, jacobian, regular_equilibrium
from ecodyn.theorems.statements import Stable, Unstable

# Stands for iω. Complex numbers are a + b iω, so that only ω² is ever needed.
_I = "\0i"


def pair_and_decay(goal: Goal, index: int, frequency: Term) -> Formula:
    """Factor `index` of the characteristic polynomial has the roots ±iω, ω² = frequency, and all others are stable."""
    own = factors(goal)
    require(0 <= index < len(own) and len(own[index]) >= 2, "no such factor")
    goal.require_constant(frequency)
    quotient, remainder = divide(own[index], (ZERO, frequency))
    others = [each for each in (*own[:index], quotient, *own[index + 1 :]) if each]
    return defined(frequency) & positive(frequency) & vanish(*remainder) & all_of(map(spectrum.hurwitz, others))


def lyapunov_coefficient(goal: Goal, frequency: Term, row: int, column: int) -> tuple[Term, Formula]:
    """A number with the sign of the first Lyapunov coefficient, and where it has that sign.

    It is Re p·[C(q, q, q̄) − 2 B(q, J⁻¹B(q, q̄)) + B(q̄, (2iω − J)⁻¹B(q, q))], with Jq = iωq, pJ = iωp and p·q = 1.
    The vectors are a column and a row of the adjugate of J − iω.
    """
    field, matrix, i = goal.field.reduced, jacobian(goal), symbol(_I)
    put = Substitution(field.at(centre(goal)))

    def parts(each: Term) -> tuple[Term, Term]:
        powers = each.coefficients(_I)
        return polynomial(powers[::2], -frequency), polynomial(powers[1::2], -frequency)

    def reduced(each: Term) -> Term:
        real, imaginary = parts(each)
        return real + imaginary * i

    def conjugate(each: Term) -> Term:
        return each.replace({_I: -i})

    def form(*vectors: Sequence[Term]) -> Vector:
        def differentiate(rate: Term, rest: Sequence[Sequence[Term]]) -> Term:
            if not rest or not rate:
                return put(rate)
            pieces = zip(field.variables, rest[0], strict=True)
            return reduced(total(differentiate(derivative(rate, name), rest[1:]) * x for name, x in pieces if x))

        return tuple(differentiate(rate, vectors) for rate in field.rates)

    def solve(system: Matrix, right: Vector) -> tuple[Vector, Term]:
        scale = reduced(determinant(system))
        norm = reduced(scale * conjugate(scale))
        return tuple(reduced(reduced(each) * conjugate(scale)) / norm for each in apply(adjugate(system), right)), norm

    cofactors = adjugate(shifted(matrix, -i))
    q, p = [reduced(each[column]) for each in cofactors], [reduced(each) for each in cofactors[row]]
    bar = [conjugate(each) for each in q]
    (steady, first), (doubled, second) = solve(matrix, form(q, bar)), solve(shifted(matrix, -2 * i), form(q, q))
    cubic = [c - 2 * a - b for c, a, b in zip(form(q, q, bar), form(q, steady), form(bar, doubled), strict=True)]
    return parts(reduced(dot(p, cubic)) * conjugate(reduced(dot(p, q))))[0], nonzero(first, second)


@theorem("The first Lyapunov coefficient", Stable, Unstable, holds=None)
def first_lyapunov(goal: Goal, *, index: int, frequency: Term, row: int, column: int) -> list[Goal]:
    """At a simple imaginary pair, with the other eigenvalues stable, the equilibrium is asymptotically stable if the
    first Lyapunov coefficient is negative, and unstable if it is positive.
    """
    require(_I not in frequency.symbols, "a reserved name")
    coefficient, valid = lyapunov_coefficient(goal, frequency, row, column)
    attracts = asks_attraction(goal)
    return [
        regular_equilibrium(goal, analytic=True),
        goal.that(
            pair_and_decay(goal, index, frequency), "one pair is imaginary, and the other eigenvalues are stable"
        ),
        goal.that(
            valid & positive(-coefficient if attracts else coefficient),
            f"the first Lyapunov coefficient is {'negative' if attracts else 'positive'}",
        ),
    ]


@theorem("A linear centre", Stable, Unstable, holds=False)
def linear_centre(goal: Goal, *, index: int, frequency: Term) -> list[Goal]:
    """In a linear system with a simple imaginary pair and other eigenvalues stable, the equilibrium is Lyapunov stable
    and is surrounded by periodic orbits.
    """
    field = goal.field
    require(all(entry.symbols.isdisjoint(field.variables) for row in field.jacobian for entry in row), "not linear")
    inside = all_of(positive(value) for value, _ in walls(goal, (ZERO,) * len(field.jacobian)))
    return [
        regular_equilibrium(goal, analytic=True),
        goal.that(inside & pair_and_decay(goal, index, frequency), "one pair is imaginary, and the others are stable"),
    ]
