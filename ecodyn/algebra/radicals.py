"""Square roots of terms with symbols in them."""

from __future__ import annotations

from collections.abc import Callable, Collection

from ecodyn.algebra.formula import ANY, NEG, POS, ZER, Formula, Literal, any_of, nonnegative, positive, vanish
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


def _squared(literal: Literal) -> tuple[Term, Formula] | None:
    """The outermost square root's radicand, and a formula without that root that says the same where it has a value."""
    poly = product(literal.factors)
    roots = [name for name in poly.atoms if ATOMS[name].data == (2,) and ATOMS[name].symbols]
    if not roots or poly.size > 60:
        return None
    name = max(roots, key=len)
    radicand, parts = ATOMS[name].arguments[0], poly.coefficients(name)
    a, b = polynomial(parts[::2], radicand), polynomial(parts[1::2], radicand)
    norm = a * a - b * b * radicand
    above, below = (positive(x, norm) | positive(y, -norm) | positive(x, y) for x, y in ((a, b), (-a, -b)))
    cases = {POS: above, NEG: below, ZER: vanish(norm) & nonnegative(-a * b)}
    if literal.signs in (POS | ZER, NEG | ZER):
        return radicand, ~cases[ANY & ~literal.signs]
    return radicand, any_of(case for side, case in cases.items() if literal.signs & side)


def square_away(formula: Formula) -> Formula:
    """A formula that follows from this one, with the outermost square root of each literal squared away."""

    def changed(literal: Literal) -> Formula:
        found = _squared(literal)
        return literal if found is None else nonnegative(found[0]).implies(found[1])

    return formula.map(changed)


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
        found = _squared(literal) if literal.symbols.isdisjoint(unknowns) else None
        if found is None or signs(found[0]) & NEG:
            return literal
        result = simplify(found[1])
        plain = all(isinstance(part, Literal) for part in result.conjuncts) or not result.disjuncts
        short = sum(each.size for each in result.terms()) <= 2 * (product(literal.factors).size + found[0].size)
        return result if plain and short else literal

    return formula.map(changed)
