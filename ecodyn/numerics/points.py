"""Whether an orbit has come to rest, and where."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ecodyn.numerics.flow import Array, Flow, Mask
from ecodyn.numerics.history import History

_ROUNDING = 2e-15


class Limit(NamedTuple):
    point: Array
    error: Array
    singular: bool = False


def newton(flow: Flow, x: Array, scale: Array) -> Array | None:
    """A simple zero of the rates, found from x. Coordinates that lie on an invariant face are exactly 0."""
    for _ in range(25):
        try:
            step = np.linalg.solve(flow.jacobian(x), flow.rates(x))
        except np.linalg.LinAlgError:
            return None
        if not np.isfinite(step).all():
            return None
        x = x - step
        if (np.abs(step) <= 1e-11 * np.abs(x) + 1e-15 * scale).all():
            small = np.abs(x) < 1e-14 * scale
            return np.where(small & (np.array(flow.rates(np.where(small, 0.0, x))) == 0), 0.0, x)
    return None


def sink(history: History) -> Limit | None:
    """The equilibrium nearby, if it is linearly stable and its linear part rules an ellipsoid round the orbit."""
    from scipy.linalg import matrix_balance, solve_continuous_lyapunov

    flow, x = history.problem.plain, history.x[-1]
    point = newton(flow, x, history.peak)
    if point is None or not np.isfinite(jacobian := flow.jacobian(point)).all():
        return None
    eigenvalues = np.linalg.eigvals(jacobian)
    if eigenvalues.real.max() >= -1e-13 * np.abs(eigenvalues).max():
        return None
    scale = np.where(point == 0, history.peak, np.maximum(np.abs(point), 1e-6 * history.peak))
    scale = scale * matrix_balance(jacobian * scale / scale[:, None], permute=False, separate=True)[1][0]
    form = solve_continuous_lyapunov((jacobian * scale / scale[:, None]).T, -np.eye(flow.size))
    weights, axes = np.linalg.eigh(form)
    offset = (x - point) / scale
    if not weights.min() > 0:
        return None
    error = np.abs(np.linalg.inv(jacobian)) @ (_ROUNDING * np.abs(jacobian) @ np.abs(point))
    # At a multiple root the Jacobian is itself rounding noise, and the error is set by the size of the rates.
    if np.abs(eigenvalues).min() < 1e-6 * history.pace:
        error += _ROUNDING * history.pace / np.abs(eigenvalues).min() * np.abs(point)
    reach = np.sqrt(flow.size * max(offset @ form @ offset, 0.0) / weights) * 1.5
    # The field must be nearly linear there. Mere contraction at the rim would say nothing of cycles further in.
    corners = (axes * reach).T
    for probe in (offset, *corners, *-corners, *(0.4 * corners), *(-0.4 * corners)):
        change = form @ (flow.jacobian(point + probe * scale) * scale / scale[:, None])
        if not np.isfinite(change).all() or np.abs(np.linalg.eigvalsh(change + change.T) + 1).max() > 0.75:
            return None
    return Limit(point, np.where(point == 0, 0.0, error + 1e-13 * scale))


def standstill(history: History, closeness: float) -> Limit | None:
    """The limit of an orbit whose motion dies away over many time scales, to within `closeness` of its size.

    This finds what `sink` cannot: singular points, points of a continuum, and equilibria with a zero eigenvalue.
    """
    flow, end = history.problem.flow, history.t[-1]
    if end * history.pace < 1e5:
        return None
    windows = [history.between(end / 4 ** (k + 1), end / 4**k) for k in (2, 1, 0)]
    spans = np.array([np.ptp(window, axis=0) for window in windows])
    falls = np.array([window[0] - window[-1] for window in windows])
    x, unit = history.x[-1], np.where(flow.logged, 1.0, history.peak)

    steady = (falls > 0.99 * spans).all(axis=0) & (falls[2] > 0.9 * falls[1]) & (falls[2] > 0.1)
    dying = flow.logged & steady & (x < closeness * history.peak)
    ratio = np.max(spans[1:] / np.maximum(spans[:-1], 1e-300), axis=0)
    still = spans[1:].max(axis=0) < 1e-8 * unit
    remaining = np.where(still, 1e-8 * unit, np.where(ratio < 0.8, spans[2] * ratio / (1 - ratio), np.inf))
    if not (dying | (remaining < closeness * unit)).all():
        return None
    point = np.where(dying, 0.0, x)
    error = np.where(dying, 0.0, 3 * remaining * np.where(flow.logged, x, 1.0))

    plain = history.problem.plain
    if not (np.isfinite(plain.rates(point)).all() and np.isfinite(plain.jacobian(point)).all()):
        # With no Jacobian to consult, the decline must be far advanced.
        singular = not np.isfinite(plain.rates(point)).all()
        return Limit(point, error, singular) if (x[dying] < 1e-12 * history.peak[dying]).all() else None
    point = _polished(plain, point, ~dying, error)
    if np.abs(plain.rates(point) / history.peak).max() > closeness * history.pace:
        return None
    # Long implicit steps can hold an orbit at a saddle or damp it at a centre.
    eigenvalues = np.linalg.eigvals(plain.jacobian(point))
    turning = np.abs(eigenvalues.imag) > 1e-7 * history.pace
    if (eigenvalues.real > np.where(turning, -1e-11, 1e-11) * history.pace).any():
        return None
    return Limit(point, error)


def grazed_a_saddle(history: History) -> bool:
    """Whether the orbit all but stopped where it is unstable, so that errors may have chosen the side that it left by.

    Directions in which a tiny density grows do not count, since logarithms resolve those.
    """
    flow, x = history.problem.plain, history.x
    speed = np.abs(np.diff(x, axis=0) / history.peak).max(axis=1) / np.diff(history.t)
    slow = np.concatenate([[False], speed < 1e-8 * history.pace, [False]])
    for start, end in np.flatnonzero(np.diff(slow)).reshape(-1, 2)[:20]:
        if end < len(speed):
            state = x[start + speed[start:end].argmin()]
            large = ~history.problem.flow.logged | (state > 1e-5 * history.peak)
            matrix = flow.jacobian(state)[np.ix_(large, large)]
            if large.any() and np.isfinite(matrix).all() and np.linalg.eigvals(matrix).real.max() > 1e-4 * history.pace:
                return True
    return False


def _polished(flow: Flow, point: Array, free: Mask, error: Array) -> Array:
    """After a few of Newton's steps, which stay within the error."""
    best = point
    for _ in range(4 if free.any() else 0):
        trial = best.copy()
        trial[free] -= np.linalg.lstsq(
            flow.jacobian(best)[np.ix_(free, free)], np.array(flow.rates(best))[free], 1e-10
        )[0]
        if not (np.abs(trial - point) <= error).all() or not np.isfinite(flow.jacobian(trial)).all():
            break
        best = trial
    return best
