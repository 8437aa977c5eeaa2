"""The real roots of an irreducible polynomial, by Descartes's rule of signs.

At a high degree this is far quicker than finding every complex root.
"""

from __future__ import annotations

from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpz_poly

from ecodyn.algebra.integer_polynomials import Budget

_SHIFT = fmpz_poly([1, 1])


class RealRoot:
    """The one root between two rationals, which close in on demand."""

    def __init__(self, poly: fmpz_poly, low: fmpq, high: fmpq) -> None:
        self.poly, self.low, self.high = poly, low, high
        self._gain = 4  # the bits that the next secant step hopes for

    def _value(self, x: fmpq, bits: int) -> arb:
        # No rational is a root, so some precision gives these bits.
        precision = 128 + bits + x.height_bits()
        while True:
            with ctx.workprec(precision):
                value = arb_poly(self.poly)(arb(x))
            if value.rel_accuracy_bits() > bits:
                return value
            precision *= 2

    def ball(self) -> arb:
        """An enclosure at the working precision, by Abbott's quadratic refinement."""
        while (self.high - self.low) * 2**ctx.prec > min(abs(self.low), abs(self.high)):
            gain = min(self._gain, ctx.prec)
            below, above = (self._value(end, gain + 4) for end in (self.low, self.high))
            with ctx.workprec(gain + 16):
                cell = min((below / (below - above) * 2**gain).mid().floor().unique_fmpz(), 2**gain - 1)
            width = (self.high - self.low) / 2**gain
            for cut in (self.low + cell * width, self.low + (cell + 1) * width):
                if self.low < cut < self.high:
                    same = (self._value(cut, 2) > 0) == (below > 0)
                    self.low, self.high = (cut, self.high) if same else (self.low, cut)
            self._gain = 2 * gain if self.high - self.low == width else max(gain // 2, 1)
        return arb(self.low).union(arb(self.high))


def isolate_roots(poly: fmpz_poly, budget: Budget) -> list[RealRoot]:
    """In increasing order. The degree is at least 2."""
    budget.spend(poly.degree() ** 3 // 8)  # for the refinement to come
    mirrored = fmpz_poly([-c if k % 2 else c for k, c in enumerate(poly.coeffs())])
    spans = [(-high, -low) for low, high in _positive_roots(mirrored, budget)] + _positive_roots(poly, budget)
    return [RealRoot(poly, low, high) for low, high in sorted(spans)]


def _variations(poly: fmpz_poly) -> int:
    return sum(a != b for a, b in pairwise(c > 0 for c in poly.coeffs() if c))


def _positive_roots(poly: fmpz_poly, budget: Budget) -> list[tuple[fmpq, fmpq]]:
    *lower, lead = coefficients = poly.coeffs()
    degree = len(lower)
    # Fujiwara: every root is smaller than 2^reach.
    reach = 2 + max(0, *((c.bit_length() - lead.bit_length() + 1) // (degree - k) for k, c in enumerate(lower)))
    # Each entry has the polynomial whose roots in (0, 1) are those of `poly` in (low, low + width).
    pending = [(fmpz_poly([c << (reach * k) for k, c in enumerate(coefficients)]), fmpq(0), fmpq(2**reach))]
    found = []
    while pending:
        part, low, width = pending.pop()
        budget.spend(50 * degree + degree**2 * (1 + part.height_bits() // 64) // 40)
        coefficients = part.coeffs()
        count = _variations(part) and _variations(fmpz_poly(coefficients[::-1])(_SHIFT))
        if count == 1:
            found.append((low, low + width))
        elif count:
            half = fmpz_poly([c << (degree - k) for k, c in enumerate(coefficients)])
            half //= half.content()
            pending += [(half, low, width / 2), (half(_SHIFT), low + width / 2, width / 2)]
    return found
