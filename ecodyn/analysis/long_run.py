"""What all solutions do: they stay positive, are bounded, persist, or tend to one equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ecodyn.algebra.formula import positive
from ecodyn.algebra.term import Term
from ecodyn.analysis.records import Attraction, Bound, LongRun, Subject, Survey
from ecodyn.criteria.lyapunov import candidates
from ecodyn.dynamics.readable import flattened
from ecodyn.model import syntax
from ecodyn.referee.conditions.bounds import biomass, right_bound
from ecodyn.referee.conditions.orbits import self_limitation
from ecodyn.referee.conditions.pasting import NEVER, ZERO, retyped_value
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.region import proved, region
from ecodyn.theorems.global_stability import VOLTERRA, summand
from ecodyn.theorems.linearisation import stability_condition

# With more variables than this, the search for a global proof is seldom over in seconds.
MOST_VARIABLES = 6


def long_run(survey: Survey) -> Iterator[LongRun]:
    """Each result holds more than the one before."""
    model = survey.model
    yield (found := LongRun(positive=region(model, survey.claim("invariant"))))
    if len(model.variables) > 2 * MOST_VARIABLES:
        return
    yield (found := replace(found, bounded=region(model, survey.claim("bounded"))))
    if found.bounded and found.bounded.extent == "always" and len(model.variables) <= MOST_VARIABLES:
        for bound in _bounds(survey):
            yield (found := replace(found, bounds=(*found.bounds, bound)))
        yield replace(found, persistent=region(model, survey.claim("persistent")))


def _bounds(survey: Survey) -> Iterator[Bound]:
    """For the total biomass, and for each variable that is limited on its own."""
    question = Question(survey.model, survey.claim("bounded"))
    field = question.goal.field
    whole = biomass(field, question.setting) if not field.totals else None
    alone = [x for x, rate in zip(field.state, field.rates, strict=True) if not _is_helped(question, x, rate)]
    for function in dict.fromkeys([*alone, *([whole.numerator] if whole else [])]):
        node = question.phrasebook.expression(function)
        if (claim := right_bound(survey.model, survey.claim("limsup", function=node, value=ZERO))) and claim.value:
            yield Bound(node, claim.value, (claim,))


def _is_helped(question: Question, variable: Term, rate: Term) -> bool:
    field = question.goal.field
    others = (rate.partial(name) for name in field.variables if name not in variable.names)
    return any(question.setting.allows(positive(slope) & field.interior) for slope in others if slope)


def attraction(survey: Survey, subject: Subject) -> Iterator[Attraction]:
    model, claim = survey.model, survey.claim("globally_stable", subject)
    if len(model.variables) > MOST_VARIABLES or subject.special:
        return
    if subject.point and (subject.point.stability != "stable" or subject.point.exact is None):
        return
    if sum(bool(each.point and each.point.stability == "stable") for each in survey.subjects) > 1:
        yield Attraction(subject.name, proved(model, claim, Proposal(NEVER), (0,)))
        return
    question = Question(model, claim)
    goal = question.goal
    if not question.setting.allows(stability_condition(goal)):
        return
    yield (found := Attraction(subject.name, region(model, claim)))
    known = [Proposal(found.globally_stable.condition, False)] if found.globally_stable else []
    for candidate in islice((c for c in candidates(goal, goal.statement.at.point, goal.field.variables) if c.kinds), 2):
        function = retyped_value(model, claim, _written(question, candidate.kinds or (), candidate.weights))
        own = survey.claim("lyapunov", subject, function=function)
        change = goal.field.ddt(candidate.function)
        for proposal in (*known, *self_limitation(question)) if function else ():
            rises = question.scope.condition(proposal.condition) & goal.field.interior & positive(change)
            if not question.setting.allows(rises) and (lyapunov := proved(model, own, proposal, (0,))):
                yield replace(found, function=function, lyapunov=lyapunov)
                return


def _written(question: Question, kinds: tuple[str, ...], weights: tuple[Term, ...]) -> syntax.Expression:
    """Term by term, as it is built."""
    goal, write = question.goal, question.phrasebook.expression
    terms = []
    for kind, weight, x, value in zip(kinds, weights, goal.field.state, goal.statement.at.point, strict=True):
        scale, node = weight / weights[0], write(summand(kind, x, value))
        if kind == VOLTERRA:
            logarithm = syntax.Product((write(value), syntax.Call("log", (syntax.Quotient(write(x), write(value)),))))
            node = syntax.Sum((write(x), syntax.Negative(write(value)), syntax.Negative(flattened(logarithm))))
        if scale != 1:
            factor = write(scale, apart=False)
            node = syntax.Product((factor, node)) if kind == VOLTERRA else write(scale * summand(kind, x, value), False)
        terms.append(node)
    return syntax.Sum(tuple(terms)) if len(terms) > 1 else terms[0]
