"""`ecodyn equilibria`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from ecodyn import api
from ecodyn.algebra.term import Term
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
    values: Mapping[str, Term]
    only: str | None
    interior: bool
    full: bool
    as_json: bool


@dataclass(frozen=True)
class _Answer:
    blocks: list[Block]
    data: dict[str, Any]
    finished: bool = True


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

    Exits 0, or 2 on bad input, or 3 if a search at fixed values was cut short.
    """
    if only is not None and interior:
        raise click.UsageError("Give --equilibrium or --interior, not both.")
    models = open_models(paths)
    if not paths and scenario is not None:
        models = [model for model in models if scenario in model.scenarios] or models
    questions = []
    for model in models:
        if only is not None:
            check_equilibrium(model.record, only)
        chosen = _scenario(model, scenario)
        values = fixed_values(model.record, chosen, assignments)
        questions.append(_Question(model, chosen, assignments, values, only, interior, full, output_format == "json"))
    terminal, answers = Terminal(), []
    with terminal.progress("Finding equilibria", len(questions)) as advance:
        for question in questions:
            fixed = len(question.values) == len(question.model.parameters)
            answers.append(_at_values(question, timeout) if fixed else _symbolic(question, jobs, timeout))
            if output_format == "text":
                terminal.heading(question.model.name)
                terminal.blocks([*_setting(question), *answers[-1].blocks], level=1)
            advance()
    if output_format == "json":
        click.echo(to_json(models=[answer.data for answer in answers]))
    click.get_current_context().exit(0 if all(answer.finished for answer in answers) else UNFINISHED)


def _scenario(model: api.Model, named: str | None) -> str | None:
    """An SBML or XPP file is read at its own values."""
    imported = Path(model.record.path).suffix.lower() in (".xml", ".sbml", ".ode")
    return "base" if named is None and imported and "base" in model.scenarios else named


def _setting(question: _Question) -> list[Block]:
    parts = [f"scenario {question.scenario}"] * (question.scenario is not None) + list(question.assignments)
    return [Paragraph((f"At {', '.join(parts)}:",))] if parts else []


def _at_values(question: _Question, timeout: float) -> _Answer:
    [outcome] = run_tasks(_solve, [question], timeout=timeout)
    if outcome.value:
        return outcome.value
    model = question.model.record
    advice = " Try --interior, --equilibrium NAME or a longer --timeout." * (outcome.failure == "timeout")
    warn(f"{model.path}: the search {outcome.detail}.{advice}")
    data = model_data(model, complete=False, equilibria=[], families=[], failure=outcome.failure)
    return _Answer([Paragraph(("The search did not finish.",))], data, finished=False)


def _solve(question: _Question) -> _Answer:
    found = question.model.equilibria(
        question.scenario, values=question.assignments, only=question.only, interior=question.interior
    )
    if question.as_json:
        return _Answer([], equilibria_data(found.listing))
    return _Answer(list(equilibria_blocks(found.listing, question.full)), {})


def _symbolic(question: _Question, jobs: int | None, timeout: float) -> _Answer:
    from ecodyn.analysis.export import places_data
    from ecodyn.analysis.run import places
    from ecodyn.analysis.sections import equilibria_table

    model, only = question.model.record, "interior" if question.interior else question.only
    if not question.as_json:
        return _Answer(equilibria_table(model, question.values, equilibrium=only, jobs=jobs, timeout=timeout), {})
    found = places(model, question.values, equilibrium=only, jobs=jobs, timeout=timeout)
    return _Answer([], model_data(model, symbolic=True, **places_data(*found)))
