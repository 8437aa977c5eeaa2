"""Terms as SymPy expressions, built node by node and never from text."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from ecodyn.algebra.term import ATOMS, Term, factor

_FUNCTIONS = {
    "exp": sympy.exp, "log": sympy.log, "sin": sympy.sin, "cos": sympy.cos, "tanh": sympy.tanh, "atan": sympy.atan,
    "abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max, "power": sympy.Pow,
}  # fmt: skip


def to_sympy(each: Term, symbol: Callable[[str], sympy.Symbol] = sympy.Symbol) -> sympy.Expr:
    """The term, factored. `symbol` makes the symbol of each name."""
    generators: dict[str, sympy.Expr] = {}

    def convert(each: Term) -> sympy.Expr:
        if not each.symbols and each.is_polynomial:
            return polynomial(each)
        scale, parts = factor(each)
        return sympy.Mul(sympy.Rational(scale.numerator, scale.denominator), *(polynomial(p) ** e for p, e in parts))

    def polynomial(poly: Term) -> sympy.Expr:
        generators.update({name: generator(name) for name in poly.names if name not in generators})
        return sympy.Add(
            *(
                sympy.Mul(sympy.Rational(c.numerator, c.denominator), *(generators[n] ** e for n, e in powers.items()))
                for c, powers in poly.monomials()
            )
        )

    def generator(name: str) -> sympy.Expr:
        if name not in ATOMS:
            return symbol(name)
        atom = ATOMS[name]
        x = [convert(argument) for argument in atom.arguments]
        match atom.function:
            case "let":
                return x[0]
            case "pi":
                return sympy.pi
            case "radical":
                return sympy.root(x[0], atom.data[0])
            case "where":
                return sympy.Piecewise((x[1], x[0] >= 0), (x[2], True))
            case "root":  # SymPy, too, counts the real roots first and from the left
                return sympy.CRootOf(sympy.Poly(atom.data[:0:-1], sympy.Symbol("t")), atom.data[0])
        return _FUNCTIONS[atom.function](*x)

    return convert(each)
