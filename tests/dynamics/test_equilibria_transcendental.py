"""Equilibria of fields with exp, log and the like, against closed forms and SciPy."""

from math import e, log, pi, tanh

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import lambertw

from ecodyn.algebra.functions import elementary, radical
from ecodyn.algebra.krawczyk import SquareSystem
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.tails import tail_sign
from ecodyn.algebra.term import symbol, term, total
from ecodyn.dynamics.equilibria import find_equilibria
from ecodyn.dynamics.field import vector_field
from ecodyn.model.load import parse_model

x = symbol("x")


def solve(extra="", starts=(), **rates):
    lines = "".join(f"  {name}: {rate}\n" for name, rate in rates.items())
    return find_equilibria(vector_field(parse_model(f"equations:\n{lines}{extra}"), {}), starts)


def firsts(found):
    return sorted(point.coordinates[0] for point in found.points)


def test_exp_and_log_are_inverted_exactly():
    ricker = solve(x="x*(3*exp(-x) - 1)")
    assert ricker.complete and [point.exact for point in ricker.points] == [(0,), (elementary("log", term(3)),)]
    assert [point.stability for point in ricker.points] == ["unstable", "stable"]
    gompertz = solve(x="x*(log(5/x) - 1)")
    assert gompertz.complete and gompertz.singular == ((0,),)
    assert [approximate(point.exact[0]) for point in gompertz.points] == pytest.approx([5 / e])


def test_a_root_without_a_formula_is_certified_and_alone():
    found = solve(x="y - x", y="exp(-x) - y")
    (point,) = found.points
    assert found.complete and point.certified and point.exact is None and point.stability == "stable"
    assert point.coordinates == pytest.approx([lambertw(1).real] * 2, rel=1e-14)


def test_a_bistable_switch_has_an_exact_middle():
    found = solve("real: [x]", x="tanh(2*x) - x")
    outer = brentq(lambda v: tanh(2 * v) - v, 0.5, 2)
    assert found.complete and firsts(found) == pytest.approx([-outer, 0, outer])
    assert [(point.exact, point.stability) for point in found.points][1] == ((0,), "unstable")


def test_two_roots_that_nearly_touch_are_told_apart():
    assert len(solve(x="exp(x) - 2.718281828459046*x").points) == 2
    missed = solve(x="exp(x) - 2.718281828459045*x")
    assert missed.complete and not missed.points


def test_a_distant_root_is_not_lost():
    found = solve(x="x^20 - exp(x/10)")
    far = brentq(lambda v: 200 * log(v) - v, 100, 10_000)
    assert found.complete and firsts(found) == pytest.approx([brentq(lambda v: v**20 - np.exp(v / 10), 0, 2), far])


def test_endless_roots_are_never_called_complete():
    found = solve(x="sin(x) - 1/2")
    assert not found.complete and firsts(found)[:2] == pytest.approx([pi / 6, 5 * pi / 6])


def test_a_double_root_is_reported_without_a_proof():
    found = solve(x="exp(x^2 - 2) - x^2 + 1")
    assert not found.complete
    assert [(point.certified, point.stability) for point in found.points] == [(False, None)]
    assert firsts(found) == pytest.approx([2**0.5])


def test_a_hill_exponent_with_many_digits():
    found = solve(x="x^2.3456/(1 + x^2.3456) - 0.3*x")
    roots = [brentq(lambda v: v**1.3456 / (1 + v**2.3456) - 0.3, *span) for span in ((0, 1), (1, 9))]
    assert found.complete and firsts(found) == pytest.approx([0, *roots])
    assert [point.stability for point in found.points] == ["stable", "unstable", "stable"]


def test_logarithms_are_bounded_at_both_ends():
    found = solve(x="log(x) - x/100 + 1")
    assert found.complete and firsts(found) == pytest.approx([-100 * lambertw(-1 / (100 * e), k).real for k in (0, -1)])


@pytest.mark.parametrize(("decay", "bounded"), [("{}", True), ("sinh({})", False)])
def test_two_coupled_switches_are_complete_when_a_box_bounds_them(decay, bounded):
    found = solve(
        "real: [x, y]", x=f"tanh(3*x + y/5) - {decay.format('x')}", y=f"tanh(3*y + x/7) - {decay.format('y')}"
    )
    assert found.complete == bounded and len(found.points) == 9 and all(point.certified for point in found.points)
    assert sum(point.stability == "stable" for point in found.points) == 4


def test_the_end_of_an_orbit_is_among_the_points():
    rates = {"x": "tanh(x + y - 2468024) - 2*tanh(x - 1234012)", "y": "tanh(x - y) + tanh(1234012 - y)/9"}
    assert pytest.approx(1234012) in firsts(solve(starts=[(1234013, 1234012)], **rates))


def test_a_continuum_with_a_transcendental_parametrisation():
    found = solve(x="exp(-x) - y", y="y - exp(-x)")
    (curve,) = found.families
    assert found.complete and curve.point == (x, elementary("exp", -x))


def test_krawczyk_certifies_no_near_miss():
    assert SquareSystem([x**2 + term(1) / 10**40], ["x"]).certify([1e-20]) is None


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(st.tuples(st.integers(-50, 50), st.integers(0, 4), st.integers(-2, 2), st.integers(0, 7)), max_size=4),
    st.sampled_from([2, 3, 9, 27]),
)
def test_the_sign_of_a_tail_holds_at_samples(parts, start):
    factors = [
        term(1),
        elementary("tanh", x - 5),
        elementary("sin", x),
        elementary("atan", 4 - x),
        elementary("exp", 3 / x),
        elementary("log", 5 / x),
        radical(x + 9, 3),
        elementary("log", x + elementary("exp", x / 4)),
    ]
    each = total(c * x**k * elementary("exp", x * a / 4) * factors[f] for c, k, a, f in parts)
    if found := tail_sign(each, "x", start):
        v = start * np.linspace(1, 20, 2000)
        values = [
            1,
            np.tanh(v - 5),
            np.sin(v),
            np.arctan(4 - v),
            np.exp(3 / v),
            np.log(5 / v),
            np.cbrt(v + 9),
            np.log(v + np.exp(v / 4)),
        ]
        assert (found * sum(c * v**k * np.exp(v * a / 4) * values[f] for c, k, a, f in parts) > 0).all()
