"""Where to start an orbit so that it shows what happens near an equilibrium."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from ecodyn.dynamics.equilibria import find_equilibria
from ecodyn.dynamics.field import Field
from ecodyn.numerics.flow import Array, Flow
from ecodyn.numerics.program import evaluator


def rests_at(field: Field, state: Sequence[float]) -> bool:
    """Whether the state is an equilibrium, to within rounding."""
    flow, x = Flow(field.variables, field.rates), np.array(state)
    rates = np.abs(flow.rates(x))
    return bool(((rates == 0) | (rates <= 1e-10 * np.abs(flow.jacobian(x)) @ np.abs(x))).all())


def beside(field: Field, point: Sequence[float], share: float, absent: Collection[str] = ()) -> Array:
    """A state that is off an equilibrium by this share of its size, along its least stable direction.

    It meets the totals, and its variables are positive, except those that are to be `absent`.
    """
    x = np.array(point, dtype=float)
    free = np.array([name not in absent for name in field.variables])
    signed = np.array([name in field.signed for name in field.variables])
    size = np.where(x != 0, np.abs(x), np.abs(x).max(initial=0.0) or 1.0)
    matrix = Flow(field.variables, field.rates).jacobian(x)[np.ix_(free, free)]
    direction = np.zeros(len(x))
    direction[free] = 1.0
    if np.isfinite(matrix).all():
        values, vectors = np.linalg.eig(matrix * size[free] / size[free, None])
        vector = vectors[:, values.real.argmax()]
        direction[free] = (vector / vector[np.abs(vector).argmax()]).real
    empty = free & signed & (x == 0)
    direction *= -1 if direction[empty].sum() < 0 else 1
    direction[empty] = np.maximum(direction[empty], 0.1)
    moved = x + share * size * direction
    if field.totals:
        # The correction falls on each variable in proportion to its value, which keeps the small ones positive.
        slopes = [relation.partial(name) for relation in field.totals for name in field.variables]
        normals = evaluator(slopes, field.variables)(x[None]).reshape(-1, len(x))
        weights = np.abs(x) * free
        moved -= weights * np.linalg.lstsq(normals * weights, normals @ (moved - x), None)[0]
    return moved


def generic_start(field: Field, absent: Collection[str] = ()) -> Array:
    """A positive state on the scale of the equilibria, for when nobody has given one."""
    points = [point.coordinates for point in find_equilibria(field).points]
    points = [
        p for p in points if not any(value for name, value in zip(field.variables, p, strict=True) if name in absent)
    ]
    if not any(map(any, points)):
        return np.array([0.0 if name in absent else 1 / (1 + k / 4) for k, name in enumerate(field.variables)])
    return beside(field, max(points, key=np.count_nonzero), 0.5, absent)
