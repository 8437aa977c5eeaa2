"""Where in parameter space a statement holds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from ecodyn.algebra.term import Undefined
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model
from ecodyn.referee.conditions import existence, orbits, pointwise, spectral
from ecodyn.referee.conditions.pasting import ALWAYS, NEVER, closure, retyped, verified
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.theorems import statements as st

Extent = Literal["always", "never", "iff", "exact", "sufficient", "necessary"]
# For these a case of equality needs a further argument, and seldom goes against the statement.
_GLOBAL = ("globally_stable", "persistent")
_CRITICAL = ("stable", "unstable", *_GLOBAL)


@dataclass(frozen=True)
class Region:
    """The statement holds where `condition` does. If `iff`, nowhere else; if `exact`, elsewhere at most in a case of
    equality. If `necessary`, it is only known to fail elsewhere. `claims` say so, and each has been verified.
    """

    extent: Extent
    condition: syntax.Condition
    claims: tuple[Claim, ...]


# By the model's identity. Each entry keeps its model alive, so that the identity is not reused.
_REGIONS: dict[tuple[int, Claim], tuple[Model, Region | None]] = {}


def region(model: Model, claim: Claim) -> Region | None:
    """The first of `regions`, shared between the claims that differ only in their conditions."""
    key = id(model), claim
    if key not in _REGIONS:
        if len(_REGIONS) >= 256:
            _REGIONS.clear()
        _REGIONS[key] = model, next(regions(model, claim), None)
    return _REGIONS[key][1]


def regions(model: Model, claim: Claim, trivial: bool = True) -> Iterator[Region]:
    """What can be proved of a claim that has no conditions of its own, the most readable first. Nothing follows a
    region that is more than sufficient. Without `trivial`, "always" and "never" are not tried.
    """
    tried: set[syntax.Condition] = set() if trivial else {ALWAYS, NEVER}
    try:
        question = Question(model, claim)
        for proposal in _proposals(question):
            if proposal.condition not in tried and (found := proved(model, claim, proposal)):
                yield found
                if found.extent != "sufficient":
                    return
            tried.add(proposal.condition)
    except (Unsupported, Undefined, Invalid):
        return


def _proposals(question: Question) -> Iterator[Proposal]:
    match question.goal.statement:
        case st.Count() if question.claim.kind != "equilibrium":
            yield from existence.proposals(question)
        case st.Stable() | st.Unstable() | st.Saddle() | st.Hopf():
            yield from spectral.proposals(question)
        case st.Everywhere() | st.Dulac():
            yield from pointwise.proposals(question)
        case _:
            yield from orbits.proposals(question)


def proved(model: Model, claim: Claim, proposal: Proposal, efforts: tuple[int, ...] = (0, 1)) -> Region | None:
    """As much of a proposal as the prover confirms."""
    condition = retyped(model, claim, proposal.condition)
    if condition is None:
        return None
    if condition in (ALWAYS, NEVER):
        own = claim if condition == ALWAYS else replace(claim, only_if=NEVER)
        extent: Extent = "always" if condition == ALWAYS else "never"
        return Region(extent, condition, (own,)) if verified(model, own, efforts) else None
    if not proposal.sufficient:
        own = replace(claim, only_if=condition)
        return Region("necessary", condition, (own,)) if verified(model, own, efforts) else None
    sufficient = replace(claim, if_=condition)
    if not verified(model, sufficient, efforts):
        return None
    if proposal.necessary:
        decisive = claim.kind not in _CRITICAL or closure(condition) == condition
        if decisive and verified(model, replace(claim, only_if=condition), efforts[:1]):
            return Region("iff", condition, (replace(claim, iff=condition),))
        necessary = replace(claim, only_if=closure(condition))
        if closure(condition) == ALWAYS:
            return Region("exact", condition, (sufficient,))
        if verified(model, necessary, efforts[:1] if claim.kind in _GLOBAL else efforts):
            return Region("exact", condition, (sufficient, necessary))
    return Region("sufficient", condition, (sufficient,))
