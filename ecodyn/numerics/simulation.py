"""One run of a model: its time course, and what the orbit does in the end."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import Term
from ecodyn.dynamics.expressions import Reader, Unsupported
from ecodyn.dynamics.field import Field, vector_field
from ecodyn.errors import InputError
from ecodyn.model.model import Model
from ecodyn.model.parse import parse_expression
from ecodyn.model.spelling import quote
from ecodyn.model.write import to_text
from ecodyn.numerics import inputs
from ecodyn.numerics.fate import Fate, fate
from ecodyn.numerics.flow import Array
from ecodyn.numerics.horizon import horizon
from ecodyn.numerics.patterns import Patterns
from ecodyn.numerics.program import evaluator
from ecodyn.numerics.trajectory import TOLERANCE, Stop, Trajectory, trajectory

STEPS = 200
MOST_STEPS = 1_000_000


@dataclass(frozen=True)
class Simulation:
    model: Model
    scenario: str | None
    values: Mapping[str, Term]
    initial: Mapping[str, Term]
    until: float
    field: Field
    orbit: Trajectory
    fate: Fate  # in the long run, which may lie far beyond `until`
    quantities: Mapping[str, Term]  # the columns, as functions of the state

    @property
    def times(self) -> Array:
        return self.orbit.times

    @property
    def stop(self) -> Stop | None:
        return self.orbit.stop

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.quantities)

    @cached_property
    def table(self) -> Array:
        """One row for each time, and one column for each of `columns`."""
        return self.measure(self.orbit.states)

    def __getitem__(self, column: str) -> Array:
        return self.table[:, list(self.quantities).index(column)]

    def measure(self, states: Array) -> Array:
        return evaluator(list(self.quantities.values()), self.model.variables)(states)

    @cached_property
    def limit_name(self) -> str | None:
        """The model's name for the equilibrium that the orbit reaches."""
        if self.fate.point is None or self.fate.singular:
            return None
        return Patterns(self.model, self.values).names(np.array([self.fate.point]), slack=1e-4)[0]


def simulate(
    model: Model,
    scenario: str | None = None,
    *,
    values: inputs.Settings = (),
    initial: inputs.Settings = (),
    until: float | None = None,
    steps: int = STEPS,
    columns: Sequence[str] = (),
    tolerance: float = TOLERANCE,
) -> Simulation:
    """The solution at `steps` + 1 equally spaced times from 0 to `until`.

    `values` and `initial` override the scenario, which by default is the one called `base`, or the only one.
    Without `until`, the time is chosen to show what the orbit does. `columns` are names or formulas,
    by default the variables. An orbit that cannot be followed to the end has a `stop`.
    """
    if until is not None and not 1e-100 <= until <= 1e100:
        raise InputError(f"cannot integrate until {until:g}", "Give a positive time between 1e-100 and 1e100.")
    if not 1 <= steps <= MOST_STEPS:
        raise InputError(f"cannot make {steps} steps", f"Give a whole number from 1 to {MOST_STEPS:,}.")
    if not 1e-13 <= tolerance <= 1e-2:
        raise InputError(f"cannot work to a tolerance of {tolerance:g}", "Give one between 1e-13 and 1e-2.")
    scenario = scenario or inputs.default_scenario(model)
    fixed = inputs.parameter_values(model, scenario, values)
    start = inputs.initial_values(model, scenario, initial)
    field = numeric_field(model, fixed)
    _check_totals(model, field, start)
    quantities = dict(_quantity(model, fixed, name.strip()) for name in columns or model.variables)
    outcome = fate(field, start)
    until = until or horizon(field, start, outcome)
    # Dividing last gives 0.3 where repeated addition gives 0.30000000000000004.
    times = np.append(np.arange(steps) * until / steps, until)
    orbit = trajectory(field, start, times, tolerance)
    return Simulation(model, scenario, fixed, start, until, field, orbit, outcome, quantities)


def numeric_field(model: Model, values: Mapping[str, Term]) -> Field:
    try:
        return vector_field(model, values)
    except Unsupported as error:
        raise InputError(f"the equations cannot be evaluated: {error}", "Rewrite that term.", model.path) from None


def _check_totals(model: Model, field: Field, start: Mapping[str, Term]) -> None:
    for written, relation in zip(model.totals, field.totals, strict=True):
        size = math.fsum(abs(approximate(relation.partial(name) * value)) for name, value in start.items())
        if abs(gap := approximate(relation.replace(start))) > 1e-9 * size:
            cause = f"the start misses the total {quote(to_text(written))} by {abs(gap):.6g}"
            raise InputError(cause, "Change it with --initial, or change the total with --set.", model.path)


def _quantity(model: Model, values: Mapping[str, Term], name: str) -> tuple[str, Term]:
    try:
        value = Reader(model, values).expanded(parse_expression(name, model)).value
    except Unsupported:
        value = None
    if value is None or not value.symbols.issubset(model.variables):
        fix = "A column may use variables, parameters and elementary functions."
        raise InputError(f"{quote(name)} is not a function of the state alone", fix, model.path)
    return name, value
