"""Gröbner bases over the rationals, and the solutions of a finite system in terms of one root."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from operator import le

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


def _squarefree(poly: fmpq_poly) -> fmpz_poly:
    return (poly // poly.gcd(poly.derivative())).numer()


def shape(basis: Sequence[Poly], unknowns: Sequence[int], budget: Budget) -> tuple[fmpz_poly, dict[int, fmpq_poly]]:
    """A squarefree p, and each unknown as a polynomial in t: the roots of p give each solution once.

    The basis is of a finite, consistent system, and does not use the last generator. A linear form whose
    characteristic polynomial is squarefree generates the quotient, so the unknowns are combinations of its powers.
    """
    generators = [basis[0].context().gen(index) for index in unknowns]
    quotient = _Quotient(basis, unknowns, budget)
    for attempt in count():
        if attempt == 2:
            # Seidenberg: with these the ideal is radical, and then all but finitely many forms will do.
            simple = [sparse(_squarefree(quotient.multiplication(x).charpoly()), x) for x in generators]
            quotient = _Quotient(groebner([*basis, *simple], budget), unknowns, budget)
        budget.spend(quotient.size**3)
        matrix = quotient.multiplication(sum(attempt**k * x for k, x in enumerate(generators)))
        minimal = _squarefree(matrix.charpoly())
        if minimal.degree() == quotient.size:
            break
    columns = [fmpq_mat(quotient.size, 1, [1] + [0] * (quotient.size - 1))]
    while len(columns) < quotient.size:
        columns.append(matrix * columns[-1])
    krylov = fmpq_mat([column.entries() for column in columns]).transpose()
    solved = krylov.solve(fmpq_mat([quotient.vector(x) for x in generators]).transpose()).transpose()
    return minimal, {index: fmpq_poly(row) for index, row in zip(unknowns, solved.tolist(), strict=True)}
