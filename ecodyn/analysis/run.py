"""The order of the work. Every piece runs in a worker, under a time limit, and keeps what it had found by then."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ecodyn.algebra.term import Term, Undefined
from ecodyn.analysis.local import local_theory, placed
from ecodyn.analysis.long_run import attraction, long_run
from ecodyn.analysis.planes import plane
from ecodyn.analysis.records import Attraction, Finding, LocalTheory, LongRun, Plane, Survey
from ecodyn.analysis.subjects import INTERIOR
from ecodyn.analysis.survey import stripped, survey
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.settings import check_equilibrium
from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.model.model import Claim, Model
from ecodyn.referee.check import check_claim
from ecodyn.referee.corrections import correct
from ecodyn.referee.result import ClaimResult
from ecodyn.referee.run import cut_short
from ecodyn.workers import Outcome, run_tasks

# After this many pieces have run out of time, the rest are not begun.
_PATIENCE = 3


class _Piece(NamedTuple):
    work: Callable[[], Iterator[Any]]
    blank: Any  # what stands for it if it finds nothing; or the claim that it checks


def _do(pieces: Sequence[_Piece], index: int | None) -> Generator[Any, None, None]:
    if index is None:
        return
    found = pieces[index].blank
    try:
        for found in pieces[index].work():
            yield found
    except (Undefined, Unsupported) as error:
        if isinstance(found, Claim | ClaimResult):
            raise
        yield replace(found, unfinished=f"met something that has no exact form ({error})")


class _Runner:
    def __init__(self, jobs: int | None, timeout: float | None) -> None:
        self.jobs, self.timeout, self.timeouts = jobs, timeout, 0

    def outcomes(self, pieces: Sequence[_Piece], skipped: set[int]) -> Generator[Outcome, None, None]:
        def turns() -> Iterator[int | None]:
            for index, piece in enumerate(pieces):
                if self.timeouts >= _PATIENCE and not isinstance(piece.blank, Claim):
                    skipped.add(index)
                yield None if index in skipped else index

        if multiprocessing.current_process().daemon:
            # A worker cannot start workers, and is under a time limit already.
            return (Outcome([None, *_do(pieces, index)][-1]) for index in turns())
        return run_tasks(partial(_do, pieces), turns(), jobs=self.jobs, timeout=self.timeout)

    def results(self, pieces: Sequence[_Piece]) -> Iterator[Any]:
        skipped: set[int] = set()
        with closing(self.outcomes(pieces, skipped)) as outcomes:
            for index, (piece, outcome) in enumerate(zip(pieces, outcomes, strict=True)):
                self.timeouts += outcome.failure == "timeout"
                if isinstance(piece.blank, Claim):
                    yield outcome.value or cut_short(piece.blank, outcome)
                elif index in skipped:
                    yield replace(piece.blank, unfinished="was not begun, after several time-outs")
                else:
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
    backed: bool = False,
    claims: Sequence[Claim] = (),
) -> Generator[Finding, None, None]:
    """The survey, each equilibrium's local theory, the planes, the long run, each equilibrium's attraction, and the
    results of the claims. They share one pool, so that a slow global proof does not keep the claims waiting.

    With `backed`, what exact numbers show at fixed values is also proved as claims.
    """
    runner = _Runner(jobs, timeout)
    yield (found := runner.survey(model, values, equilibrium))
    pieces = [_Piece(partial(local_theory, found, each, full, backed), LocalTheory(each)) for each in found.subjects]
    if equilibrium is None and found.jacobian:
        pieces += [_Piece(partial(plane, found, face), Plane(face)) for face in found.planes]
        pieces.append(_Piece(partial(long_run, found), LongRun()))
    pieces += [_Piece(partial(attraction, found, each), Attraction(each.name)) for each in found.subjects]
    yield from runner.results([*pieces, *(_Piece(partial(_verdict, model, claim, full), claim) for claim in claims)])


def _verdict(model: Model, claim: Claim, correction: bool) -> Iterator[ClaimResult]:
    yield (result := check_claim(model, claim))
    if correction:
        yield replace(result, correction=correct(model, claim, result))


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
