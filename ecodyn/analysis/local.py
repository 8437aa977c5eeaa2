"""All that is worked out at one equilibrium, the cheapest first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ecodyn.algebra.term import Undefined
from ecodyn.analysis.eigenvalues import linearisation, rounded_linearisation
from ecodyn.analysis.location import existence, location
from ecodyn.analysis.records import Existence, LocalTheory, Subject, Survey
from ecodyn.analysis.thresholds import thresholds
from ecodyn.referee.conditions.pasting import ALWAYS, NEVER, verified
from ecodyn.referee.conditions.question import Question
from ecodyn.referee.conditions.region import Region, regions


def placed(survey: Survey, subject: Subject) -> Iterator[LocalTheory]:
    """Its formulas and its existence. Each result holds more than the one before."""
    yield (found := LocalTheory(subject))
    if subject.point is None:
        place = location(survey, subject, Question(survey.model, survey.claim("stable", subject)))
        yield (found := replace(found, location=place))
        yield from (replace(found, exists=each) for each in existence(survey, subject, place))


def local_theory(survey: Survey, subject: Subject, full: bool, claims: bool) -> Iterator[LocalTheory]:
    """Each result holds more than the one before. At fixed values, claims are made only if they are asked for."""
    if subject.point is not None:
        yield from _at_fixed_values(survey, subject, claims)
        return
    claim = survey.claim("stable", subject)
    question = Question(survey.model, claim)
    place = location(survey, subject, question)
    yield (found := LocalTheory(subject, place))
    # A Jacobian means something only where the field is differentiable.
    field, point = question.goal.field, question.goal.statement.at.point
    if question.setting.shows(field.differentiable.substitute(field.at(point))):
        yield (found := replace(found, linearisation=linearisation(survey, subject, question, place, full)))
    # With formulas for all coordinates, existence is the cheaper question.
    for exists in existence(survey, subject, place) if not place.free else ():
        yield (found := replace(found, exists=exists))
    for region in regions(survey.model, claim):
        yield (found := replace(found, stable=(*found.stable, region)))
    for exists in existence(survey, subject, place) if place.free else ():
        yield (found := replace(found, exists=exists))
    for threshold in (
        thresholds(survey, subject, question, place) if found.linearisation and not subject.special else ()
    ):
        yield (found := replace(found, thresholds=(*found.thresholds, threshold)))


def _at_fixed_values(survey: Survey, subject: Subject, claims: bool) -> Iterator[LocalTheory]:
    point, claim = subject.point, survey.claim("stable", subject)
    assert point is not None
    decided = {"stable": Region("always", ALWAYS, ()), "unstable": Region("never", NEVER, ())}.get(
        point.stability or ""
    )
    exists = Existence((Region("always", ALWAYS, ()),) if point.certified else ())
    yield (found := LocalTheory(subject, stable=(decided,) if decided else (), exists=exists))
    try:
        if point.eigenvalues:
            yield (found := replace(found, linearisation=rounded_linearisation(survey, subject)))
    except Undefined:
        pass
    if claims and point.certified and verified(survey.model, there := survey.claim("exists", equilibrium=subject.name)):
        yield (found := replace(found, exists=replace(exists, claims=(there,))))
    if point.certified and (claims or not decided):
        for own in (replace(claim, only_if=NEVER), claim)[:: -1 if point.stability == "stable" else 1]:
            if verified(survey.model, own):
                region = Region("never", NEVER, (own,)) if own.only_if else Region("always", ALWAYS, (own,))
                yield replace(found, stable=(region,))
                return
