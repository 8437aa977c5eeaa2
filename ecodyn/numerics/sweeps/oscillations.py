"""Attracting cycles along a sweep, by integration. One whose basin holds none of the starts tried is missed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ecodyn.numerics.cycles import Cycle
from ecodyn.numerics.fate import fate
from ecodyn.numerics.starts import beside
from ecodyn.numerics.sweeps.branches import Bifurcation
from ecodyn.numerics.sweeps.census import Census, Crew
from ecodyn.numerics.sweeps.grid import Grid
from ecodyn.numerics.sweeps.sheets import sides

Starts = list[tuple[float, ...]]

_VALUES = 26  # of the parameter, besides those next to Hopf points
_STEPS = 7_000


def same_cycle(first: Cycle, second: Cycle, slack: float = 1e-2) -> bool:
    one, other = (np.array([cycle.low, cycle.high]) for cycle in (first, second))
    return bool((np.abs(one - other) <= slack * np.abs(one).max(axis=0)).all())


def _search(grid: Grid, task: tuple[int, Starts]) -> list[Cycle]:
    field, found = grid.at(grid.exact(task[0])), list[Cycle]()
    for start in task[1]:
        cycle = fate(field, start, steps=_STEPS).cycle
        if cycle and not cycle.neutral and not any(same_cycle(cycle, other) for other in found):
            found.append(cycle)
    return found


def _starts(census: Census, cell: int) -> Starts:
    """Beside each equilibrium that an oscillation leaves; with none stable, beside the fullest one in any case."""
    members = np.flatnonzero(census.cells == cell)
    spectra = census.spectra[members]
    chosen = members[((sides(spectra) > 0) & (spectra.imag != 0)).any(axis=1)].tolist()
    if len(members) and (sides(spectra) > 0).any(axis=1).all():
        chosen.append(max(members.tolist(), key=lambda index: np.count_nonzero(census.states[index])))
    chosen = sorted(set(chosen), key=lambda index: -np.count_nonzero(census.states[index]))[:2]
    field = census.grid.at(census.grid.exact(cell)) if chosen else census.grid.field
    return [tuple(beside(field, census.states[index], 0.1).tolist()) for index in chosen]


def _in_turn(starts: Starts, turn: int) -> Starts:
    """One start for each value is enough, since what it finds is passed on to the neighbours."""
    return [starts[turn % len(starts)]] if starts else []


def attracting_cycles(
    census: Census, bifurcations: Sequence[Bifurcation], usual: Starts, crew: Crew
) -> dict[int, list[Cycle]]:
    """The cycles found in each cell that was searched. `usual` starts are tried among the others."""
    import scipy.integrate  # noqa: F401  (once, for all the workers)

    grid = census.grid
    if len(grid.field.reduced.variables) < 2:
        return {}
    cells = np.flatnonzero(grid.admissible)
    chosen = set(np.linspace(0, len(cells) - 1, _VALUES).round().astype(int).tolist())
    for hopf in (each for each in bifurcations if each.kind == "hopf"):
        place = int(np.searchsorted(grid.settings[cells, 0], hopf.value))
        chosen.update(k for k in (place - 4, place - 2, place + 1, place + 3) if 0 <= k < len(cells))
    order = cells[sorted(chosen)].tolist()
    found: dict[int, list[Cycle]] = {cell: [] for cell in order}
    tasks = [
        (cell, usual if usual and k % 3 == 0 else _in_turn(_starts(census, cell), k)) for k, cell in enumerate(order)
    ]
    # Each new cycle is then the start for its neighbours, which follows it to where it coexists with a stable point.
    while tasks := [task for task in tasks if task[1]]:
        fresh = {}
        for (cell, _), cycles in zip(tasks, crew.map("Following cycles", partial(_search, grid), tasks), strict=True):
            fresh[cell] = [each for each in cycles or () if not any(same_cycle(each, other) for other in found[cell])]
            found[cell] += fresh[cell]
        tasks = []
        for k, cell in enumerate(order):
            richer = [other for other in order[max(k - 1, 0) : k + 2] if len(found[other]) > len(found[cell])]
            tasks.append((cell, [cycle.point for other in richer for cycle in fresh.get(other, ())]))
    return found
