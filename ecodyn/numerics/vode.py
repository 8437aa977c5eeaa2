"""SciPy's VODE behind the stepping interface of its newer solvers, whose implicit methods are many times slower."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import DenseOutput, OdeSolver, ode

from ecodyn.numerics.flow import Array


class Vode(OdeSolver):
    """Backward differentiation formulas, with a Jacobian by differences: VODE converges badly with a supplied one."""

    def __init__(self, fun: Callable, t0: float, y0: Array, t_bound: float, **options: Any) -> None:
        super().__init__(fun, t0, y0, t_bound, vectorized=False)
        self._ode = ode(fun).set_integrator("vode", method="bdf", with_jacobian=True, **options)
        self._ode.set_initial_value(y0, t0)

    def _step_impl(self) -> tuple[bool, None]:
        y, t = self._ode.integrate(self.t_bound, step=True), self._ode.t
        if not self._ode.successful():
            return False, None
        self.t, self.y = (t, y.copy()) if t < self.t_bound else (self.t_bound, self._ode.integrate(self.t_bound).copy())
        return True, None

    def _dense_output_impl(self) -> DenseOutput:
        return _LastStep(self.t_old, self.t, self._ode)


class _LastStep(DenseOutput):
    """Valid until the solver steps again."""

    def __init__(self, t_old: float, t: float, solver: ode) -> None:
        super().__init__(t_old, t)
        self._solver = solver

    def _call_impl(self, t: Array) -> Array:
        inside = np.clip(t, self.t_min + 1e-12 * (self.t_max - self.t_min), self.t_max)
        values = np.array([self._solver.integrate(each).copy() for each in np.atleast_1d(inside)]).T
        # VODE skips a step if the last time that it reported lies behind its own.
        self._solver.integrate(self.t_max)
        return values if t.ndim else values[:, 0]
