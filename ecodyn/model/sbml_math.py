"""libSBML's trees of MathML as syntax trees."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.combine import (
    DERIVED,
    ONE,
    ZERO,
    add,
    as_condition,
    as_number,
    derived,
    divide,
    from_float,
    literal,
    multiply,
    negate,
)
from ecodyn.model.imported import unsupported
from ecodyn.model.rewrite import Function
from ecodyn.model.spelling import quote
from ecodyn.model.syntax import And, Call, Comparison, Expression, Node, Not, Number, Or, Piecewise, Power

# MathML's names for our functions and relations.
FUNCTIONS = {name: name for name in ["exp", "abs", "sin", "cos", "tan", "sinh", "cosh", "tanh"]}
FUNCTIONS |= {"ln": "log", "arctan": "atan"}
RELATIONS = {"lt": "<", "leq": "<=", "gt": ">", "geq": ">=", "eq": "==", "neq": "!="}
_OPPOSITE = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "=="}
_TRUE, _FALSE = Comparison((ZERO, ONE), ("<",)), Comparison((ONE, ZERO), ("<",))
Lookup = Callable[[str], Expression | Function]
# What `lookup` is asked for time. No SBML id has a space.
TIME = "the time"


def library() -> Any:
    try:
        import libsbml
    except ImportError:
        fix = "Install ecodyn's extra `sbml`, or run `pip install python-libsbml` in its environment."
        raise InputError("SBML needs the package python-libsbml", fix) from None
    return libsbml


@cache
def _kinds() -> dict[int, str]:
    """Node types by the last word of their constant: `AST_FUNCTION_EXP` is `exp`."""
    libsbml = library()
    groups = ("FUNCTION_", "RELATIONAL_", "LOGICAL_", "CONSTANT_", "NAME_")
    kinds = {}
    for constant in dir(libsbml):
        if constant.startswith("AST_"):
            group = next((group for group in groups if constant[4:].startswith(group)), "")
            kinds[getattr(libsbml, constant)] = constant[4 + len(group) :].lower()
    return kinds


def read_math(tree: Any, lookup: Lookup) -> Expression:
    if tree is None:
        raise InputError("this element has no formula", "Give it a `math` element.")
    formula = as_number(_node(tree, lookup, limits.DEPTH))
    limits.measure(formula, {})
    return formula


def _operands(tree: Any, kind: str) -> list[Any]:
    """libSBML stores a long sum or product as a deep chain of pairs."""
    operands, stack = [], [tree]
    while stack:
        top = stack.pop()
        if top is tree or (kind in ("plus", "times") and top.getType() == tree.getType()):
            stack += [top.getChild(index) for index in reversed(range(top.getNumChildren()))]
        else:
            operands.append(top)
    return operands


def _node(tree: Any, lookup: Lookup, room: int) -> Node:
    if room == 0:
        raise limits.too_deep()
    kind = _kinds().get(tree.getType(), "unknown")
    if kind == "delay":
        raise unsupported("delays are")
    parts = [_node(operand, lookup, room - 1) for operand in _operands(tree, kind)]
    numbers = [as_number(part) for part in parts]
    match kind, numbers:
        case "integer", []:
            return literal(str(tree.getInteger()))
        case "real" | "avogadro", []:
            return from_float(tree.getReal())
        case "real_e", []:
            from_float(tree.getReal())
            mantissa, _, shift = repr(tree.getMantissa()).partition("e")
            return literal(f"{mantissa.removesuffix('.0')}e{tree.getExponent() + int(shift or 0)}")
        case "rational", []:
            return divide(literal(str(tree.getNumerator())), literal(str(tree.getDenominator())))
        case "pi", []:
            return Call("pi", ())
        case "e", []:
            return Call("exp", (ONE,))
        case "true" | "false", []:
            return _TRUE if kind == "true" else _FALSE
        case "time" | "name" | "function", _:
            return _named(TIME if kind == "time" else tree.getName() or "", numbers, lookup)
        case "piecewise", [_, *_]:
            return _piecewise(parts)
        case "and" | "or" | "not" | "xor" | "implies", _:
            return _logic(kind, parts)
        case _, [_, _, *rest] if kind in RELATIONS and not (rest and kind == "neq"):
            return Comparison(tuple(numbers), (RELATIONS[kind],) * (len(numbers) - 1))
    return _arithmetic(kind, numbers)


def _named(name: str, arguments: list[Expression], lookup: Lookup) -> Expression:
    meaning = lookup(name)
    wanted = len(meaning.arguments) if isinstance(meaning, Function) else 0
    if len(arguments) != wanted:
        raise InputError(f"{quote(name)} takes {wanted} arguments, not {len(arguments)}", "Correct the call.")
    return meaning.call(arguments) if isinstance(meaning, Function) else meaning


def _arithmetic(kind: str, numbers: list[Expression]) -> Expression:
    match kind, numbers:
        case "plus", _:
            return add(numbers)
        case "times", _:
            return multiply(numbers)
        case "minus", [operand]:
            return negate(operand)
        case "minus", [left, right]:
            return add([left, negate(right)])
        case "divide", [left, right]:
            return divide(left, right)
        case "power", [Call("exp", (Number(1),)), exponent]:
            return Call("exp", (exponent,))
        case "power", [base, exponent]:
            return Power(base, exponent)
        case ("root", [Number(2), operand]) | ("root", [operand]):
            return Call("sqrt", (operand,))
        case "root", [degree, operand]:
            return Power(operand, divide(ONE, degree))
        case ("log", [Number(10), operand]) | ("log", [operand]):
            return Call("log10", (operand,))
        case "log", [base, operand]:
            return divide(Call("log", (operand,)), Call("log", (base,)))
        case "min" | "max", [first, *rest]:
            return Call(kind, tuple(numbers)) if rest else first
        case _, [operand] if kind in FUNCTIONS:
            return Call(FUNCTIONS[kind], (operand,))
        case _, [operand] if kind in DERIVED:
            written_out = derived(kind, operand)
            limits.measure(written_out, {})
            return written_out
    name = "rateOf" if kind == "rate_of" else kind
    raise InputError(
        f"MathML's `{name}` with {len(numbers)} arguments is not supported", "Write the formula without it."
    )


def _piecewise(parts: list[Node]) -> Expression:
    values, tests = [as_number(part) for part in parts[::2]], [as_condition(part) for part in parts[1::2]]
    if len(values) == len(tests):
        if _TRUE not in tests and not any(_opposite(*pair) for pair in combinations(tests[:50], 2)):
            raise InputError("this piecewise formula may leave cases undefined", "Give it an `otherwise`.")
        tests.pop()
    return Piecewise(tuple(zip(values, tests, strict=False)), values[-1]) if tests else values[0]


def _opposite(one: Node, other: Node) -> bool:
    if isinstance(one, Comparison) and len(one.relations) == 1:
        return other in (Not(one), Comparison(one.operands, (_OPPOSITE[one.relations[0]],)))
    return other == Not(as_condition(one)) or one == Not(as_condition(other))


def _logic(kind: str, parts: list[Node]) -> Node:
    tests = tuple(map(as_condition, parts))
    match kind, tests:
        case "not", [test]:
            return Not(test)
        case "implies", [premise, conclusion]:
            return Or((Not(premise), conclusion))
        case "xor", [one, other]:
            return Comparison((as_number(one), as_number(other)), ("!=",))
        case "and" | "or" | "xor", [test]:
            return test
        case "and", _:
            return And(tests) if tests else _TRUE
        case "or", _:
            return Or(tests) if tests else _FALSE
    raise InputError(
        f"MathML's `{kind}` with {len(tests)} arguments is not supported", "Write the condition without it."
    )
