"""What is true in place of a refuted claim. Nothing is offered before the claim has been verified with it."""

from __future__ import annotations

from dataclasses import replace

from ecodyn.algebra.term import Undefined
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model, Pair
from ecodyn.referee.conditions import values
from ecodyn.referee.conditions.bounds import right_bound
from ecodyn.referee.conditions.pasting import ALWAYS, NEVER, bare, joined, verified, written
from ecodyn.referee.conditions.region import Region, region
from ecodyn.referee.conditions.setting import expanded_size, setting_of
from ecodyn.referee.result import ClaimResult, Correction
from ecodyn.referee.witness import entry_name
from ecodyn.theorems.claims import named_equilibria, read

# The terms in the longest condition of a claim that is compared with the right one.
_LARGEST = 300


def correct(model: Model, claim: Claim, result: ClaimResult) -> Correction | None:
    """The right value or condition for a refuted claim, if one can be proved. The work is bounded by counts."""
    if result.verdict != "refuted":
        return None
    try:
        if claim.kind in values.KINDS:
            return _value(model, claim)
        if claim.kind == "limsup":
            mended = right_bound(model, claim)
            return Correction(written(model, claim, mended.value), "value") if mended and mended.value else None
        return _condition(model, claim)
    except (Unsupported, Undefined, Invalid):
        return None


def _value(model: Model, claim: Claim) -> Correction | None:
    mended = values.right_values(model, claim)
    if mended is None:
        return None

    def text(entry: values.Entry) -> str:
        if isinstance(entry, Pair):
            return f"{{re: {text(entry.re)}, im: {text(entry.im)}}}"
        # A comma would end the entry in a YAML list.
        return "_" if entry is None else f'"{own}"' if "," in (own := written(model, claim, entry)) else own

    def listed(entries: tuple[values.Entry, ...]) -> str:
        return f"[{', '.join(map(text, entries))}]"

    if mended.value:
        return Correction(written(model, claim, mended.value), "value")
    if claim.kind == "eigenvalues":
        return Correction(listed(mended.entries), "value")
    pairs = enumerate(zip(claim.entries, mended.entries, strict=True))
    differing = {entry_name(model, claim, index): text(new).strip('"') for index, (old, new) in pairs if old != new}
    if claim.kind != "jacobian":
        return Correction(listed(mended.entries), "value", entries=differing)
    size = round(len(mended.entries) ** 0.5)
    rows = (listed(mended.entries[start : start + size]) for start in range(0, size * size, size))
    return Correction(f"[{', '.join(rows)}]", "value", entries=differing)


def _condition(model: Model, claim: Claim) -> Correction | None:
    if claim.scenario and set(model.parameters) <= set(model.scenarios[claim.scenario].values):
        return None
    found = region(model, bare(claim))
    if found is None or found.extent == "necessary":
        return None
    if found.extent == "never":
        # The word speaks of all parameters, so it must not lean on what the claim was restricted to.
        unrestricted = replace(bare(claim), given=None, scenario=None, only_if=NEVER)
        return (
            Correction("never", "never") if found.claims == (unrestricted,) or verified(model, unrestricted) else None
        )
    text, missing = written(model, claim, found.condition), _missing(model, claim, found)
    return Correction(text, "sufficient" if found.extent == "sufficient" else "exact", missing)


def _missing(model: Model, claim: Claim, found: Region) -> str | None:
    """The parts of the right condition that the claim's own does not imply, if it implies some."""
    own = claim.if_ or claim.iff
    if own is None or not isinstance(found.condition, syntax.And):
        return None
    stated = replace(bare(claim), if_=own)
    reading = read(model, stated, {})
    if len(named_equilibria(model, stated)) > 1 or expanded_size(reading.directions[0].hypotheses) > _LARGEST:
        return None
    setting = setting_of(reading.directions[0].hypotheses)
    lacking = [part for part in found.condition.operands if not setting.shows(reading.scope.condition(part))]
    piece = joined(lacking)
    if piece in (ALWAYS, found.condition):
        return None
    return (
        written(model, claim, piece) if verified(model, replace(bare(claim), if_=joined([own, piece])), (0,)) else None
    )
