"""The figure of one simulation."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from ecodyn.numerics.landmarks import landmarks
from ecodyn.numerics.simulation import Simulation
from ecodyn.report.plots.canvas import heading
from ecodyn.report.plots.portrait import default_axes, draw_portrait
from ecodyn.report.plots.series import draw_series


def draw_orbit(
    figure: Figure,
    run: Simulation,
    view: str = "both",
    axes: Sequence[str] = (),
    log: bool = False,
    title: Sequence[str] = (),
) -> None:
    """`view` is series, portrait or both. A model of one variable has no portrait."""
    single = len(run.model.variables) == 1
    view = "series" if single else view
    figure.set_size_inches({"series": (7, 4.4), "portrait": (6, 5.6), "both": (10, 4.8)}[view])
    parts = figure.subfigures(1, 2 if view == "both" else 1, squeeze=False)[0]
    marks = landmarks(run) if single or view != "series" else []
    if view != "portrait":
        draw_series(parts[0], run, marks, log)
    if view != "series":
        draw_portrait(parts[-1], run, axes or default_axes(run), marks)
    heading(figure, *title)
