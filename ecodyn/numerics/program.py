"""Terms as straight-line programs, with their derivatives by the chain rule.

The code that is compiled holds only numbered variables and the fixed templates of this file. No name or text from a
model reaches it, and its constants are passed as data.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from flint import arb

from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ATOMS, Term, factor, symbol

Node = int
Function = Callable[..., list[Any]]
_Monomials = list[tuple[Fraction, dict[str, int]]]

# Factors lose fewer digits near a root than their product does. Beyond this size they cost too much to find.
_FACTORED = 400
_UNARY = ("exp", "log", "sin", "cos", "tanh", "atan", "sqrt")


def _arithmetic(functions: object, number: Callable, power: Callable, where: Callable) -> dict[str, Any]:
    unary = {name: getattr(functions, name, None) or getattr(functions, f"arc{name[1:]}") for name in _UNARY}
    return {**unary, "number": number, "power": power, "where": where}


def _choose(test: Any, then: Any, otherwise: Any) -> Any:
    return otherwise if test < 0 else then


FLOATS = _arithmetic(math, float, math.pow, _choose)
# Balls have no limit on their exponent, and give NaN where floats raise an error.
BALLS = _arithmetic(arb, arb, pow, _choose)
ARRAYS = _arithmetic(np, np.float64, np.power, lambda test, then, otherwise: np.where(test < 0, otherwise, then))


def _float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


class Program:
    """A list of operations on the inputs, in which equal subexpressions are shared."""

    def __init__(self, inputs: Sequence[str]) -> None:
        self._lines: list[tuple[str, tuple[Node, ...]]] = [("", ())] * len(inputs)
        self._known: dict[object, Node] = {}
        self._constants: dict[Node, float] = {}
        self._generators = {name: node for node, name in enumerate(inputs)}
        self.inputs = range(len(inputs))
        self.zero, self.one = self.constant(0.0), self.constant(1.0)

    def _emit(self, template: str, *operands: Node) -> Node:
        line = template, operands
        if line not in self._known:
            self._known[line] = len(self._lines)
            self._lines.append(line)
        return self._known[line]

    def constant(self, value: float) -> Node:
        if value not in self._known:
            self._known[value] = len(self._lines)
            self._constants[len(self._lines)] = value
            self._lines.append(("", ()))
        return self._known[value]

    def _add(self, a: Node, b: Node) -> Node:
        return a if b == self.zero else b if a == self.zero else self._emit("{} + {}", a, b)

    def _subtract(self, a: Node, b: Node) -> Node:
        return a if b == self.zero else self._emit("{} - {}", a, b)

    def _times(self, a: Node, b: Node) -> Node:
        if self.zero in (a, b):
            return self.zero
        return a if b == self.one else b if a == self.one else self._emit("{} * {}", a, b)

    def _over(self, a: Node, b: Node) -> Node:
        return a if b == self.one or a == self.zero else self._emit("{} / {}", a, b)

    def _power(self, base: Node, exponent: int) -> Node:
        if exponent < 2:
            return base if exponent else self.one
        half = self._power(base, exponent // 2)
        return self._times(self._times(half, half), base if exponent % 2 else self.one)

    def _where(self, test: Node, then: Node, otherwise: Node) -> Node:
        return then if then == otherwise else self._emit("where({}, {}, {})", test, then, otherwise)

    def term(self, each: Term) -> Node:
        if not each.symbols:
            return self.constant(approximate(each) if each.rational is None else _float(each.rational))
        whole = Fraction(1), ((each.numerator, 1), (each.denominator, -1))
        scale, parts = factor(each) if each.size <= _FACTORED else whole
        sides = {True: self.one, False: self.one}
        for part, exponent in parts:
            monomials = list(part.monomials())
            # A power of two keeps huge integer coefficients in range, and rounds nothing.
            size = max(c.numerator.bit_length() - c.denominator.bit_length() for c, _ in monomials)
            unit = Fraction(2) ** size
            scale *= unit**exponent
            value = self._horner([(c / unit, powers) for c, powers in monomials])
            sides[exponent > 0] = self._times(sides[exponent > 0], self._power(value, abs(exponent)))
        return self._times(self.constant(_float(scale)), self._over(sides[True], sides[False]))

    def _horner(self, monomials: _Monomials) -> Node:
        result = self.zero
        while counts := Counter(name for _, powers in monomials for name in powers):
            name = max(counts, key=counts.__getitem__)
            using = [(c, powers) for c, powers in monomials if name in powers]
            monomials = [(c, powers) for c, powers in monomials if name not in powers]
            low = min(powers[name] for _, powers in using)
            lowered = [(c, {n: k for n, e in powers.items() if (k := e - low * (n == name))}) for c, powers in using]
            result = self._add(result, self._times(self._power(self._generator(name), low), self._horner(lowered)))
        return reduce(self._add, (self.constant(_float(c)) for c, _ in monomials), result)

    def _generator(self, name: str) -> Node:
        if name not in self._generators:
            self._generators[name] = self._atom(name)
        return self._generators[name]

    def _atom(self, name: str) -> Node:
        atom = ATOMS[name]
        if not atom.symbols:
            return self.constant(approximate(symbol(name)))
        x = [self.term(argument) for argument in atom.arguments]
        match atom.function:
            case "let":
                return x[0]
            case "radical" if atom.data[0] == 2:
                return self._emit("sqrt({})", x[0])
            case "radical":
                return self._emit("power({}, {})", x[0], self.constant(1 / atom.data[0]))
            case "power":
                return self._emit("power({}, {})", *x)
            case "abs":
                return self._where(x[0], x[0], self._subtract(self.zero, x[0]))
            case "max":
                return self._where(self._subtract(*x), x[0], x[1])
            case "min":
                return self._where(self._subtract(*x), x[1], x[0])
            case "where":
                return self._where(*x)
        return self._emit(_UNARY[_UNARY.index(atom.function)] + "({})", x[0])

    def _needed(self, outputs: Sequence[Node]) -> list[Node]:
        needed = set(outputs)
        for node in range(max(outputs, default=-1), -1, -1):
            if node in needed:
                needed.update(self._lines[node][1])
        return sorted(needed)

    def derivatives(self, outputs: Sequence[Node], seeds: Mapping[Node, Node]) -> list[Node]:
        """The derivatives of the outputs, when each input in `seeds` moves at the rate given."""
        slopes = dict(seeds)
        for node in self._needed(outputs):
            template, x = self._lines[node]
            dx = [slopes.get(operand, self.zero) for operand in x]
            if any(slope != self.zero for slope in dx):
                slopes[node] = self._slope(node, template, x, dx)
        return [slopes.get(node, self.zero) for node in outputs]

    def _slope(self, value: Node, template: str, x: Sequence[Node], dx: Sequence[Node]) -> Node:
        add, subtract, times, over = self._add, self._subtract, self._times, self._over
        match template:
            case "{} + {}":
                return add(*dx)
            case "{} - {}":
                return subtract(*dx)
            case "{} * {}":
                return add(times(dx[0], x[1]), times(x[0], dx[1]))
            case "{} / {}":
                return over(subtract(dx[0], times(value, dx[1])), x[1])
            case "power({}, {})":
                lowered = self._emit(template, x[0], subtract(x[1], self.one))
                return add(times(times(x[1], lowered), dx[0]), times(times(value, self._emit("log({})", x[0])), dx[1]))
            case "sqrt({})":
                return over(dx[0], add(value, value))
            case "exp({})":
                return times(value, dx[0])
            case "log({})":
                return over(dx[0], x[0])
            case "sin({})":
                return times(self._emit("cos({})", x[0]), dx[0])
            case "cos({})":
                return subtract(self.zero, times(self._emit("sin({})", x[0]), dx[0]))
            case "tanh({})":
                return times(subtract(self.one, times(value, value)), dx[0])
            case "atan({})":
                return over(dx[0], add(self.one, times(x[0], x[0])))
        return self._where(x[0], dx[1], dx[2])

    def compile(self, outputs: Sequence[Node], arithmetic: Mapping[str, Any] = FLOATS) -> Function:
        """A function of the inputs that returns the list of the outputs."""
        lines = [f"def run({', '.join(f'v{node}' for node in self.inputs)}):"]
        for node in self._needed(outputs):
            template, operands = self._lines[node]
            if template:
                lines.append(f" v{node} = {template.format(*(f'v{operand}' for operand in operands))}")
        lines.append(f" return [{', '.join(f'v{node}' for node in outputs)}]")
        constants = {f"v{node}": arithmetic["number"](value) for node, value in self._constants.items()}
        scope = {"__builtins__": {}, **arithmetic, **constants}
        exec("\n".join(lines), scope)
        return scope["run"]

    def vectorise(self, outputs: Sequence[Node]) -> Callable[[np.ndarray], np.ndarray]:
        """A function from rows of inputs to rows of outputs, with NaN or infinity where they are undefined."""
        run = self.compile(outputs, ARRAYS)

        def rows(inputs: np.ndarray) -> np.ndarray:
            result = np.empty((len(outputs), len(inputs)))
            with np.errstate(all="ignore"):
                for row, values in zip(result, run(*inputs.T), strict=True):
                    row[:] = values
            return result.T

        return rows

    def jacobian(self, outputs: Sequence[Node], inputs: Sequence[Node]) -> list[Node]:
        """Row after row."""
        columns = [self.derivatives(outputs, {node: self.one}) for node in inputs]
        return [entry for row in zip(*columns, strict=True) for entry in row]


def evaluator(terms: Sequence[Term], inputs: Sequence[str]) -> Callable[[np.ndarray], np.ndarray]:
    """A function from rows of values of the inputs to rows of values of the terms."""
    program = Program(inputs)
    return program.vectorise([program.term(each) for each in terms])
