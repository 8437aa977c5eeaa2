"""Equilibria with an eigenvalue on the axis, against normal forms whose stability is known."""

from __future__ import annotations

from engine.support import goal, system, verdict
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ecodyn.algebra.formula import TRUE
from ecodyn.algebra.reals import sign
from ecodyn.algebra.term import term
from ecodyn.theorems.first_lyapunov import lyapunov_coefficient

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=30)
SMALL = st.integers(-3, 3)
NONZERO = st.sampled_from([-2, -1, 1, 2])


def signum(number):
    return (number > 0) - (number < 0)


def sheared(first, second, shear, **options):
    """The system in u and v, written in x = u + shear v and y = v."""
    first, second = (rate.replace("u", f"(x - ({shear})*y)").replace("v", "y") for rate in (first, second))
    return system(f"{first} + ({shear})*({second})", second, at="0, 0", **options)


@settings(SEEDED, max_examples=60)
@given(st.lists(SMALL, min_size=10, max_size=10), st.integers(1, 3), SMALL)
def test_the_first_lyapunov_coefficient_has_the_sign_of_the_planar_formula(c, omega, shear):
    f = "({})*u^2 + ({})*u*v + ({})*v^2 + ({})*u^3 + ({})*u*v^2".format(*c[:5])
    g = "({})*u^2 + ({})*u*v + ({})*v^2 + ({})*v^3 + ({})*v*u^2".format(*c[5:])
    fuu, fuv, fvv, guu, guv, gvv = 2 * c[0], c[1], 2 * c[2], 2 * c[5], c[6], 2 * c[7]
    cubic = 6 * c[3] + 2 * c[4] + 6 * c[8] + 2 * c[9]
    expected = omega * cubic + fuv * (fuu + fvv) - guv * (guu + gvv) - fuu * guu + fvv * gvv
    stable = goal(sheared(f"-{omega}*v + {f}", f"{omega}*u + {g}", shear, real="x, y"), "stable: E")
    for row, column in ((0, 0), (1, 0)):
        coefficient, valid = lyapunov_coefficient(stable, term(omega**2), row, column)
        assert (sign(coefficient), valid) == (signum(expected), TRUE)


@SEEDED
@given(SMALL, NONZERO, NONZERO, st.integers(1, 3))
def test_a_slaved_variable_takes_part_in_the_stability_of_a_focus(own, coupling, feed, decay):
    """On the centre manifold z = feed r²/decay, so dr/dt = (own + coupling feed/decay) r³."""
    assume(total := own * decay + coupling * feed)
    growth = f"(({own})*(x^2 + y^2) + ({coupling})*z)"
    rates = f"-y + x*{growth}", f"x + y*{growth}", f"({feed})*(x^2 + y^2) - {decay}*z"
    assert verdict(system(*rates, at="0, 0, 0", real="x, y, z"), "stable: E") == (
        "verified" if total < 0 else "refuted"
    )


@SEEDED
@given(SMALL, NONZERO, NONZERO, st.integers(1, 3), SMALL)
def test_the_flow_on_a_centre_manifold(own, coupling, feed, power, shear):
    """On it v = feed u^power + …, so du/dt = (own + coupling feed) u^(power + 1) + …"""
    assume((total := own + coupling * feed) and power > 1)
    text = sheared(f"({own})*u^{power + 1} + ({coupling})*u*v", f"({feed})*u^{power} - v", shear, real="x, y")
    attracts = total < 0 and power % 2 == 0
    assert verdict(text, "stable: E") == ("verified" if attracts else "refuted")
    assert verdict(text, "unstable: E") == ("refuted" if attracts else "verified")


@SEEDED
@given(SMALL, NONZERO, st.integers(1, 2))
def test_only_the_side_in_the_state_space_counts(own, coupling, feed):
    assume(total := own + coupling * feed)
    text = system(f"({own})*x^2 + ({coupling})*x*y", f"{feed}*x - y", at="0, 0")
    assert verdict(text, "stable: E") == ("verified" if total < 0 else "refuted")
