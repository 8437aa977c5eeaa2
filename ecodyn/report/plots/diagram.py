"""Bifurcation diagrams."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecodyn.numerics.flow import Mask
from ecodyn.numerics.sweeps.diagram import Diagram
from ecodyn.referee.overlay import Overlay
from ecodyn.report.plots.canvas import COLOURS, DASHES, INK, described, heading, label, legend, plain_log_ticks
from ecodyn.report.plots.claimed import overlay_layers

_LINES: dict[str, dict[str, Any]] = {
    "stable": {"linewidth": 2.4, "linestyle": "-", "zorder": 4},
    "unstable": {"linewidth": 1.1, "linestyle": DASHES[1], "zorder": 3},
    "nonhyperbolic": {"linewidth": 1.8, "linestyle": DASHES[3], "zorder": 3},
    "unknown": {"linewidth": 1.1, "linestyle": DASHES[2], "zorder": 3},
}
_SHAPES = {"fold": "s", "transcritical": "D", "pitchfork": "^", "hopf": "o"}
_MOST_PANELS = 6


def draw_diagram(
    figure: Figure,
    diagram: Diagram,
    variables: Sequence[str] = (),
    claim: Overlay | None = None,
    title: Sequence[str] = (),
) -> None:
    """One panel for each variable."""
    grid, (axis,) = diagram.grid, diagram.grid.axes
    variables = variables or grid.field.variables[:_MOST_PANELS]
    figure.set_size_inches(7.5, 2.9 + 1.55 * len(variables))
    panels = figure.subplots(len(variables), sharex=True, squeeze=False)[:, 0]
    # The fullest equilibria are the ones of interest, and get the first colours.
    fullest = sorted(diagram.branches, key=lambda branch: -np.count_nonzero(branch.rows[len(branch.rows) // 2]))
    colours = {name: COLOURS[k % len(COLOURS)] for k, name in enumerate(dict.fromkeys(b.name for b in fullest))}
    entries: dict[str, Artist] = {
        label(n, 24): Line2D([], [], color=colours[n], linewidth=4) for n in sorted(colours)[:14]
    }
    present = {branch.stability for branch in fullest}
    entries |= {word: Line2D([], [], color=INK, **look) for word, look in _LINES.items() if word in present}
    for panel, name in zip(panels, variables, strict=True):
        column = grid.field.variables.index(name)
        for branch in reversed(fullest):
            panel.plot(
                branch.rows[:, -1], branch.rows[:, column], color=colours[branch.name], **_LINES[branch.stability]
            )
        entries |= _draw_cycles(panel, diagram, column)
        for each in diagram.bifurcations:
            look = {"markerfacecolor": "white", "markeredgecolor": INK, "markersize": 6, "zorder": 6}
            (marker,) = panel.plot(each.value, each.point[column], _SHAPES[each.kind], **look)
            entries["Hopf" if each.kind == "hopf" else each.kind] = marker
        for words, mask, shading in overlay_layers(claim) if claim else ():
            entries[words] = _shade(panel, diagram, mask, shading)
        _limit(panel, diagram, column)
        panel.set_ylabel(described(grid.model, name) if len(variables) < 3 else label(name, 20))
    panels[-1].set(xscale="log" if axis.logarithmic else "linear", xlim=axis.floats[[0, -1]])
    panels[-1].set_xlabel(described(grid.model, axis.name))
    if axis.logarithmic:
        plain_log_ticks(panels[-1].xaxis)
    figure.align_ylabels(panels)
    legend(figure, entries)
    heading(figure, *title)


def _draw_cycles(panel: Axes, diagram: Diagram, column: int) -> dict[str, Artist]:
    """A bar for each cycle's range, and a band along the widest."""
    values = diagram.grid.axes[0].floats
    bars = [(values[cell], c.low[column], c.high[column]) for cell, cycles in diagram.cycles.items() for c in cycles]
    if not bars:
        return {}
    band = np.full((len(diagram.cycles), 3), np.nan)
    for row, (cell, cycles) in zip(band, diagram.cycles.items(), strict=True):
        if cycles:
            widest = max(cycles, key=lambda cycle: cycle.high[column] - cycle.low[column])
            row[:] = values[cell], widest.low[column], widest.high[column]
    # A band that narrows towards a Hopf point ends there.
    searched = values[list(diagram.cycles)]
    for hopf in (each for each in diagram.bifurcations if each.kind == "hopf"):
        k = int(np.searchsorted(searched, hopf.value))
        sides = [j for j in (k - 1, k) if 0 <= j < len(band) and np.isfinite(band[j, 0])]
        if len(sides) == 1 and np.ptp(band[sides[0], 1:]) < 0.5 * np.nanmax(band[:, 2] - band[:, 1]):
            band = np.insert(band, k, (hopf.value, hopf.point[column], hopf.point[column]), axis=0)
            searched = np.insert(searched, k, hopf.value)
    shade = panel.fill_between(*band.T, color=INK, alpha=0.1, linewidth=0, zorder=1)
    at, low, high = np.array(bars).T
    (dots,) = panel.plot(np.tile(at, 2), np.append(low, high), ".", color=INK, markersize=3.5, zorder=5)
    return {"range of a cycle": (shade, dots)}  # type: ignore[dict-item]


def _shade(panel: Axes, diagram: Diagram, mask: Mask, look: dict[str, Any]) -> Artist:
    values = diagram.grid.axes[0].floats
    edges = np.concatenate([values[:1], (values[:-1] + values[1:]) / 2, values[-1:]])
    spans = [
        (edges[a], edges[b] - edges[a])
        for a, b in np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    ]
    return panel.broken_barh(spans, (0, 1), transform=panel.get_xaxis_transform(), zorder=0, alpha=0.45, **look)


def _limit(panel: Axes, diagram: Diagram, column: int) -> None:
    """Keeps a branch that runs off to infinity from flattening the rest."""
    states = diagram.census.states[:, column]
    ranges = [value for cycles in diagram.cycles.values() for c in cycles for value in (c.low[column], c.high[column])]
    if states.any():
        reach = max([3 * np.quantile(np.abs(states[states != 0]), 0.9), *map(abs, ranges)])
        shown = np.concatenate([states, ranges, *(branch.rows[:, column] for branch in diagram.branches)])
        low, high = np.clip([shown.min(), shown.max()], -reach, reach)
        margin = 0.06 * (high - low or abs(high))
        panel.set_ylim(low - margin, high + margin)
