"""Short ways to write models, terms, formulas and goals in the engine's tests."""

from __future__ import annotations

from functools import cache

from ecodyn.algebra.formula import Formula
from ecodyn.algebra.term import Term
from ecodyn.dynamics.scope import Scope
from ecodyn.model.load import parse_model
from ecodyn.model.model import Model
from ecodyn.referee.check import check_claim
from ecodyn.referee.result import ClaimResult
from ecodyn.theorems.claims import read
from ecodyn.theorems.goals import Goal


def system(*rates: str, at: str = "", real: str = "", zero: str = "", values: str = "", start: str = "") -> str:
    """A model in x, y and z. `at` is the pattern of E; `zero` lists parameters that may be 0; the scenario is s."""
    equations = ", ".join(f"{name}: '{rate}'" for name, rate in zip("xyz", rates, strict=False))
    lines = [
        f"equations: {{{equations}}}",
        at and f"equilibria: {{E: [{at}]}}",
        real and f"real: [{real}]",
        zero and f"nonnegative: [{zero}]",
        (values or start) and f"scenarios: {{s: {{values: {{{values}}}, initial: {{{start}}}}}}}",
    ]
    return "\n".join(filter(None, lines))


def with_claim(text: str, claim: str) -> Model:
    """`claim` is the inside of a claim's braces, without an id."""
    return parse_model(f"{text}\nclaims:\n  - {{id: c, {claim}}}\n")


def result(text: str, claim: str) -> ClaimResult:
    model = with_claim(text, claim)
    return check_claim(model, model.claims[0], certificate=True)


def verdict(text: str, claim: str) -> str:
    return result(text, claim).verdict


def goal(text: str, claim: str) -> Goal:
    model = with_claim(text, claim)
    return read(model, model.claims[0], {}).directions[0]


@cache
def expression(text: str) -> Term:
    model = parse_model(f"equations: {{unused: '{text}'}}")
    return Scope(model, {}).expanded(model.equations["unused"]).value


@cache
def formula(text: str) -> Formula:
    """A condition in x, y, z, a, b, K and m."""
    model = with_claim("equations: {x: a*x, y: b*y, z: K*m*z}", f"holds: '{text}'")
    return Scope(model, {}).condition(model.claims[0].condition)


def vector(*entries: object) -> tuple[Term, ...]:
    return tuple(expression(str(entry)) for entry in entries)
