"""Real numbers as closed terms: their enclosures by balls, and their exact signs."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from ecodyn.algebra.term import ATOMS, Atom, Poly, Term, fraction, polynomial, resultant, symbol

_PRECISIONS = (64, 256, 2048)
_LARGEST_DEGREE = 150
# The symbol in the function of a `zero` atom; and for each such atom, that function's value at it, which is 0.
BOUND = "t'"
VANISHING: dict[str, Term] = {}


@lru_cache(maxsize=1 << 10)
def root_balls(coefficients: tuple[int, ...], precision: int) -> tuple[arb, ...]:
    """Disjoint balls around the real roots of a squarefree polynomial, in increasing order."""
    with ctx.workprec(precision):
        roots = fmpz_poly(list(coefficients)).complex_roots()
        return tuple(sorted((root.real for root, _ in roots if root.imag.is_zero()), key=lambda ball: ball.mid()))


def bounds(value: arb) -> tuple[Fraction, Fraction]:
    """The exact ends of a finite ball."""
    middle, radius = (fraction(part.fmpq()) for part in (value.mid(), value.rad()))
    return middle - radius, middle + radius


def ball(each: Term, box: Mapping[str, arb] | None = None) -> arb:
    """An enclosure at the working precision, with the symbols in `box`. Not finite where the term may be undefined."""
    values = [_atom_ball(ATOMS[name], box) if name in ATOMS else (box or {})[name] for name in each.names]

    def evaluate(poly: Poly) -> arb:
        result = arb(0)
        for exponents, coefficient in poly.terms():
            part = arb(coefficient)
            for value, exponent in zip(values, exponents, strict=True):
                if exponent:
                    part *= _power(value, int(exponent))
            result += part
        return result

    return evaluate(each.num) if each.is_polynomial else evaluate(each.num) / evaluate(each.den)


def _power(value: arb, exponent: int) -> arb:
    # By multiplication, since FLINT's general power is undefined on a ball around 0.
    if exponent == 1:
        return value
    half = _power(value, exponent // 2)
    return half * half * value if exponent % 2 else half * half


def _atom_ball(atom: Atom, box: Mapping[str, arb] | None) -> arb:
    if atom.function == "zero":
        return _zero_ball(atom, ctx.prec)
    x = [ball(argument, box) for argument in atom.arguments]
    match atom.function:
        case "root":
            return root_balls(atom.data[1:], ctx.prec)[atom.data[0]]
        case "pi":
            return arb.pi()
        case "let":
            return x[0]
        case "radical":
            return x[0].root(atom.data[0])
        case "power":
            return (x[1] * x[0].log()).exp()
        case "abs":
            return abs(x[0])
        case "min" | "max":
            return getattr(x[0], atom.function)(x[1])
        case "where":
            return x[1] if x[0] >= 0 else x[2] if x[0] < 0 else x[1].union(x[2])
    return getattr(x[0], atom.function)()


@lru_cache(maxsize=256)
def _zero_ball(atom: Atom, precision: int) -> arb:
    """By Newton's method on intervals, which never loses the zero."""
    function, slope, low, high = atom.arguments
    with ctx.workprec(precision + 30):
        box = ball(low).union(ball(high))
        for _ in range(30 + precision.bit_length()):
            step = box.mid() - ball(function, {BOUND: box.mid()}) / ball(slope, {BOUND: box})
            box = box.intersection(step) if step.is_finite() else box
            if box.rel_accuracy_bits() > precision:
                break
    return box


def _ball_sign(each: Term, precision: int) -> int | None:
    with ctx.workprec(precision):
        value = ball(each)
    return 1 if value > 0 else -1 if value < 0 else None


@lru_cache(maxsize=1 << 12)
def sign(each: Term) -> int | None:
    """The exact sign of a closed term. None if no ball tells it from zero, and it is not shown to be zero."""
    if (value := each.rational) is not None:
        return (value > 0) - (value < 0)
    for name, null in VANISHING.items():
        multiple = any(name in atom for atom in each.atoms) and (each.numerator / null).is_polynomial
        if multiple and sign(each.denominator):
            return 0
    for precision in _PRECISIONS:
        if found := _ball_sign(each, precision):
            return found
    annihilator = annihilating_polynomial(each.numerator)
    if annihilator is None or not (each.is_polynomial or sign(each.denominator)):
        return None
    # Cauchy: no root other than 0 lies nearer to 0 than this.
    lowest, *rest = (abs(c) for c in annihilator.coeffs() if c)
    gap = lowest / (lowest + max(rest, default=fmpq(0)))
    for doubling in range(11, 21):
        with ctx.workprec(1 << doubling):
            if abs(ball(each.numerator)) < gap and annihilator(0) == 0:
                return 0
        if found := _ball_sign(each, 1 << doubling):
            return found
    return None


def annihilating_polynomial(each: Term) -> fmpq_poly | None:
    """A non-zero polynomial with the closed term among its roots, by resultants. None if out of reach."""
    unknown, generator = symbol("\0z"), symbol("\0a")
    relation, degree = (unknown - each).numerator, 1
    while relation.atoms:
        # The name of an atom is longer than the names of those inside it, so this works inwards.
        name = max(relation.atoms, key=len)
        atom = ATOMS[name]
        degree *= len(atom.data) - 2 if atom.function == "root" else atom.data[0] if atom.data else 1
        if degree > _LARGEST_DEGREE:
            return None
        if atom.function == "root":
            defining = polynomial(atom.data[1:], generator)
        elif atom.function == "radical":
            defining = generator ** atom.data[0] - atom.arguments[0]
        else:
            return None
        relation = resultant(relation.replace({name: generator}), defining, "\0a")
    return relation.univariate() if relation.names else None


def approximate(each: Term) -> float:
    """The float nearest to a closed term, near enough."""
    for precision in (*_PRECISIONS, 1 << 14):
        with ctx.workprec(precision):
            value = ball(each)
        if value.rel_accuracy_bits() > 55:
            return float(value.mid())
    return 0.0 if value.contains(0) and value.is_finite() else float(value.mid())


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The rational with the least denominator strictly between two others."""
    if low < 0 < high:
        return Fraction(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    quotients = []
    while (whole := low // 1) + 1 >= high and low != whole:
        quotients.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    result = Fraction(whole + 1) if whole + 1 < high else whole + Fraction(1, 1 // (high - whole) + 1)
    for quotient in reversed(quotients):
        result = quotient + 1 / result
    return result


def rational_between(low: Term | None, high: Term | None) -> Fraction:
    """A short rational strictly between two closed terms, low < high. None is infinite."""
    for doubling in range(6, 20):
        with ctx.workprec(1 << doubling):
            below = None if low is None else low.rational if low.rational is not None else bounds(ball(low))[1]
            above = None if high is None else high.rational if high.rational is not None else bounds(ball(high))[0]
        if below is None or above is None:
            return Fraction(below // 1 + 1 if below is not None else -(-above // 1) - 1 if above is not None else 0)
        if below < above:
            return simplest_between(below, above)
    raise ValueError("the two numbers are not in order")
