"""`ecodyn models`."""

from __future__ import annotations

import click

from ecodyn.cli import options


@click.command("models")
@options.format_option("text", "json")
def models_command(output_format: str) -> None:
    """List the bundled models. Every command takes their names in place of a file."""
    from ecodyn.model.bundled import bundled_models
    from ecodyn.model.load import load_model
    from ecodyn.report.checked import count
    from ecodyn.report.data import model_data, to_json
    from ecodyn.report.terminal import Terminal

    models = {name: load_model(path) for name, path in bundled_models().items()}
    if output_format == "json":
        listed = [
            model_data(
                model,
                id=name,
                source=model.source,
                variables=model.variables,
                parameters=model.parameters,
                scenarios=list(model.scenarios),
                claims=[claim.id for claim in model.claims],
            )
            for name, model in models.items()
        ]
        click.echo(to_json(models=listed))
        return
    terminal = Terminal()
    for name, model in models.items():
        sizes = {"variable": model.variables, "parameter": model.parameters, "claim": model.claims}
        terminal.gap()
        terminal.text(f"{name}: {model.name}", "bold", hanging=2)
        terminal.field("source", model.source)
        terminal.field("holds", [count(len(items), noun) for noun, items in sizes.items()])
        terminal.field("scenarios", list(model.scenarios) or "none")
