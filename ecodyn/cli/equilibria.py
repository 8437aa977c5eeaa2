"""`ecodyn equilibria`."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from ecodyn import api
from ecodyn.cli import options
from ecodyn.cli.inputs import open_models, warn
from ecodyn.dynamics.settings import check_equilibrium, fixed_values
from ecodyn.model.document import Block, Paragraph
from ecodyn.report.data import model_data, to_json
from ecodyn.report.equilibria import equilibria_blocks, equilibria_data
from ecodyn.report.terminal import Terminal
from ecodyn.workers import run_tasks

UNFINISHED = 3


@dataclass(frozen=True)
class _Question:
    model: api.Model
    scenario: str | None
    assignments: tuple[str, ...]
    only: str | None
    interior: bool


@click.command("equilibria")
@options.paths_argument
@options.scenario_option
@options.set_option
@click.option("--equilibrium", "only", metavar="NAME", help="Look only for equilibria that fit this named pattern.")
@click.option("--interior", is_flag=True, help="Look only for equilibria with every variable positive.")
@click.option("--full", is_flag=True, help="Print exact coordinates however long they are.")
@options.timeout_option
@options.jobs_option
@options.format_option("text", "json")
def equilibria_command(
    paths: tuple[str, ...],
    scenario: str | None,
    assignments: tuple[str, ...],
    only: str | None,
    interior: bool,
    full: bool,
    timeout: float,
    jobs: int | None,
    output_format: str,
) -> None:
    """List the equilibria and their stability.

    With every parameter fixed: each equilibrium, exactly, with its eigenvalues. Otherwise: formulas, and the
    conditions under which each exists. With no PATH, ./models is taken, else the bundled models.

    Exits 0, or 2 on bad input, or 3 if the work on a model was cut short.
    """
    if only is not None and interior:
        raise click.UsageError("Give --equilibrium or --interior, not both.")
    models = open_models(paths)
    if not paths and scenario is not None:
        models = [model for model in models if scenario in model.scenarios] or models
    questions = [_Question(model, _scenario(model, scenario), assignments, only, interior) for model in models]
    for question in questions:
        fixed_values(question.model.record, question.scenario, assignments)
        if only is not None:
            check_equilibrium(question.model.record, only)
    terminal, listed, unfinished = Terminal(), list[Any](), False
    outcomes = run_tasks(partial(_answer, output_format, full), questions, jobs=jobs, timeout=timeout)
    with closing(outcomes), terminal.progress("Finding equilibria", len(questions)) as advance:
        for question, outcome in zip(questions, outcomes, strict=True):
            model = question.model.record
            if outcome.failure:
                unfinished = True
                advice = "Try --interior, --equilibrium NAME or a longer --timeout." * (outcome.failure == "timeout")
                warn(f"{model.path}: the search {outcome.detail}. {advice}".strip())
                listed.append(model_data(model, complete=False, equilibria=[], families=[], failure=outcome.failure))
            elif output_format == "json":
                listed.append(outcome.value)
            else:
                terminal.heading(model.name)
                terminal.blocks(outcome.value or (), level=1)
            advance()
    if output_format == "json":
        click.echo(to_json(models=listed))
    click.get_current_context().exit(UNFINISHED if unfinished else 0)


def _scenario(model: api.Model, named: str | None) -> str | None:
    """An SBML or XPP file is read at its own values."""
    imported = Path(model.record.path).suffix.lower() in (".xml", ".sbml", ".ode")
    return "base" if named is None and imported and "base" in model.scenarios else named


def _answer(output_format: str, full: bool, question: _Question) -> Any:
    """A model's part of the JSON, or its blocks of text."""
    model = question.model
    found = model.equilibria(
        question.scenario, values=question.assignments, only=question.only, interior=question.interior
    )
    if output_format == "json":
        return equilibria_data(found.listing)
    return [*_setting(question), *equilibria_blocks(found.listing, full)]


def _setting(question: _Question) -> list[Block]:
    parts = [f"scenario {question.scenario}"] * (question.scenario is not None) + list(question.assignments)
    return [Paragraph((f"At {', '.join(parts)}:",))] if parts else []
