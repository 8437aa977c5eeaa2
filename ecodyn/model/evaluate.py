"""The value of a formula at given numbers, exact while it stays rational. For checking input, not for proofs."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from ecodyn.errors import InputError
from ecodyn.model.syntax import (
    And,
    Call,
    Comparison,
    Expression,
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

Real = Fraction | float
_LARGEST_BITS = 20_000
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan"]},
    **{"sinh": math.sinh, "cosh": math.cosh, "tanh": math.tanh, "abs": abs, "min": min, "max": max},
    "sign": lambda x: Fraction((x > 0) - (x < 0)),
    "heav": lambda x: Fraction(x >= 0),
    "pi": lambda: math.pi,
}


def evaluate(node: Node, values: Mapping[str, Real]) -> Any:
    """A number, or a truth value. Raises ArithmeticError or ValueError where there is none."""
    match node:
        case Number(value):
            return value
        case Name(name):
            return values[name]
        case Negative(operand):
            return -evaluate(operand, values)
        case Sum(parts) | Product(parts):
            combine = operator.add if isinstance(node, Sum) else operator.mul
            result = evaluate(parts[0], values)
            for part in parts[1:]:
                result = _bounded(combine(result, evaluate(part, values)))
            return result
        case Quotient(numerator, denominator):
            return _bounded(evaluate(numerator, values) / evaluate(denominator, values))
        case Power(base, exponent):
            return _power(evaluate(base, values), evaluate(exponent, values))
        case Call(function, arguments) if function in _FUNCTIONS:
            return _FUNCTIONS[function](*(evaluate(argument, values) for argument in arguments))
        case Piecewise(pieces, otherwise):
            return evaluate(next((value for value, test in pieces if evaluate(test, values)), otherwise), values)
        case Comparison(operands, relations):
            sides = [evaluate(operand, values) for operand in operands]
            return all(getattr(operator, _RELATIONS[sign])(*sides[i : i + 2]) for i, sign in enumerate(relations))
        case Not(condition):
            return not evaluate(condition, values)
        case And(conditions) | Or(conditions):
            return (all if isinstance(node, And) else any)(evaluate(part, values) for part in conditions)
    raise ValueError("this formula needs the model's equations")


def constant_value(expression: Expression) -> Real:
    try:
        value = evaluate(expression, {})
        if isinstance(value, Fraction) or math.isfinite(value):
            return value
    except (ArithmeticError, ValueError):
        pass
    raise InputError("this value is not a finite real number", "Look for a zero denominator or a negative radicand.")


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Real) -> Real:
    return float(value) if isinstance(value, Fraction) and _bits(value) > _LARGEST_BITS else value


def _power(base: Real, exponent: Real) -> Real:
    whole = isinstance(exponent, Fraction) and exponent.denominator == 1
    if whole and isinstance(base, Fraction) and _bits(base) * abs(int(exponent)) <= _LARGEST_BITS:
        return base ** int(exponent)
    return math.pow(base, exponent)
