"""The linearisation at an equilibrium: its Jacobian, its characteristic polynomial and that polynomial's factors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import Formula, positive
from ecodyn.algebra.functions import let
from ecodyn.algebra.matrices import Matrix, Vector, blocks, charpoly, determinant, submatrix
from ecodyn.algebra.term import ONE, ZERO, Term, factor, polynomial, symbol, total
from ecodyn.dynamics.field import Field

_EIGENVALUE = "\0λ"


@dataclass(frozen=True)
class Equilibrium:
    """A coordinate for each of a field's variables, and the variables whose coordinates are positive."""

    point: Vector
    present: frozenset[str] = frozenset()

    def conditions(self, field: Field) -> Formula:
        """It is an equilibrium of the field, with those coordinates positive."""
        values = field.at(self.point)
        return field.rests(self.point) & positive(*(values[name] for name in field.variables if name in self.present))

    def on(self, field: Field, present: Sequence[str]) -> Equilibrium:
        """As a point of the subsystem of these variables."""
        point = tuple(value for name, value in field.at(self.point).items() if name in present)
        return Equilibrium(point, self.present.intersection(present))


@lru_cache(maxsize=256)
def jacobian_at(field: Field, equilibrium: Equilibrium) -> Matrix:
    """The Jacobian of the reduced system. Raises `Undefined` where it has no value.

    Where x > 0, the entry ∂f/∂x is written as x ∂(f/x)/∂x if its own terms differ in sign: at an equilibrium the two
    are equal, and the second form usually shows its sign.
    """
    put = Substitution(field.at(equilibrium.point))
    whole = Field(field.variables, field.rates, field.defined, field.real) if field.totals else field
    rows = {}
    for name, rate, row in zip(field.variables, field.rates, whole.jacobian, strict=True):
        entries = dict(zip(field.variables, row, strict=True))
        mixed = len({c > 0 for c in entries[name].num.coeffs()}) > 1
        if mixed and name in equilibrium.present and put(symbol(name)).symbols:
            entries[name] -= rate / symbol(name)
        rows[name] = {column: put(entry) for column, entry in entries.items()}
    free = field.reduced.variables
    return tuple(
        tuple(rows[i][j] + total(rows[i][k] * value.partial(j) for k, value in field.eliminated.items()) for j in free)
        for i in free
    )


def folded(terms: Sequence[Term]) -> Vector:
    """The terms, with the long ones wrapped so that products of them are not expanded."""
    return tuple(let(each) if each.size > 12 else each for each in terms)


@lru_cache(maxsize=256)
def characteristic(matrix: Matrix) -> Vector:
    """`charpoly`, with the entries wrapped first if the matrix is so large that expanding them would be slow."""
    work = 1
    for row in matrix:
        work *= sum(entry.size for entry in row if entry.symbols) or 1
    return charpoly(matrix if work < 200_000 else tuple(tuple(map(let, row)) for row in matrix))


@lru_cache(maxsize=256)
def block_factors(block: Matrix) -> tuple[Vector, ...]:
    """The characteristic polynomial's monic factors over the rational functions, with repetitions."""
    coefficients = characteristic(block)
    if len(block) == 1 or sum(each.size for each in coefficients) > 2000:
        return (coefficients,)
    whole = polynomial([*reversed(coefficients), ONE], symbol(_EIGENVALUE))
    found = []
    for part, exponent in factor(whole.numerator)[1]:
        *lower, lead = part.coefficients(_EIGENVALUE)
        found += [tuple(each / lead for each in reversed(lower))] * exponent if lower else []
    return tuple(sorted(found, key=len))


def characteristic_factors(matrix: Matrix) -> tuple[Vector, ...]:
    """Block by block."""
    return tuple(each for block in blocks(matrix) for each in block_factors(submatrix(matrix, block)))


def hurwitz_minor(coefficients: Sequence[Term], order: int) -> Term:
    """The leading minor of this order of the Hurwitz matrix of λⁿ + a1 λⁿ⁻¹ + … + an: a1, a1 a2 − a3, …"""
    a = dict(enumerate((ONE, *coefficients)))
    return determinant(tuple(tuple(a.get(2 * j - i + 1, ZERO) for j in range(order)) for i in range(order)))


def hurwitz_minors(coefficients: Sequence[Term]) -> Vector:
    return tuple(hurwitz_minor(coefficients, order) for order in range(1, len(coefficients) + 1))


def divide(coefficients: Sequence[Term], divisor: Sequence[Term]) -> tuple[Vector, Vector]:
    """Quotient and remainder of monic polynomials. The remainder's coefficients are all given, highest first."""
    work = [ONE, *coefficients]
    steps = len(work) - len(divisor)
    for i in range(steps):
        for offset, each in enumerate(divisor, start=1):
            work[i + offset] -= work[i] * each
    return tuple(work[1:steps]), tuple(work[steps:])
