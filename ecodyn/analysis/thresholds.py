"""The parameters at which an equilibrium's eigenvalues reach the imaginary axis."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from ecodyn.algebra.calculus import unfold
from ecodyn.algebra.formula import FALSE, TRUE, Formula, positive, vanish
from ecodyn.algebra.matrices import Vector, blocks, submatrix
from ecodyn.analysis.records import Location, Subject, Survey, Threshold
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import block_factors, folded
from ecodyn.dynamics.readable import weight
from ecodyn.model import syntax
from ecodyn.referee.conditions.pasting import ZERO, retyped, verified
from ecodyn.referee.conditions.question import Question
from ecodyn.referee.conditions.region import regions
from ecodyn.referee.conditions.setting import expanded_size
from ecodyn.referee.conditions.spectral import LARGEST_BLOCK
from ecodyn.theorems.linearisation import jacobian

_TERMS, _READABLE = 24, 60


def thresholds(survey: Survey, subject: Subject, question: Question, place: Location) -> Iterator[Threshold]:
    matrix, oscillates = jacobian(question.goal), False
    # A threshold is stated with the determinant of the whole Jacobian.
    for block in blocks(matrix) if len(matrix) <= LARGEST_BLOCK + 1 else ():
        variables = tuple(survey.variables[index] for index in block)
        for a in block_factors(submatrix(matrix, block)) if len(block) <= LARGEST_BLOCK else ():
            found = None
            if set(variables).isdisjoint(subject.present):
                found = _invasion(survey, question, a, variables, place)
            elif place.equations or _has_roots(place):
                # An equilibrium that is a rational function of the parameters cannot meet a twin on its own face.
                found = _zero_eigenvalue(survey, question, "fold", vanish(unfold(a[-1])), ()) if a[-1] else None
            yield from [found] if found else []
            oscillates = oscillates or _may_oscillate(question, a)
    if oscillates:
        for region in regions(survey.model, survey.claim("hopf", subject), trivial=False):
            yield Threshold("Hopf", region.condition, (), region.claims)
            return


def _has_roots(place: Location) -> bool:
    return any(isinstance(part, syntax.Call) for node in place.coordinates.values() for part in syntax.walk(node))


def _invasion(
    survey: Survey, question: Question, a: Vector, variables: tuple[str, ...], place: Location
) -> Threshold | None:
    """The rightmost eigenvalue of the absent variables' block passes through zero."""
    *others, last = map(unfold, a)
    setting, rest = question.setting, positive(*others)
    if not (setting.allows(rest & positive(last)) and setting.allows(rest & positive(-last))):
        return None
    if place.proviso and not setting.allows(vanish(last) & question.scope.condition(place.proviso)):
        return None
    invaders = tuple(name for name in variables if name not in question.goal.field.real)
    return _zero_eigenvalue(survey, question, "transcritical", vanish(last) & rest, invaders)


def _zero_eigenvalue(
    survey: Survey,
    question: Question,
    kind: Literal["transcritical", "fold"],
    formula: Formula,
    invaders: tuple[str, ...],
) -> Threshold | None:
    setting, name = question.setting, question.claim.equilibrium or ""
    if not setting.allows(formula) or not setting.allows(~formula):
        return None
    singular = syntax.Comparison((syntax.Call("det", (syntax.EquilibriumName(name),)), ZERO), ("==",))
    forms = []
    if expanded_size(formula) <= _TERMS and (plain := setting.simplest(formula)) not in (TRUE, FALSE):
        forms = [question.phrasebook.condition(each) for each in dict.fromkeys((question.shortest(plain), plain))]
    for form in (*(each for each in forms if weight(each) <= _READABLE), singular):
        claim = survey.claim("holds", condition=singular, if_=retyped(survey.model, question.claim, form))
        if claim.if_ and verified(survey.model, claim, (0,)):
            return Threshold(kind, claim.if_, invaders, (claim,))
    return None


def _may_oscillate(question: Question, a: Vector) -> bool:
    """The last Hurwitz determinant but one seems to change sign where the coefficients after the first are positive."""
    if len(a) < 2:
        return False
    minor, rest = spectrum.minor(a, len(a) - 1), positive(*folded(a)[1:])
    if expanded_size(minor) <= 2500 and question.setting.shows(positive(minor).unfold()):
        return False
    return all(question.setting.allows(rest & positive(way * minor), 1) for way in (1, -1))
