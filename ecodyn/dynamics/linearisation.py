"""The eigenvalues at one equilibrium, and the stability class that they give."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from flint import acb_mat, arb, arb_mat, ctx

from ecodyn.algebra.calculus import Substitution, all_atoms
from ecodyn.algebra.domain import defined
from ecodyn.algebra.inertia import Inertia, ball_inertia, inertia
from ecodyn.algebra.krawczyk import holds_on
from ecodyn.algebra.matrices import Matrix, blocks, charpoly, submatrix
from ecodyn.algebra.reals import ball
from ecodyn.algebra.sign_cases import corner
from ecodyn.algebra.solve import Solution
from ecodyn.algebra.term import ATOMS, Term, Undefined, symbol
from ecodyn.dynamics.field import Field

Stability = Literal["stable", "unstable", "nonhyperbolic"]

_ACCURACY = 100


def sharp_box(point: Solution, bits: int = _ACCURACY) -> dict[str, arb]:
    """Enclosures with this many correct bits; of a coordinate that may be zero, that many places and more."""
    precision = 2 * bits
    while True:
        with ctx.workprec(precision):
            box = point.box()
        if precision > 1 << 14 or all(_is_sharp(value, bits) for value in box.values()):
            return box
        precision *= 3


def _is_sharp(value: arb, bits: int) -> bool:
    return bool(value.rel_accuracy_bits() >= bits or abs(value) < arb(2) ** (-10 * bits))


def linearise(field: Field, point: Solution, known: Mapping[str, Term]) -> tuple[tuple[complex, ...], Stability | None]:
    """The eigenvalues of the reduced field, rightmost first, and the class. `known` holds exact coordinates.

    Where the field has a corner or an infinite slope there is neither.
    """
    box, put = sharp_box(point), Substitution({name: value for name, value in known.items() if not value.names})
    rates = field.reduced.rates
    with ctx.workprec(2 * _ACCURACY):
        try:
            matrix = tuple(tuple(put(_in_radicals(entry)) for entry in row) for row in field.jacobian)
        except Undefined:
            return (), None
        if not _differentiable(rates, matrix, put, box):
            return (), None
        parts = [submatrix(matrix, block) for block in blocks(matrix)]
        balls = [_enclose(part, box) for part in parts]
        if not all(entry.is_finite() for each in balls for entry in each.entries()):
            return (), None
        counts = [_ball_inertia(each) or _inertia(part, point, known) for part, each in zip(parts, balls, strict=True)]
        values = [value for each, count in zip(balls, counts, strict=True) for value in _eigenvalues(each, count)]
    eigenvalues = tuple(sorted(values, key=lambda value: (-value.real, -value.imag)))
    if any(count and count.right for count in counts):
        return eigenvalues, "unstable"
    if not all(counts):
        return eigenvalues, None
    return eigenvalues, "nonhyperbolic" if any(c and c.zero + c.imaginary for c in counts) else "stable"


def _in_radicals(entry: Term) -> Term:
    """With a variable written as a power of its own root, so that x/sqrt(x) cancels and has a value at zero."""
    for name in entry.atoms:
        atom = ATOMS[name]
        if atom.function == "radical" and len(atom.symbols) == 1:
            (variable,) = atom.symbols
            if scale := (atom.arguments[0] / symbol(variable)).rational:
                entry = entry.replace({variable: symbol(name) ** atom.data[0] / scale})
    return entry


def _differentiable(rates: tuple[Term, ...], matrix: Matrix, put: Substitution, box: dict[str, arb]) -> bool:
    """No test of a corner is zero at the point, and the entries of the Jacobian are continuous there."""
    for name in all_atoms(rates):
        if ATOMS[name].symbols and (branches := corner(name)):
            try:
                if not ball(put(branches[0]), box) != 0:  # noqa: SIM202 (two balls may be neither equal nor unequal)
                    return False
            except Undefined:
                return False
    return holds_on(defined(*(entry for row in matrix for entry in row if entry.atoms)), box)


def _enclose(matrix: Matrix, box: dict[str, arb]) -> arb_mat:
    return arb_mat([[ball(entry, box) for entry in row] for row in matrix])


def _ball_inertia(matrix: arb_mat) -> Inertia | None:
    return ball_inertia(matrix.charpoly().coeffs()[-2::-1])


def _inertia(matrix: Matrix, point: Solution, known: Mapping[str, Term]) -> Inertia | None:
    """With finer balls, which settle all but roots on the axis, and then exactly."""
    bits = 300 + 40 * len(matrix)
    with ctx.workprec(2 * bits):
        if found := _ball_inertia(_enclose(matrix, sharp_box(point, bits))):
            return found
    if not all(entry.symbols <= known.keys() for row in matrix for entry in row):
        return None
    put = Substitution(known)
    return inertia(charpoly(tuple(tuple(map(put, row)) for row in matrix)))


def _eigenvalues(matrix: arb_mat, count: Inertia | None) -> list[complex]:
    """As floats. Those that the exact count puts on an axis are put there."""
    values = sorted((complex(value) for value in acb_mat(matrix.mid()).eig(algorithm="approx")), key=abs)
    values = [complex(v.real, 0.0 if abs(v.imag) < 1e-17 * abs(v) else v.imag) for v in values]
    zero, imaginary = (count.zero, count.imaginary) if count else (0, 0)
    rest = sorted(values[zero:], key=lambda value: abs(value.real) / (abs(value) or 1))
    return [0j] * zero + [complex(0.0, value.imag) for value in rest[:imaginary]] + rest[imaginary:]
