"""Formulas and models as LaTeX, for pdflatex with amsmath."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

from ecodyn.model.model import Model
from ecodyn.model.spelling import GREEK, GREEK_NAMES, skeleton
from ecodyn.model.syntax import (
    And,
    Call,
    Comparison,
    Coordinate,
    EquilibriumName,
    Name,
    Negative,
    Node,
    Not,
    Number,
    Or,
    Piecewise,
    Power,
    Predicate,
    Product,
    Quotient,
    Sum,
    walk,
)
from ecodyn.model.uses import definitions_used
from ecodyn.model.write import AND, ATOM, NOT, OR, POWER, PRODUCT, SIGNED, SUM, level, number_text

_CAPITALS = ["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"]
_COMMANDS = {*(name for name in GREEK if name.islower() and name != "omicron"), *_CAPITALS}
_COMMANDS |= {"varepsilon", "varphi", "vartheta", "varrho", "varsigma", "varpi"}
_RELATIONS = {"<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_FUNCTIONS = {name: "\\" + name for name in ["exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "min", "max", "det"]}
_FUNCTIONS |= {"log": r"\ln", "log10": r"\log_{10}", "atan": r"\arctan"}


def name_to_latex(name: str) -> str:
    """`tau1` and `τ_1` as a Greek letter with a subscript; a longer word in italics."""
    parts = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+)|_([^\W_]+))?", name)
    if not parts:
        return _spelled_out(name)
    index = parts[2] or (parts[3] and _word(parts[3]))
    return _word(parts[1]) + (f"_{{{index}}}" if index else "")


def _word(word: str) -> str:
    if (command := GREEK_NAMES.get(word, word)) in _COMMANDS:
        return "\\" + command
    return word if len(word) == 1 and word.isascii() else _spelled_out(word)


def _spelled_out(name: str) -> str:
    def letter(char: str) -> str:
        if GREEK_NAMES.get(char) in _COMMANDS:
            return f"\\{GREEK_NAMES[char]} "
        base = unicodedata.normalize("NFD", char)[0]
        return r"\_" if char == "_" else base if base.isascii() and base.isalnum() else f"u{ord(char):04x}"

    return rf"\mathit{{{''.join(map(letter, name))}}}"


def to_latex(node: Node, declared: Collection[str] = ()) -> str:
    """For math mode. Names that would look alike, in the node or among `declared`, are spelled out."""
    names = {*declared, *(part.name for part in walk(node) if isinstance(part, Name))}
    looks = Counter(map(skeleton, names))

    def symbol(name: str) -> str:
        return _spelled_out(name) if looks[skeleton(name)] > 1 else name_to_latex(name)

    def text(node: Node, least: int = OR) -> str:
        binding = POWER if isinstance(node, Quotient) else level(node)
        raised = isinstance(node, Coordinate) or (isinstance(node, Number) and not bare(node)[-1].isdigit())
        loose = binding < least or (least == ATOM and raised)
        return rf"\left({bare(node)}\right)" if loose else bare(node)

    def bare(node: Node) -> str:
        match node:
            case Number():
                return _number(node)
            case Name(name):
                return symbol(name)
            case EquilibriumName(name):
                return name_to_latex(name)
            case Coordinate(equilibrium, variable):
                return f"{symbol(variable)}^{{[{name_to_latex(equilibrium)}]}}"
            case Negative(operand):
                return f"-{text(operand, PRODUCT)}"
            case Sum((first, *rest)):
                signs = [(" - ", term.operand) if isinstance(term, Negative) else (" + ", term) for term in rest]
                return text(first, SIGNED) + "".join(sign + text(term, PRODUCT) for sign, term in signs)
            case Product(factors):
                head, *tail = (text(factor, PRODUCT) for factor in factors)
                return head + "".join(_joint(part) + part for part in tail)
            case Quotient(numerator, denominator):
                return rf"\frac{{{text(numerator)}}}{{{text(denominator)}}}"
            case Power(base, exponent):
                return f"{text(base, ATOM)}^{{{text(exponent)}}}"
            case Call(function, arguments):
                return _call(function, [text(argument) for argument in arguments], "pi" in looks)
            case Piecewise(pieces, otherwise):
                rows = [rf"{text(value)} & \text{{if }} {text(test)} \\ " for value, test in pieces]
                return rf"\begin{{cases}} {''.join(rows)}{text(otherwise)} & \text{{otherwise}} \end{{cases}}"
            case Predicate(predicate, equilibrium):
                return _call(predicate, [name_to_latex(equilibrium)])
            case Comparison((first, *rest), relations):
                links = zip(relations, rest, strict=True)
                return text(first) + "".join(f" {_RELATIONS[sign]} {text(side)}" for sign, side in links)
            case Not(condition):
                return rf"\neg {text(condition, SUM)}"
            case And(conditions):
                return r" \land ".join(text(condition, NOT) for condition in conditions)
            case Or(conditions):
                return r" \lor ".join(text(condition, AND) for condition in conditions)
        raise TypeError(node)

    return text(node)


def _joint(factor: str) -> str:
    return r" \cdot " if re.match(r"[0-9]|\\frac\{[0-9]", factor) else r"\," if factor.startswith(r"\mathit") else " "


def _number(number: Number) -> str:
    text = number_text(number).rstrip(".")
    if "/" in text:
        return rf"\frac{{{number.value.numerator}}}{{{number.value.denominator}}}"
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else text


def _call(function: str, arguments: list[str], pi_is_a_name: bool = False) -> str:
    match function:
        case "pi":
            return r"\arccos(-1)" if pi_is_a_name else r"\pi"
        case "sqrt":
            return rf"\sqrt{{{arguments[0]}}}"
        case "abs":
            return rf"\left|{arguments[0]}\right|"
        case "ddt":
            return rf"\frac{{d}}{{dt}}\left({arguments[0]}\right)"
        case "diff":
            return rf"\frac{{\partial}}{{\partial {arguments[1]}}}\left({arguments[0]}\right)"
    return _FUNCTIONS.get(function, rf"\operatorname{{{function}}}") + rf"\left({', '.join(arguments)}\right)"


def write_latex(model: Model) -> str:
    """The equations and the definitions that they use, as an `align` block that `ecodyn import` reads back."""
    formulas: list[Node] = [*model.equations.values()]
    used = definitions_used(model, formulas)
    definitions = {name: body for name, body in model.definitions.items() if name in used}
    names = [*model.variables, *model.parameters, *definitions]
    rows = [rf"\frac{{d {to_latex(Name(x), names)}}}{{dt}} &= {to_latex(f, names)}" for x, f in model.equations.items()]
    rows += [f"{to_latex(Name(name), names)} &= {to_latex(body, names)}" for name, body in definitions.items()]
    formulas += definitions.values()
    constant = any(part == Call("pi", ()) for formula in formulas for part in walk(formula))
    head = f"% {' '.join(model.name.split())}\n% ecodyn names: {' '.join(names)}\n"
    head += "% ecodyn constants: pi\n" if constant and "pi" not in map(skeleton, names) else ""
    return head + "\\begin{align}\n  " + ", \\\\\n  ".join(rows) + ".\n\\end{align}\n"
