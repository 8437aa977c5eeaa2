"""Plots as files. Matplotlib is imported only to draw."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ecodyn.errors import InputError
from ecodyn.files import write_whole
from ecodyn.numerics.inputs import known_name
from ecodyn.numerics.simulation import Simulation
from ecodyn.numerics.sweeps.diagram import Diagram
from ecodyn.numerics.sweeps.regions import StabilityMap
from ecodyn.referee.overlay import Overlay
from ecodyn.report.orbit_text import run_title

FORMATS = ("png", "svg", "pdf")


def plot_format(path: str | os.PathLike[str]) -> str:
    if (ending := Path(path).suffix[1:].lower()) not in FORMATS:
        raise InputError("cannot tell the plot's format from this name", "End it in .png, .svg or .pdf.", str(path))
    return ending


def plot_simulation(
    run: Simulation,
    path: str | os.PathLike[str],
    view: str = "both",
    axes: Sequence[str] = (),
    log: bool = False,
    title: Sequence[str] = (),
) -> None:
    """Write the time series, the phase portrait in two or three `axes`, or both. `title` is a list of lines."""
    file_format = plot_format(path)
    names = [known_name(run.model, name, run.model.variables, "a variable") for name in axes]
    if names and (len(set(names)) != len(names) or len(names) not in (2, 3)):
        raise InputError("a phase portrait needs two or three different variables", "Give them as in --axes x,y.")
    if view not in ("both", "series", "portrait"):
        raise InputError(f"there is no view {view!r}", "Choose both, series or portrait.")
    from ecodyn.report.plots.canvas import render
    from ecodyn.report.plots.orbit import draw_orbit

    draw = partial(
        draw_orbit, run=run, view=view, axes=names, log=log, title=title or [run_title(run.model, run.scenario)]
    )
    write_whole(path, render(draw, file_format))


def plot_sweep(
    result: Diagram | StabilityMap,
    path: str | os.PathLike[str],
    variables: Sequence[str] = (),
    claim: Overlay | None = None,
    title: Sequence[str] = (),
) -> None:
    """Write the bifurcation diagram of these variables, or the map."""
    file_format, model = plot_format(path), result.grid.model
    names = [known_name(model, name, model.variables, "a variable") for name in variables]
    title = title or [run_title(model, result.grid.scenario)]
    from ecodyn.report.plots.canvas import render
    from ecodyn.report.plots.diagram import draw_diagram
    from ecodyn.report.plots.regions import draw_regions

    if isinstance(result, Diagram):
        draw = partial(draw_diagram, diagram=result, variables=names, claim=claim, title=title)
    else:
        draw = partial(draw_regions, chart=result, claim=claim, title=title)
    write_whole(path, render(draw, file_format))
