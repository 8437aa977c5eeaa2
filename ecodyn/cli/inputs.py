"""Opening the models that a command names."""

from __future__ import annotations

from collections.abc import Sequence

import click

from ecodyn.model.bundled import find_models
from ecodyn.model.load import load_model
from ecodyn.model.model import Model
from ecodyn.report.escape import printable


def warn(message: str) -> None:
    click.echo(printable(f"warning: {message}"), err=True)


def open_model(path: str) -> Model:
    """The model in a file, or the bundled one of that name. Its warnings go to standard error."""
    model = load_model(path)
    for warning in model.warnings:
        warn(f"{model.path}: {warning}")
    return model


def open_models(paths: Sequence[str]) -> list[Model]:
    return [open_model(str(path)) for path in find_models(paths)]
