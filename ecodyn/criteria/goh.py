"""The search for weights that make a Lotka–Volterra system diagonally stable."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ecodyn.algebra.matrices import Matrix, Vector, dot, nullspace, transpose
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ONE, ZERO, Undefined, term
from ecodyn.criteria.lyapunov import candidates
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.field import Field
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.goh import goh, lotka_volterra
from ecodyn.theorems.statements import GloballyStable, Stable


def _optimised(interactions: Matrix, basis: list[Vector]) -> Iterator[Vector]:
    """Multiples of the balanced weights of each group of patches that push the top eigenvalue of WA + AᵀW down."""
    import numpy as np
    from scipy.optimize import minimize

    a, groups = (np.array([[approximate(e) for e in row] for row in rows]) for rows in (interactions, basis))
    if (np.diag(a) >= 0).any():
        return

    def top(logs: np.ndarray) -> float:
        form = (np.exp(np.clip(logs, -40, 40)) @ groups)[:, None] * a
        scale = np.sqrt(-np.diag(form))
        return float(np.linalg.eigvalsh((form + form.T) / np.outer(scale, scale))[-1])

    best = minimize(top, np.zeros(len(basis)), method="Powell", options={"maxfev": 400 * len(basis)})
    for digits in (2, 5) if best.fun < 0 else ():
        scales = [term(Fraction(f"{x:.{digits}g}")) for x in np.exp(best.x - best.x[0])]
        yield tuple(dot(scales, column) for column in transpose(tuple(basis)))


def is_lotka_volterra(field: Field) -> bool:
    try:
        lotka_volterra(field)
    except (Invalid, Undefined):
        return False
    return True


@criterion(GloballyStable, rank=10)
@criterion(Stable, rank=70, effort=1)
def diagonally_stable(goal: Goal, prover: Prover) -> Proof | None:
    field, point = goal.field, goal.statement.at.point
    interactions, moves = lotka_volterra(field)
    if not all(point) or not all(row[i] for i, row in enumerate(interactions)):
        return None
    size = range(len(point))
    rows = [[(dot(moves[i], point) if i == j else ZERO) - point[i] * moves[j][i] for j in size] for i in size]
    options = [*(each.weights for each in candidates(goal, point, field.variables) if each.kinds), (ONE,) * len(size)]
    if found := prover.first(goal, ((goh, {"weights": weights}) for weights in options)):
        return found
    if goal.symbols.difference(field.variables):
        return None
    return prover.first(goal, ((goh, {"weights": w}) for w in _optimised(interactions, nullspace(rows, len(size)))))
