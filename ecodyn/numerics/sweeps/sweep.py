"""A sweep of one or two parameters, from a user's words."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction

from ecodyn.algebra.reals import approximate
from ecodyn.dynamics.field import scenario_numbers
from ecodyn.dynamics.settings import fixed_values
from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.errors import InputError
from ecodyn.model import syntax
from ecodyn.model.model import Model
from ecodyn.model.spelling import quote
from ecodyn.numerics import inputs
from ecodyn.numerics.simulation import numeric_field
from ecodyn.numerics.sweeps.census import Crew, Progress
from ecodyn.numerics.sweeps.diagram import Diagram, diagram
from ecodyn.numerics.sweeps.grid import Grid, read_axis
from ecodyn.numerics.sweeps.oscillations import Starts
from ecodyn.numerics.sweeps.regions import StabilityMap, stability_map

# By the number of parameters.
POINTS, MOST_POINTS = {1: 200, 2: 100}, {1: 5_000, 2: 400}


def sweep(
    model: Model,
    vary: str | Sequence[str],
    scenario: str | None = None,
    *,
    values: inputs.Settings = (),
    points: int | None = None,
    logarithmic: bool = False,
    on: Collection[str] | None = None,
    cycles: bool = True,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    progress: Progress | None = None,
) -> Diagram | StabilityMap:
    """A bifurcation diagram for one range such as `"K=1:5"`, or a map of the stable equilibria for two.

    `values` override the scenario, which by default is the one called `base`, or the only one. `points` is the number
    of values in each range. `on` restricts the sweep to the subsystem of these variables.
    """
    ranges = [vary] if isinstance(vary, str) else list(vary)
    if len(ranges) not in POINTS:
        raise InputError("a sweep takes one or two parameters", "Give each as --vary NAME=FROM:TO.")
    points = POINTS[len(ranges)] if points is None else points
    if not 2 <= points <= MOST_POINTS[len(ranges)]:
        raise InputError(f"cannot sweep {points} points", f"Give a number from 2 to {MOST_POINTS[len(ranges)]:,}.")
    scenario = scenario or inputs.default_scenario(model)
    usual = fixed_values(model, scenario, inputs.as_texts(values))
    axes = tuple(read_axis(model, text, points, logarithmic, usual) for text in ranges)
    if len({axis.name for axis in axes}) < len(axes):
        raise InputError(f"{quote(axes[0].name)} is varied twice", "Name two different parameters.")
    fixed = inputs.parameter_values(model, scenario, values, [axis.name for axis in axes])
    part = model if on is None else _subsystem(model, on)
    grid = Grid(part, scenario, fixed, axes, numeric_field(part, fixed))
    if not grid.admissible.any():
        fix = "Choose another range, or change `assume`."
        raise InputError("no value in this range meets the model's assumptions", fix, model.path)
    crew = Crew(jobs, timeout, progress)
    return stability_map(grid, crew) if len(axes) == 2 else diagram(grid, crew, _usual_start(grid) if cycles else None)


def _usual_start(grid: Grid) -> Starts:
    """The scenario's own, unless a total moves with the parameter."""
    start = scenario_numbers(grid.model, grid.model.scenarios[grid.scenario])[1] if grid.scenario else {}
    if not all(name in start for name in grid.field.variables) or any(t.replace(start) for t in grid.field.totals):
        return []
    return [tuple(approximate(start[name]) for name in grid.field.variables)]


def _subsystem(model: Model, on: Collection[str]) -> Model:
    """The model with its other variables defined as 0, and with the named equilibria that lie in that face."""
    kept = [name in on for name in model.variables]
    zeros = {name: syntax.Number(Fraction(0)) for name in model.variables if name not in on}
    equilibria = {
        name: tuple(entry for entry, keep in zip(pattern, kept, strict=True) if keep)
        for name, pattern in model.equilibria.items()
        if all(keep or entry in ("0", "any") for entry, keep in zip(pattern, kept, strict=True))
    }
    equations = {name: rate for name, rate in model.equations.items() if name in on}
    return replace(model, equations=equations, definitions={**zeros, **model.definitions}, equilibria=equilibria)
