"""The benchmark's command line."""

from __future__ import annotations

import compileall
import os
import platform
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import ecodyn
from bench import claims, equilibria, growth, hurwitz, targets
from bench.measure import Bench

PARTS = ("equilibria", "claims", "hurwitz", "growth", "targets")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--limit",
    default=20.0,
    type=click.FloatRange(min=0, min_open=True),
    help="Seconds for any one run.",
    show_default=True,
)
@click.option(
    "--stride", default=10, type=click.IntRange(min=1), help="Give the peers one claim in this many.", show_default=True
)
def main(parts: tuple[str, ...], limit: float, stride: int) -> None:
    """Time ecodyn beside its peers, and print the results as Markdown. With no part named, all are run."""
    reports: dict[str, Callable[[Bench], None]] = {
        "equilibria": equilibria.report,
        "claims": partial(claims.report, stride=stride),
        "hurwitz": hurwitz.report,
        "growth": growth.report,
        "targets": targets.report,
    }
    # An installed package has its bytecode, as the peers do. An editable checkout may have none.
    compileall.compile_dir(Path(ecodyn.__file__).parent, quiet=1)
    print("# Benchmark\n")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    print(f"Each figure is one run of a whole process, stopped after {limit:g} s: wall-clock time, and the peak memory")
    print("of its largest process. In brackets is a peer's time over ecodyn's, so below 1 the peer is faster.")
    with TemporaryDirectory() as folder:
        for part in parts or PARTS:
            reports[part](Bench(Path(folder), limit))


if __name__ == "__main__":
    main()
