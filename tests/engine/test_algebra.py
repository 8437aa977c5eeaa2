"""Terms, signs, derivatives and matrices, against Python's own numbers and SymPy."""

from __future__ import annotations

import math
import operator
import re
from fractions import Fraction

import pytest
import sympy
from engine.support import expression, system, with_claim
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ecodyn.algebra.calculus import derivative, substitute
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import FALSE, TRUE, compare
from ecodyn.algebra.matrices import adjugate, charpoly, determinant, multiply
from ecodyn.algebra.reals import approximate, sign
from ecodyn.algebra.term import ONE, ZERO, factor, product, symbol, term
from ecodyn.decide.purify import purify
from ecodyn.dynamics.scope import Scope

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=100)
RELATIONS = {
    "<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne, ">=": operator.ge, ">": operator.gt,
}  # fmt: skip
LEAVES = st.sampled_from(["x", "y", "x", "y", "1", "2", "3"])
SIGNED = st.fixed_dictionaries(dict.fromkeys("xy", st.fractions(-3, 3, max_denominator=2)))
GENERIC = st.fixed_dictionaries({"x": st.sampled_from([3, 7, 16]), "y": st.sampled_from([5, 12, 19])}).map(
    lambda point: {name: Fraction(value, 11) for name, value in point.items()}
)


def expressions(*forms):
    def grow(parts):
        return st.builds(lambda form, a, b: form.format(a, b), st.sampled_from(forms), parts, parts)

    return st.recursive(LEAVES, grow, max_leaves=6)


ARITHMETIC = ("({} + {})", "({} - {})", "({}*{})", "({}/{})", "({} - {})^2")
RATIONAL = expressions(*ARITHMETIC)
ELEMENTARY = expressions(
    *ARITHMETIC[:4], "exp({}/(3 + ({})^2))", "log(({})^2 + {})", "sqrt({} + {})", "sin({} - {})", "cos({}*{})",
    "tanh({} - {})", "atan({}*{})", "abs({} - {})", "min({}, {})", "max({}, {})", "((1 + ({})^2)^(y/3)*{})",
)  # fmt: skip


def exactly(text, point):
    """The value by Python's fractions, or None."""
    try:
        return eval(re.sub(r"\d+", r"F(\g<0>)", text).replace("^", "**"), {"F": Fraction, **point})
    except ZeroDivisionError:
        return None


def roughly(text, point):
    try:
        value = eval(text.replace("^", "**"), {**vars(math), **{name: float(x) for name, x in point.items()}})
    except (ArithmeticError, ValueError):
        value = math.nan
    assume(abs(value) < 1e3)
    return value


def slope(text, point, name, step=1e-6):
    ahead, behind = (roughly(text, {**point, name: point[name] + way * step}) for way in (1, -1))
    return (ahead - behind) / (2 * step)


def numbers(point):
    return {name: term(value) for name, value in point.items()}


def reader(*rates, **options):
    return Scope(with_claim(system(*rates, **options), "bounded: all"), {})


@SEEDED
@given(RATIONAL, SIGNED)
def test_a_term_has_the_value_and_the_domain_of_its_text(text, point):
    scope = reader(text, "0")
    value, defined = scope.expanded(scope.model.equations["x"])
    expected = exactly(text, point)
    assert defined.substitute(numbers(point)) == (FALSE if expected is None else TRUE)
    if expected is not None:
        assert substitute(value, numbers(point)) == expected


@SEEDED
@given(RATIONAL, SIGNED, st.sampled_from(sorted(RELATIONS)))
def test_a_comparison_and_its_negation_are_read_rightly(text, point, relation):
    assume((value := exactly(text, point)) is not None)
    stated = compare(expression(text), relation)
    expected = (TRUE, FALSE) if RELATIONS[relation](value, 0) else (FALSE, TRUE)
    assert (stated.substitute(numbers(point)), (~stated).substitute(numbers(point))) == expected


@SEEDED
@given(RATIONAL, RATIONAL)
def test_factors_multiply_back_and_text_reads_back(first, second):
    each = expression(first) * expression(second)
    scale, parts = factor(each)
    assert scale * product(part**exponent for part, exponent in parts) == each
    assert expression(str(each)) == each


@SEEDED
@given(RATIONAL, SIGNED)
def test_symbols_are_replaced_all_at_once(text, point):
    assume((expected := exactly(text, {"x": point["y"] + 1, "y": point["x"] * point["y"]})) is not None)
    moved = substitute(expression(text), {"x": expression("y + 1"), "y": expression("x*y")})
    assert substitute(moved, numbers(point)) == expected


@pytest.mark.parametrize(
    "zero",
    [
        "sqrt(2)*sqrt(3) - sqrt(6)",
        "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
        "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
        "(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3) - 1",
        "8^(1/6) - sqrt(2)",
        "exp(log(3)) - 3",
    ],
)
def test_a_hidden_zero_is_told_from_its_neighbours(zero):
    tiny = Fraction(1, 10**700)
    assert [sign(expression(zero) + way * tiny) for way in (-1, 0, 1)] == [-1, 0, 1]


def test_a_transcendental_zero_is_given_no_false_sign():
    assert sign(expression("log(6) - log(2) - log(3)")) in (0, None)


@SEEDED
@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(1, 12), st.integers(2, 3)), min_size=1, max_size=3))
def test_the_sign_of_a_sum_of_radicals(parts):
    expected = sympy.sign(sum(c * sympy.root(n, k) for c, n, k in parts))
    assert sign(expression(" + ".join(f"({c})*{n}^(1/{k})" for c, n, k in parts))) == int(expected)


@SEEDED
@given(ELEMENTARY, GENERIC, st.sampled_from("xy"))
def test_a_derivative_agrees_with_finite_differences(text, point, name):
    each, expected = expression(text), slope(text, point, name)
    assume(smooth([each], "xy").substitute(numbers(point)) == TRUE)
    assert approximate(substitute(each, numbers(point))) == pytest.approx(roughly(text, point), abs=1e-9)
    assert approximate(substitute(derivative(each, name), numbers(point))) == pytest.approx(expected, 1e-4, 1e-5)


@settings(SEEDED, max_examples=40)
@given(ELEMENTARY, ELEMENTARY, GENERIC)
def test_a_jacobian_agrees_with_finite_differences(first, second, point):
    field = reader(first, second).field
    assume(field.regular().substitute(numbers(point)) == TRUE)
    found = [approximate(substitute(entry, numbers(point))) for row in field.jacobian for entry in row]
    assert found == pytest.approx([slope(text, point, name) for text in (first, second) for name in "xy"], 1e-4, 1e-5)


@settings(SEEDED, max_examples=60)
@given(ELEMENTARY, ELEMENTARY, GENERIC)
def test_what_is_said_of_functions_is_true_of_their_values(first, second, point):
    """A fact may stay open where two transcendental numbers are equal, but it is never false."""
    assume(math.isfinite(roughly(first, point) + roughly(second, point)))
    terms = [expression(first), expression(second)]
    assume(smooth(terms, ()).substitute(numbers(point)) == TRUE)
    facts, names = purify(compare(symbol("z"), "!=", terms[0]) & compare(symbol("z"), "!=", terms[1]))
    values = {each.names[0]: substitute(symbol(atom), numbers(point)) for atom, each in names.items()}
    assert facts.substitute(numbers(point) | values | {"z": term(10**6)}) != FALSE


@settings(SEEDED, max_examples=25)
@given(st.lists(st.sampled_from(["0", "1", "-2", "x", "y", "x - y", "1/(1 + x)", "sqrt(2)"]), min_size=9, max_size=9))
def test_the_characteristic_polynomial_and_the_adjugate(entries):
    matrix = tuple(tuple(map(expression, entries[k : k + 3])) for k in (0, 3, 6))
    point = {"x": Fraction(2, 3), "y": Fraction(5)}
    own = sympy.Matrix(3, 3, [roughly(entry, point) for entry in entries])
    expected = [-own.trace(), own.adjugate().trace(), -own.det()]
    found = [approximate(substitute(each, numbers(point))) for each in charpoly(matrix)]
    assert found == pytest.approx([*map(float, expected)], abs=1e-9)
    identity = tuple(tuple(determinant(matrix) * (ONE if i == j else ZERO) for j in range(3)) for i in range(3))
    assert multiply(matrix, adjugate(matrix)) == identity
