"""Gröbner bases over the rationals, and the solutions of a finite system in terms of one root."""

from __future__ import annotations

from collections.abc import Sequence
from operator import le
from random import Random
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mpoly_vec, fmpz_poly

from ecodyn.algebra.integer_polynomials import Budget, Poly, sparse, words

Monomial = tuple[int, ...]


def _lead(poly: Poly) -> Monomial:
    return tuple(map(int, poly.monomial(0)))


def _divides(first: Monomial, second: Monomial) -> bool:
    return all(map(le, first, second))


def _lcm(first: Monomial, second: Monomial) -> Monomial:
    return tuple(map(max, first, second))


def _degrevlex(monomial: Monomial) -> tuple[int, ...]:
    return sum(monomial), *(-e for e in reversed(monomial))


def groebner(polys: Sequence[Poly], budget: Budget) -> list[Poly]:
    """A minimal basis, by Buchberger's algorithm with the criteria of Gebauer and Möller."""
    context = polys[0].context()
    found: list[Poly] = []
    leads: list[Monomial] = []
    active: list[int] = []
    pairs: dict[tuple[int, int], Monomial] = {}
    waiting = sorted(polys, key=lambda poly: _degrevlex(_lead(poly)), reverse=True)
    while waiting or pairs:
        if waiting:
            poly = waiting.pop()
        else:
            i, j = min(pairs, key=lambda pair: _degrevlex(pairs[pair]))
            del pairs[i, j]
            poly = found[i].spoly(found[j])
        divisors = [found[i] for i in active]
        length = max(map(words, [poly, *divisors]))
        budget.spend(200 + 20 * len(pairs) + len(poly) * sum(map(len, divisors)) * length * (8 + length) // 64)
        if poly and divisors:
            poly = poly.reduction_primitive_part(fmpz_mpoly_vec(divisors, context))
        if not poly:
            continue
        if poly.is_constant():
            return [context.constant(1)]
        lead = _lead(poly)
        pairs = {
            (i, j): common
            for (i, j), common in pairs.items()
            if not _divides(lead, common) or common in (_lcm(leads[i], lead), _lcm(leads[j], lead))
        }
        fresh = {i: _lcm(leads[i], lead) for i in active}
        coprime = {i for i in active if not any(map(min, leads[i], lead))}
        for i in active:
            if i not in coprime and any(j != i and _divides(common, fresh[i]) for j, common in fresh.items()):
                del fresh[i]
        pairs |= {(i, len(found)): common for i, common in fresh.items() if i not in coprime}
        active = [i for i in active if not _divides(lead, leads[i])]
        # Reduced tails keep the coefficients of later remainders short.
        for i in active:
            if _degrevlex(leads[i]) > _degrevlex(lead):
                others = [poly, *(found[j] for j in active if j != i)]
                found[i] = found[i].reduction_primitive_part(fmpz_mpoly_vec(others, context))
        active.append(len(found))
        found.append(poly)
        leads.append(lead)
    return [found[i] for i in active]


def is_finite(basis: Sequence[Poly], unknowns: Sequence[int]) -> bool:
    """Whether there are finitely many complex solutions: a power of each unknown leads some element."""
    leads = [_lead(poly) for poly in basis]
    return all(any(lead[index] == sum(lead) for lead in leads) for index in unknowns)


class _Quotient:
    """The polynomials modulo a finite system, as a vector space over the monomials that no leading one divides."""

    def __init__(self, basis: Sequence[Poly], unknowns: Sequence[int], budget: Budget) -> None:
        self.context = basis[0].context()
        self.divisors = fmpz_mpoly_vec(list(basis), self.context)
        leads = [_lead(poly) for poly in basis]
        self.monomials = [(0,) * self.context.nvars()]
        self.position = {self.monomials[0]: 0}
        for monomial in self.monomials:
            for index in unknowns:
                higher = (*monomial[:index], monomial[index] + 1, *monomial[index + 1 :])
                if higher not in self.position and not any(_divides(lead, higher) for lead in leads):
                    self.position[higher] = len(self.monomials)
                    self.monomials.append(higher)
                    budget.spend(len(self.monomials) ** 2 * max(map(words, basis)))
        self.size = len(self.monomials)

    def vector(self, poly: Poly) -> list[fmpq]:
        # FLINT drops the scale of a remainder. The spare generator, which nothing reduces, records it.
        spare = self.context.gen(self.context.nvars() - 1)
        remainder = dict((poly + spare).reduction_primitive_part(self.divisors).terms())
        scale, entries = remainder.pop(spare.monomial(0)), [fmpq(0)] * self.size
        for monomial, coefficient in remainder.items():
            entries[self.position[monomial]] = fmpq(coefficient, scale)
        return entries

    def multiplication(self, poly: Poly) -> fmpq_mat:
        return fmpq_mat([self.vector(poly * self.context.term(1, m)) for m in self.monomials]).transpose()


class Shape(NamedTuple):
    """Each root t of the squarefree `roots` gives one solution, with tops[index](t)/bottom(t) for each unknown."""

    roots: fmpz_poly
    tops: dict[int, fmpq_poly]
    bottom: fmpq_poly


def _separated(basis: Sequence[Poly], unknowns: Sequence[int], budget: Budget) -> tuple[_Quotient, fmpq_mat, fmpz_poly]:
    """A quotient with the same solutions, and the matrix and squarefree characteristic polynomial of a linear form."""
    generators = [basis[0].context().gen(index) for index in unknowns]
    quotient, attempt = _Quotient(basis, unknowns, budget), 0
    while True:
        if attempt == 3:
            # Seidenberg: with these the ideal is radical, and then all but finitely many forms will do.
            simple = [sparse(_roots(quotient.multiplication(x), budget), x) for x in generators]
            quotient = _Quotient(groebner([*basis, *simple], budget), unknowns, budget)
        matrix = quotient.multiplication(sum(attempt**k * x for k, x in enumerate(reversed(generators))))
        if (roots := _roots(matrix, budget)).degree() == quotient.size:
            return quotient, matrix, roots
        attempt += 1


def _words(matrix: fmpq_mat) -> int:
    return 1 + max(entry.height_bits() for entry in matrix.entries()) // 64


def _roots(matrix: fmpq_mat, budget: Budget) -> fmpz_poly:
    """The squarefree part of the characteristic polynomial."""
    budget.spend(matrix.nrows() ** 4 * _words(matrix) // 16)
    poly = matrix.charpoly()
    return (poly // poly.gcd(poly.derivative())).numer()


def shape(basis: Sequence[Poly], unknowns: Sequence[int], budget: Budget) -> Shape:
    """For the basis of a finite, consistent system that does not use the last generator.

    A linear functional L is a weighted sum over the solutions. So the polynomial part of p(T) Σ L(f tᵏ)/Tᵏ⁺¹ has the
    value w f p'(t) at each, and dividing by that for f = 1 leaves f, unless a weight w is zero.
    """
    quotient, matrix, roots = _separated(basis, unknowns, budget)
    context, size, random = basis[0].context(), quotient.size, Random(0)
    columns = fmpq_mat([quotient.vector(f) for f in (context.constant(1), *map(context.gen, unknowns))]).transpose()
    weights = [1] + [0] * (size - 1)
    while True:
        budget.spend(20 * size**3 * _words(matrix))
        functional, moments = fmpq_mat([weights]), []
        for _ in range(size):
            moments.append((functional * columns).entries())
            functional *= matrix
        bottom, *tops = ((fmpq_poly(list(row)) * roots).right_shift(size) for row in zip(*moments[::-1], strict=True))
        if bottom.gcd(fmpq_poly(roots)).degree() == 0:
            return Shape(roots, dict(zip(unknowns, tops, strict=True)), bottom)
        weights = [random.randint(-size, size) for _ in weights]
