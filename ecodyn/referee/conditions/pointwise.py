"""Proposals for `holds`, and for the sign of a stated function."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import FALSE, NEG, POS, TRUE, ZER, Formula, Literal, all_of, any_of, product_sign, vanish
from ecodyn.algebra.term import Term, product
from ecodyn.decide.constraints import constraints
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.readable import weight
from ecodyn.referee.conditions.pasting import NEVER
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.setting import expanded_size
from ecodyn.theorems.statements import Dulac

_LARGEST = 80
_READABLE = 50


def proposals(question: Question) -> Iterator[Proposal]:
    goal, setting = question.goal, question.setting
    stated, field = goal.statement, goal.field
    if isinstance(stated, Dulac):
        if len(field.reduced.variables) != 2:
            yield Proposal(NEVER)
            return
        change = field.divergence(stated.multiplier)
        options = [product_sign([change], signs) for signs in (NEG, POS)]
    elif expanded_size(stated.formula) <= _LARGEST:
        options = [stated.formula.unfold()]
    else:
        return
    for formula in options:
        constant = formula.symbols.isdisjoint(field.variables)
        enough = formula if constant else termwise(field, question.goal.hypotheses, formula)
        if not setting.allows(enough):
            yield from [Proposal(NEVER)] if constant else []
            continue
        short = question.shortest(setting.simplest(enough))
        # A condition that is the statement itself over again corrects nothing.
        if all(literal.signs != ZER for literal in short.literals()) and (
            short == TRUE or short != setting.known.simplify(formula)
        ):
            found = question.proposal(short)
            if weight(found.condition) <= _READABLE:
                yield found


def termwise(field: Field, hypotheses: Formula, formula: Formula) -> Formula:
    """A condition on the constants under which the formula holds at every positive state, term by term."""
    known = constraints(hypotheses & field.interior)

    def by_coefficients(literal: Literal) -> Formula:
        poly = product(literal.factors)
        if not (moving := field.moving(poly)):
            return literal
        if not set(moving) <= set(field.signed) or literal.signs == NEG | POS:
            return FALSE
        parts: list[Term] = list(poly.collect(moving).values())
        if literal.signs == ZER:
            return vanish(*parts)
        weak = all_of(product_sign([each], literal.signs | ZER) for each in parts)
        return weak & any_of(product_sign([each], literal.signs) for each in parts)

    return known.simplify(known.simplify(formula).map(by_coefficients)) if known else FALSE
