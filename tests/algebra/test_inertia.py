from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.functions import algebraic, elementary, pi, radical
from ecodyn.algebra.inertia import Inertia, inertia
from ecodyn.algebra.term import ONE, product, symbol, term

S = symbol("s")
SCALES = [ONE, term(Fraction(1, 10**30)), radical(term(2)), algebraic((-1, -1, 0, 1), 0)]


def inertia_of(poly):
    return inertia(poly.coefficients("s")[-2::-1])


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.tuples(st.integers(-2, 2), st.integers(0, 2)), max_size=5), st.sampled_from(SCALES))
def test_polynomials_built_from_their_roots(roots, scale):
    poly = product((S - re * scale) ** 2 + im**2 if im else S - re * scale for re, im in roots)
    every = roots + [(re, -im) for re, im in roots if im]
    assert inertia_of(poly) == Inertia(
        left=sum(re < 0 for re, _ in every),
        right=sum(re > 0 for re, _ in every),
        zero=every.count((0, 0)),
        imaginary=sum(re == 0 and im != 0 for re, im in every),
    )


def test_a_zero_in_the_first_column_of_the_routh_table():
    assert inertia_of(S**4 + S**3 + 2 * S**2 + 2 * S + 3) == Inertia(2, 2, 0, 0)


def test_a_zero_that_is_not_written_as_one():
    hidden = radical(term(2)) * radical(term(3)) - radical(term(6))
    assert inertia([hidden, ONE, hidden]) == Inertia(0, 0, 1, 2)


def test_transcendental_coefficients():
    assert inertia_of((S**2 + pi()) * (S + 1)) == Inertia(1, 0, 0, 2)
    assert inertia([elementary("sin", pi()), ONE]) is None
