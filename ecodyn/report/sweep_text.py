"""A sweep in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ecodyn.dynamics.readable import text
from ecodyn.numerics.flow import Mask
from ecodyn.numerics.sweeps.branches import Bifurcation
from ecodyn.numerics.sweeps.diagram import Diagram
from ecodyn.numerics.sweeps.grid import Grid
from ecodyn.numerics.sweeps.regions import StabilityMap
from ecodyn.referee.overlay import Overlay
from ecodyn.report.orbit_text import listed, short
from ecodyn.report.terminal import Terminal

NONE_STABLE = "none stable"


def _counted(names: Sequence[str]) -> str:
    return listed([name if count == 1 else f"{count} × {name}" for name, count in Counter(names).items()])


def _words(stable: Sequence[str], neutral: Sequence[str]) -> str:
    if stable:
        return f"{_counted(stable)} stable"
    return f"{_counted(neutral)} nonhyperbolic" if neutral else NONE_STABLE


def region_words(chart: StabilityMap) -> list[str]:
    """What is stable in each cell."""
    words = {key: _words(*key) for key in set(zip(chart.stable, chart.nonhyperbolic, strict=True))}
    return [words[key] for key in zip(chart.stable, chart.nonhyperbolic, strict=True)]


def exact_text(bifurcation: Bifurcation) -> str | None:
    """The exact value, unless it is too long to be of use."""
    exact = bifurcation.exact
    return text(exact) if exact is not None and len(str(exact)) <= 400 else None


def show_sweep(terminal: Terminal, result: Diagram | StabilityMap, claim: Overlay | None, title: str) -> None:
    grid = result.grid
    terminal.heading(title)
    for axis in grid.axes:
        spacing = ", spaced logarithmically" if axis.logarithmic else ""
        terminal.text(
            f"{axis.name} from {axis.floats[0]:.6g} to {axis.floats[-1]:.6g}, {len(axis.values)} values{spacing}"
        )
    if isinstance(result, Diagram):
        _show_diagram(terminal, result)
    else:
        _show_map(terminal, result)
    terminal.gap()
    for sentence in (*(claim_sentences(grid, claim) if claim else ()), *caveats(result)):
        terminal.text(sentence)


def _show_diagram(terminal: Terminal, diagram: Diagram) -> None:
    (axis,), variables = diagram.grid.axes, diagram.grid.field.variables
    terminal.heading("Branches of equilibria", 1)
    branches = sorted(diagram.branches, key=lambda branch: (branch.name, branch.rows[0, -1]))
    spans = [[b.name, short(b.rows[0, -1]), short(b.rows[-1, -1]), b.stability] for b in branches]
    terminal.table(["name", f"from {axis.name}", "to", "stability"], spans) if spans else terminal.text("None found.")
    terminal.heading("Bifurcations", 1)
    if diagram.bifurcations:
        terminal.table(["kind", axis.name, "of", f"at ({', '.join(variables)})"], [*map(_row, diagram.bifurcations)])
    else:
        terminal.text("None found.")
    if diagram.cycles:
        terminal.heading("Attracting cycles", 1)
        rows = []
        for found, run in groupby(diagram.cycles.items(), key=lambda item: bool(item[1])):
            if found:
                cells, groups = zip(*run, strict=True)
                cycles = [cycle for group in groups for cycle in group]
                low, high = np.min([c.low for c in cycles], axis=0), np.max([c.high for c in cycles], axis=0)
                ranges = ", ".join(f"{name} {_span([a, b])}" for name, a, b in zip(variables, low, high, strict=True))
                rows.append([_span(axis.floats[list(cells)].tolist()), _span([c.period for c in cycles]), ranges])
        terminal.table([axis.name, "period", "range"], rows) if rows else terminal.text("None found.")


def _row(each: Bifurcation) -> list[str]:
    exact = exact_text(each)
    value = f"{each.value:.8g}" + (f" = {exact}" if exact and len(exact) <= 30 and exact != f"{each.value:.8g}" else "")
    kind = f"Hopf, period {each.period:.4g}" if each.period else each.kind
    return [kind, value, ", ".join(each.names), f"({', '.join(f'{x:.5g}' for x in each.point)})"]


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:.4g}" for value in (min(values), max(values))))


def _show_map(terminal: Terminal, chart: StabilityMap) -> None:
    grid, words, rows = chart.grid, np.array(region_words(chart)), []
    for region, count in Counter(words[grid.admissible].tolist()).most_common():
        settings = grid.settings[grid.admissible & (words == region)]
        rows.append([region, f"{count:,}", *map(_span, settings.T.tolist())])
    terminal.table(["equilibria", "cells", *grid.free], rows)


def claim_sentences(grid: Grid, overlay: Overlay) -> list[str]:
    def example(cells: Mask) -> str:
        chosen = np.flatnonzero(cells)
        setting = grid.settings[chosen[len(chosen) // 2]]
        return f"{cells.sum():,}, such as " + ", ".join(
            f"{n} = {v:.6g}" for n, v in zip(grid.free, setting, strict=True)
        )

    total = f"{overlay.claimed.sum():,} of the {grid.admissible.sum():,} points"
    found = [f"The conditions of {overlay.claim.id} are met at {total}."]
    if overlay.contradicted.any():
        found.append(f"Its statement is false at {example(overlay.contradicted)}.")
    if overlay.omitted.any():
        found.append(f"Outside them its statement is true at {example(overlay.omitted)}.")
    if not overlay.compared:
        found.append("This sweep does not test its statement.")
    elif len(found) == 1:
        found.append("No point of this sweep contradicts it, which proves nothing.")
    return found


def caveats(result: Diagram | StabilityMap) -> list[str]:
    grid, census, found = result.grid, result.census, []
    if skipped := int((~grid.admissible).sum()):
        found.append(f"Left out: {skipped:,} of the points, where a parameter's sign or an assumption fails.")
    if census.continuum:
        found.append("At some values the equilibria form a continuum, which is not shown.")
    if not census.complete:
        found.append("It was not proved at every value that all equilibria were found.")
    if isinstance(result, StabilityMap):
        found.append(
            f"The equilibria were solved for at {result.solved:,} of the points, and followed numerically elsewhere."
        )
        return found
    if result.exhaustive:
        found.append("The equilibria and their bifurcations were solved for exactly.")
    elif census.complete:
        found.append(
            "Each value has all its equilibria, but a pair of bifurcations between two values could be missed."
        )
    if result.cycles:
        found.append(f"Cycles were sought by integration at {len(result.cycles)} values, and some could be missed.")
    held = {cell for cell, word in zip(census.cells.tolist(), census.stability, strict=True) if word != "unstable"}
    if unexplained := [cell for cell, cycles in result.cycles.items() if not cycles and cell not in held]:
        span = f"{grid.free[0]} = {_span(grid.settings[unexplained, 0].tolist())}"
        found.append(
            f"At {len(unexplained)} of them ({span}) no attractor was found; `ecodyn simulate` shows the orbits."
        )
    return found
