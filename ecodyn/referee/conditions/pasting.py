"""The check of a proposal: its text is parsed, pasted into the claim, and the claim is proved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ecodyn.algebra.term import Undefined
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.errors import InputError
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model
from ecodyn.model.parse import parse_condition, parse_expression
from ecodyn.model.write import to_text
from ecodyn.referee.decide import Search

ZERO = syntax.Number(Fraction(0))
ALWAYS = syntax.Comparison((ZERO, ZERO), ("==",))
NEVER = syntax.Comparison((ZERO, ZERO), ("!=",))


def written(model: Model, claim: Claim, node: syntax.Node) -> str:
    return to_text(node, {*model.equations, *model.parameters, *model.definitions, *claim.for_all})


def retyped(model: Model, claim: Claim, node: syntax.Condition) -> syntax.Condition | None:
    """The condition as it is read back from its text, if the file format can say it."""
    try:
        return parse_condition(written(model, claim, node), model, claim.for_all)
    except InputError:
        return None


def retyped_value(model: Model, claim: Claim, node: syntax.Expression) -> syntax.Expression | None:
    try:
        return parse_expression(written(model, claim, node), model, claim.for_all)
    except InputError:
        return None


def bare(claim: Claim) -> Claim:
    """The statement alone, with `given` kept."""
    words = replace(claim, id="", where="", says="", note="", expect="verified", supports=None)
    return replace(words, if_=None, only_if=None, iff=None)


def verified(model: Model, claim: Claim, efforts: tuple[int, ...] = (0, 1)) -> bool:
    """Whether the claim is proved at these efforts, and its hypotheses can hold."""
    try:
        decision = Search(model, claim).run(efforts, refute=False)
    except (Unsupported, Undefined, Invalid):
        return False
    return decision is not None and decision.verdict == "verified"


def joined(parts: Sequence[syntax.Condition], conjunction: bool = True) -> syntax.Condition:
    kind = syntax.And if conjunction else syntax.Or
    neutral, absorbing = (ALWAYS, NEVER) if conjunction else (NEVER, ALWAYS)
    flat = [each for part in parts for each in (part.operands if isinstance(part, kind) else (part,))]
    kept = tuple(dict.fromkeys(part for part in flat if part != neutral))
    if absorbing in kept:
        return absorbing
    return kind(kept) if len(kept) > 1 else kept[0] if kept else neutral


def closure(node: syntax.Condition) -> syntax.Condition:
    """The condition with its cases of equality added."""
    if isinstance(node, syntax.And | syntax.Or):
        return joined([closure(part) for part in node.operands], isinstance(node, syntax.And))
    if not isinstance(node, syntax.Comparison) or node == NEVER:
        return node
    if node.relations == ("!=",):
        return ALWAYS
    return replace(node, relations=tuple({"<": "<=", ">": ">="}.get(each, each) for each in node.relations))
