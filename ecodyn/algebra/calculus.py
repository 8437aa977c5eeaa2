"""Substitution and differentiation, through atoms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache

from ecodyn.algebra.functions import elementary, known_sign, power, rebuild, where
from ecodyn.algebra.term import ATOMS, ONE, ZERO, Term, Undefined, symbol, total

Values = Mapping[str, Term]


class Substitution:
    """Puts values for symbols, all at once, and remembers what became of each atom.

    Raises `Undefined` where the result plainly has no value. With `unfold`, `let` wrappers are removed.
    """

    def __init__(self, values: Values, unfold: bool = False) -> None:
        self.symbols = frozenset(values)
        self.values = dict(values)
        self.unfold = unfold

    def __call__(self, each: Term) -> Term:
        for name in each.atoms:
            if name not in self.values and (self.unfold or not self.symbols.isdisjoint(ATOMS[name].symbols)):
                self.values[name] = self._atom(name)
        return each.replace(self.values)

    def _atom(self, name: str) -> Term:
        atom = ATOMS[name]
        if not atom.symbols:
            return symbol(name)
        if atom.function == "where":
            test = self(atom.arguments[0])
            if (found := known_sign(test)) is not None:
                return self(atom.arguments[2 if found < 0 else 1])
            return where(test, *map(self._branch, atom.arguments[1:]))
        arguments = [self(argument) for argument in atom.arguments]
        return arguments[0] if self.unfold and atom.function == "let" else rebuild(atom.function, arguments, atom.data)

    def _branch(self, each: Term) -> Term:
        # A branch without a value matters only where it is taken, and there the whole is undefined.
        try:
            return self(each)
        except Undefined:
            return ZERO


def substitute(each: Term, values: Values) -> Term:
    return Substitution(values)(each)


def unfold(each: Term) -> Term:
    return Substitution({}, unfold=True)(each)


def all_atoms(terms: Iterable[Term], through_lets: bool = True) -> list[str]:
    """The atoms in these terms at any depth, inner ones first."""
    found: dict[str, None] = {}

    def visit(each: Term) -> None:
        for name in each.atoms:
            if name not in found:
                opaque = ("zero",) if through_lets else ("zero", "let")
                for argument in () if ATOMS[name].function in opaque else ATOMS[name].arguments:
                    visit(argument)
                found[name] = None

    for each in terms:
        visit(each)
    return list(found)


def derivative(each: Term, name: str) -> Term:
    """The partial derivative in a symbol. It is valid where `domain.smooth` holds."""
    inner = (each.partial(a) * _atom_derivative(a, name) for a in each.atoms if name in ATOMS[a].symbols)
    return each.partial(name) + total(inner)


@lru_cache(maxsize=1 << 12)
def _atom_derivative(atom_name: str, name: str) -> Term:
    atom, value = ATOMS[atom_name], symbol(atom_name)
    x, dx = atom.arguments, [derivative(argument, name) for argument in atom.arguments]
    match atom.function:
        case "let":
            return dx[0]
        case "radical":
            return dx[0] * value ** (1 - atom.data[0]) * Fraction(1, atom.data[0])
        case "power":
            through_exponent = value * dx[1] * elementary("log", x[0]) if dx[1] else ZERO
            return x[1] * power(x[0], x[1] - 1) * dx[0] + through_exponent
        case "abs":
            return where(x[0], dx[0], -dx[0])
        case "max":
            return where(x[0] - x[1], dx[0], dx[1])
        case "min":
            return where(x[0] - x[1], dx[1], dx[0])
        case "where":
            return where(x[0], dx[1], dx[2])
        case "exp":
            return value * dx[0]
        case "log":
            return dx[0] / x[0]
        case "sin":
            return elementary("cos", x[0]) * dx[0]
        case "cos":
            return -elementary("sin", x[0]) * dx[0]
        case "tanh":
            return (ONE - value**2) * dx[0]
    return dx[0] / (ONE + x[0] ** 2)
