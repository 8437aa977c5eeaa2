"""Terms: rational functions over the rationals, in named symbols and atoms.

An atom is an application such as `exp(x)`. To the arithmetic it is one more generator, named by its own text.
`functions` builds atoms, and `calculus` substitutes into them and differentiates them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import compress
from math import lcm
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

Names = tuple[str, ...]
Poly = Any  # flint.fmpq_mpoly


class Undefined(ArithmeticError):
    """A zero denominator, the root of a negative number, or the like."""


@dataclass(frozen=True)
class Atom:
    function: str
    arguments: tuple[Term, ...]
    data: tuple[int, ...]  # the order of a radical; the index and the coefficients of an algebraic number
    symbols: frozenset[str]


ATOMS: dict[str, Atom] = {}
# Terms are kept reduced modulo these, so that arithmetic with algebraic numbers does not swell.
MINIMAL_POLYNOMIALS: dict[str, fmpq_poly] = {}


@cache
def ring(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("v", size), "lex")


@lru_cache(maxsize=1 << 14)
def _positions(names: Names, target: Names) -> dict[int, int]:
    index = {name: i for i, name in enumerate(target)}
    return {i: index[name] for i, name in enumerate(names) if name in index}


@cache
def _one(size: int) -> Poly:
    return ring(size).constant(1)


def _project(poly: Poly, names: Names, target: Names) -> Poly:
    if names == target:
        return poly
    if poly.is_constant():
        return ring(len(target)).constant(poly.leading_coefficient() if poly else 0)
    if len(names) == len(target):  # FLINT ignores a mapping into the polynomial's own ring
        return poly.compose(*(ring(len(target)).gen(target.index(name)) for name in names))
    return poly.project_to_context(ring(len(target)), _positions(names, target))


@lru_cache(maxsize=1 << 14)
def _union(first: Names, second: Names) -> Names:
    return tuple(sorted({*first, *second}))


def _in_generator(poly: fmpq_poly, generator: Poly) -> Poly:
    result = 0 * generator
    for coefficient in reversed(poly.coeffs()):
        result = result * generator + coefficient
    return result


def _dense(poly: Poly, index: int) -> fmpq_poly:
    coefficients = [0] * (int(poly.degrees()[index]) + 1)
    for exponents, coefficient in poly.terms():
        coefficients[int(exponents[index])] = coefficient
    return fmpq_poly(coefficients)


def _reduce(names: Names, num: Poly, den: Poly) -> tuple[Poly, Poly]:
    for index, name in enumerate(names):
        if (minimal := MINIMAL_POLYNOMIALS.get(name)) is None:
            continue
        generator = ring(len(names)).gen(index)
        relation = _in_generator(minimal, generator)
        den %= relation
        if den.degrees()[index] > 0 and sum(degree > 0 for degree in den.degrees()) == 1:
            common, inverse, _ = _dense(den, index).xgcd(minimal)
            if common == 1:
                num, den = num * _in_generator(inverse, generator), generator**0
        num %= relation
    return num, den


class Term:
    """A quotient of polynomials in lowest terms, over exactly the generators that it uses. Immutable."""

    __slots__ = (
        "_degrees",
        "_hash",
        "_order",
        "_symbols",
        "atoms",
        "den",
        "is_generator",
        "is_polynomial",
        "names",
        "num",
        "size",
    )

    def __init__(self, names: Names, num: Poly, den: Poly | None = None) -> None:
        """`num` and `den` are polynomials of `ring(len(names))`, and `names` is sorted."""
        den = _one(len(names)) if den is None else den
        if not MINIMAL_POLYNOMIALS.keys().isdisjoint(names):
            num, den = _reduce(names, num, den)
        if not (whole := den.is_one()):
            if den.is_zero():
                raise Undefined("division by zero")
            common = num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
            whole = den.is_one()
        degrees = num.degrees() if whole else map(max, num.degrees(), den.degrees())
        used = tuple(compress(names, degrees)) if num else ()
        self.names: Names = used
        self.num: Poly = _project(num, names, used)
        self.den: Poly = _one(len(used)) if whole else _project(den, names, used)
        self.is_polynomial: bool = whole
        self.size: int = len(num) + len(den) - 1
        self.is_generator: bool = whole and len(used) == 1 == self.size and self.num == ring(1).gen(0)
        # The generators that are atoms, whose names alone end in a bracket. Atoms inside those are not listed.
        self.atoms: Names = tuple([name for name in used if name[-1] == ")"])
        self._order: tuple[Any, ...] | None = None
        self._degrees: dict[str, int] | None = None
        self._hash: int | None = None
        self._symbols: frozenset[str] | None = None

    def lifted(self, names: Names) -> tuple[Poly, Poly]:
        """Numerator and denominator over a sorted superset of the generators."""
        den = _one(len(names)) if self.is_polynomial else _project(self.den, self.names, names)
        return _project(self.num, self.names, names), den

    def _with(self, other: Operand) -> tuple[Names, Poly, Poly, Poly, Poly]:
        other = term(other)
        names = _union(self.names, other.names)
        return (names, *self.lifted(names), *other.lifted(names))

    def __add__(self, other: Operand) -> Term:
        if not self or not other:
            return self or term(other)
        names, a, b, c, d = self._with(other)
        if b == d:
            return Term(names, a + c, b)
        common = b.gcd(d)
        return Term(names, a * (d / common) + c * (b / common), b * (d / common))

    def __mul__(self, other: Operand) -> Term:
        if self is ONE or other is ONE:
            return term(other) if self is ONE else self
        names, a, b, c, d = self._with(other)
        return Term(names, a * c, b * d)

    def __truediv__(self, other: Operand) -> Term:
        names, a, b, c, d = self._with(other)
        return Term(names, a * d, b * c)

    def __neg__(self) -> Term:
        # Nothing else about the term changes, so it need not be brought to lowest terms again.
        other = object.__new__(Term)
        other.names, other.num, other.den, other.size = self.names, -self.num, self.den, self.size
        other.is_polynomial, other.atoms, other._symbols = self.is_polynomial, self.atoms, self._symbols
        other.is_generator = self.is_polynomial and len(self.names) == 1 == self.size and other.num == ring(1).gen(0)
        other._order = other._degrees = other._hash = None
        return other

    def __sub__(self, other: Operand) -> Term:
        return self + -term(other)

    def __rsub__(self, other: Operand) -> Term:
        return -self + other

    def __rtruediv__(self, other: Operand) -> Term:
        return term(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Term:
        top, bottom = (self.num, self.den) if exponent >= 0 else (self.den, self.num)
        return Term(self.names, top ** abs(exponent), bottom ** abs(exponent))

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if type(other) is Term and (self.size != other.size or self.names != other.names):
            return False
        if type(other) is not Term and isinstance(other, int | Fraction):
            other = term(other)
        return isinstance(other, Term) and self.names == other.names and self.num == other.num and self.den == other.den

    def __hash__(self) -> int:
        if self._hash is None:
            lead = self.num.leading_coefficient() if self else fmpq(0)
            self._hash = hash((self.names, len(self.num), len(self.den), self.num.degrees(), lead.p, lead.q))
        return self._hash

    def __bool__(self) -> bool:
        """False for the term that is identically zero, and for no other."""
        return not self.num.is_zero()

    def __reduce__(self) -> tuple[Any, ...]:
        def plain(poly: Poly) -> dict[tuple[int, ...], str]:
            return {tuple(map(int, exponents)): str(coefficient) for exponents, coefficient in poly.terms()}

        atoms = {name: (ATOMS[name], _minimal_text(name)) for name in self.atoms}

        return _restore, (self.names, plain(self.num), plain(self.den), atoms)

    def __str__(self) -> str:
        """The term, expanded, in the syntax of model files."""
        if self.is_polynomial:
            return _polynomial_text(self.names, self.num)
        scale = lcm(self.numerator.content.denominator, self.denominator.content.denominator)
        top, bottom = (_polynomial_text(self.names, poly * scale) for poly in (self.num, self.den))
        simple = len(self.den) == 1 and scale == 1 and len(self.denominator.names) == 1
        return f"{top if len(self.num) == 1 else f'({top})'}/{bottom if simple else f'({bottom})'}"

    __repr__ = __str__

    @property
    def numerator(self) -> Term:
        return self if self.is_polynomial else Term(self.names, self.num)

    @property
    def denominator(self) -> Term:
        return ONE if self.is_polynomial else Term(self.names, self.den)

    @property
    def rational(self) -> Fraction | None:
        """The value, if the term is a rational number."""
        if self.names:
            return None
        return fraction(self.num.leading_coefficient()) if self else Fraction(0)

    @property
    def content(self) -> Fraction:
        """The positive rational that leaves the numerator with coprime integer coefficients."""
        common = fmpq(0)
        for coefficient in self.num.coeffs():
            common = common.gcd(coefficient)
        return fraction(common) or Fraction(1)

    @property
    def symbols(self) -> frozenset[str]:
        """The free symbols, those inside atoms too. A term with none is closed: it is a real number."""
        if self._symbols is None:
            self._symbols = frozenset().union(*(ATOMS[n].symbols if n in ATOMS else (n,) for n in self.names))
        return self._symbols

    def degree(self, name: str) -> int:
        """The numerator's degree in a generator."""
        if self._degrees is None:
            self._degrees = dict(zip(self.names, map(int, self.num.degrees()), strict=True))
        return self._degrees.get(name, 0)

    def coefficients(self, name: str) -> list[Term]:
        """The coefficients of the powers of a generator, lowest first. The denominator must be free of it."""
        if name not in self.names:
            return [self]
        return list((_coefficients if self.size < 300 else _coefficients.__wrapped__)(self, name))

    def monomials(self) -> Iterator[tuple[Fraction, dict[str, int]]]:
        """The numerator's terms."""
        for exponents, coefficient in self.num.terms():
            yield fraction(coefficient), {name: int(e) for name, e in zip(self.names, exponents, strict=True) if e}

    def collect(self, names: Sequence[str]) -> dict[tuple[int, ...], Term]:
        """The coefficient of each monomial in these generators. The denominator must be free of them."""
        parts: dict[tuple[int, ...], Term] = {(): self}
        for name in names:
            parts = {(*e, k): c for e, part in parts.items() for k, c in enumerate(part.coefficients(name)) if c}
        return parts

    def univariate(self) -> fmpq_poly:
        """The numerator of a term with one generator."""
        return _dense(self.num, 0)

    def partial(self, name: str) -> Term:
        """The derivative in one generator, with all the others (atoms too) held fixed."""
        if name not in self.names:
            return ZERO
        index = self.names.index(name)
        top, bottom = self.num.derivative(index), self.den.derivative(index)
        if bottom.is_zero():
            return Term(self.names, top, self.den)
        return Term(self.names, top * self.den - self.num * bottom, self.den**2)

    def replace(self, values: Mapping[str, Term]) -> Term:
        """Replace generators, all at once. This does not look inside atoms: see `calculus.substitute`."""
        values = {name: values[name] for name in self.names if name in values}
        if not values:
            return self
        if len(values) == 1 and (only := next(iter(values.items())))[1].names:
            return (_put if self.size < 300 else _put.__wrapped__)(self, *only)
        numbers = {
            self.names.index(n): v.num.leading_coefficient() if v else 0 for n, v in values.items() if not v.names
        }
        num, den = (self.num.subs(numbers), self.den.subs(numbers)) if numbers else (self.num, self.den)
        if len(numbers) == len(values):
            return Term(self.names, num, den)
        # Each replaced generator first moves to a spare one, since the values may use it.
        moved = {name: f"\0{name}" for name, value in values.items() if value.names}
        own = tuple(moved.get(name, name) for name in self.names)
        names = tuple(sorted({*own, *(name for value in values.values() for name in value.names)}))
        num, den = _project(num, own, names), _project(den, own, names)
        for name, spare in moved.items():
            # Reduced at each step, or the degree in an algebraic number would grow with every symbol.
            num, den = _reduce(names, *_composed(num, den, names.index(spare), *values[name].lifted(names)))
        return Term(names, num, den)


@lru_cache(maxsize=1 << 12)
def _put(each: Term, name: str, value: Term) -> Term:
    names = _union(each.names, value.names)
    return Term(names, *_composed(*each.lifted(names), names.index(name), *value.lifted(names)))


def _composed(num: Poly, den: Poly, index: int, top: Poly, bottom: Poly) -> tuple[Poly, Poly]:
    """The quotient num/den with top/bottom for one generator."""
    (num, high), (den, low) = _horner(num, index, top, bottom), _horner(den, index, top, bottom)
    return (num, den * bottom ** (high - low)) if high >= low else (num * bottom ** (low - high), den)


@lru_cache(maxsize=1 << 12)
def _coefficients(each: Term, name: str) -> tuple[Term, ...]:
    return tuple(Term(each.names, part, each.den) for part in _split(each.num, each.names.index(name)))


def _split(poly: Poly, index: int) -> list[Poly]:
    generator, parts = poly.context().gen(index), []
    while True:
        poly, rest = divmod(poly, generator)
        parts.append(rest)
        if poly.is_zero():
            return parts


def _horner(poly: Poly, index: int, top: Poly, bottom: Poly) -> tuple[Poly, int]:
    """The polynomial at top/bottom, times the power of bottom that clears it; and that power."""
    *lower, result = _split(poly, index)
    scale = bottom**0
    for part in reversed(lower):
        scale *= bottom
        result = result * top + part * scale
    return result, len(lower)


def _polynomial_text(names: Names, poly: Poly) -> str:
    text = []
    for exponents, coefficient in poly.terms():
        size = abs(coefficient)
        powers = [name if e == 1 else f"{name}^{e}" for name, e in zip(names, exponents, strict=True) if e]
        body = "*".join([str(size.p)] * (size.p != 1 or not powers) + powers) + (f"/{size.q}" if size.q != 1 else "")
        text.append(f"{'-' if coefficient < 0 else '+'} {body}")
    joined = " ".join(text)
    return joined[2:] if joined.startswith("+") else f"-{joined[2:]}" if joined else "0"


def _minimal_text(name: str) -> list[str]:
    return [str(c) for c in MINIMAL_POLYNOMIALS[name].coeffs()] if name in MINIMAL_POLYNOMIALS else []


def _restore(names: Names, num: dict, den: dict, atoms: dict[str, tuple[Atom, list[str]]]) -> Term:
    for name, (atom, minimal) in atoms.items():
        ATOMS.setdefault(name, atom)
        if minimal:
            MINIMAL_POLYNOMIALS[name] = fmpq_poly([fmpq(c) for c in minimal])
    return Term(names, *(ring(len(names)).from_dict({e: fmpq(c) for e, c in part.items()}) for part in (num, den)))


Operand = Term | int | Fraction


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def term(value: Operand) -> Term:
    if isinstance(value, Term):
        return value
    return _constant(value.numerator, value.denominator)


@lru_cache(maxsize=1 << 10)
def _constant(numerator: int, denominator: int) -> Term:
    return Term((), ring(0).constant(fmpq(numerator, denominator)))


@lru_cache(maxsize=1 << 12)
def symbol(name: str) -> Term:
    return Term((name,), ring(1).gen(0))


def polynomial(coefficients: Sequence[Operand], at: Term) -> Term:
    """The polynomial with these coefficients, lowest first, at a term."""
    result = ZERO
    for coefficient in reversed(coefficients):
        result = result * at + coefficient
    return result


def total(terms: Iterable[Operand]) -> Term:
    return sum(map(term, terms), ZERO)


def product(terms: Iterable[Operand]) -> Term:
    result = ONE
    for factor in terms:
        result *= factor
    return result


def generators(terms: Iterable[Term]) -> Names:
    return tuple(sorted({name for each in terms for name in each.names}))


def order(each: Term) -> tuple[Any, ...]:
    """A sort key that is the same in every process, with short terms first."""
    if each._order is None:
        each._order = each.size, each.names, str(each.num if each.size < 40 else each.num.coeffs()[:40]), str(each.den)
    return each._order


def factor(each: Term) -> tuple[Fraction, tuple[tuple[Term, int], ...]]:
    """A rational, and irreducible polynomials with their exponents (negative for the denominator's)."""
    return _remembered_large(each) if each.size > 300 else _remembered_factor(each)


def _factor_polynomial(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """As FLINT's `factor`. A polynomial of degree one in some generator needs only a gcd, which is much quicker."""
    if poly.is_constant():
        return (poly.leading_coefficient() if poly else fmpq(0)), []
    degrees = poly.degrees()
    if len(poly) < 8 or 1 not in degrees:
        return poly.factor()
    slope = poly.derivative(degrees.index(1))
    common = slope.gcd(poly - slope * poly.context().gen(degrees.index(1)))
    part = poly / common
    content = reduce(fmpq.gcd, part.coeffs()) * (1 if part.leading_coefficient() > 0 else -1)
    scale, parts = _factor_polynomial(common)
    return scale * content, [*parts, (part / content, 1)]


def _factor(each: Term) -> tuple[Fraction, tuple[tuple[Term, int], ...]]:
    if each.is_generator:
        return Fraction(1), ((each, 1),)
    # Quotients and multiples share their parts, which are remembered.
    if not each.is_polynomial:
        (top, above), (bottom, below) = factor(each.numerator), factor(each.denominator)
        scale, parts = top / bottom, [*above, *((part, -exponent) for part, exponent in below)]
    elif each.names and each.num.leading_coefficient() < 0:
        scale, same = factor(-each)
        return -scale, same
    else:
        content, polys = _factor_polynomial(each.num)
        scale, parts = fraction(content), [(_part(each, poly), int(exponent)) for poly, exponent in polys]
    return scale, tuple(sorted(parts, key=lambda part: order(part[0])) if len(parts) > 1 else parts)


def _part(whole: Term, poly: Poly) -> Term:
    """An irreducible factor as a term. The two commonest kinds are at hand already."""
    if len(poly) == 1:
        return symbol(whole.names[poly.degrees().index(1)])
    return whole if poly == whole.num else Term(whole.names, poly)


_remembered_factor, _remembered_large = lru_cache(maxsize=1 << 13)(_factor), lru_cache(maxsize=64)(_factor)


def resultant(first: Term, second: Term, name: str) -> Term:
    """The resultant of the numerators in a generator."""
    names = _union(_union(first.names, second.names), (name,))
    return Term(names, first.lifted(names)[0].resultant(second.lifted(names)[0], names.index(name)))


ZERO, ONE = term(0), term(1)
