"""`ecodyn explain`."""

from __future__ import annotations

import click

from ecodyn.cli import options
from ecodyn.cli.inputs import open_model
from ecodyn.report.checked import Checked
from ecodyn.report.claims_text import show_claim
from ecodyn.report.content import entry
from ecodyn.report.latex import latex_document, latex_entry
from ecodyn.report.markdown import markdown_entry
from ecodyn.report.terminal import Terminal


@click.command("explain")
@options.model_argument
@click.argument("claim_id", metavar="CLAIM")
@options.format_option("text", "markdown", "latex")
@options.corrections_option
@options.timeout_option
def explain_command(path: str, claim_id: str, output_format: str, corrections: bool, timeout: float) -> None:
    """Show the proof of one claim, its counterexample worked through, or what was tried on it.

    CLAIM is the claim's id. Exits 0 whatever the verdict.
    """
    model, terminal = open_model(path), Terminal()
    claim = next((each for each in model.record.claims if each.id == claim_id), None)
    # The theorem that this claim is a step of is checked too, so that a remark can tell the two apart.
    related = [claim.supports] if claim and claim.supports else []
    with terminal.progress("Checking the claim", None):
        results = model.check(claim_id, *related, timeout=timeout, corrections=corrections, explain=True)
    assert claim is not None  # `check` refuses an unknown id
    checked = Checked(model.record, dict(results))
    explained = entry(checked, claim)
    if output_format == "markdown":
        click.echo(markdown_entry(explained, 1))
    elif output_format == "latex":
        click.echo(latex_document([latex_entry(explained, 0)]), nl=False)
    else:
        show_claim(terminal, checked, claim, whole=True)
        if explained.explanation:
            terminal.heading(explained.explanation_title, level=1)
            terminal.blocks(explained.explanation, level=2)
