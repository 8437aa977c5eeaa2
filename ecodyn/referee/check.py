"""One claim's verdict, as a result record."""

from __future__ import annotations

from dataclasses import replace
from time import perf_counter

from ecodyn.model.model import Claim, Model
from ecodyn.referee.decide import Search
from ecodyn.referee.result import ClaimResult
from ecodyn.referee.summary import capitalised, conclusion, method
from ecodyn.referee.witness import Counterexample
from ecodyn.theorems.claims import named_equilibria
from ecodyn.theorems.verdicts import Decision, obligations


def check_claim(model: Model, claim: Claim, *, explain: bool = False, certificate: bool = False) -> ClaimResult:
    """The verdict, which depends on the model and the claim alone. The work is bounded by counts, not by time."""
    started = perf_counter()
    search = Search(model, claim)
    decision = search.run()
    result = _decided(model, claim, decision) if decision else _undecided(search)
    if explain:
        from ecodyn.referee.explain import explanation

        result = replace(result, explanation=explanation(search, decision, result))
    if certificate and decision:
        from ecodyn.certificates.encoding import encode_certificate

        result = replace(result, certificate=encode_certificate(model, claim, decision))
    return replace(result, seconds=perf_counter() - started)


def _sentence(model: Model, clause: str) -> str:
    return f"{capitalised(clause, model.domains)}."


def _decided(model: Model, claim: Claim, decision: Decision) -> ClaimResult:
    goals, witness = obligations(model, claim, decision), None
    steps = [pair for pair in zip(goals, decision.proofs, strict=True) if pair[1].theorem != "arithmetic"]
    if decision.verdict == "refuted":
        found = Counterexample(model, claim, decision)
        witness, reason = found.witness(), found.reason()
    elif decision.verdict == "vacuous":
        named = " and ".join(named_equilibria(model, claim))
        reason = "the hypotheses cannot all hold" + (
            f" where {named} exist{'' if ' ' in named else 's'}" if named else ""
        )
    else:
        reason = "; where the condition fails, ".join(conclusion(goal, proof) for goal, proof in steps)
        if claim.kind in ("jacobian", "charpoly") and len(steps) == 1 and steps[0][0].holds:
            reason = "every stated entry equals the derived one"
        if not steps[0][0].holds:
            reason = f"where the condition fails, {reason}"
    titles = dict.fromkeys(title for goal, proof in steps for title in method(goal, proof).split("; "))
    return ClaimResult(
        id=claim.id,
        kind=claim.kind,
        verdict=decision.verdict,
        expect=claim.expect,
        method="; ".join(titles) or "Contradictory hypotheses",
        reason=_sentence(model, reason),
        basis="numerical" if decision.rests_on == "integration" else "proof",
        rests_on=decision.rests_on,
        witness=witness,
    )


def _undecided(search: Search) -> ClaimResult:
    from ecodyn.referee.attempts import shortfall

    claim = search.claim
    return ClaimResult(
        claim.id, claim.kind, "undecided", claim.expect, "none", _sentence(search.model, shortfall(search))
    )
