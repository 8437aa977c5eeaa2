"""Newton's method and eigenvalues for many equilibria at once.

A row holds a state, followed by the free parameters. Each is solved within its own invariant face, and for per-capita
rates where there are such, so that a branch cannot slip onto a smaller face where the two cross.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.floats import Samples
from ecodyn.algebra.term import ZERO, symbol
from ecodyn.dynamics.field import Field
from ecodyn.numerics.flow import Array, Mask
from ecodyn.numerics.problem import held_at_zero
from ecodyn.numerics.program import Program
from ecodyn.numerics.sweeps.grid import Indices

Spectra = NDArray[np.complex128]


class Sheets:
    def __init__(self, field: Field, free: Sequence[str], scale: Array) -> None:
        """`scale` is a typical size of each variable."""
        self.field, self.scale, self.size = field, scale, len(field.variables)
        self._inputs = (*field.variables, *free)
        self._signed = [i for i, name in enumerate(field.variables) if name in field.signed]
        self._systems: dict[bytes, tuple[list[int], Callable[[Array], Array]]] = {}

    def _system(self, zeros: Mask) -> tuple[list[int], Callable[[Array], Array]]:
        """The unknowns on a face, and a function that gives the residuals followed by their Jacobian."""
        if (key := zeros.tobytes()) not in self._systems:
            field = self.field
            held = dict.fromkeys(held_at_zero(field, [field.variables[i] for i in np.flatnonzero(zeros)]), ZERO)
            unknowns = [i for i, name in enumerate(field.variables) if name not in held]
            program, equations = Program(self._inputs), list(field.totals)
            for i in unknowns:
                rate, name = substitute(field.rates[i], held), field.variables[i]
                equations.append(rate / symbol(name) if all(name in p for _, p in rate.monomials()) else rate)
            residuals = [program.term(each) for each in equations]
            self._systems[key] = unknowns, program.vectorise(residuals + program.jacobian(residuals, unknowns))
        return self._systems[key]

    def solve(self, rows: Array, iterations: int = 10) -> tuple[Array, Mask]:
        """The rows after Newton's method, and which of them converged."""
        rows, converged = rows.copy(), np.zeros(len(rows), dtype=bool)
        faces, members = np.unique(rows[:, : self.size] == 0, axis=0, return_inverse=True)
        with np.errstate(all="ignore"):
            for index, zeros in enumerate(faces):
                converged[self._newton(rows, np.flatnonzero(members.ravel() == index), zeros, iterations)] = True
        states = rows[:, : self.size]
        states[np.abs(states) < 1e-13 * self.scale] = 0.0
        return rows, converged

    def _newton(self, rows: Array, active: Indices, zeros: Mask, iterations: int) -> Indices:
        unknowns, system = self._system(zeros)
        if not unknowns:
            return active
        done, count = [active[:0]], len(unknowns) + len(self.field.totals)
        for _ in range(iterations):
            values = system(rows[active])
            residuals, matrices = values[:, :count, None], values[:, count:].reshape(len(active), count, len(unknowns))
            if self.field.totals:  # more equations than unknowns, but consistent ones
                norms = np.abs(matrices).max(axis=2, keepdims=True) + 1e-300
                turned = (matrices / norms).transpose(0, 2, 1)
                residuals, matrices = turned @ (residuals / norms), turned @ (matrices / norms)
            usable = np.isfinite(values).all(axis=1) & np.isfinite(np.linalg.slogdet(matrices)[1])
            active = active[usable]
            step = np.linalg.solve(matrices[usable], residuals[usable])[:, :, 0]
            place = np.ix_(active, unknowns)
            rows[place] -= step
            small = (np.abs(step) <= 1e-9 * np.abs(rows[place]) + 1e-12 * self.scale[unknowns]).all(axis=1)
            done.append(active[small])
            if not len(active := active[~small]):
                break
        return np.concatenate(done)

    @cached_property
    def _jacobian(self) -> Callable[[Array], Array]:
        program, reduced = Program(self._inputs), self.field.reduced
        columns = [self._inputs.index(name) for name in reduced.variables]
        return program.vectorise(program.jacobian([program.term(rate) for rate in reduced.rates], columns))

    def spectra(self, rows: Array) -> Spectra:
        """The eigenvalues of the reduced system, or NaN where it has no Jacobian."""
        size = len(self.field.reduced.variables)
        matrices = self._jacobian(rows).reshape(len(rows), size, size)
        finite = np.isfinite(matrices).all(axis=(1, 2))
        spectra = np.full((len(rows), size), np.nan, dtype=complex)
        spectra[finite] = np.linalg.eigvals(matrices[finite])
        return spectra

    def defined(self, rows: Array) -> Mask:
        """Where the rates have a value as they were written. Per-capita rates may vanish where they have none."""
        return Samples(dict(zip(self._inputs, rows.T, strict=True)), len(rows)).margin(self.field.defined) > 0

    def inside(self, rows: Array) -> Mask:
        return rows[:, self._signed].min(axis=1, initial=0.0) >= 0

    def distance(self, first: Array, second: Array) -> Array:
        """The largest relative difference between the coordinates of two states."""
        one, other = first[..., : self.size], second[..., : self.size]
        return (np.abs(one - other) / (self.scale + np.abs(other))).max(axis=-1)


def sides(spectra: Spectra) -> Array:
    """For each eigenvalue, -1, 0 or 1: left of the imaginary axis, on it to within rounding, or right of it."""
    noise = 1e-11 * np.abs(spectra).max(axis=1, keepdims=True, initial=0.0)
    return np.where(np.abs(spectra.real) > noise, np.sign(spectra.real), 0.0)


def stabilities(spectra: Spectra) -> list[str]:
    words = np.array(["stable", "nonhyperbolic", "unstable", "unknown"])
    rightmost = sides(spectra).max(axis=1, initial=-1.0).astype(int)
    return words[np.where(np.isnan(spectra).any(axis=1), 3, rightmost + 1)].tolist()
