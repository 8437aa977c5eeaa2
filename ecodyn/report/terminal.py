"""Documents as terminal text: coloured on a terminal, plain when piped, and never read as markup."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.text import Text

from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph, Section, Table
from ecodyn.model.syntax import Node
from ecodyn.model.write import to_text
from ecodyn.report.escape import inert, printable

# Stands for a space at which no line may break.
_GLUE = "\N{NO-BREAK SPACE}"
# What reads as one word: a short bracket, a short value with its name, a comparison with 0.
_UNIT = re.compile(r"\([^(),]{1,18}\)| = (?=\S{1,14}(?:,|\.? ?$))| [<>=!]=? 0\b(?!\.\d)")
_GAP = 2
_WIDEST = 120
# A table whose columns would be narrower than this is shown as one record per row.
_NARROWEST = 16


def plain(line: Line) -> str:
    return printable("".join(part if isinstance(part, str) else to_text(part) for part in line))


def wrap(text: str, width: int) -> list[str]:
    """Lines of at most this many cells, broken at spaces; in a word that is too long, after an operator."""
    lines = [""]
    for word in _UNIT.sub(lambda unit: unit[0].replace(" ", _GLUE), text).split(" "):
        if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        elif word:
            lines[len(lines) - (not lines[-1]) :] = _pieces(word, width)
    return [line.replace(_GLUE, " ").rstrip() for line in lines]


def _pieces(word: str, width: int) -> list[str]:
    pieces = []
    while cell_len(word) > width:
        head = chop_cells(word[:width], width)[0]
        cut = max(head.rfind(mark) for mark in f"*/,{_GLUE}") + 1 or len(head)
        pieces.append(word[:cut])
        word = word[cut:]
    return [*pieces, word]


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


class Terminal:
    """Writes to standard output, or to `file`."""

    def __init__(self, file: IO[str] | None = None, width: int | None = None) -> None:
        stream = file or sys.stdout
        self.console = _Console(file=stream, markup=False, highlight=False, emoji=False, force_jupyter=False)
        columns = os.environ.get("COLUMNS", "")
        fitted = min(self.console.width, _WIDEST) if stream.isatty() else int(columns) if columns.isdecimal() else 80
        self.width = max(width or fitted, 40)
        self._styled = self.console.is_terminal and not self.console.no_color
        self._fresh = True

    def write(self, *spans: str | tuple[str, str]) -> None:
        """One line as it is. A span is text, or text and its style."""
        parts = [(span, "") if isinstance(span, str) else span for span in spans]
        line = Text.assemble(*((inert(text), style if self._styled else "") for text, style in parts))
        line.rstrip()
        self.console.print(line, soft_wrap=True)
        self._fresh = not line

    def gap(self) -> None:
        """An empty line, unless there is one already."""
        if not self._fresh:
            self.write()

    def text(self, text: str, style: str = "", indent: int = 0, hanging: int = 0) -> None:
        """Wrapped text. Lines after the first are indented by `hanging` more."""
        for number, line in enumerate(wrap(printable(text), self.width - indent - hanging)):
            self.write(" " * (indent + hanging * bool(number)), (line, style))

    def field(
        self,
        label: str,
        value: str | Sequence[str],
        indent: int = 2,
        column: int = 12,
        style: str = "",
        label_style: str = "dim",
    ) -> None:
        """A label, and wrapped text beside it. A list is joined by commas, and broken between its items."""
        if not isinstance(value, str):
            text = ", ".join(printable(item).replace(" ", _GLUE) for item in value)
        else:
            text = printable(value)
        label = printable(label)
        if cell_len(label) >= column:
            self.text(label, label_style, indent)
            label = ""
        for line in wrap(text, self.width - indent - column):
            self.write(" " * indent, (_pad(label, column), label_style), (line, style))
            label = ""

    def heading(self, title: str, level: int = 0) -> None:
        self.gap()
        self.text(title, "bold")
        if level < 2:
            self.write(("=-"[level] * min(cell_len(printable(title)), self.width), "dim"))

    def blocks(self, blocks: Iterable[Block], level: int = 0) -> None:
        for block in blocks:
            self.block(block, level)

    def block(self, block: Block, level: int = 0) -> None:
        match block:
            case Section(title, blocks):
                self.heading(title, level)
                self.blocks(blocks, level + 1)
            case Paragraph(line):
                self.text(plain(line))
            case Display(value, label):
                self._equation(plain(label), value)
            case MatrixDisplay(rows, label):
                self._matrix(rows, plain(label))
            case Table(header, rows):
                self.table(header, [[plain(cell) for cell in row] for row in rows])

    def _equation(self, label: str, value: Node) -> None:
        self.text(f"{label} = {to_text(value)}" if label else to_text(value), indent=4, hanging=4)

    def _matrix(self, rows: Sequence[Sequence[Node]], label: str) -> None:
        cells = [[to_text(entry) for entry in row] for row in rows]
        widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
        lines = [f"[ {(' ' * _GAP).join(map(_pad, row, widths))} ]" for row in cells] or ["[ ]"]
        lead = f"{label} = " if label else ""
        if 4 + cell_len(lead + lines[0]) <= self.width:
            for number, line in enumerate(lines):
                self.write("    ", lead if number == (len(lines) - 1) // 2 else " " * cell_len(lead), line)
            return
        fits = 4 + cell_len(lines[0]) <= self.width
        self.text(lead if fits else f"{lead or 'The matrix '}(entries by row and column; the others are 0)", indent=4)
        if fits:
            for line in lines:
                self.write("    ", line)
            return
        for i, row in enumerate(cells, 1):
            for j, entry in enumerate(row, 1):
                if entry != "0":
                    self.field(f"[{i},{j}]", entry, indent=6, column=2 * len(str(len(cells))) + 5)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Columns, wrapped to fit; or one record for each row where they cannot."""
        header, *rows = ([printable(cell) for cell in row] for row in (header, *rows))
        widths = [max(map(cell_len, column)) for column in zip(header, *rows, strict=True)]
        room = self.width - _GAP * (len(widths) - 1)
        limit = next((w for w in range(room, 0, -1) if sum(min(each, w) for each in widths) <= room), 0)
        self.gap()
        if max(widths) > limit and (limit < _NARROWEST or max(widths) > 6 * limit):
            self._records(header, rows)
            return
        widths = [max(min(each, limit), 1) for each in widths]
        self._row(header, widths, "bold")
        self.write(((" " * _GAP).join("-" * width for width in widths), "dim"))
        for row in rows:
            self._row(row, widths)
        self.gap()

    def _row(self, cells: Sequence[str], widths: Sequence[int], style: str = "") -> None:
        columns = list(map(wrap, cells, widths))
        for number in range(max(map(len, columns))):
            parts = (column[number] if number < len(column) else "" for column in columns)
            self.write(((" " * _GAP).join(map(_pad, parts, widths)).rstrip(), style))

    def _records(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        column = min(max(map(cell_len, header[1:]), default=0) + _GAP, self.width // 4)
        for first, *rest in rows:
            self.text(first, "bold")
            for label, cell in zip(header[1:], rest, strict=True):
                if cell:
                    self.field(label, cell, column=column)
            self.gap()

    @contextmanager
    def progress(self, description: str, total: int | None) -> Iterator[Callable[[], None]]:
        """A bar below the output, on a terminal only. Call what it yields after each step."""
        if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
            yield lambda: None
            return
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

        console = self.console if self.console.file.isatty() else _Console(stderr=True)
        columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        with Progress(*columns, console=console, transient=True, redirect_stdout=False, refresh_per_second=4) as bar:
            task = bar.add_task(printable(description), total=total)
            yield lambda: bar.advance(task)


def _pad(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))
