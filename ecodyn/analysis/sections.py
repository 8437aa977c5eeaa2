"""An analysis as a document, section by section as the results arrive."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from ecodyn.algebra.term import Term
from ecodyn.analysis.global_text import long_run_section, plane_section
from ecodyn.analysis.local_text import census, local_section, survey_sections
from ecodyn.analysis.records import Attraction, Finding, LocalTheory, LongRun, Plane, Survey
from ecodyn.analysis.run import findings, places
from ecodyn.analysis.summary import legend, places_table, summary_section
from ecodyn.analysis.system import system_section
from ecodyn.analysis.wording import unfinished
from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.model.document import Block, Paragraph, Section
from ecodyn.model.model import Model
from ecodyn.referee.result import ClaimResult


@dataclass
class Analysis:
    """The findings so far."""

    survey: Survey
    theories: list[LocalTheory] = field(default_factory=list)
    planes: list[Plane] = field(default_factory=list)
    long_run: LongRun | None = None
    attractions: list[Attraction] = field(default_factory=list)

    def take(self, stream: Iterable[Finding], full: bool) -> Iterator[Section | ClaimResult]:
        """Keeps what follows the survey. Gives every section but the summary, and passes the claims' results on."""
        yield from survey_sections(self.survey, full)
        for found in stream:
            match found:
                case LocalTheory():
                    self.theories.append(found)
                    yield local_section(self.survey, found, full)
                case Plane():
                    self.planes.append(found)
                    yield plane_section(self.survey, found, full)
                case LongRun():
                    self.long_run = found
                case Attraction():
                    self.attractions.append(found)
                case ClaimResult():
                    yield found
            if isinstance(found, LongRun | Attraction) and len(self.attractions) == len(self.survey.subjects):
                yield long_run_section(self.survey, self.long_run, self.attractions, full)

    def summary(self) -> list[Section]:
        return [summary_section(self.survey, self.theories, self.attractions)] if self.theories else []


def begin(stream: Iterator[Finding]) -> Analysis:
    survey = next(stream)
    assert isinstance(survey, Survey)
    return Analysis(survey)


def analysis_sections(
    model: Model,
    values: Mapping[str, Term],
    *,
    full: bool = False,
    equilibrium: str | None = None,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Iterator[Section]:
    """All that `analyze` derives from the equations, with these parameters fixed. The file's claims are not checked."""
    yield system_section(model, values)
    stream = findings(model, values, full=full, equilibrium=equilibrium, jobs=jobs, timeout=timeout)
    try:
        analysis = begin(stream)
        yield from (each for each in analysis.take(stream, full) if isinstance(each, Section))
    finally:
        stream.close()
    yield from analysis.summary()


def equilibria_table(
    model: Model,
    values: Mapping[str, Term],
    *,
    equilibrium: str | None = None,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> list[Block]:
    """A table of each equilibrium's formulas and existence, and the sentences that go with it."""
    survey, theories = places(model, values, equilibrium=equilibrium, jobs=jobs, timeout=timeout)
    table = places_table(survey, theories)
    return [
        *([table, *legend(table)] if theories else []),
        *map(Paragraph, census(survey)),
        *unfinished(survey.unfinished),
    ]
