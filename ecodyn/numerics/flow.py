"""A field in floating point, in the coordinates that suit an orbit."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ecodyn.algebra.term import Term, symbol
from ecodyn.numerics.program import BALLS, Function, Node, Program

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Products of a few densities below exp(_TINY) underflow, which matters where they are divided by each other.
_TINY = -60.0


class _Compiled:
    """Outputs of a program, in floats where those suffice and otherwise in balls."""

    def __init__(self, program: Program, outputs: Sequence[Node]) -> None:
        self._program, self._outputs = program, outputs
        self.floats = program.compile(outputs)

    @cached_property
    def balls(self) -> Function:
        return self._program.compile(self._outputs, BALLS)


class Flow:
    """The rates and their exact Jacobian, in coordinates u: u = log x for the variables in `logarithms`, else u = x.

    Those in `floored` cannot cross zero, so a negative value is rounding and is read as 0.
    Values are NaN where the field is undefined.
    """

    def __init__(
        self,
        variables: Sequence[str],
        rates: Sequence[Term],
        logarithms: Collection[str] = (),
        floored: Collection[str] = (),
    ) -> None:
        self.variables, self.size = tuple(variables), len(variables)
        self.logged = np.array([name in logarithms for name in variables], dtype=bool)
        self._logs = [i for i, name in enumerate(variables) if name in logarithms]
        self._floors = [i for i, name in enumerate(variables) if name in floored and name not in logarithms]
        self._program = Program(variables)
        self._outputs = [
            self._program.term(rate / symbol(name) if name in logarithms else rate)
            for name, rate in zip(variables, rates, strict=True)
        ]
        self._rates = _Compiled(self._program, self._outputs)
        self._singular: dict[tuple[int, ...], bool] = {}

    @cached_property
    def _jacobian(self) -> _Compiled:
        program = self._program
        seeds = ({i: i if self.logged[i] else program.one} for i in program.inputs)
        columns = [program.derivatives(self._outputs, seed) for seed in seeds]
        return _Compiled(program, [entry for row in zip(*columns, strict=True) for entry in row])

    def rates(self, u: Array) -> list[float]:
        return self._evaluate(self._rates, u.tolist())

    def jacobian(self, u: Array) -> Array:
        return np.array(self._evaluate(self._jacobian, u.tolist())).reshape(self.size, self.size)

    def _evaluate(self, compiled: _Compiled, u: list[float]) -> list[float]:
        for i in self._floors:
            if u[i] < 0:
                u[i] = 0.0
        x = u[:]
        try:
            for i in self._logs:
                x[i] = math.exp(u[i])
            if min(u, default=0) > _TINY or not self._underflow_matters(u, x):
                values = compiled.floats(*x)
                if math.isfinite(sum(values)):
                    return values
        except (ArithmeticError, ValueError):
            pass
        balls = (arb(value).exp().mid() if logged else arb(value) for value, logged in zip(u, self.logged, strict=True))
        return [float(value) for value in compiled.balls(*balls)]

    def _underflow_matters(self, u: list[float], x: list[float]) -> bool:
        """Whether the rates are undefined with the tiny variables at 0."""
        tiny = tuple([i for i in self._logs if u[i] <= _TINY])
        if tiny not in self._singular:
            try:
                self._rates.floats(*(0.0 if i in tiny else value for i, value in enumerate(x)))
                self._singular[tiny] = False
            except (ArithmeticError, ValueError):
                self._singular[tiny] = True
        return self._singular[tiny]

    def states(self, u: Array) -> Array:
        """From coordinates to states, along the last axis."""
        x = np.array(u, dtype=float)
        with np.errstate(over="ignore", under="ignore"):
            x[..., self._logs] = np.exp(x[..., self._logs])
        x[..., self._floors] = np.maximum(x[..., self._floors], 0.0)
        return x

    def coordinates(self, x: Array) -> Array:
        u = np.array(x, dtype=float)
        u[..., self._logs] = np.log(u[..., self._logs])
        return u
