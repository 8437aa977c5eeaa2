"""Elementary functions and algebraic numbers as terms. Each takes an exact value where it plainly has one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ecodyn.algebra.reals import bounds, root_balls, sign, simplest_between
from ecodyn.algebra.term import (
    ATOMS,
    MINIMAL_POLYNOMIALS,
    ONE,
    ZERO,
    Atom,
    Term,
    Undefined,
    fraction,
    order,
    polynomial,
    symbol,
    term,
    total,
)

_AT_ZERO = {"exp": ONE, "sin": ZERO, "cos": ONE, "tanh": ZERO, "atan": ZERO}
# Beyond this a power is left unevaluated: 9^(9^9) has no room in memory.
LARGEST_EXPONENT = 2000
# As a power of a radical, x^2.3456 would give polynomials such as 1 + r^1466, which take minutes to factor.
_LARGEST_FRACTION = 400


# Atoms of kinds that later modules define.
BUILDERS: dict[str, Callable[..., Term]] = {}


def _atom(name: str, function: str, arguments: Sequence[Term] = (), data: tuple[int, ...] = ()) -> Term:
    if name not in ATOMS:
        ATOMS[name] = Atom(function, tuple(arguments), data, frozenset().union(*(a.symbols for a in arguments)))
    return symbol(name)


def _call(function: str, *arguments: Term) -> Term:
    return _atom(f"{function}({', '.join(map(str, arguments))})", function, arguments)


def is_algebraic_number(name: str) -> bool:
    """Whether an atom is a root or a closed radical. Atoms inside the radical are not looked at."""
    return ATOMS[name].function in ("root", "radical") and not ATOMS[name].symbols


def known_sign(each: Term) -> int | None:
    return None if each.symbols else sign(each)


def _argument_of(each: Term, function: str) -> Term | None:
    atom = ATOMS.get(each.names[0]) if each.is_generator else None
    return atom.arguments[0] if atom and atom.function == function else None


def let(each: Term) -> Term:
    """The term itself, wrapped so that products of it are not expanded. `calculus.unfold` unwraps it."""
    return _atom(f"({each})", "let", (each,)) if each.symbols and each.size > 1 else each


def radical(radicand: Term, degree: int = 2) -> Term:
    """The non-negative root of a non-negative term."""
    found = known_sign(radicand)
    if found == 0:
        return ZERO
    if found == -1:
        raise Undefined("the root of a negative number")
    scale = ONE
    if (value := radicand.rational) is not None:
        outside, inside, degree = _split_power(value.numerator * value.denominator ** (degree - 1), degree)
        scale, radicand = term(Fraction(outside, value.denominator)), term(inside)
        if inside == 1:
            return scale
    name = f"sqrt({radicand})" if degree == 2 else f"(({radicand})^(1/{degree}))"
    if value is not None:
        MINIMAL_POLYNOMIALS.setdefault(name, fmpq_poly([-inside] + [0] * (degree - 1) + [1]))
    return scale * _atom(name, "radical", (radicand,), (degree,))


def _split_power(number: int, degree: int) -> tuple[int, int, int]:
    """(a, b, k) with number^(1/degree) = a b^(1/k) and t^k - b irreducible."""
    outside, inside = 1, fmpz(1)
    for prime, exponent in fmpz(number).factor_smooth(12):
        outside *= int(prime) ** (int(exponent) // degree)
        inside *= prime ** (int(exponent) % degree)
    for divisor in range(degree, 1, -1):
        if degree % divisor == 0 and inside.root(divisor) ** divisor == inside:
            inside, degree = inside.root(divisor), degree // divisor
    return (outside * int(inside), 1, 1) if degree == 1 else (outside, int(inside), degree)


def power(base: Term, exponent: Term) -> Term:
    """base^exponent. Unless the exponent is an integer, the base must not be negative."""
    value = exponent.rational
    if value is not None and max(abs(value.numerator), value.denominator) <= (
        LARGEST_EXPONENT if value.denominator == 1 else _LARGEST_FRACTION
    ):
        return (base if value.denominator == 1 else radical(base, value.denominator)) ** value.numerator
    if known_sign(base) == -1 or (not base and known_sign(exponent) == -1):
        raise Undefined("a power of a base that is not positive")
    if base == 1 or not base:
        return base
    if (inner := _argument_of(base, "power")) is not None:
        return power(inner, ATOMS[base.names[0]].arguments[1] * exponent)
    return _atom(f"(({base})^({exponent}))", "power", (base, exponent))


def elementary(function: str, argument: Term) -> Term:
    """exp, log, sin, cos, tanh or atan."""
    if function == "log":
        if known_sign(argument) in (0, -1):
            raise Undefined("the logarithm of a number that is not positive")
        if argument == 1:
            return ZERO
        if (inner := _argument_of(argument, "exp")) is not None:
            return inner
        if (inner := _argument_of(1 / argument, "exp")) is not None:
            return -inner
        if argument.rational is not None and argument.rational < 1:
            return -_call("log", 1 / argument)
        return _call("log", argument)
    if not argument:
        return _AT_ZERO[function]
    if function == "exp":
        # One atom serves exp(a) and exp(-a), so that their product cancels.
        if argument.num.leading_coefficient() < 0:
            return 1 / elementary("exp", -argument)
        multiple = argument.content
        inner = _argument_of(argument / multiple, "log")
        if inner is not None:
            return power(inner, term(multiple))
    return _call(function, argument)


def pi() -> Term:
    return _call("pi")


def absolute(argument: Term) -> Term:
    found = known_sign(argument)
    return _call("abs", argument) if found is None else argument * found


def extreme(function: str, first: Term, second: Term) -> Term:
    """min or max."""
    found = known_sign(first - second)
    if found is None:
        return _call(function, *sorted((first, second), key=order))
    return first if (found > 0) == (function == "max") else second


def where(test: Term, then: Term, otherwise: Term) -> Term:
    """`then` where test >= 0, else `otherwise`."""
    found = known_sign(test)
    if found is not None or then == otherwise:
        return otherwise if found == -1 else then
    return _atom(f"piecewise({then}, {test} >= 0, {otherwise})", "where", (test, then, otherwise))


def real_roots(poly: fmpq_poly) -> list[Term]:
    """The distinct real roots of a non-zero polynomial, in increasing order."""
    parts = [tuple(int(c) for c in part.coeffs()) for part, _ in poly.numer().factor()[1]]
    roots = [(part, index) for part in parts for index in range(len(root_balls(part, 64)))]
    precision = 64
    while True:
        spans = sorted((bounds(root_balls(part, precision)[index]), part, index) for part, index in roots)
        if all(spans[i][0][1] < spans[i + 1][0][0] for i in range(len(spans) - 1)):
            return [algebraic(part, index) for _, part, index in spans]
        precision *= 2


@lru_cache(maxsize=1 << 10)
def algebraic(coefficients: tuple[int, ...], index: int) -> Term:
    """The real root with this index, from the left, of an irreducible polynomial (lowest coefficient first)."""
    balls = root_balls(coefficients, 64)
    parts = fmpz_poly(list(coefficients)).factor()[1]
    if len(parts) != 1 or parts[0][1] != 1 or gcd(*coefficients) != 1 or not 0 <= index < len(balls):
        raise ValueError("no such algebraic number")
    if len(coefficients) == 2:
        return term(Fraction(-coefficients[0], coefficients[1]))
    if len(coefficients) == 3:
        c, b, a = coefficients
        return Fraction(-b, 2 * a) + radical(term(b * b - 4 * a * c)) * Fraction(2 * index - 1, 2 * abs(a))
    low, high = isolating_interval(coefficients, index)
    name = f"root({polynomial(coefficients, symbol('t'))}, {low}, {high})"
    MINIMAL_POLYNOMIALS.setdefault(name, fmpq_poly(list(coefficients)))
    return _atom(name, "root", (), (index, *coefficients))


def isolating_interval(coefficients: tuple[int, ...], index: int) -> tuple[Fraction, Fraction]:
    """Two short rationals with this real root of the polynomial, and no other, between them."""
    spans = [bounds(each) for each in root_balls(coefficients, 64)]
    low, high = spans[index]
    reach = max(abs(low), abs(high)) / 4
    before = max(low - reach, spans[index - 1][1]) if index else low - reach
    after = min(high + reach, spans[index + 1][0]) if index + 1 < len(spans) else high + reach
    return simplest_between(before, low), simplest_between(high, after)


def evaluate_at(poly: fmpq_poly, value: Term) -> Term:
    return polynomial([fraction(fmpq(c)) for c in poly.coeffs()], value)


def rebuild(function: str, arguments: Sequence[Term], data: tuple[int, ...]) -> Term:
    """The atom of this kind at other arguments."""
    match function:
        case "let":
            return let(total(arguments))
        case "radical":
            if not 2 <= data[0] <= LARGEST_EXPONENT:
                raise ValueError("no such radical")
            return radical(arguments[0], data[0])
        case "power":
            return power(*arguments)
        case "abs":
            return absolute(*arguments)
        case "min" | "max":
            return extreme(function, *arguments)
        case "where":
            return where(*arguments)
        case "pi":
            return pi()
        case "root":
            return algebraic(data[1:], data[0])
    if function in BUILDERS:
        return BUILDERS[function](*arguments)
    if function != "log" and function not in _AT_ZERO:
        raise ValueError(f"no function {function}")
    return elementary(function, *arguments)


def invert(name: str, value: Term) -> Term | None:
    """For an atom f(g) that is exp, log or a power of a positive g with an exponent other than 0: g − f⁻¹(value).

    But for log, the value must be positive.
    """
    atom = ATOMS[name]
    if atom.function == "power":
        return atom.arguments[0] - power(value, 1 / atom.arguments[1])
    inverse = {"exp": "log", "log": "exp"}.get(atom.function)
    return atom.arguments[0] - elementary(inverse, value) if inverse else None
