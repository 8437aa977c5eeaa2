"""Time series."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ecodyn.numerics.landmarks import Landmark
from ecodyn.numerics.simulation import Simulation
from ecodyn.report.plots.canvas import COLOURS, DASHES, INK, described, label, legend, plain_log_ticks

_MOST_PANELS = 6


def draw_series(figure: SubFigure, run: Simulation, marks: Sequence[Landmark], log: bool) -> None:
    """In one panel, or in one for each column if some would otherwise look flat."""
    times, values = run.orbit.curve[:, 0], run.measure(run.orbit.curve[:, 1:])
    values[~np.isfinite(values)] = np.nan
    if run.stop and run.stop.kind == "blow-up":  # else the last instant would flatten all the rest
        earlier = np.nanmax(np.abs(values[times <= 0.98 * times[-1]]), initial=0.0)
        values[np.abs(values) > 2 * earlier] = np.nan
    sizes = np.nanmax(np.abs(values), axis=0, initial=0.0)
    swings = (sizes - np.nanmin(np.abs(values), axis=0, initial=np.inf))[sizes > 0]
    apart = not log and 1 < len(sizes) <= _MOST_PANELS and sizes.max() > 6 * swings.min(initial=np.inf)
    panels = figure.subplots(len(sizes) if apart else 1, sharex=True, squeeze=False)[:, 0]
    lines = []
    for k, name in enumerate(run.columns):
        panel, dashes = (panels[k], "-") if apart else (panels[0], DASHES[k % len(DASHES)])
        lines += panel.plot(times, values[:, k], color=COLOURS[k % len(COLOURS)], linestyle=dashes, linewidth=1.3)
        if apart or len(sizes) == 1:
            panel.set_ylabel(label(name, 16) if apart else described(run.model, name))
    names = [described(run.model, name) if len(lines) <= 4 else label(name) for name in run.columns]
    if 1 < len(lines) <= 24 and (not apart or names != list(run.columns)):
        legend(figure, dict(zip(names, lines, strict=True)))
    if run.columns == run.model.variables and len(lines) == 1:
        _levels(panels[0], marks, 3 * sizes[0])
    for panel in panels:
        panel.tick_params(labelbottom=panel is panels[-1])
        if run.stop:
            panel.axvline(run.stop.time, color=INK, linestyle=":", linewidth=1)
        if log and (values > 0).any():
            panel.set_yscale("log", nonpositive="mask")
            plain_log_ticks(panel.yaxis)
    panels[-1].set(xlabel="time", xlim=(0, run.until))
    figure.align_ylabels(panels)


def _levels(panel: Axes, marks: Sequence[Landmark], reach: float) -> None:
    for mark in marks:
        if abs(mark.point[0]) <= reach:
            panel.axhline(
                mark.point[0], color=INK, linewidth=0.7, linestyle="-" if mark.stability == "stable" else "--"
            )
            text = f"{label(mark.name, 12)} {mark.stability}".strip()
            place = {"xycoords": ("axes fraction", "data"), "xytext": (0, 3), "textcoords": "offset points"}
            panel.annotate(text, (1, mark.point[0]), ha="right", fontsize=8.5, **place)  # type: ignore[arg-type]
