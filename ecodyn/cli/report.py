"""`ecodyn report`."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import click

from ecodyn import api
from ecodyn.cli import options
from ecodyn.cli.inputs import open_model, warn
from ecodyn.errors import InputError
from ecodyn.files import write_whole
from ecodyn.report.checked import Checked, tally
from ecodyn.report.content import Report
from ecodyn.report.escape import slug
from ecodyn.report.html import html_report
from ecodyn.report.latex import latex_report
from ecodyn.report.markdown import markdown_report
from ecodyn.report.terminal import Terminal

# By the file's ending: its writer, and the format of its pictures.
_FORMATS: dict[str, tuple[Callable[[Report], str], str]] = {
    ".html": (html_report, "svg"),
    ".tex": (latex_report, "pdf"),
    ".md": (markdown_report, "png"),
}


@click.command("report")
@options.model_argument
@click.option("--output", "-o", required=True, type=click.Path(), metavar="FILE", help="Ends in .html, .tex or .md.")
@click.option("--claim", "ids", multiple=True, metavar="ID", help="Report only this claim. Repeatable.")
@click.option("--proofs/--no-proofs", default=True, help="Give each claim's proof or refutation.")
@click.option("--analysis/--no-analysis", default=True, help="Derive equilibria and stability, as `analyze` does.")
@click.option("--figures/--no-figures", default=True, help="Draw the first scenarios and counterexamples.")
@options.corrections_option
@options.timeout_option
@options.jobs_option
def report_command(
    path: str,
    output: str,
    ids: tuple[str, ...],
    proofs: bool,
    analysis: bool,
    figures: bool,
    corrections: bool,
    timeout: float,
    jobs: int | None,
) -> None:
    """Write a report: the summary, each claim with its verdict and proof, the analysis, and figures.

    The HTML page is self-contained. LaTeX and Markdown keep their figures in a folder beside the file.
    Exits 0 whatever the verdicts.
    """
    target = _target(output)
    writer, picture_format = _FORMATS[target.suffix.lower()]
    model, terminal = open_model(path), Terminal()
    checked = Checked(model.record)
    results = api.check_claims([model], ids, jobs=jobs, timeout=timeout, corrections=corrections, explain=proofs)
    with closing(results), terminal.progress("Checking claims", len(set(ids) or model.claims)) as advance:
        for result in results:
            checked.results[result.id] = result
            advance()
    sections, drawn = [], []
    if analysis:
        from ecodyn.analysis.sections import analysis_sections

        with terminal.progress("Analysing", None):
            sections = list(analysis_sections(model.record, {}, jobs=jobs, timeout=timeout))
    if figures:
        from ecodyn.report.pictures import pictures

        with terminal.progress("Drawing figures", None):
            drawn = pictures(checked, picture_format, jobs, timeout, warn)
    report = Report(checked, sections, drawn, f"{slug(target.stem)}-figures")
    text = writer(report)
    for picture in drawn if writer is not html_report else ():
        write_whole(target.with_name(report.picture_folder) / picture.name, picture.data)
    write_whole(target, text)
    terminal.text(f"Wrote {output} ({tally(checked.results.values())}).")


def _target(output: str) -> Path:
    """Refuses now what would otherwise fail after all the work."""
    target = Path(output)
    if target.suffix.lower() not in _FORMATS:
        raise InputError("cannot tell the report's format from this name", "End it in .html, .tex or .md.", output)
    above = next(folder for folder in target.absolute().parents if os.path.exists(folder))
    if os.path.isdir(target) or not (above.is_dir() and os.access(above, os.W_OK)):
        raise InputError("cannot write a file here", "Choose a place that you can write to.", output)
    return target
