"""Documents and reports as LaTeX, using only packages that every installation has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ecodyn import __version__
from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph, Section, Table
from ecodyn.model.latex import to_latex
from ecodyn.model.syntax import Node
from ecodyn.report.breaking import ENTRIES_NOTE, matrix_entries, matrix_width, width
from ecodyn.report.content import SCOPE, Entry, Report, entries, summary
from ecodyn.report.tex import ascii_math, tex_runs, tex_text

_PREAMBLE = r"""\documentclass[a4paper]{article}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}\usepackage[T1]{fontenc}}{}
\usepackage[margin=22mm]{geometry}
\usepackage{amsmath,amssymb,array,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 2pt}
\setlength{\lineskip}{3pt}
\setlength{\lineskiplimit}{1pt}
\begin{document}
\raggedright"""
_HEADINGS = ("section", "subsection", "subsubsection")
# In letters. A table's row cannot break across pages, and TeX's matrices have at most ten columns.
_PAGE, _TALLEST_ROW, _MOST_COLUMNS = 88, 14, 10


def latex_report(report: Report) -> str:
    model, claims = report.checked.model, entries(report.checked)
    parts = [f"{{\\LARGE {tex_text(model.name)}\\par}}", tex_text(model.source)]
    parts.append(latex_blocks([summary(report.checked)]))
    if claims:
        parts += [r"\section*{Claims}", *(latex_entry(entry, 1) for entry in claims)]
    if report.analysis:
        parts.append(latex_blocks([Section("Analysis", tuple(report.analysis))]))
    if report.pictures:
        parts.append(r"\section*{Figures}")
    for picture in report.pictures:
        size = r"width=\linewidth,height=0.4\textheight,keepaspectratio"
        image = f"\\includegraphics[{size}]{{{report.picture_folder}/{picture.name}}}"
        parts.append(
            f"\\begin{{minipage}}{{\\linewidth}}\n{image}\\par\n{tex_text(picture.caption)}\n\\end{{minipage}}"
        )
    return latex_document([*parts, f"\\bigskip{{\\small Made by ecodyn {__version__}. {SCOPE}\\par}}"])


def latex_document(parts: Iterable[str]) -> str:
    return "\n\n".join([_PREAMBLE, *filter(None, parts), "\\end{document}\n"])


def latex_entry(entry: Entry, level: int) -> str:
    fields = [(label, latex_line(line)) for label, line in entry.all_fields]
    items = "\n".join(f"\\item[{{{tex_text(label)}}}] {text}" for label, text in fields)
    layout = r"\leftmargin 6.5em \labelwidth 6em \labelsep .5em \itemsep 2pt \parsep 0pt \topsep 0pt"
    labels = r"\renewcommand{\makelabel}[1]{\textit{#1}\hfil}"
    parts = [_heading(entry.title, level), f"\\begin{{list}}{{}}{{{layout} {labels}}}\n{items}\n\\end{{list}}"]
    if entry.explanation:
        parts.append(latex_blocks([Section(entry.explanation_title, entry.explanation)], level + 1))
    return "\n\n".join(parts)


def latex_line(line: Line) -> str:
    return "".join(tex_text(part) if isinstance(part, str) else _formula(part) for part in line)


def _formula(node: Node) -> str:
    return "$\\displaystyle " + ascii_math("\\allowbreak\n".join(tex_runs(node))) + "$"


def latex_blocks(blocks: Iterable[Block], level: int = 0) -> str:
    return "\n\n".join(_block(block, level) for block in blocks)


def _heading(title: str, level: int) -> str:
    if level < len(_HEADINGS):
        return f"\\{_HEADINGS[level]}*{{\\raggedright {tex_text(title)}}}"
    return f"\\textit{{{tex_text(title)}}}\\par\\nopagebreak"


def _display(label: Line, value: str) -> str:
    lead = f"{latex_line(label)} ${{}}={{}}$ " if label else ""
    return f"{{\\leftskip 4em \\noindent\\hskip -2em\\relax {lead}{value}\\par}}"


def _block(block: Block, level: int) -> str:
    match block:
        case Section(title, blocks):
            return f"{_heading(title, level)}\n\n{latex_blocks(blocks, level + 1)}"
        case Paragraph(line):
            return latex_line(line)
        case Display(value, label):
            return _display(label, _formula(value))
        case MatrixDisplay(rows) if matrix_width(block) > _PAGE or len(rows and rows[0]) > _MOST_COLUMNS:
            return latex_blocks([Paragraph((ENTRIES_NOTE,)), *matrix_entries(block)])
        case MatrixDisplay(rows, label):
            body = " \\\\[2pt]\n".join(" & ".join(f"{{{to_latex(entry)}}}" for entry in row) for row in rows)
            return _display(label, ascii_math(f"$\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}$"))
        case Table(header, rows):
            return _table(header, rows)


def _table(header: Sequence[str], rows: Sequence[Sequence[Line]]) -> str:
    def length(line: Line) -> float:
        return sum(len(part) if isinstance(part, str) else width(part) for part in line)

    needs = [max([len(title), *(length(row[i]) for row in rows)]) + 2 for i, title in enumerate(header)]
    room = _PAGE - 2 * len(header)
    limit = next((w for w in range(room, 1, -1) if sum(min(need, w) for need in needs) <= room), 1)
    fractions = any(not isinstance(part, str) for row in rows for cell in row for part in cell)
    if fractions and max(needs) > limit * (2 if limit < 30 else _TALLEST_ROW):
        return "\n\n".join(_record(header, row) for row in rows)
    shares = (f"{min(need, limit) / _PAGE:.3f}" for need in needs)
    columns = "".join(f">{{\\raggedright\\arraybackslash}}p{{{share}\\linewidth}}" for share in shares)
    lines = [
        " & ".join(f"\\textbf{{{tex_text(title)}}}" for title in header) + r" \\ \hline\noalign{\smallskip}\endhead"
    ]
    lines += [" & ".join(map(latex_line, row)) + r" \\ \noalign{\smallskip}" for row in rows]
    return "\n".join([f"\\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}", *lines, r"\end{longtable}"])


def _record(header: Sequence[str], row: Sequence[Line]) -> str:
    cells = (f"\\textit{{{tex_text(t)}:}} {latex_line(c)}" for t, c in zip(header[1:], row[1:], strict=True) if c)
    return "\n\n".join([f"\\textbf{{{latex_line(row[0])}}}\\par\\nopagebreak", *(_display((), cell) for cell in cells)])
