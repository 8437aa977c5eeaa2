"""A map of which equilibria are stable, in two parameters.

The exact solver lists the equilibria on a coarse lattice. Newton's method carries each from cell to neighbouring cell,
also while it lies outside the state space, since it may enter again elsewhere.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecodyn.numerics.flow import Array, Mask
from ecodyn.numerics.sweeps.census import Census, Crew, exact_levels, typical_sizes
from ecodyn.numerics.sweeps.grid import Grid, Indices
from ecodyn.numerics.sweeps.sheets import Sheets, stabilities

_LATTICE = 20
_MOST_PER_CELL = 64


@dataclass(frozen=True)
class StabilityMap:
    grid: Grid
    census: Census
    solved: int  # the number of cells that the exact solver did

    def _by_cell(self, stability: str) -> list[tuple[str, ...]]:
        found: list[list[str]] = [[] for _ in self.grid.settings]
        for cell, name, word in zip(self.census.cells.tolist(), self.census.names, self.census.stability, strict=True):
            if word == stability:
                found[cell].append(name)
        return [tuple(sorted(names)) for names in found]

    @cached_property
    def stable(self) -> list[tuple[str, ...]]:
        """The names of the stable equilibria in each cell. A name is repeated if several fit it."""
        return self._by_cell("stable")

    @cached_property
    def nonhyperbolic(self) -> list[tuple[str, ...]]:
        return self._by_cell("nonhyperbolic")

    @cached_property
    def regions(self) -> Counter[tuple[str, ...]]:
        """The number of admissible cells with each set of stable equilibria."""
        return Counter(self.stable[cell] for cell in np.flatnonzero(self.grid.admissible))


class _Table:
    """The distinct solutions that are known in each cell."""

    def __init__(self, grid: Grid, sheets: Sheets) -> None:
        self.sheets = sheets
        self.counts = np.zeros(len(grid.settings), dtype=np.intp)
        self.states = np.full((len(grid.settings), 1, sheets.size), np.nan)

    def add(self, cells: Indices, rows: Array) -> Mask:
        """Returns which of them are new."""
        fresh, pending = np.zeros(len(cells), dtype=bool), np.arange(len(cells))
        while True:
            known, new = self.states[cells[pending]], rows[pending, None]
            alike = (self.sheets.distance(known, new) < 1e-6) & (
                (known == 0) == (new[..., : self.sheets.size] == 0)
            ).all(2)
            # Points outside the state space must not crowd out those in it.
            room = np.where(self.sheets.inside(rows[pending]), _MOST_PER_CELL, _MOST_PER_CELL // 2)
            if not len(pending := pending[~alike.any(axis=1) & (self.counts[cells[pending]] < room)]):
                return fresh
            places, firsts = np.unique(cells[pending], return_index=True)
            if self.counts[places].max() == self.states.shape[1]:
                self.states = np.concatenate([self.states, np.full_like(self.states[:, :4], np.nan)], axis=1)
            self.states[places, self.counts[places]] = rows[pending[firsts], : self.sheets.size]
            self.counts[places] += 1
            fresh[pending[firsts]] = True
            pending = np.delete(pending, firsts)


def stability_map(grid: Grid, crew: Crew) -> StabilityMap:
    seeds = _lattice(grid)
    levels = exact_levels(grid, [grid.exact(cell) for cell in seeds], crew)
    sheets = Sheets(grid.field, grid.free, typical_sizes(grid, levels))
    table = _Table(grid, sheets)
    cells, rows = np.repeat(seeds, [len(level.rows) for level in levels]), np.vstack([level.rows for level in levels])
    with crew.showing("Filling the map", None) as advance:
        while (fresh := table.add(cells, rows)).any():
            cells, rows = _neighbours(grid, cells[fresh], rows[fresh])
            rows, converged = sheets.solve(rows, 16)
            converged &= (np.abs(rows[:, : sheets.size]) < 1e9 * sheets.scale).all(axis=1)
            cells, rows = cells[converged], rows[converged]
            advance()

    cells, slots = np.nonzero(~np.isnan(table.states[:, :, 0]))
    rows = np.hstack([table.states[cells, slots], grid.settings[cells]])
    kept = sheets.inside(rows) & sheets.defined(rows)
    spectra = sheets.spectra(rows[kept])
    complete, continuum = all(level.complete for level in levels), any(level.continuum for level in levels)
    census = Census(grid, cells[kept], rows[kept], spectra, stabilities(spectra), complete, continuum)
    return StabilityMap(grid, census, len(seeds))


def _lattice(grid: Grid) -> Indices:
    """Cells spread over the admissible ones, up to their edges."""
    allowed, cells = grid.admissible.reshape(grid.shape), list[int]()

    def spread(options: Indices) -> Indices:
        return np.unique(options[np.linspace(0, len(options) - 1, _LATTICE).round().astype(int)])

    for i in spread(np.flatnonzero(allowed.any(axis=1))):
        cells.extend(i * grid.shape[1] + spread(np.flatnonzero(allowed[i])))
    return np.array(cells)


def _neighbours(grid: Grid, cells: Indices, rows: Array) -> tuple[Indices, Array]:
    """Each row moved to the admissible cells beside its own."""
    places = np.array(np.unravel_index(cells, grid.shape)).T[:, None] + [(1, 0), (-1, 0), (0, 1), (0, -1)]
    origins, ways = np.nonzero(((places >= 0) & (places < grid.shape)).all(axis=2))
    targets = places[origins, ways, 0] * grid.shape[1] + places[origins, ways, 1]
    origins, targets = origins[grid.admissible[targets]], targets[grid.admissible[targets]]
    return targets, np.hstack([rows[origins, :-2], grid.settings[targets]])
