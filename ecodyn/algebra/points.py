"""A real algebraic point, held as one root and the steps that lead from it to each coordinate."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from ecodyn.algebra.descartes import RealRoot, isolate_roots
from ecodyn.algebra.functions import algebraic, evaluate_at
from ecodyn.algebra.groebner import Shape
from ecodyn.algebra.integer_polynomials import Budget, Poly, evaluate, variables
from ecodyn.algebra.term import Term, fraction, ring, term


class Step(NamedTuple):
    """Variable `index` is top/bottom, in the variables that were eliminated after it."""

    variable: int
    top: Poly
    bottom: Poly


class NumberField:
    """The rationals with a root t of an irreducible polynomial, and a point with coordinates in that field.

    Coordinates are worked out only on demand: written in powers of t they are long, and balls settle most questions.
    """

    def __init__(self, shape: Shape, steps: Sequence[Step]) -> None:
        self.shape, self.modulus, self.degree = shape, fmpq_poly(shape.roots), shape.roots.degree()
        self.steps = {step.variable: step for step in steps}
        self._exact: dict[int, Any] = {}

    @cached_property
    def _scale(self) -> fmpq_poly:
        return self._inverse(self.shape.bottom % self.modulus)

    def _inverse(self, value: fmpq_poly) -> fmpq_poly:
        return value.xgcd(self.modulus)[1]

    def coordinate(self, index: int) -> Any:
        if index in self._exact:
            return self._exact[index]
        if index in self.shape.tops:
            value = self.shape.tops[index] * self._scale % self.modulus
            self._exact[index] = value[0] if self.degree == 1 else value
        else:
            top, bottom = (self.value(poly) for poly in self.steps[index][1:])
            self._exact[index] = top / bottom if self.degree == 1 else top * self._inverse(bottom) % self.modulus
        return self._exact[index]

    def value(self, poly: Poly) -> Any:
        """A rational in the field of degree 1, else a polynomial in t."""
        values: Any = {index: self.coordinate(index) for index in variables(poly)}
        if self.degree == 1:
            return evaluate(poly, values, fmpq(0))
        return evaluate(poly, values, fmpq_poly(), self.modulus)

    def real_points(self, budget: Budget) -> list[Point]:
        if self.degree == 1:
            return [Point(self, 0, None)]
        return [Point(self, index, root) for index, root in enumerate(isolate_roots(self.shape.roots, budget))]


def _at(poly: fmpq_poly, value: arb) -> arb:
    return arb_poly(poly.numer())(value) / poly.denom()


class Point:
    """The point of a number field at one of its real roots."""

    def __init__(self, field: NumberField, index: int, isolated: RealRoot | None) -> None:
        self.field, self.index, self.isolated = field, index, isolated
        self._balls: dict[tuple[int, int], arb] = {}

    def ball(self, index: int) -> arb:
        """An enclosure of one coordinate at the working precision."""
        key, field = (index, ctx.prec), self.field
        if key not in self._balls:
            if self.isolated is None:
                self._balls[key] = arb(field.coordinate(index))
            elif index in field.shape.tops:
                root = self.isolated.ball()
                self._balls[key] = _at(field.shape.tops[index], root) / _at(field.shape.bottom, root)
            else:
                self._balls[key] = self._enclose(field.steps[index].top) / self._enclose(field.steps[index].bottom)
        return self._balls[key]

    def _enclose(self, poly: Poly) -> arb:
        values: Any = {index: self.ball(index) for index in variables(poly)}
        return evaluate(poly, values, arb(0))

    def sign(self, poly: Poly) -> int:
        if self.field.degree == 1:
            value = self.field.value(poly)
            return (value > 0) - (value < 0)
        precision, exact_at = 64, 256 if self.field.degree < 30 else 4096
        while True:
            with ctx.workprec(precision):
                value = self._enclose(poly)
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
            if precision == exact_at and self.field.value(poly).is_zero():
                return 0
            precision *= 4

    @cached_property
    def root(self) -> Term:
        return algebraic(tuple(map(int, self.field.shape.roots.coeffs())), self.index)

    def exact(self, index: int) -> Term:
        """One coordinate: a rational, or a polynomial in the one atom of this point."""
        value = fmpq_poly(self.field.coordinate(index))
        if value.degree() < 1:
            return term(fraction(value[0]))
        if self.root.is_generator:
            return Term(self.root.names, ring(1).from_dict({(k,): c for k, c in enumerate(value.coeffs())}))
        return evaluate_at(value, self.root)
