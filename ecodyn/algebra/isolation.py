"""The real roots of one transcendental equation in one unknown, by bisection in balls."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, ctx, fmpq

from ecodyn.algebra.calculus import Substitution, derivative, substitute
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.krawczyk import Root, SquareSystem, holds_on
from ecodyn.algebra.reals import ball, sign
from ecodyn.algebra.tails import tail_sign
from ecodyn.algebra.term import ZERO, Term, Undefined, symbol

# How many terms may be evaluated in all, and how often one interval may be halved.
_EVALUATIONS = 600_000
_DEPTH = 90
# Off centre, so that a simple rational root does not fall on a cut.
_CUT = Fraction(509, 1024)


def isolate(equation: Term, name: str, positive: Sequence[Term], budget: Budget) -> tuple[list[Root], bool]:
    """Simple roots, and whether they include every root at which the terms of `positive` are positive."""
    with ctx.workprec(128):
        one_sided = symbol(name) in positive
        high = _reach(equation, name, positive)
        # The other end is a tail too, of the equation in 1/x or in -x.
        mirror = Substitution({name: 1 / symbol(name) if one_sided else -symbol(name)})
        other = _reach(mirror(equation), name, [*map(mirror, positive)])
        if high is None or (other is None and not one_sided):
            return [], False
        low = Fraction(0) if other is None else Fraction(1, other) if one_sided else Fraction(-other)
        search = _Bisection(equation, name, positive)
        pending, roots = [(low, Fraction(high), 0)], list[Root]()
        cost = 20 + equation.size + search.slope.size
        for _ in range(_EVALUATIONS // cost):
            budget.spend(200 * cost)
            if not pending:
                return roots, True
            left, right, depth = pending.pop()
            if (found := search.roots(left, right, one_sided and not left)) is not None:
                roots += found
            elif depth == _DEPTH:
                break
            else:
                cut = left + (right - left) * _CUT
                pending += [(cut, right, depth + 1), (left, cut, depth + 1)]
    return roots, False


def _reach(equation: Term, name: str, positive: Sequence[Term]) -> int | None:
    """A number beyond which there is no root that matters."""
    for start in (3**k for k in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 26, 34)):
        if any(tail_sign(each, name, start) == -1 for each in positive) or tail_sign(equation, name, start):
            return start
    return None


def _point(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


class _Bisection:
    def __init__(self, equation: Term, name: str, positive: Sequence[Term]) -> None:
        self.equation, self.name, self.positive = equation, name, positive
        self.system = SquareSystem([equation], [name])
        self.slope = derivative(equation, name)

    def _at(self, value: arb) -> arb:
        return ball(self.equation, {self.name: value})

    def _vanishes_at_zero(self) -> bool:
        try:
            return sign(substitute(self.equation, {self.name: ZERO})) == 0
        except Undefined:
            return False

    def roots(self, left: Fraction, right: Fraction, open_at_zero: bool) -> list[Root] | None:
        """The roots in an interval, or None if it must be cut."""
        span = _point(left).union(_point(right))
        box = {self.name: span}
        if any(ball(each, box) <= 0 for each in self.positive) or not self._at(span).contains(0):
            return []
        if not holds_on(self.system.smooth, box):
            return None
        slope = ball(self.slope, box)
        if not (self._at(span.mid()) + slope * (span - span.mid())).contains(0):
            return []
        if slope.contains(0):
            return None
        ends = self._at(_point(left)) * self._at(_point(right))
        if ends > 0 or (open_at_zero and self._vanishes_at_zero()):
            return []
        # The term is monotone here, so a root that is certified inside is the only one.
        root = self.system.certify([float(span.mid())]) if ends < 0 else None
        return [root] if root and _point(left) < root.box()[self.name] < _point(right) else None
