"""The zero of a transcendental function of one symbol, as an exact number."""

from __future__ import annotations

from fractions import Fraction

from flint import ctx

from ecodyn.algebra.calculus import derivative, substitute
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import TRUE
from ecodyn.algebra.functions import BUILDERS
from ecodyn.algebra.reals import BOUND, VANISHING, ball, sign
from ecodyn.algebra.term import ATOMS, Atom, Term, symbol, term


def zero(function: Term, low: Term, high: Term) -> Term:
    """The one zero, between two rationals, of a function of `BOUND`.

    Raises `ValueError` unless the function is shown to be smooth and monotone there, and to change sign.
    """
    name = f"root({function}, {low}, {high})"
    if name not in VANISHING:
        if function.symbols != {BOUND} or not function.is_polynomial or None in (low.rational, high.rational):
            raise ValueError("not a function of one symbol between two rationals")
        slope, conditions = derivative(function, BOUND), smooth([function], [BOUND])
        with ctx.workprec(128):
            box = {BOUND: ball(low).union(ball(high))}
            steady = all(ball(each, box) != 0 for each in (slope, *conditions.terms()))
        first, last = (sign(substitute(function, {BOUND: end})) or 0 for end in (low, high))
        if not steady or first * last >= 0 or sign(high - low) != 1 or conditions.substitute({BOUND: low}) != TRUE:
            raise ValueError("no single zero is shown to lie there")
        ATOMS[name] = Atom("zero", (function, slope, low, high), (), frozenset())
        VANISHING[name] = substitute(function, {BOUND: symbol(name)}).numerator
    return symbol(name)


def around(function: Term, estimate: float) -> Term | None:
    """The zero near an estimate, with ends as short as will do."""
    for digits in (3, 6, 10):
        centre, reach = Fraction(f"{estimate:.{digits}g}"), Fraction(f"{abs(estimate):.0e}") / 10 ** (digits - 2)
        try:
            return zero(function, term(centre - reach), term(centre + reach))
        except (ValueError, ArithmeticError):
            continue
    return None


BUILDERS["zero"] = lambda function, slope, low, high: zero(function, low, high)
