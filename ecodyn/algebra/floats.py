"""Terms and formulas in floating point, over many samples at once. For searching only."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecodyn.algebra.formula import NEG, POS, ZER, All, Formula, Literal
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ATOMS, Term, symbol

Floats = NDArray[np.float64]
# A polynomial this small beside its own terms may be zero.
NOISE = 1e-11
_LOG_ZERO = -1e5
_FUNCTIONS = {"abs": np.abs, "min": np.minimum, "max": np.maximum, "power": np.power, "atan": np.arctan}


@lru_cache(maxsize=1 << 11)
def _arrays(each: Term, numerator: bool) -> tuple[Floats, Floats, Floats]:
    poly = each.num if numerator else each.den
    exponents = np.array(poly.monoms(), dtype=float).reshape(len(poly), len(each.names))
    coefficients = poly.coeffs()
    sizes = np.array([_log(abs(c.p)) - _log(c.q) for c in coefficients])
    return exponents, sizes, np.array([1.0 if c > 0 else -1.0 for c in coefficients])


def _log(number: int) -> float:
    excess = max(0, number.bit_length() - 500)
    return float(np.log(float(number >> excess)) + excess * np.log(2))


class Samples:
    """Values of the symbols at `count` points. What is undefined comes out as NaN."""

    def __init__(self, values: Mapping[str, Floats], count: int) -> None:
        self.values, self.count = dict(values), count
        self._logs: dict[str, Floats] = {}
        self._flips: dict[str, Floats] = {}  # the signs of each generator that is negative somewhere
        self._relative: dict[Term, Floats] = {}

    def _generator(self, name: str) -> Floats:
        if name not in self.values:
            atom = ATOMS[name]
            x = [self.value(argument) for argument in atom.arguments] if atom.symbols else []
            if not atom.symbols:
                self.values[name] = np.full(self.count, approximate(symbol(name)))
            elif atom.function == "let":
                self.values[name] = x[0]
            elif atom.function == "radical":
                self.values[name] = x[0] ** (1 / atom.data[0])
            elif atom.function == "where":
                self.values[name] = np.where(x[0] >= 0, x[1], x[2])
            else:
                self.values[name] = (_FUNCTIONS.get(atom.function) or getattr(np, atom.function))(*x)
        return self.values[name]

    def _sums(self, each: Term, numerator: bool) -> tuple[Floats, Floats, Floats]:
        """The sum of the terms and of their sizes, both divided by exp of the third result."""
        exponents, sizes, signs = _arrays(each, numerator)
        for name in each.names:
            if name not in self._logs:
                values = self._generator(name)
                self._logs[name] = np.maximum(np.log(np.abs(values)), _LOG_ZERO)
                if (negative := values < 0).any():
                    self._flips[name] = np.where(negative, -1.0, 1.0)
        parts = exponents @ np.array([self._logs[name] for name in each.names]).reshape(-1, self.count)
        parts += sizes[:, None]
        scale = np.maximum(parts.max(axis=0), _LOG_ZERO / 2)
        parts -= scale
        np.exp(parts, out=parts)
        size = parts.sum(axis=0)
        for column, name in enumerate(each.names):
            if name in self._flips:
                parts[exponents[:, column] % 2 == 1] *= self._flips[name]
        return signs @ parts, size, scale

    def value(self, each: Term) -> Floats:
        if not each:
            return np.zeros(self.count)
        with np.errstate(all="ignore"):
            top, size, scale = self._sums(each, True)
            top = np.where(np.abs(top) < 1e-14 * size, 0.0, top)
            if each.is_polynomial:
                return top * np.exp(scale)
            bottom, size, lower = self._sums(each, False)
            return np.where(np.abs(bottom) < 1e-14 * size, np.nan, top / bottom * np.exp(scale - lower))

    def relative(self, each: Term) -> Floats:
        """A polynomial's value over the sum of its terms' sizes: its sign, and how far it is from changing."""
        if each.is_generator and not each.atoms:
            return np.sign(self.values[each.names[0]])
        if each not in self._relative:
            atom = ATOMS.get(each.names[0]) if each.is_generator else None
            with np.errstate(all="ignore"):
                if atom and atom.function == "let":
                    inner = atom.arguments[0]
                    found = self.relative(inner.numerator) * np.sign(self.relative(inner.denominator))
                else:
                    top, size, _ = self._sums(each, True)
                    found = np.where(size == 0, 0.0, top / size)
            self._relative[each] = found
        return self._relative[each]

    def margin(self, formula: Formula) -> Floats:
        """Positive where the formula seems to hold; lower the farther a point is from that."""
        if isinstance(formula, Literal):
            value = self.relative(formula.factors[0])
            for other in map(self.relative, formula.factors[1:]):
                value = np.sign(value * np.sign(other)) * np.minimum(np.abs(value), np.abs(other))
            sides = formula.signs & (NEG | POS)
            best = value if sides == POS else -value if sides == NEG else np.abs(value) if sides else -np.abs(value)
            best = best + (NOISE if formula.signs & ZER else -NOISE)
            best[np.isnan(best)] = -1.0
            return best
        if isinstance(formula, All):
            margins = np.array([np.ones(self.count), *(self.margin(part) for part in formula.parts)])
            shortfall = np.minimum(margins, 0).sum(axis=0)
            return np.where(shortfall < 0, shortfall, margins.min(axis=0))
        return np.max([np.full(self.count, -1e3), *(self.margin(part) for part in formula.disjuncts)], axis=0)
