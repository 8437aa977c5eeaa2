"""Documents and reports as Markdown, with mathematics that GitHub, Jupyter and pandoc all typeset."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ecodyn import __version__
from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph, Section, Table
from ecodyn.model.latex import to_latex
from ecodyn.report.breaking import ENTRIES_NOTE, matrix_entries, matrix_width, width
from ecodyn.report.content import SCOPE, Entry, Report, entries, summary
from ecodyn.report.escape import markdown_code, markdown_text
from ecodyn.report.tex import tex_runs

# Markdown takes a backslash before punctuation, a bar, a star or an angle bracket for its own.
_SPELT_OUT = {
    "\\\\": r"\cr ", r"\,": r"\thinspace ", r"\;": r"\ ", r"\!": "", r"\{": r"\lbrace ", r"\}": r"\rbrace ",
    r"\|": r"\Vert ", "|": r"\vert ", "*": r"\ast ", "<": " < ", "\n": " ",
}  # fmt: skip
_WIDEST = 80


def markdown_report(report: Report) -> str:
    model, claims = report.checked.model, entries(report.checked)
    opening = Paragraph((model.source,)), summary(report.checked)
    parts = [markdown_blocks([Section(model.name, opening)])]
    if claims:
        parts += ["## Claims", *(markdown_entry(entry, 3) for entry in claims)]
    if report.analysis:
        parts.append(markdown_blocks([Section("Analysis", tuple(report.analysis))], 2))
    if report.pictures:
        parts.append("## Figures")
    for picture in report.pictures:
        caption = markdown_line((picture.caption,))
        parts += [f"![{caption}]({report.picture_folder}/{picture.name})", caption]
    return "\n\n".join([*parts, f"Made by ecodyn {__version__}. {SCOPE}"]) + "\n"


def markdown_entry(entry: Entry, level: int) -> str:
    items = [f"- **{markdown_text(label)}:** {markdown_line(line)}" for label, line in entry.all_fields]
    if entry.paste:
        items.append(f"- **In the model file:** {markdown_code(f'if: {entry.paste}')}")
    parts = [markdown_blocks([Section(entry.title)], level), "\n".join(items)]
    if entry.explanation:
        parts.append(markdown_blocks([Section(entry.explanation_title, entry.explanation)], level + 1))
    return "\n\n".join(parts)


def markdown_line(line: Line) -> str:
    text = "".join(markdown_text(part) if isinstance(part, str) else f"${_safe(tex_runs(part))}$" for part in line)
    # At the start of a line these would begin a list.
    return re.sub(r"^(?=[-+=])|^\d+(?=[.)](?: |$))", r"\g<0>\\", text.strip())


def _safe(source: Iterable[str]) -> str:
    text = re.sub(r"\\.|[|*<\n]", lambda found: _SPELT_OUT.get(found[0], found[0]), " ".join(source))
    # After a bracket, an underscore could open emphasis; with a space on each side it cannot.
    return re.sub(r"(?<![\w\\])_", " _ ", " ".join(text.split())).replace("](", "] (")


def markdown_blocks(blocks: Iterable[Block], level: int = 1) -> str:
    return "\n\n".join(filter(None, (_block(block, level) for block in blocks)))


def _block(block: Block, level: int) -> str:
    match block:
        case Section(title, blocks):
            heading = f"{'#' * min(level, 6)} {markdown_text(title)}"
            return f"{heading}\n\n{markdown_blocks(blocks, level + 1)}".rstrip()
        case Paragraph(line):
            return markdown_line(line)
        case Display(value, label) if label or width(value) > _WIDEST:  # only inline mathematics can wrap
            return f"> {markdown_line((*label, ' = ', value) if label else (value,))}"
        case Display(value):
            return f"$$\n{{}}{_safe(tex_runs(value))}\n$$"
        case MatrixDisplay() if matrix_width(block) > _WIDEST:
            return markdown_blocks([Paragraph((ENTRIES_NOTE,)), *matrix_entries(block)])
        case MatrixDisplay(rows, label):
            body = _safe([r" \\ ".join(" & ".join(map(to_latex, row)) for row in rows)])
            lead = f"{markdown_line((*label, ' ='))}\n\n" if label else ""
            return f"{lead}$$\n\\begin{{pmatrix}} {body} \\end{{pmatrix}}\n$$"
        case Table(header, rows):
            lines = [map(markdown_text, header), ["---"] * len(header), *(map(markdown_line, row) for row in rows)]
            return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
    raise AssertionError(block)
