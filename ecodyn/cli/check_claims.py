"""`ecodyn check-claims`."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace

import click

from ecodyn import api
from ecodyn.cli import options
from ecodyn.cli.inputs import open_models
from ecodyn.referee.result import ClaimResult
from ecodyn.referee.run import cut_short, select_claims
from ecodyn.report.certificate_files import CertificateFolder
from ecodyn.report.checked import Checked, count, exit_code, tally
from ecodyn.report.ci import annotation, junit
from ecodyn.report.claims_text import show_claim, show_summary
from ecodyn.report.data import claims_json
from ecodyn.report.terminal import Terminal
from ecodyn.workers import INTERRUPTED


@click.command("check-claims")
@options.paths_argument
@click.option("--claim", "ids", multiple=True, metavar="ID", help="Check only this claim. Repeatable.")
@click.option("--allow-undecided", is_flag=True, help="Exit 0 when the only differences are undecided claims.")
@click.option("--certificates", metavar="DIR", type=click.Path(), help="Save each proof here, for `ecodyn verify`.")
@options.corrections_option
@options.timeout_option
@options.jobs_option
@options.format_option("text", "json", "junit", "github")
def check_claims_command(
    paths: tuple[str, ...],
    ids: tuple[str, ...],
    allow_undecided: bool,
    certificates: str | None,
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
    models = open_models(paths)
    checked = {model.record.path: Checked(model.record) for model in models}
    selection = select_claims([model.record for model in models], ids)
    folder = None if certificates is None else CertificateFolder(certificates, selection)
    stream = api.check_claims(
        models, ids, jobs=jobs, timeout=timeout, corrections=corrections, certificates=folder is not None
    )
    terminal, interrupted = Terminal(), False
    try:
        with closing(stream), terminal.progress("Checking claims", len(selection)) as advance:
            for (model, claim), result in zip(selection, stream, strict=True):
                so_far = checked[model.path]
                so_far.results[claim.id] = replace(result, certificate=None)
                if folder and (result.certificate or result.failure != "interrupted"):
                    folder.save(model, claim, result.certificate)
                if output_format == "text":
                    if len(so_far.results) == 1:
                        terminal.heading(model.name)
                    show_claim(terminal, so_far, claim)
                elif output_format == "github" and (command := annotation(so_far, claim, allow_undecided)):
                    click.echo(command)
                advance()
    except KeyboardInterrupt:
        interrupted = True
        for model, claim in selection:
            checked[model.path].results.setdefault(claim.id, cut_short(claim, INTERRUPTED))
    results: list[ClaimResult] = [result for each in checked.values() for result in each.results.values()]
    match output_format:
        case "text":
            show_summary(terminal, results)
            if folder:
                terminal.text(f"Saved {count(folder.written, 'certificate')} in {certificates}")
        case "json":
            click.echo(claims_json(checked.values()))
        case "junit":
            click.echo(junit(list(checked.values()), allow_undecided))
        case "github":
            click.echo(tally(results))
    if interrupted:
        raise KeyboardInterrupt
    click.get_current_context().exit(exit_code(results, allow_undecided))
