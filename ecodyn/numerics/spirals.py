"""Planar spirals that close in too slowly to be followed to the end.

In the plane the return map to a ray from the focus is monotone. If it moves every point between the orbit and the
focus inwards, no cycle lies between them, and the orbit tends to the focus.
"""

from __future__ import annotations

import numpy as np

from ecodyn.numerics.cycles import ReturnMap, Section
from ecodyn.numerics.history import History
from ecodyn.numerics.points import Limit, newton
from ecodyn.numerics.stepper import Method

_RADII = 24


def slow_spiral(history: History, method: Method) -> Limit | None:
    problem, recent = history.problem, slice(-min(len(history.t) // 2, 1500), None)
    if problem.flow.size != 2:
        return None
    weights = np.gradient(history.t)[recent]
    focus = newton(problem.plain, np.average(history.x[recent], axis=0, weights=weights), history.peak)
    if focus is None or not np.isfinite(centre := problem.flow.coordinates(focus)).all():
        return None
    if not np.isfinite(matrix := problem.flow.jacobian(centre)).all():
        return None
    eigenvalue = np.linalg.eigvals(matrix)[0]
    if not -0.05 * abs(eigenvalue.imag) < eigenvalue.real < 1e-14 * abs(eigenvalue.imag):
        return None
    turn = ReturnMap(problem, method, Section(0, centre[0]), 1, 3000)
    if (outermost := turn(history.u[-1])) is None:
        return None
    reach, shares, losses = outermost.u[1] - centre[1], np.linspace(1, 0, _RADII, endpoint=False), []
    for share in shares:
        if (image := turn(np.array([centre[0], centre[1] + share * reach]))) is None:
            return None
        losses.append(share - (image.u[1] - centre[1]) / reach)
        if not losses[-1] * abs(reach) > 100 * method.tolerance * (1 + np.abs(centre).max()):
            return None
    # A dip in the relative loss could hide two cycles between the radii tried.
    relative = np.array(losses) / shares
    if (relative[1:-1] < 0.6 * (relative[:-2] + relative[2:]) / 2).any():
        return None
    linear = -np.expm1(2 * np.pi * eigenvalue.real / abs(eigenvalue.imag))
    if linear > 0.5 * relative[-1]:
        return Limit(focus, 1e-10 * history.peak) if linear < 2 * relative[-1] else None
    # The focus is too weak to vouch for the inside of the last radius, so that counts as error.
    return Limit(focus, np.ptp(history.x[recent], axis=0) / _RADII) if relative[-1] > 0.24 * relative[-2] else None
