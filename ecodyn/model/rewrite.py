"""Replacing the names in a syntax tree."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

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


def substitute(node: Tree, values: Mapping[str, Expression]) -> Tree:
    """Replace all the names at once. The replacements are shared, not copied, and are not searched again."""
    return _substitute(node, values)


def _substitute(node: Node, values: Mapping[str, Expression]) -> Any:
    parts = tuple(_substitute(child, values) for child in children(node))
    match node:
        case Name(name):
            return values.get(name, node)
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
