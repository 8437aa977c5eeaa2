"""From syntax trees to terms and formulas, with the conditions under which they have a value."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from ecodyn.algebra import functions
from ecodyn.algebra.calculus import Values, unfold
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, compare, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.term import ONE, ZERO, Term, Undefined, symbol, term, total
from ecodyn.model import syntax
from ecodyn.model.model import Model

# A product with more terms than this is kept unexpanded: most claims about it fall to evaluation at one point.
_EXPANSION = 300


class Unsupported(Exception):
    """A valid statement that the engine cannot put into exact form."""


class Partial(NamedTuple):
    """A value, and where the expression as written has it: x/x is 1 where x != 0."""

    value: Term
    defined: Formula = TRUE


def _all_defined(parts: Iterable[Partial]) -> Formula:
    return all_of(part.defined for part in parts)


def _times(first: Term, second: Term) -> Term:
    if first.size * second.size > _EXPANSION and min(first.size, second.size) > 1:
        first, second = functions.let(first), functions.let(second)
    return first * second


class Reader:
    """Reads a model's expressions, with some symbols given values. `operator` and `predicate` need the dynamics."""

    def __init__(self, model: Model, values: Values) -> None:
        self.model, self.values = model, values
        self._definitions: dict[str, Partial] = {}
        self.powers: list[Term] = []  # all that have been read

    def symbol(self, name: str) -> Term:
        return self.values[name] if name in self.values else symbol(name)

    def operator(self, call: syntax.Call) -> Partial:
        raise Unsupported(f"{call.function}() has no meaning here")

    def predicate(self, node: syntax.Predicate) -> Formula:
        raise Unsupported(f"{node.predicate}() has no meaning here")

    def coordinate(self, equilibrium: str, variable: str) -> Term:
        return self.symbol(f"{equilibrium}.{variable}")

    def expanded(self, node: syntax.Expression) -> Partial:
        value, defined = self.expression(node)
        return Partial(unfold(value), defined.unfold())

    def expression(self, node: syntax.Expression) -> Partial:
        try:
            return self._expression(node)
        except Undefined:
            return Partial(ZERO, FALSE)

    def _expression(self, node: syntax.Expression) -> Partial:
        match node:
            case syntax.Number(number):
                return Partial(term(number))
            case syntax.Name(name) if name in self.model.definitions:
                if name not in self._definitions:
                    self._definitions[name] = self.expression(self.model.definitions[name])
                return self._definitions[name]
            case syntax.Name(name):
                return Partial(self.symbol(name))
            case syntax.Coordinate(equilibrium, variable):
                return Partial(self.coordinate(equilibrium, variable))
            case syntax.Call(function) if function in syntax.OPERATORS:
                return self.operator(node)
            case syntax.Piecewise():
                return self._piecewise(node)
        parts = [self.expression(child) for child in syntax.children(node)]  # type: ignore[arg-type]
        x, defined = [part.value for part in parts], _all_defined(parts)
        match node:
            case syntax.Negative():
                return Partial(-x[0], defined)
            case syntax.Sum():
                return Partial(total(x), defined)
            case syntax.Product():
                return Partial(reduce(_times, x), defined)
            case syntax.Quotient():
                return Partial(_times(x[0], 1 / x[1]), defined & nonzero(x[1]))
            case syntax.Power():
                value, domain = _power(*x)
                self.powers.append(value)
            case syntax.Call(function):
                value, domain = _call(function, [unfold(argument) for argument in x])
            case _:
                raise Unsupported("an equilibrium's name is not a number")
        return Partial(value, defined & domain)

    def _piecewise(self, node: syntax.Piecewise) -> Partial:
        value, defined = self.expanded(node.otherwise)
        for piece, condition in reversed(node.pieces):
            then, holds = self.expanded(piece), self.condition(condition)
            value = self._choose(condition, then.value, value)
            defined = holds & then.defined | ~holds & defined if then.defined & defined != TRUE else TRUE
        return Partial(value, defined)

    def _choose(self, condition: syntax.Condition, then: Term, otherwise: Term) -> Term:
        match condition:
            case syntax.Not(operand):
                return self._choose(operand, otherwise, then)
            case syntax.And(operands):
                return reduce(lambda inner, part: self._choose(part, inner, otherwise), operands, then)
            case syntax.Or(operands):
                return reduce(lambda inner, part: self._choose(part, then, inner), operands, otherwise)
            case syntax.Comparison(operands, relations):
                sides = [self.expanded(operand) for operand in operands]
                for left, relation, right in zip(sides, relations, sides[1:], strict=False):
                    below, at, above = (then if s in relation.replace("!=", "<>") else otherwise for s in "<=>")
                    then = _by_sign(left.value - right.value, below, at, above)
                return then
        raise Unsupported("a piecewise term cannot test an equilibrium")

    def condition(self, node: syntax.Condition) -> Formula:
        match node:
            case syntax.Not(operand):
                return ~self.condition(operand)
            case syntax.And(operands):
                return all_of(map(self.condition, operands))
            case syntax.Or(operands):
                return any_of(map(self.condition, operands))
            case syntax.Predicate():
                return self.predicate(node)
        sides = [self.expression(operand) for operand in node.operands]
        steps = zip(sides, node.relations, sides[1:], strict=False)
        return _all_defined(sides) & all_of(compare(a.value, relation, b.value) for a, relation, b in steps)


def _by_sign(test: Term, below: Term, at: Term, above: Term) -> Term:
    if at == below:
        return functions.where(-test, at, above)
    return functions.where(test, functions.where(-test, at, above), below)


def _power(base: Term, exponent: Term) -> Partial:
    value = exponent.rational
    if value is not None and value.denominator == 1:
        if abs(value) > functions.LARGEST_EXPONENT:
            raise Unsupported(f"an exponent above {functions.LARGEST_EXPONENT}")
        large = base.size ** min(abs(int(value)), 8) > _EXPANSION and abs(value) > 1 and len(base.names) > 2
        return Partial((functions.let(base) if large else base) ** int(value), nonzero(base) if value < 0 else TRUE)
    base, exponent = unfold(base), unfold(exponent)
    if value is not None:
        return Partial(functions.power(base, exponent), nonnegative(base) if value > 0 else positive(base))
    return Partial(functions.power(base, exponent), positive(base) | vanish(base) & positive(exponent))


def _call(function: str, x: list[Term]) -> Partial:
    match function:
        case "sqrt":
            return _power(x[0], term(Fraction(1, 2)))
        case "log":
            return Partial(functions.elementary("log", x[0]), positive(x[0]))
        case "log10":
            return Partial(functions.elementary("log", x[0]) / functions.elementary("log", term(10)), positive(x[0]))
        case "tan":
            cosine = functions.elementary("cos", x[0])
            return Partial(functions.elementary("sin", x[0]) / cosine, nonzero(cosine))
        case "sinh" | "cosh":
            growth = functions.elementary("exp", x[0])
            return Partial((growth + (1 if function == "cosh" else -1) / growth) / 2)
        case "abs":
            return Partial(functions.absolute(x[0]))
        case "sign":
            return Partial(_by_sign(x[0], -ONE, ZERO, ONE))
        case "heav":
            return Partial(functions.where(x[0], ONE, ZERO))
        case "min" | "max":
            return Partial(reduce(lambda first, second: functions.extreme(function, first, second), x))
        case "pi":
            return Partial(functions.pi())
    return Partial(functions.elementary(function, x[0]))
