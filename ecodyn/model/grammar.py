"""The grammar of formulas, and the syntax tree that each of its rules builds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer
from lark.exceptions import UnexpectedToken
from lark.lexer import Lexer

from ecodyn.model.rewrite import Function
from ecodyn.model.spelling import pointed, quote
from ecodyn.model.syntax import (
    ELEMENTARY,
    OPERATORS,
    And,
    Call,
    Comparison,
    Condition,
    EquilibriumName,
    Expression,
    Negative,
    Node,
    Not,
    Or,
    Piecewise,
    Power,
    Predicate,
    Product,
    Quotient,
    Sum,
)
from ecodyn.model.tokens import PREDICATES, TAKE_AN_EQUILIBRIUM

# Numbers and conditions share one grammar, as a bracket may open either. The builder tells them apart.
_GRAMMAR = """
?any: all (OR all)*
?all: denial (AND denial)*
?denial: NOT denial -> denied | chain
?chain: sum (RELATION sum)*
?sum: term (SIGN term)*
?term: SIGN term -> signed | product
?product: power (TIMES factor | OVER factor | BESIDE power)*
?factor: SIGN factor -> signed | power
?power: atom (POWER factor)?
?atom: LEAF -> leaf | _OPEN any _CLOSE | FUNCTION _OPEN _arguments? _CLOSE -> call
_arguments: any | _arguments _COMMA any
%declare OR AND NOT RELATION SIGN TIMES OVER BESIDE POWER LEAF FUNCTION _OPEN _CLOSE _COMMA
"""


class _Fault(Exception):
    """A cause, a fix and the token to blame."""


def _numbers(parts: Sequence[Any], sign: Token) -> tuple[Expression, ...]:
    for part in parts:
        if isinstance(part, Condition):
            raise _Fault("a condition stands where a number is needed", "Use `piecewise(a, condition, b)`.", sign)
    return tuple(parts)


def _conditions(parts: Sequence[Any], sign: Token) -> tuple[Condition, ...]:
    for part in parts:
        if not isinstance(part, Condition):
            raise _Fault(f"{quote(sign)} needs a condition", "Compare the number with another, as in `a > 0`.", sign)
    return tuple(parts)


def _joined(factors: list[Expression]) -> Expression:
    return factors[0] if len(factors) == 1 else Product(tuple(factors))


class _Builder(Transformer):
    def any(self, parts: list[Any]) -> Node:
        return Or(_conditions(parts[::2], parts[1]))

    def all(self, parts: list[Any]) -> Node:
        return And(_conditions(parts[::2], parts[1]))

    def denied(self, parts: list[Any]) -> Node:
        return Not(*_conditions(parts[1:], parts[0]))

    def chain(self, parts: list[Any]) -> Node:
        return Comparison(_numbers(parts[::2], parts[1]), tuple(sign.value for sign in parts[1::2]))

    def sum(self, parts: list[Any]) -> Node:
        first, *rest = _numbers(parts[::2], parts[1])
        signed = (Negative(term) if sign == "-" else term for sign, term in zip(parts[1::2], rest, strict=True))
        return Sum((first, *signed))

    def signed(self, parts: list[Any]) -> Node:
        (operand,) = _numbers(parts[1:], parts[0])
        return Negative(operand) if parts[0] == "-" else operand

    def product(self, parts: list[Any]) -> Node:
        first, *rest = _numbers(parts[::2], parts[1])
        factors, previous = [first], ""
        for sign, factor in zip(parts[1::2], rest, strict=True):
            if sign.type == "BESIDE" and previous == "OVER":
                cause = "it is unclear whether this factor is above or below the fraction line"
                raise _Fault(cause, "For `a/b c`, write either `a/(b*c)` or `a/b*c`.", sign)
            if sign.type == "OVER":
                factors = [Quotient(_joined(factors), factor)]
            else:
                factors.append(factor)
            previous = sign.type
        return _joined(factors)

    def power(self, parts: list[Any]) -> Node:
        return Power(*_numbers(parts[::2], parts[1]))

    def leaf(self, parts: list[Any]) -> Node:
        return parts[0].value

    def call(self, parts: list[Any]) -> Node:
        token, *arguments = parts
        function = token.value
        if isinstance(function, Function):
            _check_count(token, arguments, len(function.arguments))
            return function.call(_numbers(arguments, token))
        if function == "piecewise":
            if len(arguments) < 3 or len(arguments) % 2 == 0:
                fix = "Write `piecewise(value, condition, ..., value otherwise)`."
                raise _Fault("`piecewise` takes pairs of a value and a condition, then one more value", fix, token)
            *values, otherwise = _numbers(arguments[::2], token)
            return Piecewise(tuple(zip(values, _conditions(arguments[1::2], token), strict=True)), otherwise)
        _check_count(token, arguments, ELEMENTARY.get(function, OPERATORS.get(function, 1)))
        if function in TAKE_AN_EQUILIBRIUM and not isinstance(arguments[0], EquilibriumName):
            cause = f"the first argument of `{function}` must be the name of an equilibrium"
            raise _Fault(cause, "Give one of the names under `equilibria`.", token)
        if function in PREDICATES:
            return Predicate(function, arguments[0].name)
        return Call(function, _numbers(arguments, token))


def _check_count(function: Token, arguments: list[Node], wanted: int | None) -> None:
    if len(arguments) < 2 if wanted is None else len(arguments) != wanted:
        count = "1 argument" if wanted == 1 else f"{'2 or more' if wanted is None else wanted} arguments"
        fix = "Commas separate arguments; a decimal takes a point."
        raise _Fault(f"{quote(function)} takes {count}, not {len(arguments)}", fix, function)


class _Scanned(Lexer):
    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: Iterable[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="any", parser="lalr", lexer=_Scanned, transformer=_Builder())


def build(tokens: list[Token], text: str) -> Node:
    """The tree of the tokens that were cut from `text`."""
    if len(tokens) == 1 and tokens[0].type == "LEAF":
        return tokens[0].value
    try:
        return _parser().parse(tokens)  # type: ignore[return-value]
    except _Fault as fault:
        cause, fix, token = fault.args
        raise pointed(cause, fix, text, token.start_pos) from None
    except UnexpectedToken as error:
        fix = "Put a name, a number or a bracket here." if "LEAF" in error.expected else "Put `(` here."
        if error.token.type == "$END":
            raise pointed("the formula ends too soon", fix, text, len(text)) from None
        if not error.expected & {"LEAF", "_OPEN"}:
            fix = "Put an operator, `and` or `or` here."
        raise pointed(f"{quote(error.token)} cannot stand here", fix, text, error.token.start_pos or 0) from None
