"""The formulas for the position of roots, against polynomials that are built from their roots."""

from __future__ import annotations

from functools import cache
from itertools import combinations_with_replacement

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.formula import FALSE, TRUE
from ecodyn.algebra.term import symbol, term
from ecodyn.dynamics import spectrum

# A real root is (re,) and a conjugate pair (re, im). So few values make zero, repeated and opposite roots common.
FACTORS = [(re,) for re in range(-2, 3)] + [(re, im) for re in (-2, -1, 0, 1) for im in (1, 2)]
SMALL = [
    roots
    for count in range(1, 5)
    for roots in combinations_with_replacement(FACTORS, count)
    if sum(map(len, roots)) <= 4
]
LARGE = st.lists(st.sampled_from(FACTORS), min_size=3, max_size=6).filter(lambda r: 5 <= sum(map(len, r)) <= 6)


def coefficients(roots):
    found = [1]
    for re, *im in roots:
        part = [1, -2 * re, re**2 + im[0] ** 2] if im else [1, -re]
        found = [
            sum(a * part[k - i] for i, a in enumerate(found) if 0 <= k - i < len(part))
            for k in range(len(found) + len(part) - 1)
        ]
    return tuple(map(term, found[1:]))


def truth(roots):
    real = [each[0] for each in roots]
    on_axis = [each for each in roots if each[0] == 0]
    return {
        "hurwitz": max(real) < 0,
        "minors": max(real) < 0,
        "right": max(real) > 0,
        "left": min(real) < 0,
        "hyperbolic": not on_axis,
        "saddle": min(real) < 0 < max(real) and not on_axis,
        "hopf": [len(each) for each in on_axis] == [2],
    }


def brackets(*factors):
    def both(formulas):
        return spectrum.each_of(spectrum.Bracket(each, each) for each in formulas)

    return {
        "hurwitz": both(map(spectrum.hurwitz, factors)),
        "minors": both(spectrum.hurwitz(each, minors=True) for each in factors),
        "right": spectrum.one_of(map(spectrum.right, factors)),
        "left": spectrum.one_of(map(spectrum.left, factors)),
        "hyperbolic": spectrum.each_of(map(spectrum.hyperbolic, factors)),
        "saddle": spectrum.saddle(factors),
        "hopf": spectrum.hopf(factors),
    }


@cache
def general(*degrees):
    return brackets(*(tuple(symbol(f"a{i}_{k}") for k in range(degree)) for i, degree in enumerate(degrees)))


def answers(*groups):
    """What the symbolic formulas say once the coefficients are put in: True, False, or None for no answer."""
    factors = [coefficients(roots) for roots in groups]
    values = {f"a{i}_{k}": value for i, own in enumerate(factors) for k, value in enumerate(own)}
    found = {}
    for question, bracket in general(*map(len, factors)).items():
        sufficient, necessary = (each.substitute(values).unfold() for each in bracket)
        found[question] = {(TRUE, TRUE): True, (FALSE, FALSE): False, (FALSE, TRUE): None}[sufficient, necessary]
    return found


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_the_formulas_are_exact_up_to_degree_four(degree):
    for roots in (each for each in SMALL if sum(map(len, each)) == degree):
        assert answers(roots) == truth(roots), roots


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(LARGE)
def test_the_formulas_are_never_wrong_in_higher_degrees(roots):
    found, expected = answers(roots), truth(roots)
    assert found["hurwitz"] == found["minors"] == expected["hurwitz"]
    assert all(found[question] in (None, expected[question]) for question in expected)


@settings(derandomize=True, deadline=None, database=None, max_examples=100)
@given(st.sampled_from(SMALL), st.sampled_from(SMALL))
def test_the_answers_for_two_factors_are_those_for_their_product(first, second):
    assert answers(first, second) == truth(first + second)


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=6))
def test_numbers_are_answered_exactly_in_any_degree(roots):
    expected = {question: (TRUE, TRUE) if holds else (FALSE, FALSE) for question, holds in truth(roots).items()}
    assert brackets(coefficients(roots)) == expected


@settings(derandomize=True, deadline=None, database=None, max_examples=30)
@given(st.lists(st.integers(-5, 5), min_size=2, max_size=5))
def test_the_last_minor_but_one_is_orlandos_product(roots):
    sums = [a + b for i, a in enumerate(roots) for b in roots[:i]]
    minor = spectrum.minor(coefficients([(each,) for each in roots]), len(roots) - 1)
    assert minor == (-1) ** len(sums) * int(sympy.prod(sums))
