"""`ecodyn init`, `import`, `export` and `schema`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import click

from ecodyn.cli import options
from ecodyn.errors import InputError

if TYPE_CHECKING:
    from ecodyn.model.model import Model

_FORMATS = {".xml": "sbml", ".sbml": "sbml", ".ode": "xpp", ".tex": "latex", ".yaml": "yaml", ".yml": "yaml"}
_output_option = click.option("--output", "-o", type=click.Path(), metavar="FILE", help="Default: standard output.")
_force_option = click.option("--force", is_flag=True, help="Replace the file if it exists.")


def _deliver(text: str, output: str | None, force: bool) -> bool:
    """Whether the text went to a file."""
    from ecodyn.files import write_whole

    if output is None or output == "-":
        # As bytes, so that a redirected file is UTF-8 whatever the terminal's encoding.
        click.echo(text.encode("utf-8", "backslashreplace"), nl=False)
        return False
    if not force and os.path.isfile(output):
        raise InputError("this file already exists", "Choose another name, or add --force to replace it.", output)
    write_whole(output, text)
    return True


def _tell(*lines: str, err: bool = False) -> None:
    from ecodyn.report.escape import inert

    click.echo("\n".join(map(inert, lines)), err=err)


def _open(path: str) -> Model:
    from ecodyn.model.load import load_model

    model = load_model(path)
    for warning in model.warnings:
        _tell(f"warning: {model.path}: {warning}", err=True)
    return model


@click.command("init")
@click.argument("path", metavar="[FILE]", default="model.yaml", type=click.Path())
@_force_option
def init_command(path: str, force: bool) -> None:
    """Write a commented model file to start from. FILE is model.yaml unless given."""
    import shlex
    from importlib.resources import files

    if os.path.isdir(path):
        path = os.path.join(path, "model.yaml")
    if _deliver(files("ecodyn.model").joinpath("starter.yaml").read_text(encoding="utf-8"), path, force):
        _tell(f"Wrote {path}. Put in your equations and claims, then run: ecodyn check-claims {shlex.quote(path)}")


@click.command("import")
@click.argument("path", metavar="FILE", type=click.Path())
@_output_option
@_force_option
def import_command(path: str, output: str | None, force: bool) -> None:
    """Turn an SBML (.xml, .sbml), XPP (.ode) or LaTeX (.tex) file into a model file that claims can be added to."""
    from ecodyn.model.write import to_text, write_model

    if output and _FORMATS.get(os.path.splitext(output)[1].lower(), "yaml") != "yaml":
        raise InputError("`import` writes YAML", "End the name in .yaml, or use `ecodyn export`.", output)
    model = _open(path)
    if _deliver(write_model(model), output, force):
        _tell(
            f"Wrote {output}. Check that the equations were read as you meant them:",
            *(f"  d{name}/dt = {to_text(formula)}" for name, formula in model.equations.items()),
            *(f"  {name} = {to_text(formula)}" for name, formula in model.definitions.items()),
            f"  parameters: {', '.join(model.parameters) or 'none'}",
        )


@click.command("export")
@options.model_argument
@click.option(
    "--format",
    "--to",
    "output_format",
    type=click.Choice(["sbml", "xpp", "latex", "yaml"], case_sensitive=False),
    help="Default: as the ending of the output file says.",
)
@click.option("--scenario", metavar="NAME", help="The values for SBML and XPP. Default: base, else the first scenario.")
@_output_option
@_force_option
def export_command(path: str, output_format: str | None, scenario: str | None, output: str | None, force: bool) -> None:
    """Write a model's equations as SBML, XPP or LaTeX."""
    from ecodyn.model.export import export_model

    output_format = output_format or _FORMATS.get(os.path.splitext(output or "")[1].lower())
    if output_format is None:
        raise InputError("no format was chosen", "Add --format sbml, xpp or latex, or -o FILE.xml, .ode or .tex.")
    if scenario is not None and output_format not in ("sbml", "xpp"):
        raise InputError(f"--scenario has no effect on {output_format}", "Leave it out.")
    text, remarks = export_model(_open(path), output_format, scenario)
    if _deliver(text, output, force):
        _tell(f"Wrote {output}.")
    if remarks:
        _tell(*remarks, err=True)


@click.command("schema")
@_output_option
def schema_command(output: str | None) -> None:
    """Print the JSON Schema of model files, which gives an editor completion and checks."""
    import json

    from ecodyn.model.schema import json_schema

    _deliver(json.dumps(json_schema(), indent=2) + "\n", output, force=True)
