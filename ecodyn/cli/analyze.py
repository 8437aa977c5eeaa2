"""`ecodyn analyze`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

import click

from ecodyn.cli import options
from ecodyn.errors import InputError

if TYPE_CHECKING:
    from ecodyn.analysis.records import Finding
    from ecodyn.model.model import Claim
    from ecodyn.report.checked import Checked
    from ecodyn.report.terminal import Terminal


@click.command("analyze")
@options.model_argument
@options.scenario_option
@options.set_option
@click.option("--equilibrium", "only", metavar="NAME", help="Examine only this named equilibrium, or `interior`.")
@click.option("--full", is_flag=True, help="Write every formula out, and give witnesses and corrections.")
@click.option("--claims/--no-claims", default=True, help="Check the file's claims too.")
@click.option("--write-claims", "target", metavar="FILE", help="Save the findings as a model file with claims.")
@click.option("--force", is_flag=True, help="Let --write-claims replace an existing file.")
@options.timeout_option
@options.jobs_option
@options.format_option("text", "json")
def analyze_command(
    path: str,
    scenario: str | None,
    assignments: tuple[str, ...],
    only: str | None,
    full: bool,
    claims: bool,
    target: str | None,
    force: bool,
    timeout: float,
    jobs: int | None,
    output_format: str,
) -> None:
    """Derive equilibria, stability and thresholds from the equations.

    All that is printed has been proved, or is marked as not. Exits 0 whatever the verdicts, and 2 on bad input.
    """
    from ecodyn.analysis.system import system_section
    from ecodyn.cli.inputs import open_model
    from ecodyn.dynamics.settings import check_equilibrium, fixed_values
    from ecodyn.report.checked import Checked
    from ecodyn.report.terminal import Terminal

    model = open_model(path).record
    values = fixed_values(model, scenario, assignments)
    if only not in (None, "interior"):
        check_equilibrium(model, only or "")
    if target is not None and not force and os.path.lexists(target):
        raise InputError("this file already exists", "Choose another name, or add --force.", target)
    terminal, text = Terminal(), output_format == "text"
    if text:
        terminal.heading(model.name)
        terminal.block(system_section(model, values), level=1)

    # The prover loads only now, so that the system is on the screen at once.
    from ecodyn.analysis.export import analysis_data, claims_file
    from ecodyn.analysis.run import findings
    from ecodyn.analysis.sections import begin
    from ecodyn.files import write_whole
    from ecodyn.model.document import Section
    from ecodyn.report.data import claims_data, model_data, to_json

    checked = Checked(model)
    wanted = {claim.id: claim for claim in model.claims if claims and only in (None, claim.equilibrium)}
    stream = findings(
        model,
        values,
        full=full,
        equilibrium=only,
        backed=bool(target),
        claims=[*wanted.values()],
        jobs=jobs,
        timeout=timeout,
    )
    with closing(stream):
        analysis = begin(stream)
        survey = analysis.survey
        with terminal.progress("Analysing", 2 * len(survey.subjects) + len(survey.planes) + 1 + len(wanted)) as advance:
            for found in analysis.take(_counted(stream, advance), full):
                if isinstance(found, Section):
                    terminal.blocks([found] * text, level=1)
                    continue
                checked.results[found.id] = found
                if text:
                    _show(terminal, checked, wanted[found.id], full)
    if text:
        terminal.blocks(analysis.summary(), level=1)
    else:
        click.echo(to_json(models=[model_data(model, **analysis_data(analysis), claims=claims_data(checked))]))
    if target is not None:
        write_whole(target, claims_file(analysis), overwrite=force)


def _counted(stream: Iterator[Finding], advance: Callable[[], None]) -> Iterator[Finding]:
    for found in stream:
        advance()
        yield found


def _show(terminal: Terminal, checked: Checked, claim: Claim, full: bool) -> None:
    from ecodyn.model.write import describe_claim
    from ecodyn.report.checked import qualifiers
    from ecodyn.report.claims_text import STYLES, show_claim

    if len(checked.results) == 1:
        terminal.heading("The claims", level=1)
    if full:
        show_claim(terminal, checked, claim)
        return
    result = checked.results[claim.id]
    notes = ", ".join(filter(None, [claim.where, *qualifiers(result)]))
    head = f"{claim.id} ({notes})" if notes else claim.id
    terminal.field(result.verdict, f"{head}: {claim.says or describe_claim(claim)}", 0, 11, STYLES[result.verdict])
    terminal.field("", result.reason, 0, 11, "dim")
