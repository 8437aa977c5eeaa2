"""Text to syntax trees. Nothing that a user writes is ever evaluated as Python."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.grammar import build
from ecodyn.model.model import Model
from ecodyn.model.spelling import plain, quote
from ecodyn.model.syntax import Condition, Expression, Node
from ecodyn.model.tokens import Scanner, Scope
from ecodyn.model.uses import check_operators

# Typeset as 2.5×10⁻³, this is one literal with a last printed digit. Typed with `*`, it is an exact formula.
_SCIENTIFIC = re.compile(r"(-?[0-9]*\.[0-9]+) *\* *10 *\^ *(?:([+-]?[0-9]+)|\( *([+-]? *[0-9]+)\))")


def parse_expression(text: str, model: Model, extra: Iterable[str] = ()) -> Expression:
    """A formula in the model's names and the symbols in `extra`."""
    expression = read_expression(text, _scope(model, extra))
    check_operators(model, [expression])
    return expression


def parse_condition(text: str, model: Model, extra: Iterable[str] = ()) -> Condition:
    condition = read_condition(text, _scope(model, extra))
    check_operators(model, [condition])
    return condition


def parse_number(text: str) -> Expression:
    """A formula without names that has a real value, such as `0.1`, `-1/3` or `sqrt(2)`."""
    from ecodyn.model.evaluate import constant_value

    expression = read_expression(text, Scope())
    constant_value(expression)
    return expression


def read_expression(text: str, scope: Scope) -> Expression:
    node = _read(text, scope)
    if isinstance(node, Condition):
        raise InputError(f"{quote(text)} is a condition, and a formula is needed here", "Write one side of it only.")
    return node


def read_condition(text: str, scope: Scope) -> Condition:
    node = _read(text, scope)
    if not isinstance(node, Condition):
        raise InputError(f"{quote(text)} is not a condition", "Compare it with something, as in `a > 0`.")
    return node


def _scope(model: Model, extra: Iterable[str]) -> Scope:
    names = {*model.equations, *model.parameters, *model.definitions, *extra}
    return Scope(names, model.equations, model.definitions, model.equilibria)


def _read(text: str, scope: Scope) -> Node:
    limits.check_length(text)
    typeset, text = "*" not in text, plain(text).strip()
    if scope.latex or "\\" in text or "{" in text:
        from ecodyn.model.latex_formula import from_latex, looks_like_latex

        if scope.latex or looks_like_latex(text):
            text = from_latex(text, {*scope.names, *scope.functions, *scope.equilibria}, scope.doubts)
    if not text:
        raise InputError("a formula is missing", "Write one here. In YAML, ` #` starts a comment.")
    if typeset and (number := _SCIENTIFIC.fullmatch(text)):
        text = f"{number[1]}e{number[2] or number[3]}".replace(" ", "")
    node = build(list(Scanner(text, scope)), text)
    limits.measure(node, scope.measures)
    return node
