"""The exact values of one parameter at which an equilibrium has a zero eigenvalue, or two that add up to zero.

Every fold, transcritical point and Hopf point is among them, so they reveal even the shortest branch.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ecodyn.algebra.calculus import Substitution, unfold
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.solve import WORK, is_algebraic, solution_set
from ecodyn.algebra.term import ZERO, Term, Undefined, symbol
from ecodyn.dynamics.face_search import candidate_faces
from ecodyn.dynamics.linear import Equilibrium, characteristic_factors, hurwitz_minor, jacobian_at
from ecodyn.dynamics.linearisation import sharp_box
from ecodyn.numerics.sweeps.census import Crew
from ecodyn.numerics.sweeps.grid import Grid

# Beyond these, the determinants alone take longer than the rest of the sweep.
_MOST_VARIABLES, _MOST_TERMS = 6, 3000


class Threshold(NamedTuple):
    row: tuple[float, ...]  # the state, then the parameter
    exact: Term | None  # the parameter


def thresholds(grid: Grid, crew: Crew) -> tuple[list[Threshold], bool]:
    """Those inside the range, and whether it is proved that there are no others."""
    field = grid.field
    if len(field.variables) > _MOST_VARIABLES or not is_algebraic(field.rates):
        return [], False
    tasks = [(face, pairs) for face in candidate_faces(field, (), ()) for pairs in (False, True)]
    results = [each or ([], False) for each in crew.map("Solving for bifurcations", partial(_on_face, grid), tasks)]
    return [each for found, _ in results for each in found], all(complete for _, complete in results)


def _on_face(grid: Grid, task: tuple[tuple[str, ...], bool]) -> tuple[list[Threshold], bool]:
    (face, pairs), field, (axis,) = task, grid.field, grid.axes
    point = tuple(symbol(name) if name in face else ZERO for name in field.variables)
    present, parameter = [name for name in face if name in field.signed], symbol(axis.name)
    try:
        equations = list(filter(None, map(Substitution(field.at(point)), (*field.rates, *field.totals))))
        factors = characteristic_factors(jacobian_at(field, Equilibrium(point, frozenset(present))))
    except Undefined:
        return [], True
    positive = [*map(symbol, present), parameter - axis.values[0], axis.values[-1] - parameter]
    found, complete = [], True
    for a in dict.fromkeys(factors):
        if pairs and len(a) < 2:
            continue
        test = unfold(hurwitz_minor(a, len(a) - 1) if pairs else a[-1]).numerator
        if test.size > _MOST_TERMS:
            complete = False
        elif test:
            solutions = solution_set([*equations, test], (*face, axis.name), (), positive, Budget(WORK // 10))
            complete &= solutions.complete
            for solution in solutions.points:
                box, exact = sharp_box(solution), solution.exact()
                row = tuple(float(box[name].mid()) if name in box else 0.0 for name in (*field.variables, axis.name))
                found.append(Threshold(row, exact[axis.name] if exact else None))
    return found, complete
