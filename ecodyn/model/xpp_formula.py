"""XPPAUT's formulas. Its operators all group from the left, and a comparison binds as tightly as a power."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.combine import add, as_condition, as_number, derived, divide, literal, multiply, negate
from ecodyn.model.imported import unsupported
from ecodyn.model.rewrite import Function
from ecodyn.model.spelling import pointed, quote
from ecodyn.model.syntax import And, Call, Comparison, Expression, Node, Not, Or, Piecewise, Power
from ecodyn.model.tokens import NUMBER

_GRAMMAR = rf"""
?start: sum
?sum: product ((PLUS | MINUS | OR) product)*
?product: unary (TIMES unary)*
?unary: (PLUS | MINUS | NOT) unary -> prefixed | power
?power: atom (TIGHT operand)*
?operand: MINUS atom -> prefixed | atom
?atom: NUMBER -> number | NAME -> name | "(" sum ")" -> bracket | NAME "(" sum ("," sum)* ")" -> call
     | "if"i "(" sum ")" "then"i "(" sum ")" "else"i "(" sum ")" -> choice
PLUS: "+"
MINUS: "-"
OR: "|"
NOT: "not"i
TIMES: /\*(?!\*)|[\/&]/
TIGHT: /\*\*|\^|[<>=!]=|[<>]/
NUMBER: /{NUMBER}/
NAME: /[a-z_][a-z0-9_]*/i
%ignore /\s+/
"""
_SAME = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "abs", "sign", "heav"]
_REFUSED = {
    **dict.fromkeys(["delay", "del_shft"], "delays are"),
    **dict.fromkeys(["ran", "normal", "poisson"], "random terms are"),
    "int": "integral terms are",
    **{
        name: f"XPP's function `{name}` is"
        for name in [
            "flr",
            "ceil",
            "mod",
            "atan2",
            "erf",
            "erfc",
            "lgamma",
            "besselj",
            "bessely",
            "besseli",
            "sum",
            "shift",
            "ishift",
            "hom_bcs",
            "set",
        ]
    },
}
RESERVED = frozenset(
    [
        *_SAME,
        *_REFUSED,
        *["ln", "asin", "acos", "min", "max", "t", "pi", "if", "then", "else", "not", "of", "start", "end"],
    ]
)
Lookup = Callable[[str], Expression | Function]


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def read_formula(text: str, lookup: Lookup, doubts: list[str]) -> Expression:
    """`lookup` gives the meaning of each name that is not XPP's own."""
    limits.check_length(text)
    for word in re.findall(r"\b(\w+)\s*[({\[]", text):
        if word.lower() in _REFUSED:
            raise unsupported(_REFUSED[word.lower()])
    depth = 0
    for bracket in re.findall("[()]", text):
        if (depth := depth + (1 if bracket == "(" else -1)) > limits.DEPTH:
            raise limits.too_deep()
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        position = len(text) if ended else error.pos_in_stream or 0
        fix = "Check the brackets, and write `*` in every product."
        raise pointed("this formula cannot be read", fix, text, position) from None
    formula = as_number(_Builder(lookup, doubts).build(tree, 2 * limits.DEPTH))
    limits.measure(formula, {})
    return formula


class _Builder:
    def __init__(self, lookup: Lookup, doubts: list[str]) -> None:
        self.lookup, self.doubts = lookup, doubts

    def build(self, tree: Tree, room: int) -> Node:
        if room == 0:
            raise limits.too_deep()
        parts: list[Any] = [part if isinstance(part, Token) else self.build(part, room - 1) for part in tree.children]
        match tree.data:
            case "number":
                return literal(str(parts[0]))
            case "bracket":
                return parts[0]
            case "choice":
                return Piecewise(((as_number(parts[1]), as_condition(parts[0])),), as_number(parts[2]))
            case "name" | "call":
                return self._call(str(parts[0]), [as_number(part) for part in parts[1:]])
        self._check_reading(tree)
        if tree.data == "prefixed":
            sign, operand = parts
            if sign.type == "NOT":
                return Not(as_condition(operand))
            return negate(as_number(operand)) if sign == "-" else operand
        return _fold(parts)

    def _check_reading(self, tree: Tree) -> None:
        signs = {str(part) for part in tree.children if isinstance(part, Token)}
        inner = [part for part in tree.children if isinstance(part, Tree) and part.data == "power"]
        compares = any(sign not in ("^", "**") for part in inner for sign in part.children[1::2])
        if compares and signs & {"+", "-", "*", "/"}:
            self.doubts.append("as in XPPAUT, a comparison binds before arithmetic: `a+b<c` is `a+(b<c)`")
        if tree.data == "power" and len(tree.children) > 3:
            self.doubts.append("as in XPPAUT, powers and comparisons group from the left: `a^b^c` is `(a^b)^c`")

    def _call(self, name: str, arguments: list[Expression]) -> Expression:
        word = {"ln": "log"}.get(name.lower(), name.lower())
        meaning = None if arguments and word in (*_SAME, "asin", "acos", "min", "max") else self.lookup(name)
        wanted = len(meaning.arguments) if isinstance(meaning, Function) else 0 if meaning else 1
        wanted += meaning is None and word in ("min", "max")
        if len(arguments) != wanted:
            fix = "Check the call. XPP needs `*` in every product."
            raise InputError(f"{quote(name)} takes {wanted} arguments, not {len(arguments)}", fix)
        if isinstance(meaning, Function):
            return meaning.call(arguments)
        if meaning is None and word in ("asin", "acos"):
            written_out = derived(f"arc{word[1:]}", arguments[0])
            limits.measure(written_out, {})
            return written_out
        return meaning or Call(word, tuple(arguments))


def _fold(parts: list[Any]) -> Node:
    """Operands and operators of one level, from the left. A run of terms or factors is gathered in one step."""
    run: list[Any] = [parts[0]]
    gather: Callable[..., Expression] = add

    def result() -> Any:
        return run[0] if len(run) == 1 else gather(map(as_number, run))

    for sign, right in zip(parts[1::2], parts[2::2], strict=True):
        if sign in ("+", "-", "*"):
            gather = multiply if sign == "*" else add
            run.append(negate(as_number(right)) if sign == "-" else right)
        elif sign in ("&", "|"):
            run = [(And if sign == "&" else Or)((as_condition(result()), as_condition(right)))]
        elif sign in ("/", "^", "**"):
            run = [(divide if sign == "/" else Power)(as_number(result()), as_number(right))]
        else:
            run = [Comparison((as_number(result()), as_number(right)), (str(sign),))]
    return result()
