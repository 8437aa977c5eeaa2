"""The figures of a report."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from ecodyn.dynamics.field import scenario_numbers
from ecodyn.errors import InputError
from ecodyn.model.model import Claim, Model
from ecodyn.numerics.simulation import Simulation, numeric_field, simulate
from ecodyn.numerics.starts import generic_start
from ecodyn.referee.replay import replay
from ecodyn.referee.result import ClaimResult
from ecodyn.report.orbit_text import fate_sentence, start_words, stop_sentence
from ecodyn.report.plots.canvas import render
from ecodyn.report.plots.orbit import draw_orbit

_MOST_VARIABLES = 12


@dataclass(frozen=True)
class Figure:
    """`title` and `caption` are plain text, and are not part of the picture. It can be pickled."""

    title: str
    caption: str
    svg: str = field(repr=False)  # an <svg> element, with no XML declaration
    _draw: Callable[[Any], None] = field(repr=False, compare=False)

    def png(self) -> bytes:
        return render(self._draw, "png")

    def pdf(self) -> bytes:
        return render(self._draw, "pdf")


def scenario_figures(model: Model, most: int = 4) -> list[Figure]:
    """The orbits of the first few scenarios that give every parameter a value."""
    return list(islice(_scenario_figures(model), most)) if len(model.variables) <= _MOST_VARIABLES else []


def _scenario_figures(model: Model) -> Iterator[Figure]:
    for name, scenario in model.scenarios.items():
        values, initial = scenario_numbers(model, scenario)
        if not values.keys() >= set(model.parameters):
            continue
        with suppress(InputError):
            chosen = {}
            if not initial.keys() >= set(model.variables):
                start = zip(model.variables, generic_start(numeric_field(model, values)), strict=True)
                chosen = {v: f"{value:.{15 if model.totals else 2}g}" for v, value in start if v not in initial}
            remark = ", a start chosen for this figure" if chosen else ""
            yield _figure(f"Scenario {name}", simulate(model, name, initial=chosen), remark)


def witness_figure(model: Model, claim: Claim, result: ClaimResult) -> Figure | None:
    """The orbit at a refuted claim's counterexample, if it has one that can be run."""
    try:
        values, initial, origin = replay(model, claim, result)
        run = simulate(model, values=values, initial=initial)
    except InputError:
        return None
    return _figure(f"The counterexample to {claim.id}", run, f", {origin}")


def _figure(title: str, run: Simulation, remark: str) -> Figure:
    draw = partial(draw_orbit, run=run)
    svg = render(draw, "svg", salt=f"{run.model.name} {title}").decode()
    ending = stop_sentence(run.stop) if run.stop else fate_sentence(run)
    return Figure(title, f"The orbit from {start_words(run)}{remark}. {ending}", svg[svg.index("<svg") :], draw)
