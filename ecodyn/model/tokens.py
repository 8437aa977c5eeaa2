"""Formulas as tokens. Whether `g(x + 1)` is a call or a product depends on the names, so they resolve here."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from lark import Token

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.rewrite import Function
from ecodyn.model.spelling import GREEK, KEYWORDS, NAME, is_name, lowered_digits, pointed, quote, split_name, suggest
from ecodyn.model.syntax import ELEMENTARY, OPERATORS, Coordinate, EquilibriumName, Name, Number

PREDICATES = ("exists", "stable")
TIME = ("t", "time")
ALIASES = {"ln": "log", "arctan": "atan"}
BUILT_IN = frozenset([*ELEMENTARY, *OPERATORS, *PREDICATES, *ALIASES, "piecewise"])
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

TAKE_AN_EQUILIBRIUM = frozenset(["coeff", "hurwitz", "trace", "det", "invasion", *PREDICATES])
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<name>\\?{NAME})(?:\.(?P<coordinate>{NAME}))?|(?P<sign>\*\*|[<>=!]=|\S)",
)
_SIGNS = {
    **dict.fromkeys("+-", "SIGN"),
    **dict.fromkeys(["<", "<=", ">", ">=", "==", "!=", "="], "RELATION"),
    **{"*": "TIMES", "/": "OVER", "^": "POWER", "**": "POWER", ",": "_COMMA", "√": "FUNCTION"},
    **{"(": "_OPEN", "[": "_OPEN", ")": "_CLOSE", "]": "_CLOSE"},
}
_HINTS = {
    "|": "Write `abs(x)` for an absolute value, and `or` between conditions.",
    "&": "Write `and` between conditions.",
    "!": "Write `not` before a condition.",
    "'": "Write `ddt(x)` for a derivative along solutions.",
    "%": "Write a percentage as a fraction.",
    ".": "A dot belongs in a number or in a coordinate such as `E1.x`. Write `*` for a product.",
    "_": "A lone `_` skips a whole entry of `equals` or `converges`.",
}
_BRACKET = re.compile(r"\s*\(")
_NO_ARGUMENT = re.compile(r"\s*\(\s*\)")
_LONE_ARGUMENT = re.compile(rf"\s*\(\s*({NAME})\s*[,)]")
_LABEL = re.compile(r"[(\[] *[0-9][0-9.]*(?: ?[a-f](?=[)\]]$))? *[)\]]")
_TYPICAL_FACTOR = re.compile(r"\s|\(\s*(?:1\s*[-+]|\()")
_AT_TIME = re.compile(r"\s*\(\s*t\s*([-)])")
_OPERAND_OR_POWER = re.compile(r"\s*(?:[\w^\[]|\*\*)")
_FOREIGN = re.compile(
    r"(?:a|ar|arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|expm1|log\d*|log1p|ln|lg|sqrt|sqr|cbrt|abs|fabs|min|max|pow|power"
    r"|floor|ceil|ceiling|round|mod|erfc?|sgn|sign|heav|heaviside|step|delay|if|ifelse|piecewise|sum|hill",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Scope:
    """What the names in a formula may stand for."""

    names: Collection[str] = ()
    variables: Collection[str] = ()
    definitions: Collection[str] = ()
    equilibria: Collection[str] = ()
    functions: Mapping[str, Function] = field(default_factory=dict)
    measures: Mapping[str, limits.Measure] = field(default_factory=dict)
    renamed: Mapping[str, str] = field(default_factory=dict)
    # Let undeclared names through, for the caller to judge.
    open: bool = False
    # Read the formula as LaTeX even if it has no command.
    latex: bool = False
    doubts: list[str] = field(default_factory=list)


def read_number(text: str) -> Number:
    """An unsigned literal, exactly."""
    mantissa, _, exponent = text.lower().partition("e")
    if len(text) > limits.DIGITS or abs(int(exponent or 0)) > limits.DIGITS:
        cause = f"the number {quote(text)} has more than {limits.DIGITS} digits"
        raise InputError(cause, "Round it, or rescale the model.")
    if text.isdigit():
        return Number(Fraction(int(text)))
    whole, _, decimals = mantissa.partition(".")
    unit = Fraction(10) ** (int(exponent or 0) - len(decimals))
    return Number(int(whole + decimals) * unit, unit)


def unknown_name(name: str, names: Collection[str]) -> tuple[str, str]:
    """The cause and the fix."""
    if name in TIME:
        return f"`{name}` is not declared, and explicit time is not supported", (
            f"Only autonomous equations can be analysed. If `{name}` is a constant, list it under `parameters`."
        )
    if not names:
        return f"{quote(name)} is a name, and a number is needed here", "Write a value such as 0.5, 1/3 or sqrt(2)."
    fix = suggest(name, names, "Declare it under `parameters` or `define`, or in the claim's `for_all`.")
    if parts := split_name(name, names):
        fix = f"Letters that touch are one name. For a product, write `{'*'.join(parts)}`."
    elif name in ("pi", "π", "e"):
        fix = f"For the constant, write `{'exp(1)` or `exp(x)' if name == 'e' else 'pi()'}`. {fix}"
    return f"unknown name {quote(name)}", fix


class Scanner:
    """The tokens of one formula, with `BESIDE` put between factors that have no sign between them."""

    def __init__(self, text: str, scope: Scope) -> None:
        self.text, self.scope = text, scope
        self.start = self.end = 0
        self.brackets: list[tuple[str, int, bool]] = []
        self.recent = [Token("", ""), Token("", "")]

    def __iter__(self) -> Iterator[Token]:
        while match := _TOKEN.search(self.text, self.end):
            self.start, self.end = match.span()
            kind, value = self._read(match)
            if self.recent[1].type in ("LEAF", "_CLOSE") and kind in ("LEAF", "_OPEN", "FUNCTION"):
                if match["number"]:
                    raise self._error("an operator is missing before this number", "Write `*`, `^` or `+` before it.")
                if label := _LABEL.match(self.text, self.start):
                    cause = f"{quote(label[0])} can be a factor, an equation number or a time"
                    raise self._error(cause, "Write `*` before a factor. Otherwise, remove it.")
                yield Token("BESIDE", "", self.start)
            token = Token(kind, match[0], self.start)
            token.value = value
            self.recent = [self.recent[1], token]
            yield token
        if self.brackets:
            self.start = self.brackets[-1][1]
            raise self._error("this bracket is never closed", "Add the closing bracket.")

    def _error(self, cause: str, fix: str) -> InputError:
        return pointed(cause, fix, self.text, self.start)

    def _read(self, match: re.Match[str]) -> tuple[str, Any]:
        if match["sign"]:
            return self._sign(match[0])
        if match["number"]:
            return "LEAF", self._number(match[0])
        if match["coordinate"]:
            return "LEAF", self._coordinate(match["name"], match["coordinate"])
        if match[0] in KEYWORDS:
            return match[0].upper(), match[0]
        function, bracket = self.recent
        if bracket.type == "_OPEN" and function.type == "FUNCTION" and self._takes_equilibrium(function.value):
            return "LEAF", EquilibriumName(self._equilibrium(match[0]))
        return self._name(match[0])

    @staticmethod
    def _takes_equilibrium(function: str | Function) -> bool:
        return isinstance(function, str) and function in TAKE_AN_EQUILIBRIUM

    def _sign(self, sign: str) -> tuple[str, str]:
        if sign not in _SIGNS:
            fix = _HINTS.get(sign, "Formulas use names, numbers, brackets and + - * / ^.")
            raise self._error(f"the character {quote(sign)} (U+{ord(sign):04X}) has no meaning here", fix)
        if sign in "([":
            self.brackets.append((sign, self.start, self.recent[1].type == "FUNCTION"))
            if len(self.brackets) > limits.DEPTH:
                raise limits.too_deep()
        elif sign in ")]":
            if not self.brackets or self.brackets.pop()[0] + sign not in ("()", "[]"):
                raise self._error("this bracket closes nothing", "Remove it, or add the opening bracket.")
        elif sign == "," and not (self.brackets and self.brackets[-1][2]):
            if re.fullmatch("[0-9],[0-9]", self.text[self.start - 1 : self.end + 1]):
                fix = "Write decimals with a point and thousands with no separator: 0.5, 1500."
                raise self._error("this looks like a decimal comma", fix)
            raise self._error("a comma belongs between a function's arguments", "Join conditions with `and`.")
        return _SIGNS[sign], {"=": "==", "√": "sqrt"}.get(sign, sign)

    def _number(self, text: str) -> Number:
        if self.text.startswith("_", self.end):
            raise self._error("a number cannot hold `_`", "Write its digits with nothing between them.")
        tail = re.search(r"[eE][0-9]+$", text)
        if tail and (tail[0] in self.scope.names or tail[0] in self.scope.equilibria):
            head = text[: tail.start()]
            fix = f"Write `{head}*{tail[0]}` for the product, or `{head}e+{tail[0][1:]}` for the number."
            raise self._error(f"{quote(text)} can be read in two ways", fix)
        return read_number(text)

    def _equilibrium(self, text: str) -> str:
        name = lowered_digits(text, self.scope.equilibria)
        if name not in self.scope.equilibria:
            fix = suggest(name, self.scope.equilibria, "Name it under `equilibria`. For a product, write `*`.")
            raise self._error(f"unknown equilibrium {quote(name)}", fix)
        return name

    def _coordinate(self, equilibrium: str, text: str) -> Coordinate:
        equilibrium, variable = self._equilibrium(equilibrium), lowered_digits(text, self.scope.variables)
        if variable not in self.scope.variables:
            raise self._error(f"{quote(variable)} is not a variable", suggest(variable, self.scope.variables))
        return Coordinate(equilibrium, variable)

    def _name(self, text: str) -> tuple[str, Any]:
        name = lowered_digits(text, self.scope.names)
        called = bool(_BRACKET.match(self.text, self.end))
        if name in ("pi", "\\pi") and _NO_ARGUMENT.match(self.text, self.end):
            return "FUNCTION", "pi"
        if name in self.scope.names:
            if called:
                self._check_declared_before_bracket(name)
            return "LEAF", Name(self.scope.renamed.get(name, name))
        if name in self.scope.functions:
            return "FUNCTION", self.scope.functions[name]
        built_in = name.removeprefix("\\")
        if called and built_in in BUILT_IN and built_in != "pi":
            return "FUNCTION", ALIASES.get(built_in, built_in)
        self._check_undeclared(name, called)
        return "LEAF", Name(name)

    def _check_declared_before_bracket(self, name: str) -> None:
        time = _AT_TIME.match(self.text, self.end)
        if time and "t" not in self.scope.names and (name in self.scope.variables or name in self.scope.definitions):
            if time[1] == "-":
                raise self._error("delays are not supported", "Only ordinary differential equations can be analysed.")
            self.end = time.end()
        elif lone := _LONE_ARGUMENT.match(self.text, self.end):
            if name in self.scope.definitions:
                fix = f"Write `{name}` alone for its value, `{name}*{lone[1]}` for a product, or define `{name}(u)`."
                raise self._error(f"{quote(name)} is defined without arguments, but is written like a call", fix)
            self.scope.doubts.append(f"`{name}({lone[1]})` is read as the product `{name}*{lone[1]}`")
        elif name in BUILT_IN and name != "pi":
            self.scope.doubts.append(f"`{name}` is a declared name, so `{name}(...)` is a product; `\\{name}` calls")

    def _check_undeclared(self, name: str, called: bool) -> None:
        scope = self.scope
        if not is_name(name):
            raise self._error(f"{quote(name)} is not a name", _HINTS.get(name, "Use letters, digits and `_`."))
        foreign = _FOREIGN.fullmatch(name)
        if called and (foreign or _LONE_ARGUMENT.match(self.text, self.end)):
            fix = f"Define it, as in `{name}(u): u/(1 + u)` under `define`, or write `{name}*(...)` for a product."
            raise self._error(f"unknown function {quote(name)}", suggest(name, BUILT_IN, fix) if foreign else fix)
        if foreign and name in BUILT_IN and _OPERAND_OR_POWER.match(self.text, self.end):
            raise self._error(f"`{name}` needs brackets", f"Write `{name}(x)`, and `{name}(x)^2` for its square.")
        if name.lower() in KEYWORDS and self.recent[1].type in ("LEAF", "_CLOSE") and not scope.open:
            raise self._error(f"unknown name {quote(name)}", f"Write `{name.lower()}` in small letters.")
        if name in scope.equilibria and not scope.open:
            fix = f"Write one of its coordinates, such as `{name}.{next(iter(scope.variables))}`."
            raise self._error(f"{quote(name)} is an equilibrium, not a number", fix)
        if not scope.open:
            raise self._error(*unknown_name(name, scope.names))
        if called and not _TYPICAL_FACTOR.match(self.text, self.end) and name not in GREEK:
            scope.doubts.append(f"`{name}(...)` is read as a product, since no function {quote(name)} is defined")
