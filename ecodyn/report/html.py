"""A report as one HTML page, with no script and nothing to fetch."""

from __future__ import annotations

import base64
from collections.abc import Iterable
from itertools import takewhile

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ecodyn import __version__
from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph, Section, Table
from ecodyn.report import mathml
from ecodyn.report.breaking import ENTRIES_NOTE, matrix_entries, matrix_width
from ecodyn.report.checked import VERDICTS
from ecodyn.report.content import MEANINGS, SCOPE, Picture, Report, entries, model_blocks, notation, overview
from ecodyn.report.escape import printable

# Each verdict has a shape as well as a colour.
_MARKS = {"verified": "✓", "refuted": "✗", "vacuous": "∅", "undecided": "?"}
_WIDEST_MATRIX, _LONGEST_TAIL = 135, 28


def html_report(report: Report) -> str:
    environment = Environment(
        loader=PackageLoader("ecodyn.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(line=html_line, blocks=html_blocks, address=_address)
    claims = list(enumerate(entries(report.checked), 1))
    groups = {verdict: [(n, entry) for n, entry in claims if entry.verdict == verdict] for verdict in VERDICTS}
    return environment.get_template("report.html").render(
        report=report,
        model=report.checked.model,
        system=model_blocks(report.checked.model),
        notation=notation(report.checked.model),
        overview=overview(report.checked),
        claims=claims,
        groups={verdict: group for verdict, group in groups.items() if group},
        marks=_MARKS,
        meanings=MEANINGS,
        scope=SCOPE,
        version=__version__,
    )


def _address(picture: Picture) -> str:
    kind = "svg+xml" if picture.name.endswith(".svg") else "png"
    return f"data:image/{kind};base64,{base64.b64encode(picture.data).decode()}"


def html_line(line: Line) -> Markup:
    """Browsers break a line after any formula, even before a comma, so short text that touches one is tied to it."""
    pieces, tied = list[str](), 0
    for index, part in enumerate(line):
        if isinstance(part, str):
            pieces.append(printable(part[tied:]))
            tied = max(tied - len(part), 0)
        else:
            tail = "".join(map(str, takewhile(lambda each: isinstance(each, str), line[index + 1 : index + 6])))
            tied = len(word) if len(word := tail.split(" ")[0]) <= _LONGEST_TAIL else 0
            pieces.append(mathml.formula(part, printable(tail[:tied])))
    return Markup().join(pieces)


def html_blocks(blocks: Iterable[Block], level: int = 3) -> Markup:
    return Markup("\n").join(_block(block, level) for block in blocks)


def _labelled(label: Line, value: Markup, style: str = "display") -> Markup:
    return Markup('<div class="{}">{}{}</div>').format(style, html_line((*label, " = ")) if label else "", value)


def _block(block: Block, level: int) -> Markup:
    match block:
        case Section(title, blocks):
            heading = Markup("<h{0}>{1}</h{0}>\n").format(min(level, 6), printable(title))
            return heading + html_blocks(blocks, level + 1)
        case Paragraph(line):
            return Markup("<p>{}</p>").format(html_line(line))
        case Display(value, label):
            return _labelled(label, mathml.formula(value))
        case MatrixDisplay() if matrix_width(block) > _WIDEST_MATRIX:
            return html_blocks([Paragraph((ENTRIES_NOTE,)), *matrix_entries(block)])
        case MatrixDisplay(rows, label):
            # Borders draw the brackets, since stretched ones need a font that not every system has.
            return _labelled(
                label, Markup('<span class="matrix">{}</span>').format(mathml.matrix(rows)), "display wide"
            )
        case Table(header, rows):
            titles = list(map(printable, header))
            cell = Markup('<td data-label="{}"><div>{}</div></td>')
            head = Markup().join(map(Markup('<th scope="col">{}</th>').format, titles))
            body = Markup("\n").join(
                Markup("<tr>{}</tr>").format(Markup().join(map(cell.format, titles, map(html_line, row))))
                for row in rows
            )
            table = Markup('<div class="table"><table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></div>')
            return table.format(head, body)
