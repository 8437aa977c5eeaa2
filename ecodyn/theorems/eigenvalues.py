"""Stated eigenvalues, and the spectral radius of a next-generation matrix."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from math import comb

from flint import acb, acb_poly, arb, ctx

from ecodyn.algebra.formula import FALSE, Formula, all_of, compare, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, adjugate, charpoly, determinant, multiply
from ecodyn.algebra.reals import ball
from ecodyn.algebra.term import ONE, Term, symbol, total
from ecodyn.decide.steps import Invalid, require
from ecodyn.dynamics.linear import divide
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Count, Eigenvalues, Match, SpectralRadius


def matches(value: Term, stated: Match) -> Formula:
    gap = value - stated.value
    return compare(gap, "<=", stated.slack) & compare(gap, ">=", -stated.slack) if stated.slack else vanish(gap)


def divisibility(statement: Eigenvalues) -> tuple[tuple[str, ...], Formula]:
    """That the stated values are roots, with an unknown for each that is given only to some digits."""
    unknowns: list[str] = []
    parts = [statement.defined]

    def true(stated: Match) -> Term:
        if not stated.slack:
            return stated.value
        unknowns.append(f"λ'{len(unknowns) + 1}")
        parts.append(matches(symbol(unknowns[-1]), stated))
        return symbol(unknowns[-1])

    divisors: list[Vector] = [(-true(each),) for each in statement.real]
    for re, im in ((true(re), true(im)) for re, im in statement.pairs):
        divisors.append((-2 * re, re**2 + im**2))
    if sum(map(len, divisors)) > len(statement.coefficients):
        return (), FALSE
    quotient = statement.coefficients
    for divisor in divisors:
        quotient, remainder = divide(quotient, divisor)
        parts.append(vanish(*remainder))
    return tuple(unknowns), all_of(parts)


@theorem("Division of the characteristic polynomial", Eigenvalues, holds=None)
def division(goal: Goal[Eigenvalues]) -> list[Goal]:
    """Numbers are eigenvalues, with multiplicity, just when their factors divide the characteristic polynomial."""
    unknowns, formula = divisibility(goal.statement)
    require(goal.symbols.isdisjoint(unknowns), "a reserved name")
    if unknowns:
        return [goal.about(Count(unknowns, formula, ">=", 1), "roots lie that near", goal.holds)]
    return [
        goal.that(
            formula if goal.holds else ~formula,
            "the stated values divide the characteristic polynomial exactly" if goal.holds else "a remainder is left",
        )
    ]


def enclosures(coefficients: Vector) -> list[acb]:
    """Disjoint balls around the roots, which must be simple."""
    require(not any(each.symbols for each in coefficients), "the coefficients are not numbers")
    try:
        return list(acb_poly([acb(ball(each)) for each in (*reversed(coefficients), ONE)]).roots(tol=2.0**-100))
    except ValueError as error:
        raise Invalid("the roots could not be told apart") from error


@theorem(
    "Enclosures of the eigenvalues",
    Eigenvalues,
    holds=None,
    says=lambda goal: f"the enclosures of the eigenvalues {'match' if goal.holds else 'miss'} the stated values",
)
def enclosure(goal: Goal[Eigenvalues]) -> list[Goal]:
    """Each eigenvalue is enclosed in a small ball by interval arithmetic, and compared with the stated values."""
    stated = goal.statement
    values = [*stated.real, *(each for pair in stated.pairs for each in pair)]
    require(not any(each.value.symbols for each in values), "the stated values are not numbers")

    def near(part: arb, match: Match) -> bool:
        gap, slack = abs(part - ball(match.value)), ball(match.slack)
        return bool(gap <= slack) if goal.holds else not gap > slack

    with ctx.workprec(256):
        roots = enclosures(stated.coefficients)
        # The conjugate of a root is a root, so one whose mirror image meets no other ball is real.
        real = [
            sum(root.conjugate().overlaps(other) for other in roots) == 1 and root.imag.contains(0) for root in roots
        ]
        require(all(is_real or not root.imag.contains(0) for root, is_real in zip(roots, real, strict=True)), "unclear")
        options = [[i for i, root in enumerate(roots) if real[i] and near(root.real, each)] for each in stated.real]
        for re, im in stated.pairs:
            upper = (i for i, root in enumerate(roots) if not real[i] and root.imag > 0)
            options.append(
                [i for i in upper if near(roots[i].real, re) and (near(roots[i].imag, im) or near(-roots[i].imag, im))]
            )
    require(any(_assignments(options)) == goal.holds, "the enclosures do not show it")
    return [goal.that(stated.defined, "the stated values are defined")] if goal.holds else []


def _assignments(options: list[list[int]]) -> Iterator[bool]:
    candidates = sorted({index for each in options for index in each})
    return (
        all(index in own for index, own in zip(p, options, strict=True)) for p in permutations(candidates, len(options))
    )


def next_generation(statement: SpectralRadius) -> tuple[Matrix, Formula]:
    """F V⁻¹, and where it has a value."""
    scale = determinant(statement.transitions)
    inverse = tuple(tuple(entry / scale for entry in row) for row in adjugate(statement.transitions))
    return multiply(statement.new, inverse), nonzero(scale)


def radius_polynomial(matrix: Matrix) -> Vector:
    """The characteristic polynomial without its roots that are identically zero."""
    coefficients = list(charpoly(matrix))
    while len(coefficients) > 1 and not coefficients[-1]:
        coefficients.pop()
    return tuple(coefficients)


def radius_condition(goal: Goal[SpectralRadius]) -> Formula:
    matrix, invertible = next_generation(goal.statement)
    stated, coefficients = goal.statement.radius, radius_polynomial(matrix)

    def beyond(value: Term) -> list[Term]:
        a = (*reversed(coefficients), ONE)
        return [total(comb(j, k) * a[j] * value ** (j - k) for j in range(k, len(a))) for k in range(len(coefficients))]

    if len(coefficients) == 1:
        root = -coefficients[0]
        applies, agrees = (
            invertible,
            nonnegative(root) & matches(root, stated) | positive(-root) & matches(-root, stated),
        )
    else:
        applies = invertible & nonnegative(*(entry for row in matrix for entry in row))
        at, *higher = beyond(stated.value + stated.slack)
        reached = nonnegative(at) & ~positive(*beyond(stated.value - stated.slack)) if stated.slack else vanish(at)
        agrees = reached & nonnegative(*higher)
    agrees &= goal.statement.defined
    return applies & (agrees if goal.holds else ~agrees)


@theorem("The next-generation matrix", SpectralRadius, holds=None)
def perron_root(goal: Goal[SpectralRadius]) -> list[Goal]:
    """The spectral radius of a non-negative matrix is the largest real root of its characteristic polynomial p. That
    root is R exactly when p(R) = 0 and no coefficient of p(R + t) is negative.
    """
    return [
        goal.that(
            radius_condition(goal),
            "the stated value is the largest eigenvalue of the next-generation matrix"
            if goal.holds
            else "the radius differs",
        )
    ]
