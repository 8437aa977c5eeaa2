"""Polynomials over the integers in numbered variables, as the solver uses them, and its bound on work."""

from __future__ import annotations

from collections.abc import Sequence, Set
from functools import cache
from math import comb
from typing import Any

from flint import fmpq_mpoly, fmpz_mpoly_ctx, fmpz_poly

Poly = Any  # flint.fmpz_mpoly


class Exhausted(Exception):
    """The solver has reached its bound on work."""


class Budget:
    """Work is counted in operations on words, roughly, so that every machine gives the same answer."""

    def __init__(self, amount: int) -> None:
        self.left = amount

    def spend(self, amount: int) -> None:
        """A step that is refused costs nothing, so that cheaper problems can still share the budget."""
        if amount > self.left:
            raise Exhausted
        self.left -= amount


@cache
def integer_ring(size: int) -> Any:
    """With one spare generator, the last, for saturation and normal forms."""
    return fmpz_mpoly_ctx.get(("x", size + 1), "degrevlex")


def variables(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def words(poly: Poly) -> int:
    """The length of a typical coefficient."""
    return 1 + (poly.coefficient(len(poly) // 2).bit_length() >> 6) if poly else 1


def powers(poly: Poly, index: int) -> list[Poly]:
    """The coefficients of the powers of one variable, lowest first."""
    generator, parts = poly.context().gen(index), []
    while poly:
        poly, rest = divmod(poly, generator)
        parts.append(rest)
    return parts


def dense(poly: Poly, index: int) -> fmpz_poly:
    """A polynomial in this variable alone."""
    coefficients = [0] * (int(poly.degrees()[index]) + 1)
    for exponents, coefficient in poly.terms():
        coefficients[exponents[index]] = coefficient
    return fmpz_poly(coefficients)


def sparse(poly: fmpz_poly, generator: Poly) -> Poly:
    unit = generator.monomial(0)
    return generator.context().from_dict({tuple(k * e for e in unit): c for k, c in enumerate(poly.coeffs()) if c})


def irreducible(poly: Poly) -> list[Poly]:
    """The distinct irreducible factors of a non-zero polynomial, primitive and with positive leading coefficients."""
    if poly.is_constant():
        return []
    if poly.total_degree() == 1:
        poly = poly.primitive()[1]
        return [poly if poly.leading_coefficient() > 0 else -poly]
    # Over the rationals, since python-flint overflows when it sorts integer factors with long coefficients.
    context = poly.context()
    parts = fmpq_mpoly(poly).factor()[1]
    return [context.from_dict({e: c.p for e, c in part.terms()}) for part, _ in parts]


def substituted(poly: Poly, index: int, top: Poly, bottom: Poly, budget: Budget) -> Poly:
    """The polynomial with top/bottom for one variable, times the power of bottom that clears it."""
    *lower, result = powers(poly, index)
    degree, size = len(lower), len(top) + len(bottom)
    if degree > 1 or size * len(poly) > 1000:
        count = len({*variables(poly), *variables(top), *variables(bottom)}) - 1
        reach = int(poly.total_degree() + degree * (max(top.total_degree(), bottom.total_degree()) - 1))
        terms = min(len(poly) * comb(size + degree, degree), comb(max(reach, 0) + count, count))
        budget.spend(terms * (20 * count + words(poly) + degree * words(top)))
    scale = bottom**0
    for part in reversed(lower):
        scale *= bottom
        result = result * top + part * scale
    return result


def pseudo_remainder(first: Poly, second: Poly, index: int, budget: Budget) -> Poly:
    """The remainder in one variable of c^(m - n + 1) first by second, whose leading coefficient is c."""
    rest, (*lower, lead) = powers(first, index), powers(second, index)
    while len(rest) > len(lower):
        top = rest.pop()
        budget.spend(100 + (len(top) * len(second) + len(lead) * sum(map(len, rest))) * words(top) // 4)
        rest = [part * lead for part in rest]
        for k, part in enumerate(lower, len(rest) - len(lower)):
            rest[k] -= top * part
    generator = first.context().gen(index)
    return sum((part * generator**k for k, part in enumerate(rest)), 0 * generator)


def eliminant(first: Poly, second: Poly, index: int, budget: Budget) -> Poly:
    """The resultant in one variable."""
    m, n = int(first.degrees()[index]), int(second.degrees()[index])
    terms = 1
    for other, (a, b) in enumerate(zip(first.degrees(), second.degrees(), strict=True)):
        terms *= 1 if other == index else int(a * n + b * m) + 1
    terms = min(terms, len(first) ** n * len(second) ** m)
    budget.spend(100 + 4 * terms * m * n * (n * words(first) + m * words(second)))
    return first.resultant(second, index)


def definite(poly: Poly, positive: Set[int]) -> bool:
    """Whether the coefficients alone show that the polynomial has no zero where these variables are positive."""
    coefficients = poly.coeffs()
    if not coefficients or min(coefficients) < 0 < max(coefficients):
        return False
    free = [index for index in variables(poly) if index not in positive]
    if not free:
        return True
    rows = [[exponents[index] for index in free] for exponents in poly.monoms()]
    return not any(e % 2 for row in rows for e in row) and not all(map(any, rows))


def evaluate(poly: Poly, values: Sequence[Any], zero: Any, modulus: Any = None) -> Any:
    """The polynomial at values in any ring, or in its quotient by `modulus`. Unused values may be None."""
    tables: dict[int, list[Any]] = {index: [None, values[index]] for index in variables(poly)}
    result = zero
    for exponents, part in poly.terms():
        for index, table in tables.items():
            if exponent := exponents[index]:
                while len(table) <= exponent:
                    table.append(table[-1] * table[1] if modulus is None else table[-1] * table[1] % modulus)
                part = table[exponent] * part
        result = result + part
    return result if modulus is None else result % modulus
