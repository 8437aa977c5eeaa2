"""Maps of which equilibria are stable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy.ndimage import distance_transform_edt

from ecodyn.numerics.flow import Mask
from ecodyn.numerics.sweeps.grid import Grid
from ecodyn.numerics.sweeps.regions import StabilityMap
from ecodyn.referee.overlay import Overlay
from ecodyn.report.plots.canvas import described, heading, label, legend, plain_log_ticks
from ecodyn.report.plots.claimed import overlay_layers
from ecodyn.report.sweep_text import NONE_STABLE, region_words

_FILLS = ("#9ecae9", "#fdd0a2", "#a8ddb5", "#dcc6e8", "#fff3a3", "#f6b6c4", "#b7e4e1", "#d8c3a5", "#c3cdf5", "#d5e8a0")


def draw_regions(figure: Figure, chart: StabilityMap, claim: Overlay | None = None, title: Sequence[str] = ()) -> None:
    """Each region is also named on the map, where it is widest."""
    grid, words = chart.grid, np.array(region_words(chart))
    figure.set_size_inches(7, 6.4)
    panel, entries = figure.subplots(), dict[str, Artist]()
    for k, (text, _) in enumerate(Counter(words[grid.admissible].tolist()).most_common()):
        cells = grid.admissible & (words == text)
        fill = _FILLS[k % len(_FILLS)] if text != NONE_STABLE else "#e6e6e6"
        entries[label(text)] = _fill(panel, grid, cells, {"facecolor": fill, "edgecolor": "white", "linewidth": 0.5})
        depth = distance_transform_edt(np.pad(cells.reshape(grid.shape), 1))[1:-1, 1:-1].ravel()
        if depth.max() > 0.035 * min(grid.shape):
            box = {"facecolor": fill, "edgecolor": "none", "pad": 2}
            name = (
                label(text, 30).replace(" stable", "\nstable")
                if depth.max() < 0.1 * min(grid.shape)
                else label(text, 30)
            )
            x, y = grid.settings[depth.argmax()]
            panel.text(x, y, name, ha="center", va="center", bbox=box, zorder=5)
    if (~grid.admissible).sum() > 2 * sum(grid.shape):
        entries["outside the assumptions"] = Patch(facecolor="white", edgecolor="#999999")
    for text, cells, look in overlay_layers(claim) if claim else ():
        entries[text] = _fill(panel, grid, cells, look)
    for letter, axis, ticks in zip("xy", grid.axes, (panel.xaxis, panel.yaxis), strict=True):
        panel.set(**{f"{letter}scale": "log" if axis.logarithmic else "linear"})
        panel.set(**{f"{letter}lim": axis.floats[[0, -1]], f"{letter}label": described(grid.model, axis.name)})
        if axis.logarithmic:
            plain_log_ticks(ticks)
    legend(figure, entries)
    heading(figure, *title)


def _fill(panel: Axes, grid: Grid, cells: Mask, look: dict[str, Any]) -> Artist:
    """As an outline, which stays small and sharp in a vector file."""
    levels = (*(axis.floats for axis in grid.axes), cells.reshape(grid.shape).T.astype(float), [0.5, 1.5])
    shape = panel.contourf(*levels, colors=[look["facecolor"]], hatches=[look.get("hatch")])
    shape.set(edgecolor=look["edgecolor"], linewidth=look["linewidth"])
    return Patch(**look)
