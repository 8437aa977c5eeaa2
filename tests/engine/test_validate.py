"""Input errors that take algebra to find."""

from __future__ import annotations

import pytest

from ecodyn.errors import InputError
from ecodyn.model.load import parse_model
from ecodyn.referee.validate import validate

SIS = "equations: {S: g*I - b*S*I, I: b*S*I - c*I}\n"
CLOSED = SIS.replace("c*I", "g*I")
PREDATION = "equations: {x: x*(1 - x/K) - x*y, y: y*(x - m)}\n"
INFLOW = "equations: {x: 1 - x, y: a - y}\n"


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (SIS + "totals: [S + I == N]", "not conserved", 2),
        (CLOSED + "totals: [S + 2*I == N]", "not conserved", 2),
        (CLOSED + "totals: [(S + I)^2 == N]", "linear", 2),
        (CLOSED.replace("}", ", z: -z}") + "totals: [S + I == N, 2*S + 2*I == 2*N]", "independent", 2),
        (PREDATION + "equilibria: {B: [2*K, 0]}", "not an equilibrium", 2),
        (PREDATION + "equilibria: {B: [2*m, 1]}", "not an equilibrium", 2),
        ("equations:\n  x: 1\n  y: 1/(x - x)", "no value", 3),
        (INFLOW + "claims: [{id: c, bounded: all, on: [x]}]", "not invariant", 2),
        (PREDATION + "equilibria: {E: [+, +]}\nclaims: [{id: c, stable: E, on: [x]}]", "not on the face", 3),
    ],
)
def test_the_error_names_its_cause_and_line(text, cause, line):
    with pytest.raises(InputError) as caught:
        validate(parse_model(text))
    assert cause in caught.value.cause
    assert caught.value.line == line
    assert caught.value.fix


@pytest.mark.parametrize(
    "text",
    [
        CLOSED + "totals: [S + I == N]",
        SIS + "totals: [S + I == N]\nassume: [c == g]",
        "equations: {S: m*N - m*S - b*S*I, I: b*S*I - m*I}\ntotals: [S + I == N]",
        PREDATION + "equilibria: {B: [m, 0]}",
        INFLOW + "nonnegative: [a]\nclaims: [{id: c, bounded: all, on: [x], if: a == 0}]",
    ],
)
def test_what_is_right_for_some_parameters_is_let_through(text):
    assert validate(parse_model(text)) is None
