"""SciPy's integrators, one step at a time."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ecodyn.numerics.flow import Array, Flow

# Stands for a rate that has no value, so that the integrator rejects the step and tries a shorter one.
_REPELLING = 1e150
_RESTARTS = 60


@dataclass(frozen=True)
class Method:
    name: str  # of a solver in scipy.integrate
    tolerance: float


DEFAULT = Method("LSODA", 1e-10)


@contextmanager
def quietly() -> Iterator[None]:
    """Trial steps overflow and solvers complain. Failures are read from the results instead."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


class Stepper:
    """Follows an orbit in the coordinates of a flow. Use it inside `quietly`.

    When the solver gives up, or its steps vanish beside the time, a new one starts with its own clock at 0.
    That follows a sudden outbreak after a long lull, and a blow-up to any size.
    """

    # Before SciPy 1.17 the compiled solvers keep their state in globals, so only the newest one can go on.
    _newest: ClassVar[object] = None

    def __init__(self, flow: Flow, u: Array, units: Array, method: Method, until: float = math.inf) -> None:
        self.flow, self.method, self._units, self._until = flow, method, units, min(until, 1e200)
        self.t, self.u = 0.0, u
        self.steps = self._restarts = 0
        self._restart()

    def _rates(self, _: float, u: Array) -> list[float]:
        values = self.flow.rates(u)
        return values if math.isfinite(sum(values)) else [_REPELLING] * len(values)

    def _jacobian(self, _: float, u: Array) -> Array:
        # A huge Jacobian from a wild trial would be kept, and would make Newton's method seem to converge anywhere.
        matrix = self.flow.jacobian(self.u if (u - self.u)[self.flow.logged].max(initial=0.0) > 1 else u)
        return np.where(np.isfinite(matrix), matrix, 0.0)

    def _restart(self) -> None:
        from scipy import integrate

        self._epoch, span = self.t, self._until - self.t
        tolerance = self.method.tolerance
        speed = np.max(np.abs(self._rates(0, self.u)) / (self._units + np.abs(self.u)))
        speed = max(speed, np.abs(self._jacobian(0, self.u).diagonal()).max())
        options: dict[str, Any] = {"rtol": tolerance, "atol": tolerance * self._units}
        options["first_step"] = min(1e-6 / speed if speed else 1e-6, span)
        if self.method.name != "DOP853":
            options["jac"] = self._jacobian
        solver = getattr(integrate, self.method.name)
        self._solver = Stepper._newest = solver(self._rates, 0.0, self.u.copy(), span, **options)

    @property
    def finished(self) -> bool:
        return self.t >= self._until

    def step(self) -> bool:
        """Advance by one step. False if that cannot be done."""
        while not self.finished:
            if self._solver is not Stepper._newest:
                self._restart()
            solver = self._solver
            before = solver.t
            try:
                solver.step()
            except (ValueError, np.linalg.LinAlgError):
                return False
            if solver.status != "failed" and solver.t - before > 1e-13 * before and self._sound(solver.t - before):
                self.t = self._until if solver.status == "finished" else self._epoch + solver.t
                self.u, self.steps = solver.y, self.steps + 1
                return True
            if self._restarts >= _RESTARTS + self.steps // 100 or before == 0:
                break
            self._restarts += 1
            self._restart()
        return False

    def _sound(self, duration: float) -> bool:
        """A logarithm may climb far in one step, but only at the rate that it has on arrival."""
        u = self._solver.y
        change = (u - self.u).tolist()
        if not math.isfinite(sum(change)):
            return False
        if max(change) < 5:
            return True
        leaps = self.flow.logged & (u - self.u >= 5)
        return bool((np.abs(duration * np.array(self.flow.rates(u)) - change) < np.abs(change))[leaps].all())

    def interpolant(self) -> Callable[[Any], Array]:
        """The orbit during the last step, as a function of time."""
        dense, epoch = self._solver.dense_output(), self._epoch
        return lambda t: dense(t - epoch)

    def crossing(self, index: int, level: float) -> tuple[float, Array]:
        """The time and the coordinates at which one coordinate passed a level during the last step."""
        from scipy.optimize import brentq

        dense = self._solver.dense_output()
        low, high = dense.t_min, dense.t_max
        if (dense(low)[index] - level) * (dense(high)[index] - level) > 0:
            t = min(low, high, key=lambda end: abs(dense(end)[index] - level))
        else:
            t = brentq(lambda s: dense(s)[index] - level, low, high, xtol=1e-13 * (high - low), disp=False)
        return self._epoch + t, dense(t)
