"""Dulac's criterion, for a planar model and on each invariant plane of a larger one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from ecodyn.algebra.formula import nonnegative
from ecodyn.algebra.term import ONE, Term, product, symbol
from ecodyn.analysis.records import Divergence, Plane, Sign, Survey
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.readable import expression
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.region import proved, region
from ecodyn.referee.conditions.setting import setting_of
from ecodyn.theorems.claims import claim_scope

# With more variables the planes are too many to read, and say little of the whole.
_MOST_VARIABLES = 6


def invariant_planes(field: Field) -> tuple[tuple[str, ...], ...]:
    if len(field.reduced.variables) == 2:
        return (field.variables,)
    if field.totals or len(field.variables) > _MOST_VARIABLES:
        return ()
    return tuple(pair for pair in combinations(field.variables, 2) if field.is_invariant(pair))


def plane(survey: Survey, variables: tuple[str, ...]) -> Iterator[Plane]:
    """Each result holds more than the one before."""
    on = None if variables == survey.model.variables else variables
    field = claim_scope(survey.model, survey.claim("dulac", on=on), {}).field
    found = Plane(variables)
    for multiplier in dict.fromkeys([ONE, 1 / product(map(symbol, field.reduced.signed))]):
        yield (found := replace(found, divergences=(*found.divergences, _divergence(survey, on, multiplier))))
    claim = survey.claim("no_cycles", on=on)
    signed = (Proposal(each.region.condition, necessary=False) for each in reversed(found.divergences) if each.region)
    by_dulac = filter(None, (proved(survey.model, claim, proposal, (0,)) for proposal in signed))
    yield replace(found, no_cycles=region(survey.model, claim) or next(by_dulac, None))


def _divergence(survey: Survey, on: tuple[str, ...] | None, multiplier: Term) -> Divergence:
    claim = survey.claim("dulac", on=on, function=expression(multiplier))
    question = Question(survey.model, claim)
    field = question.goal.field
    value = field.divergence(multiplier)
    found = Divergence(expression(multiplier), question.phrasebook.expression(value), None if value else "zero")
    where = region(survey.model, claim) if value else None
    if where is None or where.extent == "never":
        return found
    states = setting_of(question.goal.hypotheses & question.scope.condition(where.condition) & field.interior)
    signs: tuple[tuple[Sign, int], ...] = (("negative", -1), ("positive", 1))
    sign = next((sign for sign, way in signs if states.shows(nonnegative(way * value))), None)
    return replace(found, sign=sign, region=where)
