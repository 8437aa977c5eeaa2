"""Syntax trees of expressions and conditions, with every name already resolved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Number:
    """A non-negative rational. `unit` is one unit of the last printed digit if it was written as a decimal."""

    value: Fraction
    unit: Fraction | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Name:
    """A variable, a parameter, a definition or a claim's `for_all` symbol."""

    name: str


@dataclass(frozen=True)
class Coordinate:
    """`E.x`."""

    equilibrium: str
    variable: str


@dataclass(frozen=True)
class EquilibriumName:
    """The first argument of `coeff`, `hurwitz`, `trace`, `det`, `invasion`, `exists` and `stable`."""

    name: str


@dataclass(frozen=True)
class Negative:
    operand: Expression


@dataclass(frozen=True)
class Sum:
    """`a - b` is `Sum((a, Negative(b)))`."""

    terms: tuple[Expression, ...]


@dataclass(frozen=True)
class Product:
    factors: tuple[Expression, ...]


@dataclass(frozen=True)
class Quotient:
    numerator: Expression
    denominator: Expression


@dataclass(frozen=True)
class Power:
    base: Expression
    exponent: Expression


@dataclass(frozen=True)
class Call:
    """A built-in function: a key of `ELEMENTARY` or of `OPERATORS`. `ln` is read as `log`."""

    function: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Piecewise:
    """The value of the first piece whose condition holds, else `otherwise`."""

    pieces: tuple[tuple[Expression, Condition], ...]
    otherwise: Expression


@dataclass(frozen=True)
class Comparison:
    """A chain: `relations[i]` (`<`, `<=`, `>`, `>=`, `==` or `!=`) stands between `operands[i]` and the next."""

    operands: tuple[Expression, ...]
    relations: tuple[str, ...]


@dataclass(frozen=True)
class Not:
    operand: Condition


@dataclass(frozen=True)
class And:
    operands: tuple[Condition, ...]


@dataclass(frozen=True)
class Or:
    operands: tuple[Condition, ...]


@dataclass(frozen=True)
class Predicate:
    """`exists(E)` or `stable(E)`."""

    predicate: str
    equilibrium: str


Expression = (
    Number | Name | Coordinate | EquilibriumName | Negative | Sum | Product | Quotient | Power | Call | Piecewise
)
Condition = Comparison | Not | And | Or | Predicate
Node = Expression | Condition

# Number of arguments; None means two or more. `heav(0)` is 1, and `pi()` is the constant.
ELEMENTARY: dict[str, int | None] = {
    **dict.fromkeys(["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"], 1),
    **dict.fromkeys(["abs", "sign", "heav"], 1),
    "min": None,
    "max": None,
    "pi": 0,
}
OPERATORS: dict[str, int] = {
    "ddt": 1, "div": 1, "diff": 2, "coeff": 2, "hurwitz": 2, "trace": 1, "det": 1, "invasion": 2,
}  # fmt: skip


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Negative(operand) | Not(operand):
            return (operand,)
        case Sum(parts) | Product(parts) | Call(_, parts) | Comparison(parts, _):
            return parts
        case And(conditions) | Or(conditions):
            return conditions
        case Quotient(left, right) | Power(left, right):
            return (left, right)
        case Piecewise(pieces, otherwise):
            return (*(part for piece in pieces for part in piece), otherwise)
    return ()


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it. Definitions are not expanded."""
    stack = [node]
    while stack:
        yield (top := stack.pop())
        stack.extend(reversed(children(top)))
