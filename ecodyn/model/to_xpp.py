"""A model as an XPPAUT `.ode` file."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce

from ecodyn.errors import InputError
from ecodyn.model.exported import ascii_names, prepare
from ecodyn.model.model import Model
from ecodyn.model.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negative,
    Node,
    Not,
    Number,
    Or,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
)
from ecodyn.model.write import ATOM, OR, POWER, PRODUCT, SIGNED, level, number_text
from ecodyn.model.xpp_formula import RESERVED

# XPPAUT's own limits.
_NAME_LENGTH, _LINE_LENGTH = 9, 1000
_RESERVED = {*RESERVED, "nxxqq", "mouse_x", "mouse_y", "mouse_vx", "mouse_vy", *(f"arg{n}" for n in range(1, 21))}


def write_xpp(model: Model, scenario: str | None = None) -> tuple[str, list[str]]:
    """The file's text, and remarks on what it leaves out."""
    definitions, numbers, remarks = prepare(model, scenario)
    names = ascii_names([*numbers, *definitions], _RESERVED, _NAME_LENGTH, case_blind=True)
    rows = ["# " + " ".join(text.replace("\\", " ").split())[:200] for text in (model.name, *remarks)]
    rows += [f"# ecodyn name: {spelling} is {name}" for name, spelling in names.items() if spelling != name]
    rows += [f"par {names[name]}={numbers[name]!r}" for name in model.parameters]
    rows += [f"{names[name]}={_text(body, names)}" for name, body in definitions.items()]
    rows += [f"{names[name]}'={_text(formula, names)}" for name, formula in model.equations.items()]
    rows += [f"init {names[name]}={numbers[name]!r}" for name in model.variables]
    if any(len(row) > _LINE_LENGTH for row in rows):
        cause = f"a formula is longer than the {_LINE_LENGTH} characters that XPPAUT reads"
        raise InputError(cause, "Name some of its parts under `define`.", model.path)
    return "\n".join([*rows, "@ bound=1e12", "done", ""]), remarks


def _text(root: Node, names: Mapping[str, str]) -> str:
    def text(node: Node, least: int = OR) -> str:
        return f"({bare(node)})" if level(node) < least else bare(node)

    def bare(node: Node) -> str:
        match node:
            case Number():
                return number_text(node)
            case Name(name):
                return names[name]
            case Negative(operand):
                return f"-{text(operand, PRODUCT)}"
            case Sum((first, *rest)):
                signs = [("-", term.operand) if isinstance(term, Negative) else ("+", term) for term in rest]
                return text(first, SIGNED) + "".join(sign + text(term, PRODUCT) for sign, term in signs)
            case Product((first, *rest)):
                return "*".join([text(first, PRODUCT), *(text(factor, POWER) for factor in rest)])
            case Quotient(numerator, denominator):
                return f"{text(numerator, PRODUCT)}/{text(denominator, POWER)}"
            case Power(base, exponent):
                return f"{text(base, ATOM)}^{text(exponent, ATOM)}"
            case Call("pi"):
                return "pi"
            case Call(function, (argument,)):
                return f"{'ln' if function == 'log' else function}({text(argument)})"
            case Call(function, arguments):
                return reduce(lambda left, right: f"{function}({left},{right})", map(text, arguments))
            case Piecewise(pieces, otherwise):
                choices = "".join(f"(if({text(test)})then({text(value)})else(" for value, test in pieces)
                return choices + text(otherwise) + "))" * len(pieces)
            case Comparison(operands, relations):
                sides = [text(operand, ATOM) for operand in operands]
                return "&".join(f"({sides[i]}{sign}{sides[i + 1]})" for i, sign in enumerate(relations))
            case Not(condition):
                return f"not({text(condition)})"
            case And(conditions) | Or(conditions):
                return ("&" if isinstance(node, And) else "|").join(f"({text(part)})" for part in conditions)
        raise TypeError(node)

    return text(root)
