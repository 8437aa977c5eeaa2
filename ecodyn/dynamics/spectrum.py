"""Where the roots of a monic polynomial lie, as formulas in its coefficients (a1, …, an).

Each question has two answers, a sufficient and a necessary condition. They agree up to degree four, and when the
coefficients are numbers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.inertia import Inertia, inertia
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term
from ecodyn.dynamics.linear import folded, hurwitz_minor


class Bracket(NamedTuple):
    sufficient: Formula
    necessary: Formula

    def proving(self, holds: bool) -> Formula:
        """A condition under which the property holds, or fails."""
        return self.sufficient if holds else ~self.necessary


def _exact(formula: Formula | bool) -> Bracket:
    formula = formula if isinstance(formula, Formula) else TRUE if formula else FALSE
    return Bracket(formula, formula)


def each_of(brackets: Iterable[Bracket]) -> Bracket:
    found = list(brackets)
    return Bracket(all_of(b.sufficient for b in found), all_of(b.necessary for b in found))


def one_of(brackets: Iterable[Bracket]) -> Bracket:
    found = list(brackets)
    return Bracket(any_of(b.sufficient for b in found), any_of(b.necessary for b in found))


@lru_cache(maxsize=256)
def _counted(a: Vector) -> Inertia | None:
    return None if any(each.symbols for each in a) else inertia(a)


@lru_cache(maxsize=1024)
def minor(a: Vector, order: int) -> Term:
    """A Hurwitz minor, with long coefficients left unexpanded."""
    return hurwitz_minor(folded(a), order)


@lru_cache(maxsize=256)
def hurwitz(a: Vector, minors: bool = False) -> Formula:
    """All roots have negative real part. Liénard–Chipart's form, or with `minors` Hurwitz's own."""
    if (counts := _counted(a)) is not None:
        return _exact(counts.left == len(a)).sufficient
    if minors:
        return positive(*(minor(a, k) for k in range(1, len(a))), *folded(a[-1:]))
    return positive(*folded(a), *(minor(a, k) for k in range(len(a) - 1, 1, -2)))


def right(a: Vector) -> Bracket:
    """Some root has positive real part. If none has, the polynomial is a limit of stable ones, so no coefficient and no
    Hurwitz minor is negative.
    """
    if (counts := _counted(a)) is not None:
        return _exact(counts.right > 0)
    negative = ~nonnegative(*folded(a), *(minor(a, k) for k in range(len(a) - 1, 1, -2)))
    if len(a) == 4:
        return _exact(negative | vanish(a[0], a[2]) & positive(4 * a[3] - folded(a)[1] ** 2))
    return _exact(negative) if len(a) < 4 else Bracket(negative, ~hurwitz(a))


def left(a: Vector) -> Bracket:
    return right(tuple(each * (-1) ** k for k, each in enumerate(a, start=1)))


def hyperbolic(a: Vector) -> Bracket:
    """No root has zero real part. By Orlando's formula the last minor but one vanishes when two roots add up to 0."""
    if (counts := _counted(a)) is not None:
        return _exact(counts.zero + counts.imaginary == 0)
    b = folded(a)
    opposite = vanish(minor(a, len(a) - 1)) if len(a) > 1 else FALSE
    if len(a) > 4:
        return Bracket(nonzero(b[-1]) & ~opposite, nonzero(b[-1]) & ~simple_pair(a).sufficient)
    if len(a) == 4:
        even = vanish(b[0], b[2]) & (positive(-b[3]) | positive(b[1]) & nonnegative(b[1] ** 2 - 4 * b[3]))
        return _exact(nonzero(b[3]) & ~(opposite & positive(b[0] * b[2])) & ~even)
    return _exact(nonzero(b[-1]) & ~(opposite & positive(*b[1:2])))


def simple_pair(a: Vector) -> Bracket:
    """One simple pair of roots is purely imaginary, and no other root has zero real part."""
    if (counts := _counted(a)) is not None:
        return _exact(counts.zero == 0 and counts.imaginary == 2)
    if len(a) == 1:
        return _exact(False)
    b = folded(a)
    necessary = vanish(minor(a, len(a) - 1)) & nonzero(b[-1])
    if len(a) > 4:
        return Bracket(necessary & positive(b[-1], *(minor(a, k) for k in range(1, len(a) - 1))), necessary)
    if len(a) == 4:
        return _exact(necessary & positive(b[0] * b[2]) | vanish(b[0], b[2]) & positive(-b[3]))
    return _exact(necessary & positive(b[1]))


def saddle(factors: Sequence[Vector]) -> Bracket:
    return each_of([*map(hyperbolic, factors), one_of(map(right, factors)), one_of(map(left, factors))])


def hopf(factors: Sequence[Vector]) -> Bracket:
    return one_of(
        each_of([simple_pair(own), *(hyperbolic(other) for j, other in enumerate(factors) if j != i)])
        for i, own in enumerate(factors)
    )
