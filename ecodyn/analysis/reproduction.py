"""The basic reproduction number, by the next-generation matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.formula import NEG, POS
from ecodyn.algebra.term import ZERO, Term, Undefined, total
from ecodyn.analysis.naming import fresh
from ecodyn.analysis.records import Reproduction, Subject, Survey
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.scope import Scope
from ecodyn.model import syntax
from ecodyn.model.model import Model
from ecodyn.model.uses import coordinates_used
from ecodyn.referee.conditions.pasting import ZERO as NOUGHT
from ecodyn.referee.conditions.phrasebook import Phrasebook
from ecodyn.referee.conditions.setting import setting_of
from ecodyn.referee.conditions.values import right_values
from ecodyn.theorems.claims import claim_scope


def with_reproduction_number(survey: Survey, file: Model) -> Survey:
    """Where it is found, it also becomes a definition, so that conditions can be written with it."""
    stated = next((claim for claim in file.claims if claim.kind == "r0"), None)
    infected = tuple(file.infected or (stated and stated.variables) or ())
    if not infected:
        return survey
    model = survey.model
    scope = claim_scope(model, survey.claim("r0"), {})
    if stated and stated.variables == infected:
        gains = [Scope(file, scope.values).expanded(each).value for each in stated.new_infections]
    else:
        gains = list(new_infections(scope, infected))
    new = tuple(map(Phrasebook(scope, setting_of(scope.admissible)).expression, gains))
    free = [subject for subject in survey.subjects if set(subject.present).isdisjoint(infected)]
    for subject in sorted(free, key=lambda each: -len(each.present))[:1] if any(gains) else ():
        if found := _number(survey, subject, infected, new):
            if not coordinates_used(model, [found.value]):
                model = replace(model, definitions={**model.definitions, found.name: found.value})
            return replace(survey, model=model, reproduction=found)
    why = "no formula was proved" if free and any(gains) else "no new infections, or no state free of them, were found"
    return replace(survey, remarks=(*survey.remarks, f"There is no R0 for {', '.join(infected)}: {why}."))


def _number(
    survey: Survey, subject: Subject, infected: tuple[str, ...], new: tuple[syntax.Expression, ...]
) -> Reproduction | None:
    claim = survey.claim("r0", subject, variables=infected, new_infections=new, value=NOUGHT)
    try:
        mended = right_values(survey.model, claim)
    except (Undefined, Unsupported):
        return None
    if mended is None or mended.value is None:
        return None
    return Reproduction(fresh(survey.model, "R0", "Rzero"), subject.name, infected, new, mended.value, (mended,))


def new_infections(scope: Scope, infected: Sequence[str]) -> Iterator[Term]:
    """In each infected class's equation, the gains that come from contact: they are not linear in the state."""
    field, model = scope.field, scope.model
    known = constraints(scope.admissible & field.interior) or Constraints()
    healthy = Substitution(dict.fromkeys(infected, ZERO))

    def is_contact(each: Term) -> bool:
        slopes = [derivative(each, name) for name in infected]
        try:
            first_order = [known.signs(healthy(slope)) for slope in slopes]
            gain = any(signs & POS for signs in first_order) and not any(signs & NEG for signs in first_order)
            return gain and not healthy(each) and any(map(field.moving, slopes))
        except Undefined:
            return False

    def summands(node: syntax.Expression) -> list[Term]:
        match node:
            case syntax.Name(name) if name in model.definitions:
                return summands(model.definitions[name])
            case syntax.Negative(operand):
                return [-each for each in summands(operand)]
            case syntax.Sum(terms):
                return [each for part in terms for each in summands(part)]
            case syntax.Product(factors) if not is_contact(whole := scope.expanded(node).value):
                # As in I*(beta*S - gamma).
                for part in factors:
                    if isinstance(part, syntax.Sum) and (own := scope.expanded(part).value):
                        return [each * whole / own for each in summands(part)]
        return [scope.expanded(node).value]

    return (total(each for each in summands(model.equations[name]) if is_contact(each)) for name in infected)
