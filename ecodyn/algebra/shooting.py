"""Chains of equations, in which one unknown determines the next: solved in balls, without expanding anything.

Elimination would give one polynomial whose degree is exponential in the length. Here the first unknown is bisected
instead, and each interval is carried along the chain until some unknown is negative or the last equation is decided.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, ctx

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.krawczyk import Root, SquareSystem
from ecodyn.algebra.reals import ball
from ecodyn.algebra.sign_cases import evident_sign
from ecodyn.algebra.tails import tail_sign
from ecodyn.algebra.term import Term

# Up to this bound on its degree, elimination is quick and gives exact coordinates.
_SHORT = 250
_INTERVALS = 20_000


class _Link(NamedTuple):
    name: str
    value: Term
    slopes: dict[str, Term]


def _link(name: str, value: Term) -> _Link:
    return _Link(name, value, {other: value.partial(other) for other in value.names})


def shoot(equations: Sequence[Term], unknowns: Sequence[str], budget: Budget) -> list[Root] | None:
    """All positive solutions of polynomial equations. None unless they form a long chain and all are simple."""
    if len(equations) != len(unknowns) or any(each.atoms for each in equations):
        return None
    for first in unknowns:
        if (links := _chain(equations, first, set(unknowns))) and (reach := _reach(links, first)):
            with ctx.workprec(192):
                return _bisect(SquareSystem(equations, unknowns), links, first, reach, budget)
    return None


def _chain(equations: Sequence[Term], first: str, unknowns: set[str]) -> list[_Link] | None:
    """Each further unknown in terms of earlier ones, with a denominator that cannot vanish; then the last equation."""
    degrees, pending, links = {first: 1}, list(equations), []
    while len(pending) > 1:
        for equation in pending:
            name, *others = [name for name in equation.names if name not in degrees] or [""]
            if not others and equation.degree(name) == 1 and evident_sign(equation.partial(name), unknowns):
                break
        else:
            return None
        pending.remove(equation)
        constant, slope = equation.coefficients(name)
        degrees[name] = sum(equation.degree(other) * degree for other, degree in degrees.items())
        links.append(_link(name, -constant / slope))
    long = sum(pending[0].degree(name) * degree for name, degree in degrees.items()) > _SHORT
    return [*links, _link("", pending[0])] if long else None


def _reach(links: list[_Link], first: str) -> int | None:
    """A bound on the first unknown, beyond which one of the next few is negative."""
    values: dict[str, Term] = {}
    for name, value, _ in links[:-1][:3]:
        values[name] = Substitution(values)(value)
        for start in (3**k for k in range(25)):
            if tail_sign(values[name], first, start) == -1:
                return start
    return None


class _Shot(NamedTuple):
    middle: dict[str, arb]  # the unknowns at the middle of the interval, and the last equation under ""
    slope: arb  # of the last equation over the interval


def _carry(links: list[_Link], first: str, span: arb) -> _Shot | None:
    """None if the interval holds no solution. Mean-value forms keep the balls from swelling along the chain."""
    box, middle, rates = {first: span}, {first: span.mid()}, {first: arb(1)}
    for name, value, slopes in links:
        middle[name] = ball(value, middle)
        rates[name] = sum((ball(slope, box) * rates[other] for other, slope in slopes.items()), arb(0))
        direct, centred = ball(value, box), middle[name] + rates[name] * (span - span.mid())
        if any(each <= 0 if name else each != 0 for each in (direct, centred)):
            return None
        box[name] = centred if centred.rad() < direct.rad() else direct
    return _Shot(middle, rates[""])


def _bisect(system: SquareSystem, links: list[_Link], first: str, reach: int, budget: Budget) -> list[Root] | None:
    def residual(x: arb) -> arb:
        point = {first: x}
        for name, value, _ in links:
            point[name] = ball(value, point)
        return point[""]

    pending, roots = [(arb(0), arb(reach))], list[Root]()
    for _ in range(_INTERVALS):
        if not pending:
            return roots
        budget.spend(2000 * len(links))
        left, right = pending.pop()
        if (shot := _carry(links, first, left.union(right))) is None:
            continue
        if shot.slope != 0:
            # The last equation is monotone here, so a root that is certified inside is the only one.
            ends = residual(left) * residual(right)
            if ends > 0:
                continue
            root = system.certify([float(shot.middle[name]) for name in system.unknowns]) if ends < 0 else None
            if root and left < root.box()[first] < right and all(x > 0 for x in root.box().values()):
                roots.append(root)
                continue
        cut = (left + (right - left) * 509 / 1024).mid()
        if not (right - left) * 2**100 > reach:
            return None
        pending += [(cut, right), (left, cut)]
    return None
