"""The pictures of a report, drawn in worker processes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ecodyn.model.model import Claim
from ecodyn.report.checked import Checked
from ecodyn.report.content import Picture
from ecodyn.report.figures import scenario_figures, witness_figure
from ecodyn.workers import run_tasks

# An orbit shows what is wrong with claims of these kinds.
_SEEN_IN_ORBITS = ("stable", "globally_stable", "no_cycles", "persistent")
_MOST_WITNESSES = 3


def pictures(
    checked: Checked, suffix: str, jobs: int | None, timeout: float | None, warn: Callable[[str], None]
) -> list[Picture]:
    """The first scenarios and counterexamples, as `svg`, `png` or `pdf`. What cannot be drawn in time is left out."""
    refuted = [claim for claim, result in checked.pairs() if result.witness and claim.kind in _SEEN_IN_ORBITS]
    tasks = [None, *[claim for claim in refuted if not claim.supports][:_MOST_WITNESSES]]
    drawn = []
    for claim, outcome in zip(
        tasks, run_tasks(partial(_draw, checked, suffix), tasks, jobs=jobs, timeout=timeout), strict=True
    ):
        drawn += outcome.value or []
        if outcome.failure:
            warn(f"drawing {f'the counterexample to {claim.id}' if claim else 'the scenarios'} {outcome.detail}")
    return [Picture(f"figure-{number}.{suffix}", *each) for number, each in enumerate(drawn, 1)]


def _draw(checked: Checked, suffix: str, claim: Claim | None) -> list[tuple[str, bytes]]:
    model = checked.model
    figures = [witness_figure(model, claim, checked.results[claim.id])] if claim else scenario_figures(model)
    return [
        (f"{each.title}. {each.caption}", each.svg.encode() if suffix == "svg" else getattr(each, suffix)())
        for each in figures
        if each
    ]
