"""Redraws the papers' simulation figures from the bundled scenarios.

python scripts/figures.py OUTDIR      one PNG for each, and index.md
python scripts/figures.py --readme    the figure in docs/images/
"""

from __future__ import annotations

import argparse
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

from ecodyn.files import write_whole
from ecodyn.model.load import load_model
from ecodyn.numerics.simulation import simulate
from ecodyn.referee.replay import replay
from ecodyn.referee.run import run_claims, select_claims
from ecodyn.report.escape import markdown_text, slug
from ecodyn.report.orbit_text import fate_sentence
from ecodyn.report.plot_files import plot_simulation
from ecodyn.report.plots.canvas import render
from ecodyn.report.plots.orbit import draw_orbit
from ecodyn.workers import run_tasks

README_FIGURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "counterexample.png"


@dataclass(frozen=True)
class Redrawn:
    model: str
    figure: str  # its number in the paper
    scenario: str
    unprinted: str = ""  # what it rests on that the paper does not print
    view: str = "series"
    until: float | None = None
    values: Mapping[str, str] = field(default_factory=dict)
    initial: Mapping[str, float] = field(default_factory=dict)

    @property
    def file(self) -> str:
        return f"{self.model}-fig-{slug(self.figure)}.png"


def _agwu(figure: str, predators: float, view: str = "series", until: float | None = None) -> Redrawn:
    start = {"P1": 50, "P2": 50, "P3": 50, "P": predators}
    return Redrawn("agwu-2017", figure, "sec5", f"the start (50, 50, 50, {predators})", view, until, initial=start)


FIGURES = (
    _agwu("5.1-5.6", 0),
    _agwu("5.7", 10, until=0.09),
    _agwu("5.8", 10, until=1),
    _agwu("5.9", 10, until=1.4),
    _agwu("5.10", 10, "portrait"),
    Redrawn("joshua-akpan", "1.1", "sec61", "beta = 0.1, which meets Proposition 3", "both", values={"beta": "0.1"}),
    Redrawn("joshua-akpan", "1.2", "sec62", view="both"),
    Redrawn("joshua-akpan", "1.3", "sec63", view="both"),
    Redrawn("joshua-akpan", "1.4-1.6", "sec64"),
    *(Redrawn("kwaghkor-2024", number, f"fig{number}") for number in "12345"),
    *(
        Redrawn("odhiambo-2023", number, f"fig{number}", "the start (10, 10, 5, 5)")
        for number in ("1", *(f"{digit}{letter}" for digit in "23456" for letter in "ab"))
    ),
)
REMARKS = (
    "tilahun-2016 prints no numerical values, and has no figure here.",
    "Only Figures 5.7 to 5.9 of agwu-2017 take their span of time from the paper.",
)


def draw(task: tuple[Redrawn, Path]) -> str:
    entry, folder = task
    run = simulate(
        load_model(entry.model), entry.scenario, values=entry.values, initial=entry.initial, until=entry.until
    )
    title = [f"{entry.model}, Figure {entry.figure}"] + [f"Not printed in the paper: {entry.unprinted}"] * bool(
        entry.unprinted
    )
    plot_simulation(run, folder / entry.file, entry.view, title=title)
    return fate_sentence(run)


def redraw(folder: Path) -> None:
    index = ["# The papers' figures, redrawn", "", "| Figure | Not printed in the paper | The orbit |", "|---|---|---|"]
    for entry, outcome in zip(FIGURES, run_tasks(draw, [(entry, folder) for entry in FIGURES]), strict=True):
        if outcome.value is None:
            raise SystemExit(f"{entry.file} {outcome.detail}")
        basis = f"not printed in the paper: {entry.unprinted}" if entry.unprinted else "printed values only"
        print(f"{entry.file:34}{basis}")
        link = f"[{entry.model}, {entry.figure}]({entry.file})"
        index.append(f"| {link} | {entry.unprinted or 'nothing'} | {markdown_text(outcome.value)} |")
    print(*REMARKS, sep="\n")
    write_whole(folder / "index.md", "\n".join([*index, "", *REMARKS, ""]))


def readme_figure() -> None:
    model = load_model("agwu-2017")
    selection = select_claims([model], ["thm-4.4"])
    (result,) = run_claims(selection, corrections=False)
    values, initial, _ = replay(model, selection[0][1], result)
    run = simulate(model, values=values, initial=initial)
    title = ["agwu-2017, Theorem 4.4 states that E2 is stable. At the counterexample, a nearby orbit spirals away."]
    picture = Image.open(io.BytesIO(render(lambda figure: draw_orbit(figure, run, title=title), "png", dpi=120)))
    small = io.BytesIO()
    picture.convert("RGB").quantize(128).save(small, "png", optimize=True)
    write_whole(README_FIGURE, small.getvalue())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    wanted = parser.add_mutually_exclusive_group(required=True)
    wanted.add_argument("folder", nargs="?", type=Path, metavar="OUTDIR")
    wanted.add_argument("--readme", action="store_true")
    arguments = parser.parse_args()
    readme_figure() if arguments.readme else redraw(arguments.folder)
