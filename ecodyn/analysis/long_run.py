"""What all solutions do: they stay positive, are bounded, persist, or tend to one equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ecodyn.analysis.records import Attraction, LocalTheory, LongRun, Survey
from ecodyn.referee.conditions.region import region


def long_run(survey: Survey) -> Iterator[LongRun]:
    """Each result holds more than the one before."""
    model = survey.model
    yield (found := LongRun(positive=region(model, survey.claim("invariant"))))
    yield (found := replace(found, bounded=region(model, survey.claim("bounded"))))


def attraction(survey: Survey, local: LocalTheory) -> Iterator[Attraction]:
    subject = local.subject
    yield Attraction(subject.name, region(survey.model, survey.claim("globally_stable", subject)))
