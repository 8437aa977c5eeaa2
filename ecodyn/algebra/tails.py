"""The sign of a term in one unknown, all the way to infinity."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb, fmpq

from ecodyn.algebra.reals import ball
from ecodyn.algebra.term import ATOMS, Poly, Term, symbol

Order = tuple[fmpq, fmpq, fmpq]
_BOUNDED: Order = (fmpq(0), fmpq(0), fmpq(0))
_LINEAR: Order = (fmpq(0), fmpq(1), fmpq(0))
_LOGARITHMIC: Order = (fmpq(0), fmpq(0), fmpq(1))


class _Growth(NamedTuple):
    """With order (a, k, m): beyond the start, the value is exp(a x) x^k log(x)^m times a number in `scale`."""

    order: Order
    scale: arb


_UNKNOWN = _Growth(_BOUNDED, arb.nan())


def _shifted(order: Order, other: Order, times: int | fmpq) -> Order:
    return order[0] + times * other[0], order[1] + times * other[1], order[2] + times * other[2]


def tail_sign(each: Term, name: str, start: int) -> int | None:
    """The sign that the term keeps wherever the unknown is at least `start`, which is above 1, if one is shown."""
    scale = _Tail(name, start).growth(each).scale
    return 1 if scale > 0 else -1 if scale < 0 else None


class _Tail:
    def __init__(self, name: str, start: int) -> None:
        self.name, self.start = name, arb(start)

    def _within(self, growth: _Growth, order: Order) -> arb:
        """The scale of a growth, measured against an order that is at least its own."""
        rate, power, logs = ratio = _shifted(growth.order, order, -1)
        if ratio == _BOUNDED:
            return growth.scale
        x, exponent = self.start, self.start * rate
        if not exponent + power + max(logs, 0) / x.log() <= 0:  # the ratio is not yet falling
            return arb.nan()
        return (growth.scale * exponent.exp() * x**power * x.log() ** logs).union(0)

    def _sum(self, parts: list[_Growth]) -> _Growth:
        order = max((part.order for part in parts), default=_BOUNDED)
        return _Growth(order, sum((self._within(part, order) for part in parts), arb(0)))

    def growth(self, each: Term) -> _Growth:
        generators = [self._generator(name) for name in each.names]
        top, bottom = (self._polynomial(poly, generators) for poly in (each.num, each.den))
        return _Growth(_shifted(top.order, bottom.order, -1), top.scale / bottom.scale)

    def _polynomial(self, poly: Poly, generators: list[_Growth]) -> _Growth:
        parts = []
        for exponents, coefficient in poly.terms():
            order, scale = _BOUNDED, arb(coefficient)
            for generator, exponent in zip(generators, exponents, strict=True):
                order = _shifted(order, generator.order, exponent)
                for _ in range(exponent):  # FLINT's power is undefined on a ball around 0
                    scale *= generator.scale
            parts.append(_Growth(order, scale))
        return self._sum(parts)

    def _power(self, base: Term, exponent: fmpq) -> _Growth:
        inner = self.growth(base)
        return _Growth(_shifted(_BOUNDED, inner.order, exponent), (exponent * inner.scale.log()).exp())

    def _generator(self, name: str) -> _Growth:
        if name == self.name:
            return _Growth(_LINEAR, arb(1))
        function, arguments = ATOMS[name].function, ATOMS[name].arguments
        if not ATOMS[name].symbols:
            return _Growth(_BOUNDED, ball(symbol(name)))
        if function in ("sin", "cos"):
            return _Growth(_BOUNDED, arb(0, 1))
        if function == "radical":
            return self._power(arguments[0], fmpq(1, ATOMS[name].data[0]))
        if function == "power" and (exponent := arguments[1].rational):
            return self._power(arguments[0], fmpq(*exponent.as_integer_ratio()))
        if function not in ("exp", "log", "tanh", "atan"):
            return _UNKNOWN
        if function == "exp" and arguments[0].is_polynomial:
            constant, *higher = arguments[0].coefficients(self.name)
            if len(higher) == 1 and not constant.symbols and (slope := higher[0].rational):
                return _Growth((fmpq(*slope.as_integer_ratio()), fmpq(0), fmpq(0)), ball(constant).exp())
        inner = self.growth(arguments[0])
        if function == "log" and not inner.order[2]:
            slopes = ((_LINEAR, inner.order[0]), (_LOGARITHMIC, inner.order[1]))
            return self._sum([_Growth(_BOUNDED, inner.scale.log()), *(_Growth(o, arb(c)) for o, c in slopes if c)])
        if inner.order <= _BOUNDED:
            return _Growth(_BOUNDED, getattr(self._within(inner, _BOUNDED), function)())
        # The argument runs off to one side, and `nearest` holds its least size.
        nearest = inner.scale / self._within(_Growth(_BOUNDED, arb(1)), inner.order).upper()
        if function in ("tanh", "atan") and (nearest > 0 or nearest < 0):
            limit = (arb(1) if function == "tanh" else arb.pi() / 2) * (1 if nearest > 0 else -1)
            return _Growth(_BOUNDED, getattr(nearest, function)().union(limit))
        return _UNKNOWN
