"""Text with mathematics in it, as the engine hands it to the reports. Strings are always plain text."""

from __future__ import annotations

from dataclasses import dataclass

from ecodyn.model.syntax import Expression, Node

# A run of text, with inline mathematics between the strings.
Line = tuple[str | Node, ...]


@dataclass(frozen=True)
class Paragraph:
    line: Line


@dataclass(frozen=True)
class Display:
    """Mathematics on a line of its own, as `label = value` if there is a label."""

    value: Node
    label: Line = ()


@dataclass(frozen=True)
class MatrixDisplay:
    rows: tuple[tuple[Expression, ...], ...]
    label: Line = ()


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: tuple[tuple[Line, ...], ...]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...] = ()


Block = Paragraph | Display | MatrixDisplay | Table | Section
