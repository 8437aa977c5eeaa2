"""Replacing the names in a syntax tree, and with that, writing out calls of a user's functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from ecodyn.model import limits
from ecodyn.model.syntax import (
    And,
    Call,
    Comparison,
    Expression,
    Name,
    Negative,
    Node,
    Not,
    Or,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)

Tree = TypeVar("Tree", bound=Node)


class Budget:
    """How much one file may still write out. Each formula is bounded too, but a file can hold very many."""

    def __init__(self) -> None:
        self.room = limits.EXPANDED_SIZE

    def charge(self, formula: Expression) -> None:
        self.room -= limits.measure(formula, {}).size
        if self.room < 0:
            raise limits.too_large()


class Function(NamedTuple):
    """The arguments must be names that nobody can write, or they would capture names of the functions it calls."""

    arguments: tuple[str, ...]
    body: Expression
    budget: Budget

    def call(self, arguments: Sequence[Expression]) -> Expression:
        written_out = substitute(self.body, dict(zip(self.arguments, arguments, strict=True)))
        self.budget.charge(written_out)
        return written_out


def substitute(node: Tree, values: Mapping[str, Expression]) -> Tree:
    """Replace all the names at once. The replacements are shared, not copied, and are not searched again."""
    return _substitute(node, values)


def _substitute(node: Node, values: Mapping[str, Expression]) -> Any:
    if isinstance(node, Name):
        return values.get(node.name, node)
    return with_children(node, [_substitute(child, values) for child in children(node)])


def with_children(node: Node, replacements: Sequence[Any]) -> Any:
    """The same kind of node over other children."""
    parts = tuple(replacements)
    match node:
        case Negative() | Not() | Quotient() | Power():
            return type(node)(*parts)
        case Sum() | Product() | And() | Or():
            return type(node)(parts)
        case Call(function):
            return Call(function, parts)
        case Comparison(_, relations):
            return Comparison(parts, relations)
        case Piecewise():
            return Piecewise(tuple(zip(parts[:-1:2], parts[1::2], strict=True)), parts[-1])
    return node
