"""The values and the start at which a refuted claim's counterexample can be watched."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ecodyn.algebra.reals import approximate
from ecodyn.dynamics.field import Field, scenario_numbers
from ecodyn.errors import InputError
from ecodyn.model.model import Claim, Model
from ecodyn.model.spelling import quote
from ecodyn.numerics.inputs import number
from ecodyn.numerics.simulation import numeric_field
from ecodyn.numerics.starts import beside, generic_start, rests_at
from ecodyn.referee.result import ClaimResult

# How far from an equilibrium the orbit starts, as a share of its size.
_NUDGE = 0.05


class Replay(NamedTuple):
    """Arguments for `simulate`, and a phrase that says where the start comes from."""

    values: Mapping[str, str]
    initial: Mapping[str, str]
    origin: str


def witness_values(model: Model, claim: Claim, result: ClaimResult) -> dict[str, str]:
    """The parameters of the counterexample."""
    witness = result.witness
    if witness is None:
        cause = f"{quote(claim.id)} is {result.verdict}, and has no counterexample to run"
        raise InputError(cause, "`ecodyn check-claims` lists the refuted claims.", model.path, claim.line)
    return {name: _readable(witness.parameters[name], witness.decimals.get(name)) for name in model.parameters}


def replay(model: Model, claim: Claim, result: ClaimResult) -> Replay:
    values, witness = witness_values(model, claim, result), result.witness
    field = numeric_field(model, {name: number(model, text, name) for name, text in values.items()})
    absent = [name for name in model.variables if claim.on is not None and name not in claim.on]

    if witness and witness.state:
        texts = {v: _readable(witness.state.get(v, "0"), witness.decimals.get(v)) for v in model.variables}
        state = [approximate(number(model, text, name)) for name, text in texts.items()]
        if not rests_at(field, state):
            return Replay(values, texts, "at its own state")
        return Replay(values, _texts(field, beside(field, state, _NUDGE, absent)), "beside its equilibrium")
    given = scenario_numbers(model, model.scenarios[claim.scenario])[1] if claim.scenario else {}
    if len(given) == len(model.variables):
        start = np.array([approximate(given[name]) * (name not in absent) for name in model.variables])
        return Replay(values, _texts(field, start), "at the scenario's initial state")
    return Replay(values, _texts(field, generic_start(field, absent)), "at a state chosen for this run")


def _readable(text: str, decimal: float | None) -> str:
    """Model files have no spelling for a root of a polynomial."""
    return repr(decimal) if "root(" in text else text


def _texts(field: Field, state: np.ndarray) -> dict[str, str]:
    digits = 15 if field.totals else 5
    return {name: f"{value:.{digits}g}" for name, value in zip(field.variables, state, strict=True)}
