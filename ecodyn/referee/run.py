"""Many claims at once, each in a worker process and under a time limit."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from importlib import import_module

from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.errors import InputError
from ecodyn.model.model import Claim, Model
from ecodyn.referee.result import ClaimResult
from ecodyn.workers import Outcome, run_tasks

Selection = Sequence[tuple[Model, Claim]]


@dataclass(frozen=True)
class _Wanted:
    corrections: bool
    explain: bool
    certificates: bool


def select_claims(models: Sequence[Model], ids: Sequence[str] = ()) -> Selection:
    """The claims with these ids, or all of them, in the order of their files."""
    known = [claim.id for model in models for claim in model.claims]
    for wanted in ids:
        if wanted not in known:
            close = get_close_matches(wanted, dict.fromkeys(known), 3) or known[:8]
            fix = f"Did you mean {' or '.join(close)}?" if close else "Add it under `claims:`."
            raise InputError(f"no claim has the id {wanted!r}", fix, models[0].path if len(models) == 1 else "")
    return [(model, claim) for model in models for claim in model.claims if not ids or claim.id in ids]


def run_claims(
    selection: Selection,
    *,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    corrections: bool = True,
    explain: bool = False,
    certificates: bool = False,
) -> Generator[ClaimResult, None, None]:
    """The result of each claim, in order, as soon as it is known. The models must have passed `validate`."""
    # Imported once, before the workers are forked.
    import_module("ecodyn.referee.check")
    work = partial(_check, selection, _Wanted(corrections, explain, certificates))
    outcomes = run_tasks(work, range(len(selection)), jobs=jobs, timeout=timeout)
    with closing(outcomes):
        for index, outcome in enumerate(outcomes):
            result = outcome.value or cut_short(selection[index][1], outcome)
            yield replace(result, failure=outcome.failure) if outcome.failure else result


def cut_short(claim: Claim, outcome: Outcome) -> ClaimResult:
    """The result of a claim whose work ended before its verdict."""
    advice = {"timeout": " A longer --timeout may decide it.", "memory": " ECODYN_MEMORY_MB raises the limit."}
    return ClaimResult(
        claim.id,
        claim.kind,
        "undecided",
        claim.expect,
        method="",
        reason=f"The check {outcome.detail}.{advice.get(outcome.failure or '', '')}",
        seconds=outcome.seconds,
        failure=outcome.failure,
    )


def _check(selection: Selection, wanted: _Wanted, index: int) -> Generator[ClaimResult, None, None]:
    from ecodyn.referee.check import check_claim

    model, claim = selection[index]
    # The verdict goes out first, so that it stands even if the search for a correction is cut short.
    yield (result := check_claim(model, claim, explain=wanted.explain, certificate=wanted.certificates))
    if wanted.corrections and result.verdict == "refuted":
        from ecodyn.referee.corrections import correct

        yield replace(result, correction=correct(model, claim, result))
