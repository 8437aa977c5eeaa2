"""Matrices of terms: characteristic polynomials, determinants, blocks and linear systems."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mat

from ecodyn.algebra.term import ONE, ZERO, Term, fraction, generators, ring, term, total

Vector = tuple[Term, ...]
Matrix = tuple[Vector, ...]


def dot(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return total(a * b for a, b in zip(first, second, strict=True) if a and b)


def apply(matrix: Matrix, vector: Sequence[Term]) -> Vector:
    return tuple(dot(row, vector) for row in matrix)


def transpose(matrix: Matrix) -> Matrix:
    return tuple(zip(*matrix, strict=True))


def multiply(first: Matrix, second: Matrix) -> Matrix:
    columns = transpose(second)
    return tuple(apply(columns, row) for row in first)


def shifted(matrix: Matrix, amount: Term) -> Matrix:
    """The matrix plus a multiple of the identity."""
    return tuple(tuple(e + amount if i == j else e for j, e in enumerate(row)) for i, row in enumerate(matrix))


def submatrix(matrix: Matrix, rows: Sequence[int], columns: Sequence[int] | None = None) -> Matrix:
    return tuple(tuple(matrix[i][j] for j in (rows if columns is None else columns)) for i in rows)


def blocks(matrix: Matrix) -> list[tuple[int, ...]]:
    """The diagonal blocks of the finest block-triangular form: the strong components of the non-zero entries."""
    size = len(matrix)
    reach = [{j for j in range(size) if matrix[i][j] or i == j} for i in range(size)]
    for via in range(size):
        for i in range(size):
            if via in reach[i]:
                reach[i] |= reach[via]
    return list(dict.fromkeys(tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in range(size)))


def charpoly(matrix: Matrix) -> Vector:
    """(a1, …, an), where det(λI − M) = λⁿ + a1 λⁿ⁻¹ + … + an."""
    size = len(matrix)
    numbers = [entry.rational for row in matrix for entry in row]
    if None not in numbers:
        entries = [fmpq(*Fraction(number or 0).as_integer_ratio()) for number in numbers]
        return tuple(term(fraction(c)) for c in reversed(fmpq_mat(size, size, entries).charpoly().coeffs()[:-1]))
    if any(not entry.symbols and entry.names for row in matrix for entry in row):
        return tuple(_berkowitz(matrix, ONE)[1:])  # as terms, which reduce algebraic numbers at each step
    names = generators(entry for row in matrix for entry in row)
    lifted = [[entry.lifted(names) for entry in row] for row in matrix]
    one = common = ring(len(names)).constant(1)
    for row in lifted:
        for _, den in row:
            common *= den / common.gcd(den)
    cleared = [[num * (common / den) for num, den in row] for row in lifted]
    return tuple(Term(names, c, common**k) for k, c in enumerate(_berkowitz(cleared, one)) if k)


def _berkowitz(matrix: Sequence[Sequence], one: object) -> list:
    """The characteristic polynomial over any commutative ring, without division; highest coefficient first."""
    coefficients: list = [one]
    zero = 0 * coefficients[0]
    for k, row in enumerate(matrix):
        column, toeplitz = [matrix[i][k] for i in range(k)], [one, -row[k]]
        for step in range(k):
            if step:
                column = [sum((a * b for a, b in zip(matrix[i], column, strict=False) if a), zero) for i in range(k)]
            toeplitz.append(-sum((a * b for a, b in zip(row, column, strict=False) if a), zero))
        coefficients = [
            sum((toeplitz[i - j] * coefficients[j] for j in range(min(i, k) + 1)), zero) for i in range(k + 2)
        ]
    return coefficients


def determinant(matrix: Matrix) -> Term:
    return charpoly(matrix)[-1] * (-1) ** len(matrix) if matrix else ONE


def adjugate(matrix: Matrix) -> Matrix:
    size = range(len(matrix))

    def cofactor(i: int, j: int) -> Term:
        return determinant(submatrix(matrix, [r for r in size if r != i], [c for c in size if c != j])) * (-1) ** (
            i + j
        )

    return tuple(tuple(cofactor(j, i) for j in size) for i in size)


def nullspace(rows: Sequence[Sequence[Term]], width: int) -> list[Vector]:
    """A basis of the kernel, for generic values of the symbols. Each vector has a 1 where the others have 0."""
    pending, reduced = [list(row) for row in rows], dict[int, list[Term]]()
    for column in range(width):
        candidates = [row for row in pending if row[column]]
        if not candidates:
            continue
        chosen = min(candidates, key=lambda row: (row[column].size, sum(entry.size for entry in row)))
        pending = [row for row in pending if row is not chosen]
        pivot = [entry / chosen[column] for entry in chosen]
        for row in (*pending, *reduced.values()):
            if scale := row[column]:
                row[:] = [a - scale * b if b else a for a, b in zip(row, pivot, strict=True)]
        reduced[column] = pivot
    return [
        tuple(ONE if j == free else -reduced[j][free] if j in reduced else ZERO for j in range(width))
        for free in range(width)
        if free not in reduced
    ]


def solve_linear(matrix: Matrix, right: Sequence[Term]) -> Vector | None:
    """One solution of M x = right for generic values of the symbols, if there is one."""
    basis = nullspace([(*row, -value) for row, value in zip(matrix, right, strict=True)], len(matrix[0]) + 1)
    return basis[-1][:-1] if basis and basis[-1][-1] == 1 else None
