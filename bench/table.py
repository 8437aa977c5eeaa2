"""Markdown tables, printed row by row as the measurements come in."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.util import find_spec
from shutil import which

from bench.measure import Run

_INSTALLED = {
    "SymPy": find_spec("sympy"),
    "Z3": find_spec("z3"),
    "PHCpack": which("phc"),
    "QEPCAD": which("qepcad"),
}


def installed(*peers: str) -> list[str]:
    """Those of the peers that can run. Says which cannot."""
    for peer in peers:
        if not _INSTALLED[peer]:
            print(f"{peer} is not installed, and is skipped.\n")
    return [peer for peer in peers if _INSTALLED[peer]]


def heading(title: str, method: str) -> None:
    print(f"\n## {title}\n\n{method}\n", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def compared(name: str, results: Mapping[str, tuple[Run, str] | None]) -> None:
    """A row with ecodyn first. Each peer has its time over ecodyn's; None is a run that was left out."""
    ours = results["ecodyn"]
    cells = []
    for tool, result in results.items():
        if result is None:
            cells.append("not run")
            continue
        run, judgement = result
        ratio = f" ({'> ' * run.timed_out}{run.seconds / ours[0].seconds:.3g}×)" if ours and tool != "ecodyn" else ""
        cells.append(f"{run}{ratio}: {judgement}")
    row(name, *cells)
