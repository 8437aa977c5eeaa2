"""Building tidy syntax trees, for the readers of other formats."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from ecodyn.errors import InputError
from ecodyn.model.parse import read_expression
from ecodyn.model.rewrite import substitute
from ecodyn.model.syntax import (
    Comparison,
    Condition,
    Expression,
    Negative,
    Node,
    Number,
    Piecewise,
    Product,
    Quotient,
    Sum,
)
from ecodyn.model.tokens import Scope, read_number

ZERO, ONE = Number(Fraction(0)), Number(Fraction(1))
# Functions of other formats in terms of ours, each on its whole real domain.
DERIVED = {
    "sec": "1/cos(u)",
    "csc": "1/sin(u)",
    "cot": "cos(u)/sin(u)",
    "sech": "1/cosh(u)",
    "csch": "1/sinh(u)",
    "coth": "1/tanh(u)",
    "arcsin": "2*atan(u/(1 + sqrt(1 - u^2)))",
    "arccos": "pi()/2 - 2*atan(u/(1 + sqrt(1 - u^2)))",
    "arcsinh": "log(u + sqrt(u^2 + 1))",
    "arccosh": "log(u + sqrt(u^2 - 1))",
    "arctanh": "log((1 + u)/(1 - u))/2",
}


def derived(function: str, argument: Expression) -> Expression:
    return substitute(read_expression(DERIVED[function], Scope({"u"})), {"u": argument})


def literal(text: str) -> Expression:
    """A number that may have a sign."""
    number = read_number(text.lstrip("+-"))
    return negate(number) if text.startswith("-") else number


def from_float(value: float) -> Expression:
    """The shortest decimal that gives this float, which is the decimal in the file if that has 15 digits or fewer."""
    if not math.isfinite(value):
        raise InputError(f"the value {value} is not a finite number", "Replace it.")
    return literal(repr(value).removesuffix(".0"))


def from_fraction(value: Fraction) -> Expression:
    if abs(value) < 1e300 and Fraction(repr(float(value))) == value:
        return from_float(float(value))
    return divide(literal(str(value.numerator)), literal(str(value.denominator)))


def negate(operand: Expression) -> Expression:
    return operand.operand if isinstance(operand, Negative) else operand if operand == ZERO else Negative(operand)


def add(terms: Iterable[Expression]) -> Expression:
    flat = [part for term in terms for part in (term.terms if isinstance(term, Sum) else [term])]
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def multiply(factors: Iterable[Expression]) -> Expression:
    flat: list[Expression] = []
    negative = False
    for factor in factors:
        if isinstance(factor, Negative):
            negative, factor = not negative, factor.operand
        flat += [part for part in (factor.factors if isinstance(factor, Product) else [factor]) if part != ONE]
    product = Product(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ONE
    return negate(product) if negative else product


def divide(numerator: Expression, denominator: Expression) -> Expression:
    if isinstance(numerator, Negative):
        return negate(divide(numerator.operand, denominator))
    return numerator if denominator == ONE else Quotient(numerator, denominator)


def as_number(node: Node) -> Expression:
    """A condition counts as 1 where it holds and 0 elsewhere."""
    return Piecewise(((ONE, node),), ZERO) if isinstance(node, Condition) else node


def as_condition(node: Node) -> Condition:
    return node if isinstance(node, Condition) else Comparison((node, ZERO), ("!=",))
