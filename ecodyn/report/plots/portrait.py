"""Phase portraits in two or three variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from ecodyn.algebra.term import factor, symbol
from ecodyn.dynamics.field import Field
from ecodyn.numerics.flow import Array
from ecodyn.numerics.landmarks import Landmark
from ecodyn.numerics.program import evaluator
from ecodyn.numerics.simulation import Simulation
from ecodyn.numerics.trajectory import trajectory
from ecodyn.report.plots.canvas import COLOURS, DASHES, FAINT, INK, described, label, legend

_MARKERS: dict[str, dict[str, Any]] = {
    "stable": {"marker": "o", "markerfacecolor": INK},
    "saddle": {"marker": "X", "markerfacecolor": "white", "markersize": 8.5},
    "unstable": {"marker": "o", "markerfacecolor": "white"},
    "nonhyperbolic": {"marker": "D", "markerfacecolor": FAINT, "markersize": 6},
    "unknown": {"marker": "s", "markerfacecolor": FAINT},
}


def default_axes(run: Simulation) -> tuple[str, ...]:
    """The free variables, or of more than three those that move most."""
    names, states = run.field.reduced.variables, run.orbit.curve[:, 1:]
    names = names if len(names) > 1 else run.model.variables
    swing = dict(zip(run.model.variables, np.ptp(states, axis=0) / (np.abs(states).max(axis=0) + 1e-300), strict=True))
    chosen = sorted(names, key=lambda name: -swing[name])[:3]
    return tuple(name for name in names if name in chosen)


def draw_portrait(figure: SubFigure, run: Simulation, names: Sequence[str], marks: Sequence[Landmark]) -> None:
    columns = [run.model.variables.index(name) for name in names]
    curve = run.orbit.curve
    if run.stop and run.stop.kind == "blow-up":
        curve = curve[curve[:, 0] <= 0.98 * curve[-1, 0]]
    orbit = curve[:, 1:][:, columns]
    low, high = _window(
        run, names, orbit, np.array([mark.point for mark in marks]).reshape(-1, curve.shape[1] - 1)[:, columns]
    )
    solid = len(names) == 3
    panel: Any = figure.add_subplot(**({"projection": "3d", "computed_zorder": False} if solid else {}))
    entries: dict[str, Artist] = {}
    if not solid and set(names) == set(run.field.reduced.variables):
        entries |= _draw_flow(panel, run.field, names, low, high)
    # Thinner for an orbit of many turns, which would otherwise merge.
    length = np.abs(np.diff(orbit, axis=0) / (high - low)).max(axis=1).sum()
    (entries["orbit"],) = panel.plot(
        *orbit.T, color=COLOURS[0], linewidth=np.clip(25 / (1 + length), 0.4, 1.2), zorder=3
    )
    (entries["start"],) = panel.plot(
        *orbit[:1].T, "s", color=COLOURS[0], markersize=5.5, markeredgecolor="white", zorder=6
    )
    if (cycle := run.fate.cycle) and not run.stop:
        loop = trajectory(run.field, cycle.point, np.linspace(0, cycle.period, 200), 1e-9).curve[:, 1:][:, columns]
        if ((loop >= low) & (loop <= high)).all():
            words = "closed orbit" if cycle.neutral else "attracting cycle"
            (entries[words],) = panel.plot(*loop.T, color=INK, linewidth=1.8, zorder=4)
    for mark in marks:
        point = np.array(mark.point)[columns]
        if ((point >= low) & (point <= high)).all():
            look = {"markersize": 7, "markeredgecolor": INK, "linestyle": "", **_MARKERS[mark.stability]}
            (entries[mark.stability],) = panel.plot(*point[:, None], zorder=5, clip_on=False, in_layout=False, **look)
            above = offset_copy(panel.transData, figure.figure, 4, 7, "points")
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8}
            panel.text(*point, label(mark.name, 12), transform=above, bbox=box, zorder=7, in_layout=False)
    for letter, name, *limits in zip("xyz", names, low, high, strict=False):
        panel.set(
            **{f"{letter}lim": limits, f"{letter}label": label(name, 16) if solid else described(run.model, name)}
        )
    if solid:
        panel.set_box_aspect(None, zoom=0.9)
        for axis in (panel.xaxis, panel.yaxis, panel.zaxis):
            axis.set_major_locator(MaxNLocator(4))
            axis.set_pane_color("white")
    legend(figure, entries)


def _window(run: Simulation, names: Sequence[str], orbit: Array, points: Array) -> tuple[Array, Array]:
    """Around the orbit, and the equilibria that are near enough not to dwarf it."""
    low, high = orbit.min(axis=0), orbit.max(axis=0)
    span = np.where(high - low > 1e-9 * np.abs(high), high - low, np.abs(high) + (high == 0))
    near = ((points >= low - 2.5 * span) & (points <= high + 2.5 * span)).all(axis=1)
    shown = np.vstack([orbit, points[near]])
    low, high = shown.min(axis=0), shown.max(axis=0)
    margin = 0.07 * np.maximum(high - low, span)
    signed = np.array([name in run.field.signed for name in names]) & (low >= 0)
    return np.where(signed & (low < 4 * margin), -0.3 * margin * (len(names) == 2), low - margin), high + margin


def _draw_flow(panel: Axes, field: Field, names: Sequence[str], low: Array, high: Array) -> dict[str, Artist]:
    """Streamlines and nullclines, within the state space."""
    signed = np.array([name in field.signed for name in names])
    corner = np.where(signed, np.maximum(low, 1e-6 * high), low)
    x, y = np.meshgrid(*(np.linspace(a, b, 240) for a, b in zip(corner, high, strict=True)))
    points = np.column_stack([x.ravel(), y.ravel()])
    bounded = [value for name, value in field.eliminated.items() if name in field.signed]
    outside = (evaluator(bounded, names)(points) < 0).any(axis=1).reshape(x.shape)

    def sampled(each: Any) -> Any:
        return np.ma.masked_where(outside, np.ma.masked_invalid(evaluator([each], names)(points).reshape(x.shape)))

    rates = [field.reduced.rate(name) for name in names]
    panel.streamplot(
        x, y, sampled(rates[0]), sampled(rates[1]), color=FAINT, linewidth=0.5, density=0.9, arrowsize=0.8, zorder=1
    )
    entries: dict[str, Artist] = {}
    for name, rate, colour, dashes in zip(names, rates, COLOURS[1:], DASHES[1:], strict=False):
        # Factor by factor, so that neither a pole nor a crossing of two curves confuses the contours.
        for part, _ in factor(rate.numerator)[1] if rate else ():
            look: dict[str, Any] = {"linewidth": 1.3, "color": colour, "linestyle": dashes, "zorder": 2}
            if part in map(symbol, names):
                (panel.axvline if part == symbol(names[0]) else panel.axhline)(0, **look)
            elif (values := sampled(part)).min() < 0 < values.max():
                panel.contour(x, y, values, [0], colors=colour, linestyles=[dashes], linewidths=1.3, zorder=2)
            else:
                continue
            entries[f"d{label(name, 12)}/dt = 0"] = Line2D([], [], **look)
    return entries
