"""The options and arguments that commands share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import click

from ecodyn.environment import DEFAULT_TIMEOUT


def complete_model(ctx: click.Context, parameter: click.Parameter, incomplete: str) -> list[Any]:
    """The bundled models that begin like this, or else files."""
    from click.shell_completion import CompletionItem

    from ecodyn.model.bundled import bundled_models

    names = [name for name in bundled_models() if incomplete and name.startswith(incomplete)]
    return names or [CompletionItem(incomplete, type="file")]


def _finite(ctx: click.Context, parameter: click.Parameter, value: float) -> float:
    if not math.isfinite(value):
        raise click.BadParameter("give a number of seconds.")
    return value


def format_option(*formats: str) -> Callable[[Any], Any]:
    """`--format`, passed as `output_format`. The first format is the default."""
    choice = click.Choice(formats)
    return click.option("--format", "output_format", type=choice, default=formats[0], help=f"Default: {formats[0]}.")


model_argument = click.argument("path", metavar="MODEL", shell_complete=complete_model)
paths_argument = click.argument("paths", nargs=-1, metavar="[PATH]...", shell_complete=complete_model)

scenario_option = click.option("--scenario", metavar="NAME", help="Fix the parameters that this scenario gives.")
set_option = click.option(
    "--set", "assignments", multiple=True, metavar="NAME=VALUE", help="Fix a parameter, such as K=3/2. Repeatable."
)
jobs_option = click.option(
    "--jobs", "-j", type=click.IntRange(min=1), metavar="N", help="Worker processes. Default: one for each core."
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    default=DEFAULT_TIMEOUT,
    callback=_finite,
    metavar="SECONDS",
    help=f"Time limit for each claim or other piece of work. Default: {DEFAULT_TIMEOUT:g}.",
)
corrections_option = click.option(
    "--corrections/--no-corrections", default=True, help="Look for what is true in place of each refuted claim."
)
