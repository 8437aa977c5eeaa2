"""A bifurcation diagram in one parameter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ecodyn.algebra.reals import simplest_between
from ecodyn.numerics.cycles import Cycle
from ecodyn.numerics.sweeps.branches import Bifurcation, Branch, link, sharpen
from ecodyn.numerics.sweeps.census import Census, Crew, Level, exact_levels, typical_sizes
from ecodyn.numerics.sweeps.grid import Grid
from ecodyn.numerics.sweeps.oscillations import Starts, attracting_cycles
from ecodyn.numerics.sweeps.sheets import Sheets, sides, stabilities
from ecodyn.numerics.sweeps.thresholds import Threshold, thresholds


@dataclass(frozen=True)
class Diagram:
    grid: Grid
    census: Census
    branches: tuple[Branch, ...]
    bifurcations: tuple[Bifurcation, ...]
    cycles: Mapping[int, Sequence[Cycle]]  # the attracting ones, in each cell that was searched for them
    exhaustive: bool  # the exact solver listed every threshold, so nothing hides between two values


def diagram(grid: Grid, crew: Crew, starts: Starts | None) -> Diagram:
    """With `starts` of None, no cycles are looked for."""
    cells = np.flatnonzero(grid.admissible)
    values = [grid.axes[0].values[cell] for cell in cells]
    exact, exhaustive = thresholds(grid, crew)
    extra = _between(grid, exact)
    levels = exact_levels(grid, [(value,) for value in values + extra], crew)
    sheets = Sheets(grid.field, grid.free, typical_sizes(grid, levels))

    branches, bifurcations, by_value = [], [], dict(zip(values + extra, levels, strict=True))
    for run in np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1):
        low, high = (grid.axes[0].values[cell] for cell in run[[0, -1]])
        kept = _regular(sheets, [value for value in sorted(by_value) if low <= value <= high], by_value)
        floats = np.array(kept, dtype=float)
        found, ends = link(grid, sheets, floats, [by_value[value] for value in kept])
        branches += found
        bifurcations += [sharpen(sheets, end, exact, floats) for end in ends]

    census = _census(grid, sheets, levels[: len(cells)])
    cycles = {} if starts is None else attracting_cycles(census, bifurcations, starts, crew)
    return Diagram(grid, census, tuple(branches), tuple(bifurcations), cycles, exhaustive and census.complete)


def _between(grid: Grid, exact: Sequence[Threshold]) -> list[Fraction]:
    """A value between each two thresholds that no value of the grid separates."""
    extra, floats = [], grid.axes[0].floats
    for low, high in pairwise(sorted({each.row[-1] for each in exact})):
        margin = (high - low) / 4
        if high - low > 1e-11 * abs(high) and not ((floats > low + margin / 9) & (floats < high - margin / 9)).any():
            extra.append(simplest_between(Fraction(low + margin), Fraction(high - margin)))
    return extra


def _regular(sheets: Sheets, values: Sequence[Fraction], levels: Mapping[Fraction, Level]) -> list[Fraction]:
    """Without the values that fall exactly on a bifurcation, where no branch has a definite type."""
    odd = [(sides(sheets.spectra(levels[value].rows)) == 0).sum() for value in values]
    odd = [max(count, levels[v].stability.count("nonhyperbolic")) for count, v in zip(odd, values, strict=True)]
    return [
        value for k, value in enumerate(values) if odd[k] <= max(odd[max(k - 1, 0) : k] + odd[k + 1 : k + 2] or odd)
    ]


def _census(grid: Grid, sheets: Sheets, levels: Sequence[Level]) -> Census:
    rows = np.vstack([level.rows for level in levels])
    cells = np.repeat(np.flatnonzero(grid.admissible), [len(level.rows) for level in levels])
    spectra = sheets.spectra(rows)
    proved = (word for level in levels for word in level.stability)
    stability = [word or guess for word, guess in zip(proved, stabilities(spectra), strict=True)]
    complete, continuum = all(level.complete for level in levels), any(level.continuum for level in levels)
    return Census(grid, cells, rows, spectra, stability, complete, continuum)
