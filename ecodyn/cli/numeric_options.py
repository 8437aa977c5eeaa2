"""What `simulate` and `sweep` share: lists of names, witnesses, and where their results go."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from ecodyn.files import write_whole

if TYPE_CHECKING:
    from ecodyn.model.model import Claim, Model
    from ecodyn.referee.result import ClaimResult
    from ecodyn.report.terminal import Terminal

output_option = click.option("--output", "-o", type=click.Path(), metavar="FILE", help="Write the result here.")
plot_option = click.option("--plot", type=click.Path(), metavar="FILE", help="Also draw it, as .png, .svg or .pdf.")


def comma_list(ctx: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> list[str]:
    """Splits at each comma before a name. One inside brackets, or before a digit, belongs to a value."""
    return [part.strip() for value in values for part in re.split(r",(?!\s*\d)(?![^(]*\))", value) if part.strip()]


def judged(model: Model, claim_id: str, scenario: str | None, timeout: float) -> tuple[Claim, ClaimResult]:
    """The claim that `--witness` names, and its verdict."""
    from ecodyn.referee.run import run_claims, select_claims

    if scenario is not None:
        raise click.UsageError("--witness brings its own values, so leave out --scenario.")
    selection = select_claims([model], [claim_id])
    (result,) = run_claims(selection, jobs=1, timeout=timeout, corrections=False)
    return selection[0][1], result


def deliver(output: str | None, result: str | Callable[[Terminal], None]) -> None:
    """Text, or what a function shows on a terminal, to a file or else to standard output."""
    from ecodyn.report.terminal import Terminal

    to_file = output not in (None, "-")
    if callable(result):
        stream = io.StringIO()
        result(Terminal(stream if to_file else None))
        result = stream.getvalue()
    if to_file:
        write_whole(str(output), result)
    else:
        click.echo(result, nl=False)
