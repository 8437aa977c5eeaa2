"""Bisection, for inequalities in a few positive symbols that hold with room to spare.

A symbol's range is cut at one point, and each half is mapped back onto the positive axis. The coefficients are then
those of Bernstein's form on a smaller box, and come to have one sign.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import log2

from ecodyn.algebra.formula import NEG, POS, ZER
from ecodyn.algebra.term import ZERO, Term, symbol, term
from ecodyn.decide import steps
from ecodyn.decide.constraints import Constraints
from ecodyn.decide.steps import Evidence

_DEPTH = 45


def suits_bisection(system: Constraints) -> bool:
    names = {name for poly in system.terms for name in poly.names}
    plain = not system.clauses and not system.equations and not any(poly.atoms for poly in system.terms)
    return plain and 0 < len(names) <= 4 and not any(system.signs(symbol(name)) & NEG for name in names)


def _wrong_share(system: Constraints) -> tuple[float, Term]:
    """The relation that is nearest to being plainly false, and the share of its terms that stand in the way."""

    def share(poly: Term, signs: int) -> float:
        wrong = sum((c < 0) == bool(signs & NEG) for c in poly.num.coeffs())
        return wrong / poly.size / log2(2 + poly.size) if signs != NEG | POS else 1.0

    return min(((share(poly, signs), poly) for poly, signs in system.relations.items()), key=lambda item: item[0])


def _cut(poly: Term, name: str) -> Term:
    """A power of two at which the lowest and the highest terms in the symbol weigh about the same."""
    sizes = [sum(abs(c) for c, _ in part.monomials()) for part in poly.coefficients(name)]
    ratio = sizes[0] / sizes[-1] if sizes[0] else Fraction(1)
    return term(
        Fraction(2) ** round((ratio.numerator.bit_length() - ratio.denominator.bit_length()) / (len(sizes) - 1))
    )


def _halves(system: Constraints, poly: Term, name: str) -> Iterator[tuple[str, tuple, Constraints | None]]:
    """For each side of the cut that is not plainly impossible: the step that maps it back, and the result."""
    cut = _cut(poly, name)
    above, below = steps.cases(system, symbol(name) - cut, POS | ZER)
    if above:
        yield "shift", (name, cut, 1), steps.shift(above, name, cut, 1)[0]
    if below:
        yield "between", (name, ZERO, cut), steps.between(below, name, ZERO, cut)[0]


def bisect(system: Constraints, boxes: list[int], depth: int = 0) -> Evidence | None:
    """`boxes[0]` is how many more may be looked at."""
    boxes[0] -= 1
    if boxes[0] < 0 or depth > _DEPTH or not system.relations or not suits_bisection(system):
        return None
    poly = _wrong_share(system)[1]
    # Each new symbol takes the place of an old one, so going by age cuts every direction in turn.
    born = {each: k for k, (_, value) in enumerate(system.solved) for each in value.symbols}
    name = min(poly.names, key=lambda each: born.get(each, -1))
    cases = []
    for step, arguments, half in _halves(system, poly, name):
        inner = () if half is None else (bisect(half, boxes, depth + 1),)
        if None in inner:
            return None
        cases.append(Evidence(step, arguments, tuple(filter(None, inner))))
    return Evidence("cases", (symbol(name) - _cut(poly, name), POS | ZER), tuple(cases))
