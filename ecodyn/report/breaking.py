"""Long formulas cut into pieces, between which a line may break. Neither browsers nor TeX break inside brackets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ecodyn.model import syntax
from ecodyn.model.document import Display, MatrixDisplay
from ecodyn.model.syntax import Node
from ecodyn.model.write import AND, ATOM, NOT, OR, POWER, PRODUCT, SIGNED, SUM, level, number_text

# Widths are counted in letters.
_PIECE = 22
_FRACTION = 56
_WIDEST: dict[type, int] = {syntax.Quotient: _FRACTION, syntax.Comparison: 0}


@dataclass(frozen=True)
class Sign:
    """An operator or a bracket of the file format, "" between factors, or some digits of a long number."""

    text: str
    exponent: syntax.Expression | None = None  # on a closing bracket
    function: str = ""  # before an opening bracket
    prefix: bool = False  # the minus of a negative


Piece = Node | Sign


def width(node: Node) -> float:
    """Roughly how wide the node is when typeset."""
    parts = [width(child) for child in syntax.children(node)]
    match node:
        case syntax.Number():
            return len(number_text(node))
        case syntax.Name(name) | syntax.EquilibriumName(name):
            return min(len(name), 2) if len(name) < 9 else len(name)
        case syntax.Quotient():
            return max(parts) + 1
        case syntax.Power():
            return parts[0] + parts[1] * 0.7
        case syntax.Sum() | syntax.Comparison() | syntax.And() | syntax.Or():
            return sum(parts) + 2.5 * len(parts) - 1
        case syntax.Call(function) | syntax.Predicate(function):
            return sum(parts) + len(function) + len(parts) + 1
        case syntax.Coordinate():
            return 4
    return sum(parts) + isinstance(node, syntax.Negative)


def begins_with_digit(node: Node) -> bool:
    """Such a factor needs a dot before it."""
    while isinstance(node, syntax.Power | syntax.Product | syntax.Quotient):
        node = syntax.children(node)[0]
    return isinstance(node, syntax.Number)


def runs(node: Node) -> list[list[Piece]]:
    """The formula as runs of pieces, each of which stays on one line."""
    found: list[list[Piece]] = [[]]
    for piece in _pieces(node, OR):
        # The 0 of "> 0" is not left alone on a line.
        if (
            len(found) > 1
            and not found[-1]
            and not isinstance(piece, Sign)
            and width(piece) <= 2
            and _relates(found[-2])
        ):
            found.pop()
        found[-1].append(piece)
        if isinstance(piece, Sign) and piece.text not in ("(", ")") and not piece.prefix:
            found.append([])
    return found


def _relates(run: Sequence[Piece]) -> bool:
    return isinstance(run[-1], Sign) and run[-1].text in ("<", "<=", ">", ">=", "==", "!=")


def _pieces(node: Node, least: int) -> Iterator[Piece]:
    whole = width(node) <= _WIDEST.get(type(node), _PIECE)
    stacked = whole and isinstance(node, syntax.Quotient)
    bracketed = level(node) < least and not stacked
    yield from [Sign("(")] * bracketed
    yield from [node] if whole else _split(node)
    yield from [Sign(")")] * bracketed


def _joined(parts: Sequence[Node], signs: Iterable[str], least: int) -> Iterator[Piece]:
    yield from _pieces(parts[0], least)
    for sign, part in zip(signs, parts[1:], strict=False):
        yield Sign(sign)
        yield from _pieces(part, least)


def _split(node: Node) -> Iterator[Piece]:
    match node:
        case syntax.Number() if (digits := number_text(node)).isdecimal():
            yield from (Sign(digits[start : start + _PIECE]) for start in range(0, len(digits), _PIECE))
        case syntax.Negative(operand):
            yield Sign("-", prefix=True)
            yield from _pieces(operand, PRODUCT)
        case syntax.Sum(terms):
            yield from _pieces(terms[0], SIGNED)
            for term in terms[1:]:
                yield Sign("-" if isinstance(term, syntax.Negative) else "+")
                yield from _pieces(term.operand if isinstance(term, syntax.Negative) else term, PRODUCT)
        case syntax.Product(factors):
            yield from _joined(factors, ("*" if begins_with_digit(each) else "" for each in factors[1:]), POWER)
        case syntax.Quotient(numerator, denominator):
            yield from _pieces(numerator, PRODUCT)
            yield Sign("/")
            yield from _pieces(denominator, POWER)
        case syntax.Power(base, exponent) if level(base) < ATOM or width(base) > _PIECE:
            yield from (Sign("("), *_pieces(base, OR), Sign(")", exponent))
        case syntax.Call("sqrt", (radicand,)) if width(radicand) > _FRACTION:
            yield from (Sign("(", function="sqrt"), *_pieces(radicand, OR), Sign(")"))
        case syntax.Call(function, arguments) if function != "sqrt" and arguments:
            yield from (Sign("(", function=function), *_joined(arguments, "," * len(arguments), OR), Sign(")"))
        case syntax.Comparison(operands, relations):
            yield from _joined(operands, relations, OR)
        case syntax.And(operands):
            yield from _joined(operands, ["and"] * len(operands), NOT)
        case syntax.Or(operands):
            yield from _joined(operands, ["or"] * len(operands), AND)
        case syntax.Not(operand):
            yield Sign("not", prefix=True)
            yield from _pieces(operand, SUM)
        case _:
            yield node


def matrix_width(matrix: MatrixDisplay) -> float:
    return sum(max(map(width, column)) + 2 for column in zip(*matrix.rows, strict=True))


def matrix_entries(matrix: MatrixDisplay) -> list[Display]:
    """The entries that are not zero, for a matrix that is too wide to show whole."""
    return [
        Display(entry, (*matrix.label, f"[{i}, {j}]"))
        for i, row in enumerate(matrix.rows, 1)
        for j, entry in enumerate(row, 1)
        if not (isinstance(entry, syntax.Number) and entry.value == 0)
    ]


ENTRIES_NOTE = "By row and column, with the other entries 0:"
