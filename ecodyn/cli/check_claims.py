"""`ecodyn check-claims`."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from typing import TYPE_CHECKING

import click

from ecodyn.cli import options

if TYPE_CHECKING:
    from ecodyn.referee.result import ClaimResult


@click.command("check-claims")
@options.paths_argument
@click.option("--claim", "ids", multiple=True, metavar="ID", help="Check only this claim. Repeatable.")
@click.option("--allow-undecided", is_flag=True, help="Exit 0 when the only differences are undecided claims.")
@options.corrections_option
@options.timeout_option
@options.jobs_option
@options.format_option("text", "json")
def check_claims_command(
    paths: tuple[str, ...],
    ids: tuple[str, ...],
    allow_undecided: bool,
    corrections: bool,
    timeout: float,
    jobs: int | None,
    output_format: str,
) -> None:
    """Prove or refute each claim.

    A PATH is a file, a folder or the name of a bundled model. With none, ./models is taken, else the bundled models.

    Exits 0 when every verdict is the claim's `expect`, 1 when a decided one differs, 2 on bad input, and 3 when the
    only differences are undecided claims.
    """
    from ecodyn.cli.inputs import open_models
    from ecodyn.referee.run import cut_short, run_claims, select_claims
    from ecodyn.report.checked import Checked, exit_code
    from ecodyn.report.claims_text import show_claim, show_summary
    from ecodyn.report.data import claims_json
    from ecodyn.report.terminal import Terminal
    from ecodyn.workers import Outcome

    models = open_models(paths)
    selection = select_claims(models, ids)
    checked = {id(model): Checked(model) for model in models}
    terminal, results, interrupted = Terminal(), list["ClaimResult"](), False
    stream: Generator = run_claims(selection, jobs=jobs, timeout=timeout, corrections=corrections)
    try:
        with closing(stream), terminal.progress("Checking claims", len(selection)) as advance:
            for (model, claim), result in zip(selection, stream, strict=True):
                if output_format == "text" and not checked[id(model)].results:
                    terminal.heading(model.name)
                checked[id(model)].results[claim.id] = result
                results.append(result)
                if output_format == "text":
                    show_claim(terminal, checked[id(model)], claim)
                advance()
    except KeyboardInterrupt:
        interrupted = True
        for model, claim in selection[len(results) :]:
            results.append(cut_short(claim, Outcome(None, "interrupted", "was interrupted")))
            checked[id(model)].results[claim.id] = results[-1]
    if output_format == "text":
        show_summary(terminal, results)
    else:
        click.echo(claims_json(checked.values()))
    if interrupted:
        raise KeyboardInterrupt
    click.get_current_context().exit(exit_code(results, allow_undecided))
