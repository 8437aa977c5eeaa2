"""A rational point in each open region that the zeros of some polynomials cut out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from fractions import Fraction
from itertools import combinations, pairwise

from flint import fmpq, fmpq_poly

from ecodyn.algebra.integer_polynomials import Budget, Exhausted, Poly, eliminant, evaluate, irreducible, powers
from ecodyn.algebra.reals import bounds, root_balls, simplest_between


def _factors(polys: Iterable[Poly]) -> list[Poly]:
    found: list[Poly] = []
    for poly in polys:
        if not poly:
            raise Exhausted
        found.extend(part for part in irreducible(poly) if part not in found)
    return found


def _critical(poly: Poly, index: int, budget: Budget) -> list[Poly]:
    """Away from the zeros of these, the real roots in this variable neither meet nor escape."""
    parts = powers(poly, index)
    return [parts[-1]] if len(parts) == 2 else [parts[-1], eliminant(poly, poly.derivative(index), index, budget)]


def border(triangle: Sequence[tuple[int, Poly]], polys: Sequence[Poly], budget: Budget) -> list[Poly]:
    """Polynomials in the free variables of a triangular system, listed from the top with its main variables.

    Over a connected set where none vanishes, the real solutions move continuously and no one of `polys` changes sign.
    """
    for index, equation in triangle:
        lowered = [eliminant(p, equation, index, budget) if p.degrees()[index] else p for p in polys]
        polys = _factors([*lowered, *_critical(equation, index, budget)])
    return list(polys)


def samples(
    polys: Sequence[Poly], free: Sequence[int], positive: Set[int], budget: Budget
) -> Iterator[dict[int, Fraction]]:
    """The open cells of a cylindrical decomposition, for distinct irreducible polynomials in the free variables."""
    if not free:
        yield {}
        return
    *outer, index = free
    own = [poly for poly in polys if poly.degrees()[index]]
    projected = [poly for poly in polys if not poly.degrees()[index]]
    projected += [part for poly in own for part in _critical(poly, index, budget)]
    projected += [eliminant(first, second, index, budget) for first, second in combinations(own, 2)]
    for base in samples(_factors(projected), outer, positive, budget):
        budget.spend(1000 + 100 * sum(map(len, own)))
        values: list[object] = [None] * (max(free) + 1)
        for other, value in base.items():
            values[other] = fmpq(value.numerator, value.denominator)
        values[index] = fmpq_poly([0, 1])
        product = fmpq_poly([0, 1] if index in positive else [1])
        for poly in own:
            product *= evaluate(poly, values, fmpq_poly())
        for value in _between_roots(product):
            if value > 0 or index not in positive:
                yield base | {index: value}


def _between_roots(poly: fmpq_poly) -> list[Fraction]:
    simple = (poly // poly.gcd(poly.derivative())).numer()
    spans = [bounds(root) for root in root_balls(tuple(map(int, simple.coeffs())), 64)]
    if not spans:
        return [Fraction(1)]
    inner = [simplest_between(left[1], right[0]) for left, right in pairwise(spans)]
    return [Fraction(spans[-1][1] // 1 + 1), *reversed(inner), Fraction(-(-spans[0][0] // 1) - 1)]
