"""Thin commands over the Python API."""

from __future__ import annotations

import importlib
import io
import os
import sys
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import click

from ecodyn import __version__
from ecodyn.environment import debugging, limit_threads
from ecodyn.errors import InputError
from ecodyn.report.escape import inert

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 70, 130, 141

# Each command's module and summary. A module is imported only to run its command, which keeps `--help` instant.
COMMANDS = {
    "analyze": ("analyze", "Derive equilibria, stability and thresholds from the equations."),
    "check-claims": ("check_claims", "Prove or refute each claim."),
    "explain": ("explain", "Show the proof or the counterexample of one claim."),
    "equilibria": ("equilibria", "List the equilibria and their stability."),
    "simulate": ("simulate", "Integrate the model and plot its orbits."),
    "sweep": ("sweep", "Follow the equilibria as one or two parameters vary."),
    "report": ("report", "Write a report as HTML, LaTeX or Markdown."),
    "verify": ("verify", "Recheck certificates, with no search."),
    "models": ("models", "List the bundled models."),
    "init": ("files", "Start a new model file."),
    "import": ("files", "Turn an SBML or XPP file into a model file."),
    "export": ("files", "Write a model in another format."),
    "schema": ("files", "Print the JSON Schema of model files, for editors."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in COMMANDS:
            return None
        module = importlib.import_module(f"{__name__}.{COMMANDS[name][0]}")
        return getattr(module, f"{name.replace('-', '_')}_command")

    def resolve_command(self, ctx: click.Context, args: list[str]) -> tuple[Any, ...]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing and (close := get_close_matches(args[0], COMMANDS, 1)):
            ctx.fail(f"No such command {args[0]!r}. Did you mean {close[0]!r}?")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        names = [CompletionItem(name, help=entry[1]) for name, entry in COMMANDS.items() if name.startswith(incomplete)]
        return names + click.Command.shell_complete(self, ctx, incomplete)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except InputError as error:
            _complain(f"error: {error}")
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            _complain("Interrupted.")
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            # The interpreter flushes once more as it ends.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(BROKEN_PIPE)
        except Exception as error:
            if debugging():
                raise
            if isinstance(error, OSError):
                _complain(f"error: {error}")
                ctx.exit(BAD_INPUT)
            _complain(f"internal error: {type(error).__name__}: {str(error)[:300]}")
            _complain("  This is a bug in ecodyn. Run again with ECODYN_DEBUG=1 to see where.")
            ctx.exit(INTERNAL_ERROR)


def _complain(message: str) -> None:
    click.echo("\n".join(map(inert, message.split("\n"))), err=True)


@click.group("ecodyn", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="ecodyn %(version)s")
def main() -> None:
    """A referee for ODE models: it proves or refutes what a paper claims.

    A MODEL is a YAML, SBML or XPP file, or the name of a bundled model. To start, try: ecodyn analyze tilahun-2016
    """
    limit_threads()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Greek name must not stop a run on an ASCII terminal
            stream.reconfigure(errors="backslashreplace")
