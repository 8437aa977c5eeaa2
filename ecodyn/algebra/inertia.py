"""How many roots of a real polynomial lie left of, right of and on the imaginary axis."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from flint import arb, ctx

from ecodyn.algebra.reals import ball, sign
from ecodyn.algebra.term import ONE, ZERO, Term


class Inertia(NamedTuple):
    """Counts with multiplicity. `imaginary` counts the roots on the axis other than zero."""

    left: int
    right: int
    zero: int
    imaginary: int


class _UnknownSign(Exception):
    pass


def inertia(coefficients: Sequence[Term]) -> Inertia | None:
    """Of λⁿ + a1 λⁿ⁻¹ + … + an, for closed terms (a1, …, an). None if a transcendental sign cannot be told.

    With p(iω) = iⁿ (U(ω) − i V(ω)), the Cauchy index of V/U is left − right, and the real roots of gcd(U, V) are
    the roots of p on the axis (Routh and Hurwitz, by Sturm sequences).
    """
    try:
        poly = _trimmed([*reversed(coefficients), ONE])[::-1]
        degree, zero = len(poly) - 1, len(coefficients) + 1 - len(poly)
        for precision in (128, 128 + 64 * degree):
            with ctx.workprec(precision):
                if found := ball_inertia([ball(each) for each in poly[1:]]):
                    return found._replace(zero=zero)
        turned = [each if k % 4 < 2 else -each for k, each in enumerate(poly)]
        even, odd = ([each if k % 2 == parity else ZERO for k, each in enumerate(turned)] for parity in (0, 1))
        excess, common = _cauchy_index(even, odd)
        imaginary = 0
        while len(common) > 1:
            slope = [each * (len(common) - 1 - k) for k, each in enumerate(common[:-1])]
            distinct, common = _cauchy_index(common, slope)
            imaginary += distinct
    except _UnknownSign:
        return None
    return Inertia((degree - imaginary + excess) // 2, (degree - imaginary - excess) // 2, zero, imaginary)


def ball_inertia(coefficients: Sequence[arb]) -> Inertia | None:
    """By Routh's table, if no ball in its first column holds zero. Then no root is on the axis."""
    upper, lower, right = [arb(1), *coefficients[1::2]], list(coefficients[::2]), 0
    while lower:
        ratio = upper[0] / lower[0]
        if not (lower[0] > 0 or lower[0] < 0):
            return None
        right += (lower[0] > 0) != (upper[0] > 0)
        upper, lower = lower, [a - ratio * b for a, b in zip_longest(upper[1:], lower[1:], fillvalue=arb(0))]
    return Inertia(len(coefficients) - right, right, 0, 0)


def _sign(each: Term) -> int:
    if (found := sign(each)) is None:
        raise _UnknownSign
    return found


def _trimmed(poly: list[Term]) -> list[Term]:
    """Without its leading zeros."""
    return poly[next((k for k, each in enumerate(poly) if _sign(each)), len(poly)) :]


def _cauchy_index(bottom: list[Term], top: list[Term]) -> tuple[int, list[Term]]:
    """The index of top/bottom over the real line, and their greatest common divisor. Highest coefficients first."""
    sequence, rest = [bottom], _trimmed(top)
    while rest:
        divisor, rest = [each / (rest[0] * _sign(rest[0])) for each in rest], sequence[-1]
        while len(rest) >= len(divisor):
            ratio = rest[0] / divisor[0]
            rest = [a - ratio * b for a, b in zip_longest(rest[1:], divisor[1:], fillvalue=ZERO)]
        sequence.append(divisor)
        rest = _trimmed([-each for each in rest])
    index = sum(_sign(a[0]) * _sign(b[0]) for a, b in pairwise(sequence) if (len(a) - len(b)) % 2)
    return index, sequence[-1]
