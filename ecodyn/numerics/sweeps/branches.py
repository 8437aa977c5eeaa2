"""Joining the equilibria at successive values of a parameter into branches, and finding where those end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ecodyn.algebra.term import Term
from ecodyn.numerics.flow import Array, Mask
from ecodyn.numerics.sweeps.census import Level, names_of
from ecodyn.numerics.sweeps.grid import Grid
from ecodyn.numerics.sweeps.sheets import Sheets, sides, stabilities
from ecodyn.numerics.sweeps.thresholds import Threshold

Kind = Literal["fold", "transcritical", "pitchfork", "hopf"]


@dataclass(frozen=True)
class Branch:
    """A curve of equilibria along which the number of unstable directions does not change."""

    name: str
    stability: str
    rows: Array  # the state, then the parameter, which increases


@dataclass(frozen=True)
class Bifurcation:
    kind: Kind
    value: float
    point: tuple[float, ...]
    names: tuple[str, ...]  # of the branches that meet there
    period: float | None = None  # of the oscillation that sets in at a Hopf point
    proved: bool = False  # the exact solver found the point
    exact: Term | None = None  # `value`, where it has a short form


def _unstable(sheets: Sheets, rows: Array) -> Array:
    return (sides(sheets.spectra(rows)) > 0).sum(axis=1)


def _follow(sheets: Sheets, rows: Array, targets: Array) -> tuple[list[list[Array]], Mask]:
    """Moves each row towards its target by steps that halve, for as long as it keeps its type.

    Returns the rows that each passed, and whether it arrived.
    """
    rows, steps = rows.copy(), targets - rows[:, -1]
    least, unstable = 1e-9 * np.abs(steps), _unstable(sheets, rows)
    trails: list[list[Array]] = [[] for _ in rows]
    for _ in range(150):
        if not len(active := np.flatnonzero((rows[:, -1] != targets) & (np.abs(steps) > least))):
            break
        trial, left = rows[active], targets[active] - rows[active, -1]
        trial[:, -1] = np.where(
            np.abs(left) < 1.001 * np.abs(steps[active]), targets[active], trial[:, -1] + steps[active]
        )
        trial, good = sheets.solve(trial, 8)
        good &= sheets.inside(trial) & (sheets.distance(trial, rows[active]) < 0.05)
        good &= (_unstable(sheets, trial) == unstable[active]) & ((trial != 0) >= (rows[active] != 0))[:, :-1].all(
            axis=1
        )
        rows[active[good]] = trial[good]
        steps[active] *= np.where(good, 1.3, 0.5)
        for index, row in zip(active[good], trial[good], strict=True):
            trails[index].append(row)
    return trails, rows[:, -1] == targets


def link(grid: Grid, sheets: Sheets, values: Array, levels: Sequence[Level]) -> tuple[list[Branch], list[Bifurcation]]:
    """The branches through the equilibria at these increasing values, and the bifurcations at their ends."""
    owner = np.repeat(np.arange(len(levels)), [len(level.rows) for level in levels])
    if not len(owner):
        return [], []
    rows = np.vstack([level.rows for level in levels])
    ahead, arrived = _follow(sheets, rows, values[np.minimum(owner + 1, len(values) - 1)])
    successor: dict[int, int] = {}
    for index in np.flatnonzero(arrived & (owner < len(values) - 1)).tolist():
        if len(others := np.flatnonzero(owner == owner[index] + 1)):
            gaps = sheets.distance(rows[others], ahead[index][-1])
            if gaps.min() < 1e-6:
                successor[index] = int(others[gaps.argmin()])
    firsts = sorted(set(range(len(rows))).difference(successor.values()))
    behind, returned = _follow(sheets, rows[firsts], values[np.maximum(owner[firsts] - 1, 0)])

    branches, ends = [], []
    names, words = names_of(grid, rows), stabilities(sheets.spectra(rows))
    for first, trail, whole in zip(firsts, behind, returned, strict=True):
        chain = [first]
        while chain[-1] in successor:
            chain.append(successor[chain[-1]])
        curve = np.array([*trail[::-1], rows[first], *(row for index in chain for row in ahead[index])])
        middle = chain[len(chain) // 2]
        branches.append(Branch(names[middle], words[middle], curve))
        for ended, end, origin, way in ((not whole, 0, first, -1), (not arrived[chain[-1]], -1, chain[-1], 1)):
            spacing = way * np.diff(values)[min(owner[origin], len(values) - 2)] if ended else 0.0
            if ended and (found := _classify(sheets, curve[end], rows[[origin, middle]], spacing, names[middle])):
                ends.append(found)
    return branches, _merged(sheets, ends, values)


def _classify(sheets: Sheets, end: Array, earlier: Array, spacing: float, name: str) -> Bifurcation | None:
    """None for other ends: a corner, a singular point, infinity, or the edge of the state space."""
    spectra = sheets.spectra(np.vstack([end, earlier]))
    if np.isnan(spectra).any() or sheets.distance(end, earlier[0]) > 30:
        return None
    if not sheets.defined(np.append(np.where(np.abs(end[:-1]) < 1e-6 * sheets.scale, 0.0, end[:-1]), end[-1])[None])[0]:
        return None
    # Beside a centre, a real eigenvalue that passes through zero is not the nearest to the axis.
    gaps = np.abs(spectra.real if sides(spectra[1:2]).all() else spectra)
    critical, pace = spectra[0, gaps[0].argmin()], np.abs(spectra).max()
    if gaps[0].min() > 0.05 * gaps[1:].min(axis=1).max() + 1e-9 * pace:
        return None
    value, point = float(end[-1]), tuple(end[:-1].tolist())
    if abs(critical.imag) > max(1e3 * abs(critical.real), 1e-7 * pace) and sides(spectra[1:2]).all():
        beyond, good = sheets.solve(np.append(end[:-1], value + 1e-3 * spacing)[None])
        if good[0] and abs(_unstable(sheets, beyond)[0] - _unstable(sheets, end[None])[0]) == 2:
            return Bifurcation("hopf", value, point, (name,), float(2 * np.pi / abs(critical.imag)))
    beyond, good = sheets.solve(np.append(end[:-1], value + 1e-4 * spacing)[None], 20)
    crosses = good[0] and sheets.distance(beyond[0], end) < 1e-2
    if crosses and _unstable(sheets, beyond)[0] == _unstable(sheets, end[None])[0] and not sheets.inside(beyond)[0]:
        return None
    return Bifurcation("transcritical" if crosses else "fold", value, point, (name,))


def _same(sheets: Sheets, bifurcation: Bifurcation, row: Array, values: Array) -> bool:
    spacing = np.diff(values)[min(np.searchsorted(values[1:], row[-1]), len(values) - 2)]
    near = abs(bifurcation.value - row[-1]) < 1e-4 * spacing + 1e-9 * abs(row[-1])
    return bool(near and sheets.distance(np.array(bifurcation.point), row) < 1e-2)


def _merged(sheets: Sheets, ends: Sequence[Bifurcation], values: Array) -> list[Bifurcation]:
    """One for each place. Two branches that fold onto one that passes through make a pitchfork."""
    groups: list[list[Bifurcation]] = []
    for end in sorted(ends, key=lambda end: end.value):
        row = np.array([*end.point, end.value])
        group = next(
            (g for g in groups if _same(sheets, g[0], row, values) and bool(g[0].period) == bool(end.period)), None
        )
        groups.append([end]) if group is None else group.append(end)
    merged = []
    for group in groups:
        best = max(group, key=lambda end: (end.point.count(0), end.kind != "fold"))
        kind = "pitchfork" if {end.kind for end in group} == {"fold", "transcritical"} else best.kind
        merged.append(replace(best, kind=kind, names=tuple(sorted({end.names[0] for end in group}))))
    return merged


def sharpen(sheets: Sheets, bifurcation: Bifurcation, thresholds: Sequence[Threshold], values: Array) -> Bifurcation:
    """With the exact solver's location, if it has one."""
    matches = [each for each in thresholds if _same(sheets, bifurcation, np.array(each.row), values)]
    if not matches:
        return bifurcation
    best = min(matches, key=lambda each: abs(each.row[-1] - bifurcation.value))
    return replace(bifurcation, value=best.row[-1], point=best.row[:-1], proved=True, exact=best.exact)
