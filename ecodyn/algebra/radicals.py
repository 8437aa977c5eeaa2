"""Square roots of terms with symbols in them."""

from __future__ import annotations

from collections.abc import Callable, Collection

from ecodyn.algebra.formula import NEG, POS, ZER, Formula, Literal, any_of, nonnegative, positive, vanish
from ecodyn.algebra.functions import radical
from ecodyn.algebra.term import ATOMS, ONE, Term, factor, polynomial, product, term


def square_root(radicand: Term) -> Term:
    """One of the two square roots of a non-negative term, with square factors taken outside. Its sign is not known."""
    if not radicand.symbols:
        return radical(radicand)
    scale, parts = factor(radicand)
    outside, inside = ONE, product(part for part, exponent in parts if exponent % 2)
    for part, exponent in parts:
        outside *= part ** (exponent // 2)
    number = radical(term(abs(scale)))
    if number.rational is None:
        return outside * radical(inside * scale)
    return outside * number * radical(inside if scale > 0 else -inside)


def rationalise(
    formula: Formula,
    signs: Callable[[Term], int],
    simplify: Callable[[Formula], Formula],
    unknowns: Collection[str] = (),
) -> Formula:
    """An equivalent formula, with square roots squared away wherever that leaves no disjunction and little growth.

    `signs` and `simplify` say what is known; a root is touched only if its radicand is known not to be negative.
    """

    def changed(literal: Literal) -> Formula:
        poly = product(literal.factors)
        roots = [name for name in poly.atoms if ATOMS[name].data == (2,) and ATOMS[name].symbols]
        if not roots or poly.size > 60 or not poly.symbols.isdisjoint(unknowns):
            return literal
        name = max(roots, key=len)
        radicand, parts = ATOMS[name].arguments[0], poly.coefficients(name)
        if signs(radicand) & NEG:
            return literal
        a, b = polynomial(parts[::2], radicand), polynomial(parts[1::2], radicand)
        norm = a * a - b * b * radicand
        above, below = (positive(x, norm) | positive(y, -norm) | positive(x, y) for x, y in ((a, b), (-a, -b)))
        cases = {POS: above, NEG: below, ZER: vanish(norm) & nonnegative(-a * b)}
        result = simplify(any_of(case for side, case in cases.items() if literal.signs & side))
        plain = all(isinstance(part, Literal) for part in result.conjuncts) or not result.disjuncts
        return (
            result
            if plain and sum(each.size for each in result.terms()) <= 2 * (poly.size + radicand.size)
            else literal
        )

    return formula.map(changed)
