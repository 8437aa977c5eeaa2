"""Guesses at equilibria, in floating point: Newton's method from many starts, and the ends of orbits."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from ecodyn.algebra.floats import Floats, Samples
from ecodyn.algebra.term import Term
from ecodyn.dynamics.field import Field

_STARTS, _ITERATIONS = 600, 80
_ORBIT_EVALUATIONS = 4000


def _values(field: Field, terms: Sequence[Term], x: Floats) -> Floats:
    """One row for each row of x, and one column for each term."""
    samples = Samples(dict(zip(field.variables, x.T, strict=True)), len(x))
    return np.array([samples.value(each) for each in terms]).T


def _slopes(field: Field, x: Floats) -> Floats:
    return _values(field, [entry for row in field.jacobian for entry in row], x).reshape(len(x), x.shape[1], -1)


def _scatter(field: Field) -> Floats:
    """Seeded starts: a third of size 1, the rest spread over ever more orders of magnitude."""
    random, shape = np.random.default_rng(0), (_STARTS, len(field.variables))
    wide = 10 ** (random.normal(size=shape) * np.linspace(0.5, 4, _STARTS)[:, None] + 1)
    sizes = np.where(np.arange(_STARTS)[:, None] % 3, wide, random.uniform(size=shape))
    real = np.array([name in field.real for name in field.variables])
    return np.where(real & (random.uniform(size=shape) < 0.4), -sizes, sizes)


def newton(field: Field, starts: Sequence[Sequence[float]], scatter: bool) -> list[list[float]]:
    """Where Newton's method comes to rest for a field without totals, from these starts and, if asked, seeded ones."""
    x = np.array(starts, dtype=float).reshape(-1, len(field.variables))
    x = np.vstack([x, _scatter(field)]) if scatter else x
    signed = np.array([name not in field.real for name in field.variables])
    found: list[list[float]] = []
    with np.errstate(all="ignore"):
        for iteration in range(_ITERATIONS):
            if not len(x):
                break
            rates, slopes = _values(field, field.rates, x), _slopes(field, x)
            alive = np.isfinite(rates).all(axis=1) & np.isfinite(slopes).all(axis=(1, 2)) & (abs(x) < 1e60).all(axis=1)
            x, rates, slopes = x[alive], rates[alive], slopes[alive]
            units = np.maximum(abs(x), np.where(signed, 1e-30, 1e-3))
            scaled = slopes * units[:, None, :]
            sizes = np.maximum(abs(scaled).max(axis=2, initial=0), 1e-200)
            residual = np.clip(rates / sizes, -1e100, 1e100)
            step = (np.linalg.pinv(scaled / sizes[:, :, None]) @ residual[:, :, None])[:, :, 0] * units
            done = (abs(step) <= 1e-9 * units).all(axis=1) & (abs(residual) < 1e-9).all(axis=1)
            found += (x - step)[done].tolist()
            # Short first steps keep a saturating response from throwing the iterate far away.
            reach = (abs(step) / np.maximum(units, 1.0)).max(axis=1, initial=0, keepdims=True)
            moved = x - step / np.maximum(1, reach / (0.2 * 1.15**iteration))
            x = np.where(signed & (moved <= 0), x / 10, moved)[~done]
    return found


def orbit_end(field: Field, start: Sequence[float]) -> list[float]:
    """Where the orbit is after a bounded number of steps."""
    from scipy.integrate import LSODA

    floor = np.array([-np.inf if name in field.real else 0.0 for name in field.variables])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stepper = LSODA(
            lambda _, x: _values(field, field.rates, np.maximum(x, floor)[None])[0],
            0.0,
            start,
            1e9,
            rtol=1e-6,
            atol=1e-12,
        )
        end = list(start)
        while stepper.status == "running" and stepper.nfev < _ORBIT_EVALUATIONS and np.isfinite(stepper.y).all():
            end = np.maximum(stepper.y, floor).tolist()
            stepper.step()
    return end
