"""Opening the models that a command names."""

from __future__ import annotations

from collections.abc import Sequence

import click

from ecodyn import api
from ecodyn.model.bundled import find_models
from ecodyn.report.escape import inert


def warn(message: str) -> None:
    click.echo(inert(f"warning: {message}"), err=True)


def open_model(path: str) -> api.Model:
    """The model in a file, or the bundled one of that name. Its warnings go to standard error."""
    model = api.load(path)
    for warning in model.warnings:
        warn(f"{model.record.path}: {warning}")
    return model


def open_models(paths: Sequence[str]) -> list[api.Model]:
    return [open_model(str(path)) for path in find_models(paths)]
