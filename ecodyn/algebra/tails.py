"""The sign of a term in one unknown, all the way to infinity."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq

from ecodyn.algebra.reals import ball
from ecodyn.algebra.term import ATOMS, Poly, Term, symbol

Order = tuple[Fraction, int]
_BOUNDED: Order = (Fraction(0), 0)


class _Growth(NamedTuple):
    """With order (a, k): for every x beyond the start, the value is exp(a x) x^k times a number in `scale`."""

    order: Order
    scale: arb


_UNKNOWN = _Growth(_BOUNDED, arb.nan())


def tail_sign(each: Term, name: str, start: int) -> int | None:
    """The sign that the term keeps wherever the unknown is at least `start`, a positive number, if one is shown."""
    scale = _Tail(name, start).growth(each).scale
    return 1 if scale > 0 else -1 if scale < 0 else None


class _Tail:
    def __init__(self, name: str, start: int) -> None:
        self.name, self.start = name, arb(start)

    def _at_start(self, order: Order) -> arb:
        return (fmpq(*order[0].as_integer_ratio()) * self.start).exp() * self.start ** order[1]

    def _within(self, growth: _Growth, order: Order) -> arb:
        """The scale of a growth, measured against an order that is at least its own."""
        rate, power = growth.order[0] - order[0], growth.order[1] - order[1]
        if (rate, power) == _BOUNDED:
            return growth.scale
        if not self.start * fmpq(*rate.as_integer_ratio()) + power <= 0:  # the ratio is not yet falling
            return arb.nan()
        return (growth.scale * self._at_start((rate, power))).union(0)

    def growth(self, each: Term) -> _Growth:
        generators = [self._generator(name) for name in each.names]
        top, bottom = (self._polynomial(poly, generators) for poly in (each.num, each.den))
        return _Growth((top.order[0] - bottom.order[0], top.order[1] - bottom.order[1]), top.scale / bottom.scale)

    def _polynomial(self, poly: Poly, generators: list[_Growth]) -> _Growth:
        parts = []
        for exponents, coefficient in poly.terms():
            (rate, power), scale = _BOUNDED, arb(coefficient)
            for generator, exponent in zip(generators, exponents, strict=True):
                for _ in range(exponent):
                    rate, power, scale = rate + generator.order[0], power + generator.order[1], scale * generator.scale
            parts.append(_Growth((rate, power), scale))
        order = max((part.order for part in parts), default=_BOUNDED)
        return _Growth(order, sum((self._within(part, order) for part in parts), arb(0)))

    def _generator(self, name: str) -> _Growth:
        if name == self.name:
            return _Growth((Fraction(0), 1), arb(1))
        function, arguments = ATOMS[name].function, ATOMS[name].arguments
        if not ATOMS[name].symbols:
            return _Growth(_BOUNDED, ball(symbol(name)))
        if function in ("sin", "cos"):
            return _Growth(_BOUNDED, arb(0, 1))
        if function not in ("exp", "log", "tanh", "atan"):
            return _UNKNOWN
        if function == "exp" and arguments[0].is_polynomial:
            constant, *higher = arguments[0].coefficients(self.name)
            if len(higher) == 1 and not constant.symbols and (slope := higher[0].rational):
                return _Growth((slope, 0), ball(constant).exp())
        inner = self.growth(arguments[0])
        if inner.order <= _BOUNDED:
            return _Growth(_BOUNDED, getattr(self._within(inner, _BOUNDED), function)())
        # The argument runs off to one side, and `nearest` holds its least size.
        nearest = inner.scale / self._within(_Growth(_BOUNDED, arb(1)), inner.order).upper()
        if function in ("tanh", "atan") and (nearest > 0 or nearest < 0):
            limit = (arb(1) if function == "tanh" else arb.pi() / 2) * (1 if nearest > 0 else -1)
            return _Growth(_BOUNDED, getattr(nearest, function)().union(limit))
        return _UNKNOWN
