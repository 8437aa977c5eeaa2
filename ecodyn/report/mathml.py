"""Syntax trees as MathML Core, which browsers typeset with no script."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from markupsafe import Markup

from ecodyn.model import syntax
from ecodyn.model.spelling import GREEK
from ecodyn.model.syntax import Node
from ecodyn.model.write import AND, ATOM, NOT, OR, POWER, PRODUCT, SIGNED, SUM, level, number_text
from ecodyn.report.breaking import Piece, Sign, begins_with_digit, runs
from ecodyn.report.escape import printable

_SIGNS = {"-": "−", "*": "⋅", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "": "\N{INVISIBLE TIMES}"}
_SPACING = {"": (0, 0.12), ",": (0, 0.17), "/": (0.1, 0.1), "*": (0.15, 0.15), "+": (0.22, 0.22), "-": (0.22, 0.22)}
_SUBSCRIPTED = re.compile(r"(.+?)(?:_(.+?)|(\d+))?('*)", re.DOTALL)


def formula(node: Node, tail: str = "") -> Markup:
    """One `math` element for each run that must stay on a line. `tail` is text that stays with the last."""
    *others, last = (_math(*map(_piece, run)) for run in runs(node))
    return Markup("<wbr>").join(
        [*others, Markup('<span class="tight">{}{}</span>').format(last, tail) if tail else last]
    )


def matrix(rows: Sequence[Sequence[Node]]) -> Markup:
    table = _tag("mtable", *(_tag("mtr", *(_tag("mtd", _node(entry)) for entry in row)) for row in rows))
    return _math(table)


def _math(*children: Markup) -> Markup:
    return Markup('<math displaystyle="true">{}</math>').format(_row(*children))


def _tag(name: str, *children: str) -> Markup:
    return Markup("<{0}>{1}</{0}>").format(name, Markup().join(children))


def _row(*children: Markup) -> Markup:
    return children[0] if len(children) == 1 else _tag("mrow", *children)


def _operator(text: str, prefix: bool = False) -> Markup:
    if text.isalpha():
        return _tag("mtext", "\N{NO-BREAK SPACE}" * (not prefix) + text + "\N{NO-BREAK SPACE}")
    # Stated, since a browser gives the last operator of a run no room.
    left, right = (0, 0) if prefix else _SPACING.get(text, (0.28, 0.28))
    return Markup('<mo lspace="{}em" rspace="{}em">{}</mo>').format(left, right, _SIGNS.get(text, text))


def _piece(piece: Piece) -> Markup:
    if not isinstance(piece, Sign):
        return _node(piece)
    if piece.text.isdecimal():
        return _tag("mn", piece.text)
    if piece.text not in ("(", ")"):
        return _operator(piece.text, piece.prefix)
    bracket = _fence(piece.text, stretchy=False)
    if piece.exponent:
        return _tag("msup", bracket, _node(piece.exponent))
    return _row(_function("√" if piece.function == "sqrt" else piece.function), bracket) if piece.function else bracket


def _fence(text: str, stretchy: bool) -> Markup:
    return Markup('<mo stretchy="{}" lspace="0" rspace="0">{}</mo>').format(str(stretchy).lower(), text)


def _bracketed(inner: Markup, pair: str = "()") -> Markup:
    tall = "<mfrac>" in inner or "<mtable>" in inner
    return _tag("mrow", _fence(pair[0], tall), inner, _fence(pair[1], tall))


def _function(name: str) -> Markup:
    return _tag("mtext", name)


def _word(text: str) -> Markup:
    if text.isdecimal():
        return _tag("mn", text)
    text = printable(GREEK.get(text, text))
    return Markup('<mi class="word">{}</mi>').format(text) if len(text) > 1 else _tag("mi", text)


def _name(name: str) -> Markup:
    found = _SUBSCRIPTED.fullmatch(name)
    stem, index, primes = (found[1], found[2] or found[3], found[4]) if found else (name, "", "")
    body = _tag("msub", _word(stem), _word(index)) if index else _word(stem)
    return _row(body, _operator("′" * len(primes), prefix=True)) if primes else body


def _raised(base: Markup, script: Markup) -> Markup:
    if base.startswith("<msub>"):
        return _tag("msubsup", base[len("<msub>") : -len("</msub>")], script)
    return _tag("msup", base, script)


def _joined(parts: Sequence[Node], signs: Iterable[str], least: int) -> Markup:
    rest = (
        each for sign, part in zip(signs, parts[1:], strict=False) for each in (_operator(sign), _node(part, least))
    )
    return _row(_node(parts[0], least), *rest)


def _node(node: Node, least: int = OR) -> Markup:
    stacked = isinstance(node, syntax.Quotient | syntax.Number) and least < ATOM
    raised = isinstance(node, syntax.Coordinate) or (isinstance(node, syntax.Number) and "e" in number_text(node))
    return (
        _bracketed(_bare(node)) if (level(node) < least and not stacked) or (raised and least == ATOM) else _bare(node)
    )


def _bare(node: Node) -> Markup:
    match node:
        case syntax.Number():
            return _number(number_text(node))
        case syntax.Name(name) | syntax.EquilibriumName(name):
            return _name(name)
        case syntax.Coordinate(equilibrium, variable):
            return _raised(_name(variable), _bracketed(_name(equilibrium), "[]"))
        case syntax.Negative(operand):
            return _row(_operator("-", prefix=True), _node(operand, PRODUCT))
        case syntax.Sum(terms):
            rest = [("-", t.operand) if isinstance(t, syntax.Negative) else ("+", t) for t in terms[1:]]
            return _row(_node(terms[0], SIGNED), *(x for s, t in rest for x in (_operator(s), _node(t, PRODUCT))))
        case syntax.Product(factors):
            return _joined(factors, ("*" if begins_with_digit(each) else "" for each in factors[1:]), POWER)
        case syntax.Quotient(numerator, denominator):
            return _tag("mfrac", _node(numerator), _node(denominator))
        case syntax.Power(base, exponent):
            return _raised(_node(base, ATOM), _node(exponent))
        case syntax.Call(function, arguments):
            return _call(function, arguments)
        case syntax.Piecewise(pieces, otherwise):
            cases = [(_node(value), _row(_operator("if"), _node(condition))) for value, condition in pieces]
            cases.append((_node(otherwise), _operator("otherwise")))
            table = _tag("mtable", *(_tag("mtr", *(_tag("mtd", cell) for cell in case)) for case in cases))
            return _row(_fence("{", stretchy=True), table)
        case syntax.Predicate(predicate, equilibrium):
            return _row(_function(predicate), _bracketed(_name(equilibrium)))
        case syntax.Comparison(operands, relations):
            return _joined(operands, relations, OR)
        case syntax.Not(condition):
            return _row(_operator("not", prefix=True), _node(condition, SUM))
        case syntax.And(conditions):
            return _joined(conditions, ["and"] * len(conditions), NOT)
        case syntax.Or(conditions):
            return _joined(conditions, ["or"] * len(conditions), AND)


def _number(text: str) -> Markup:
    if "/" in text:
        return _tag("mfrac", *(_tag("mn", part) for part in text.split("/")))
    digits, _, exponent = text.partition("e")
    if not exponent:
        return _tag("mn", digits.rstrip("."))
    power = _tag("msup", _tag("mn", "10"), _tag("mn", str(int(exponent)).replace("-", "−")))
    return _row(_tag("mn", digits), _operator("*"), power)


def _call(function: str, arguments: Sequence[Node]) -> Markup:
    match function, arguments:
        case "pi", ():
            return _word("pi")
        case "sqrt", (radicand,):
            return _tag("msqrt", _node(radicand))
        case "abs", (inner,):
            return _bracketed(_node(inner), "||")
        case "ddt", (syntax.Name() as inner,):
            return _tag("mfrac", _row(_function("d"), _node(inner)), _row(_function("d"), _word("t")))
        case "ddt", (inner,):
            return _row(_tag("mfrac", _function("d"), _row(_function("d"), _word("t"))), _bracketed(_node(inner)))
    return _row(_function(function), _bracketed(_joined(arguments, "," * len(arguments), OR)))
