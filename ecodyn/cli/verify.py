"""`ecodyn verify`. It imports no search code."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import click

from ecodyn.certificates import verify_file
from ecodyn.cli import options
from ecodyn.errors import InputError
from ecodyn.report.checked import count
from ecodyn.report.data import to_json
from ecodyn.report.terminal import Terminal
from ecodyn.workers import run_tasks

# Each status, its style, and what is said of the certificates that have it.
_STATUSES = {
    "exact": ("green", "rechecked by exact arithmetic alone"),
    "z3": ("yellow", "resting on Z3's word, which is not rechecked"),
    "integration": ("yellow", "resting on numerical integration, which is not rechecked"),
    "failed": ("bold red", "failed"),
}
_FIELDS = ("model", "claim", "verdict", "status", "reason")


@click.command("verify")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...", type=click.Path())
@options.timeout_option
@options.jobs_option
@options.format_option("text", "json")
def verify_command(paths: tuple[str, ...], timeout: float, jobs: int | None, output_format: str) -> None:
    """Recheck the certificates that `check-claims --certificates DIR` saved, with no search.

    A PATH is a certificate or a folder of them. Exits 0 when none fails, 1 when one does, and 2 on bad input.
    """
    files, terminal, rows = _find(paths), Terminal(), []
    outcomes = run_tasks(verify_file, files, jobs=jobs, timeout=timeout)
    with closing(outcomes), terminal.progress("Rechecking", len(files)) as advance:
        for path, outcome in zip(files, outcomes, strict=True):
            if outcome.failure == "interrupted":
                raise KeyboardInterrupt
            row = dict.fromkeys(_FIELDS, "") | {"status": "failed", "reason": f"The check {outcome.detail}."}
            row |= {field: getattr(outcome.value, field) for field in _FIELDS if outcome.value}
            rows.append({"path": path, **row})
            if output_format == "text":
                _show(terminal, rows[-1])
            advance()
    counts = Counter(row["status"] for row in rows)
    if output_format == "json":
        click.echo(to_json(counts={status: counts[status] for status in _STATUSES}, certificates=rows))
    else:
        terminal.gap()
        terminal.text(f"{count(len(rows), 'certificate')}:", "bold")
        for status, (_, words) in _STATUSES.items():
            terminal.text(f"{counts[status]} {words}", indent=2)
    click.get_current_context().exit(1 if counts["failed"] else 0)


def _find(paths: Sequence[str]) -> list[str]:
    found: dict[str, str] = {}
    for path in paths:
        files = sorted(filter(Path.is_file, Path(path).rglob("*.json"))) if os.path.isdir(path) else [Path(path)]
        if not files or not os.path.exists(path):
            cause = "there is no such file or folder" if files else "this folder holds no certificate"
            raise InputError(cause, "Make certificates with `ecodyn check-claims --certificates DIR`.", path)
        for file in files:
            found.setdefault(os.path.realpath(file), str(file))
    return list(found.values())


def _show(terminal: Terminal, row: dict[str, str]) -> None:
    subject = f"{row['claim']} is {row['verdict']} ({row['model']})" if row["status"] != "failed" else row["path"]
    terminal.field(row["status"], subject, indent=0, column=13, label_style=_STATUSES[row["status"]][0])
    if row["status"] == "failed":
        terminal.field("", row["reason"], indent=0, column=13)
