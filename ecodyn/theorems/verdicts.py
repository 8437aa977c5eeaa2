"""A verdict with all that it rests on, and its check."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ecodyn.algebra.formula import FALSE, TRUE
from ecodyn.algebra.term import Term
from ecodyn.decide.steps import require
from ecodyn.model.model import Claim, Model
from ecodyn.theorems.claims import Reading, quantified, read
from ecodyn.theorems.goals import Goal, Proof, Trust, check_proof
from ecodyn.theorems.statements import CyclesNearby, Holds, NoCycles


@dataclass(frozen=True)
class Decision:
    """`point` shows that the hypotheses can hold, or is the counterexample to direction number `direction`."""

    verdict: Literal["verified", "refuted", "vacuous"]
    proofs: tuple[Proof, ...]
    point: Mapping[str, Term] = field(default_factory=dict)
    direction: int = 0
    # A parameter whose value in `point` is not the counterexample but a limit of counterexamples, as at a Hopf point.
    nearby: str | None = None

    @property
    def rests_on(self) -> Trust:
        found = {proof.rests_on for proof in self.proofs}
        return "integration" if "integration" in found else "z3" if "z3" in found else "exact"


def impossibility(reading: Reading) -> Goal[Holds]:
    """The goal that the hypotheses are contradictory."""
    return Goal(reading.scope.field, reading.possible, Holds(FALSE), label="the hypotheses cannot all hold")


def faithfulness(reading: Reading) -> list[Goal]:
    """The goal that the derivatives in the claim exist, if there is any doubt."""
    if reading.faithful == TRUE:
        return []
    return [Goal(reading.scope.field, reading.given, Holds(reading.faithful), label="the derivatives exist")]


def obligations(model: Model, claim: Claim, decision: Decision) -> list[Goal]:
    """What the decision's proofs must show. Raises `Invalid` if its point is not what it should be."""
    require(not any(value.symbols for value in decision.point.values()), "a value is not a number")
    if decision.verdict == "refuted" and decision.nearby is not None:
        return [_cycles_nearby(model, claim, decision, decision.nearby)]
    if decision.verdict == "refuted":
        reading = read(model, claim, {name: decision.point[name] for name in quantified(model, claim)})
        direction = reading.directions[decision.direction]
        require(direction.hypotheses == TRUE, "the counterexample does not meet the hypotheses")
        return [direction.negated(), *faithfulness(reading)]
    reading = read(model, claim, {})
    if decision.verdict == "vacuous":
        return [impossibility(reading), *faithfulness(reading)]
    require(decision.verdict == "verified", "no such verdict")
    require(reading.possible.substitute(decision.point) == TRUE, "the example does not meet the hypotheses")
    return [*reading.directions, *faithfulness(reading)]


def _cycles_nearby(model: Model, claim: Claim, decision: Decision, parameter: str) -> Goal[CyclesNearby]:
    names = quantified(model, claim)
    reading = read(model, claim, {name: decision.point[name] for name in names if name != parameter})
    goal = reading.directions[decision.direction]
    require(
        isinstance(goal.statement, NoCycles) and goal.holds and reading.faithful == TRUE, "not a claim of no cycles"
    )
    require(parameter in names and parameter in model.parameters, "not a free parameter")
    return Goal(
        goal.field, TRUE, CyclesNearby(parameter, decision.point[parameter], goal.hypotheses & goal.statement.within)
    )


def may_verify(claim: Claim, proof: Proof) -> bool:
    """Integration verifies only where a solution goes."""
    return claim.kind == "converges" or proof.rests_on != "integration"


def check_decision(model: Model, claim: Claim, decision: Decision) -> None:
    """Raises `Invalid` unless the decision is right."""
    goals = obligations(model, claim, decision)
    require(
        decision.verdict == "refuted" or all(may_verify(claim, proof) for proof in decision.proofs),
        "a computed orbit cannot verify this claim",
    )
    require(len(goals) == len(decision.proofs), "an obligation has no proof")
    for goal, proof in zip(goals, decision.proofs, strict=True):
        check_proof(goal, proof)
