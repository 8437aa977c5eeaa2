"""A claim's condition laid over a sweep. This shows where the two differ, and decides nothing."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ecodyn.algebra.floats import Samples
from ecodyn.algebra.formula import Formula
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.errors import InputError
from ecodyn.model.model import Claim, Model
from ecodyn.model.spelling import quote
from ecodyn.model.uses import equilibria_used
from ecodyn.numerics.flow import Mask
from ecodyn.numerics.patterns import Patterns
from ecodyn.numerics.sweeps.census import Census
from ecodyn.numerics.sweeps.diagram import Diagram
from ecodyn.numerics.sweeps.grid import Indices
from ecodyn.numerics.sweeps.regions import StabilityMap
from ecodyn.numerics.sweeps.sheets import sides
from ecodyn.referee.statements import claim_region

_COUNTING = {"exists": lambda n: n > 0, "unique": lambda n: n == 1, "absent": lambda n: n == 0}
_ACYCLIC = ("globally_stable", "no_cycles")
_LOCAL = ("stable", "globally_stable", "unstable", "saddle")


@dataclass(frozen=True)
class Overlay:
    """Each mask has one entry for each cell."""

    claim: Claim
    claimed: Mask  # the claim's conditions hold, and the equilibria that it names exist
    contradicted: Mask  # the claim asserts its statement here, and the sweep says otherwise
    omitted: Mask  # the statement holds here, though the claim says that it cannot
    compared: bool  # whether a sweep says anything about this kind of statement


def overlay(model: Model, claim: Claim, result: Diagram | StabilityMap) -> Overlay:
    grid, census = result.grid, result.census
    try:
        region = claim_region(model, claim, grid.values)
        scope = claim_region(model, replace(claim, if_=None, iff=None, only_if=None), grid.values)
    except Unsupported as error:
        raise InputError(f"the condition of {quote(claim.id)} cannot be drawn: {error}", "Leave out --claim.") from None
    conditions = [node for node in (claim.given, claim.if_, claim.iff, claim.only_if) if node is not None]
    own = [claim.equilibrium] if claim.equilibrium and claim.kind not in (*_COUNTING, "count") else []
    names = list(dict.fromkeys([*own, *sorted(equilibria_used(model, conditions))]))
    cells, members = _readings(census, names)
    inside, given = (_holds(claim, formula, census, names, cells, members) for formula in (region, scope))
    true, false = _statement(claim, census, cells, members)
    compared = claim.equilibrium is not None and claim.kind in (*_COUNTING, *_LOCAL)
    if isinstance(result, Diagram) and result.cycles and claim.kind in _ACYCLIC and claim.within is None:
        cycling = [cell for cell, cycles in result.cycles.items() if any(all(cycle.point) for cycle in cycles)]
        false, compared = false | np.isin(cells, cycling), True

    def anywhere(readings: Mask) -> Mask:
        return np.bincount(cells[readings], minlength=len(grid.settings)) > 0

    asserted = inside if claim.only_if is None else inside & (claim.if_ is not None or claim.iff is not None)
    denied = given & ~inside & (claim.if_ is None)
    return Overlay(claim, anywhere(inside), anywhere(asserted & false), anywhere(denied & true), compared)


def _fitting(census: Census, name: str) -> Mask:
    grid = census.grid
    if name not in grid.model.equilibria:
        return np.zeros(len(census.cells), dtype=bool)
    return Patterns(grid.model, grid.values, grid.free).fits(name, census.rows)


def _readings(census: Census, names: Collection[str]) -> tuple[Indices, Indices]:
    """Each way to choose, in one cell, an equilibrium for every name: the cells, and the entries of the census."""
    options: list[list[list[int]]] = [[[] for _ in names] for _ in census.grid.settings]
    for column, name in enumerate(names):
        for index in np.flatnonzero(_fitting(census, name)).tolist():
            options[census.cells[index]][column].append(index)
    rows = [(cell, *choice) for cell in np.flatnonzero(census.grid.admissible) for choice in product(*options[cell])]
    table = np.array(rows, dtype=np.intp).reshape(-1, 1 + len(names))
    return table[:, 0], table[:, 1:]


def _holds(claim: Claim, formula: Formula, census: Census, names: list[str], cells: Indices, members: Indices) -> Mask:
    grid = census.grid
    values = dict(zip(grid.free, grid.settings[cells].T, strict=True))
    for name, chosen in zip(names, members.T, strict=True):
        values |= {
            f"{name}.{v}": column for v, column in zip(grid.field.variables, census.states[chosen].T, strict=True)
        }
    if not len(cells):
        return np.zeros(0, dtype=bool)
    if others := sorted(formula.symbols.difference(values)):
        cause = f"the condition of {quote(claim.id)} also depends on {', '.join(others)}"
        raise InputError(
            cause, "Only a condition on parameters and equilibria can be drawn.", grid.model.path, claim.line
        )
    return Samples(values, len(cells)).margin(formula) > 0


def _statement(claim: Claim, census: Census, cells: Indices, members: Indices) -> tuple[Mask, Mask]:
    """Where the statement is seen to be true, and where it is seen to be false."""
    nowhere = np.zeros(len(cells), dtype=bool)
    if claim.kind in _COUNTING and claim.equilibrium and not census.continuum:
        counts = np.bincount(census.cells[_fitting(census, claim.equilibrium)], minlength=len(census.grid.settings))
        true = _COUNTING[claim.kind](counts[cells])
        return true, ~true
    if claim.kind not in _LOCAL:
        return nowhere, nowhere
    signs = sides(census.spectra[members[:, 0]])
    stable, unstable = signs.max(axis=1) < 0, signs.max(axis=1) > 0
    match claim.kind:
        case "stable":
            return stable, unstable
        case "unstable":
            return unstable, stable
        case "saddle":
            return unstable & (signs.min(axis=1) < 0) & (signs.prod(axis=1) != 0), stable | (signs.min(axis=1) > 0)
    attractors = np.bincount(census.cells[np.array(census.stability) == "stable"], minlength=len(census.grid.settings))
    return nowhere, unstable | ((attractors[cells] > stable) & (claim.within is None))
