"""The order of the work. Every piece runs in a worker, under a time limit, and keeps what it had found by then."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ecodyn.algebra.term import Term, Undefined
from ecodyn.analysis import planes
from ecodyn.analysis.local import local_theory, placed
from ecodyn.analysis.long_run import attraction, long_run
from ecodyn.analysis.records import Attraction, Finding, LocalTheory, LongRun, Plane, Survey
from ecodyn.analysis.subjects import INTERIOR
from ecodyn.analysis.survey import stripped, survey
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.settings import check_equilibrium
from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.model.model import Model
from ecodyn.workers import Outcome, run_tasks

# After this many pieces have run out of time, the rest are not begun.
_PATIENCE = 3


class _Piece(NamedTuple):
    work: Callable[[], Iterator[Any]]
    blank: Any  # what stands for it if it finds nothing


def _do(pieces: Sequence[_Piece], index: int) -> Generator[Any, None, None]:
    found = pieces[index].blank
    try:
        for found in pieces[index].work():
            yield found
    except (Undefined, Unsupported) as error:
        yield replace(found, unfinished=f"met something that has no exact form ({error})")


class _Runner:
    def __init__(self, jobs: int | None, timeout: float | None) -> None:
        self.jobs, self.timeout, self.timeouts = jobs, timeout, 0

    def outcomes(self, pieces: Sequence[_Piece]) -> Generator[Outcome, None, None]:
        if multiprocessing.current_process().daemon:
            # A worker cannot start workers, and is under a time limit already.
            return (Outcome([None, *_do(pieces, index)][-1]) for index in range(len(pieces)))
        patient = (index for index in range(len(pieces)) if self.timeouts < _PATIENCE)
        return run_tasks(partial(_do, pieces), patient, jobs=self.jobs, timeout=self.timeout)

    def results(self, pieces: Sequence[_Piece]) -> Iterator[Any]:
        with closing(self.outcomes(pieces)) as outcomes:
            for piece in pieces:
                outcome = next(outcomes, Outcome(None, "interrupted", "was not begun, after several time-outs"))
                self.timeouts += outcome.failure == "timeout"
                found = outcome.value or piece.blank
                yield replace(found, unfinished=outcome.detail) if outcome.failure else found

    def survey(self, model: Model, values: Mapping[str, Term], only: str | None) -> Survey:
        if only is not None and only != INTERIOR:
            check_equilibrium(model, only)
        (found,) = self.results([_Piece(partial(survey, model, values, only), stripped(model, values))])
        return found


def findings(
    model: Model,
    values: Mapping[str, Term],
    *,
    full: bool = False,
    equilibrium: str | None = None,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    claims: bool = False,
) -> Generator[Finding, None, None]:
    """The survey, each equilibrium's local theory, the planes, the long run, and then each equilibrium's attraction.

    With `claims`, what exact numbers show at fixed values is also proved as claims.
    """
    runner = _Runner(jobs, timeout)
    yield (found := runner.survey(model, values, equilibrium))
    pieces = [_Piece(partial(local_theory, found, each, full, claims), LocalTheory(each)) for each in found.subjects]
    if equilibrium is None and found.jacobian:
        faces = planes.invariant_planes(found)[: planes.MOST_PLANES]
        pieces += [_Piece(partial(planes.plane, found, face), Plane(face)) for face in faces]
        pieces.append(_Piece(partial(long_run, found), LongRun()))
    attracting = []
    for result in runner.results(pieces):
        yield result
        if isinstance(result, LocalTheory) and any(r.extent not in ("never", "necessary") for r in result.stable):
            attracting.append(_Piece(partial(attraction, found, result), Attraction(result.subject.name)))
    yield from runner.results(attracting)


def places(
    model: Model,
    values: Mapping[str, Term],
    *,
    equilibrium: str | None = None,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> tuple[Survey, list[LocalTheory]]:
    """The equilibria's formulas and existence alone."""
    runner = _Runner(jobs, timeout)
    found = runner.survey(model, values, equilibrium)
    return found, list(
        runner.results([_Piece(partial(placed, found, each), LocalTheory(each)) for each in found.subjects])
    )
