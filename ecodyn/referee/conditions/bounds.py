"""Values for `at_most`, by comparison with dW/dt = M − cW."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import NEG, POS
from ecodyn.algebra.functions import extreme
from ecodyn.algebra.matrices import dot
from ecodyn.algebra.term import ZERO, Term, Undefined, symbol, total
from ecodyn.criteria.integrals import linear_relations
from ecodyn.dynamics.field import Field
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model
from ecodyn.referee.conditions.pasting import retyped_value, verified
from ecodyn.referee.conditions.question import Question
from ecodyn.referee.conditions.setting import Setting


def right_bound(model: Model, claim: Claim) -> Claim | None:
    """The `limsup` claim with a bound that is verified."""
    question = Question(model, claim)
    try:
        for node in dict.fromkeys(_proposals(question)):
            mended = replace(claim, value=retyped_value(model, claim, node))
            if mended.value and verified(model, mended, (0,)):
                return mended
    except Undefined:
        pass
    return None


def _on_axis(field: Field, each: Term, name: str | None) -> Term:
    return substitute(each, {other: ZERO for other in field.variables if other != name})


def _interactions(field: Field, each: Term) -> Term:
    """What is left without the constant and the terms in one variable."""
    at_origin = _on_axis(field, each, None)
    return each - at_origin - total(_on_axis(field, each, name) - at_origin for name in field.variables)


def biomass(field: Field, setting: Setting) -> Term | None:
    """A sum with positive weights, in whose derivative what one variable gains from another cancels."""
    try:
        basis = linear_relations([_interactions(field, rate) for rate in field.rates], field.variables)
    except Undefined:
        return None
    weights = [total(column) for column in zip(*basis, strict=True)]
    if field.real or not weights or any(setting.known.signs(each) != POS for each in weights):
        return None
    return dot(weights, field.state)


def _proposals(question: Question) -> Iterator[syntax.Expression]:
    field, function, setting = question.goal.field, question.goal.statement.function, question.setting
    slopes = {name: function.partial(name) for name in field.moving(function)}
    if not set(slopes) <= set(field.signed) or any(map(field.moving, slopes.values())) or not slopes:
        return
    write = partial(question.phrasebook.expression, apart=False)
    if len(slopes) == 1:
        # Logistic growth, or a supply and a loss.
        ((name, _),) = slopes.items()
        own = _on_axis(field, field.rate(name), name)
        own = own / symbol(name) if not _on_axis(field, own, None) else own
        if own.degree(name) == 1 and not field.moving(own.denominator):
            constant, slope = own.coefficients(name)
            yield write(substitute(function, {name: -constant / slope}))
    if found := _ceiling(question, function):
        yield found
    elif len(slopes) == 1 and (whole := biomass(field, setting)):
        ((name, slope),) = slopes.items()
        if found := _ceiling(question, whole * slope / whole.partial(name)):
            yield found


def _ceiling(question: Question, function: Term) -> syntax.Expression | None:
    """M/c, where c is the least death rate, and M adds the supply to the peak of each logistic term."""
    field, known, write = question.goal.field, question.setting.known, question.phrasebook.expression
    change = field.ddt(function)
    supply, peaks, deaths = _on_axis(field, change, None), [], list[Term]()
    if known.add(field.interior).signs(_interactions(field, change)) & POS:  # type: ignore[union-attr]
        return None
    for name in field.variables:
        own, weight = _on_axis(field, change, name), function.partial(name)
        if field.moving(own.denominator) or own.degree(name) > 2 or own.atoms:
            return None
        _, linear, square = (*own.coefficients(name), ZERO, ZERO)[:3]
        if known.signs(square) == NEG:
            peaks.append((linear, weight, square))
        elif weight:
            deaths.append(-linear / weight)
    deaths = list(dict.fromkeys(deaths))
    least = [each for each in deaths if not any(known.signs(each - other) == POS for other in deaths)]
    if not least or any(known.signs(each) != POS for each in least):
        return None
    rate = reduce(lambda first, second: extreme("min", first, second), least)
    parts = [supply, *(-((linear + rate * weight) ** 2) / (4 * square) for linear, weight, square in peaks)]
    terms = tuple(write(part / rate, apart=False) for part in parts if part)
    return syntax.Sum(terms) if len(terms) > 1 else terms[0] if terms else write(ZERO)
