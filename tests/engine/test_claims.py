"""What claims mean: the further forms of the format, and the cases in which a checker is easily wrong."""

from __future__ import annotations

import json

import pytest
from engine.support import result, system, verdict, with_claim

from ecodyn.certificates import verify_file
from ecodyn.model.load import parse_model
from ecodyn.referee.check import check_claim
from ecodyn.referee.decide import Search

PREDATION = """
equations: {x: x*(1 - x/K) - x*y, y: y*(x - m)}
equilibria: {E: [+, +], B: [K, 0], A: [any, any]}
scenarios:
  rich: {values: {K: 3, m: 1}, initial: {x: 1, y: 1}}
  poor: {extends: rich, values: {m: 4}}
  alone: {extends: rich, initial: {y: 0}}
"""
SIS = """
equations: {S: g*I - b*S*I, I: b*S*I - g*I}
totals: [S + I == N]
equilibria: {D: [N, 0], E: [+, +]}
"""
ALLEE = system("x*(1 - x)*(x - 1/2)", at="1")
# Its one cycle is the circle of radius 1 around (2, 2).
RING = system(*(f"{turn} + ({v} - 2)*(1 - (x - 2)^2 - (y - 2)^2)" for turn, v in (("2 - y", "x"), ("x - 2", "y"))))
LOTKA_VOLTERRA = system("x*(1 - y)", "y*(x - 1)", at="1, 1")
CROWDED = system("x*(2 - x - y)", "y*(x - 1)", at="1, 1")

FORMS = {
    "absent": (PREDATION, "absent: E, if: K <= m", "absent: E, if: K >= m"),
    "count of": (PREDATION, "count: <= 1, of: E", "count: <= 2, of: A"),
    "exists()": (PREDATION, "stable: B, iff: not exists(E)", "stable: B, if: exists(E)"),
    "stable()": (PREDATION, "absent: E, if: stable(B)", "absent: E, iff: stable(B)"),
    "diff": (PREDATION, "holds: 'diff(E.y, K) == m/K^2'", "holds: 'diff(E.y, m) > 0'"),
    "converges in part": (PREDATION, "converges: [_, 0], scenario: poor", "converges: [_, 0], scenario: rich"),
    "persistent in part": (PREDATION, "persistent: [x]", "persistent: [y]"),
    "totals, stability": (SIS, "stable: D, iff: b*N <= g", "stable: D, iff: b*N < g"),
    "totals, Jacobian": (SIS, "jacobian: D, equals: [[b*N - g]]", "jacobian: D, equals: [[0]]"),
    "totals, count": (SIS, "count: 2, iff: b*N > g", "count: 2"),
    "dulac within": (CROWDED, "dulac: 1, within: x + y > 1", "dulac: 1, within: x + y > 1/2"),
    "lyapunov within": (
        ALLEE,
        "lyapunov: (x - 1)^2, at: E, within: x >= 1/2",
        "lyapunov: (x - 1)^2, at: E, within: x >= 0.499",
    ),
    "no_cycles within": (RING, "no_cycles: true, within: x > 3", "no_cycles: true, within: x > 1/2"),
    "globally_stable within": (ALLEE, "globally_stable: E, within: x >= 0.6", "globally_stable: E, within: x >= 0.5"),
    "on": (PREDATION, "globally_stable: B, on: [x]", "persistent: true, on: [y]"),
    "a start on a face": (PREDATION, "converges: B, scenario: alone", "converges: E, scenario: alone"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_is_verified_and_refuted(form, tmp_path):
    text, true, false = FORMS[form]
    for claim, expected in ((true, "verified"), (false, "refuted")):
        found = result(text, claim)
        assert found.verdict == expected
        (tmp_path / "proof.json").write_text(json.dumps(found.certificate))
        assert verify_file(tmp_path / "proof.json").status == found.rests_on


def test_dulacs_criterion_is_planar():
    """The divergence is negative everywhere, and the face z = 0 is filled with cycles that attract."""
    text = system("x*(1 - y)", "y*(x - 1)", "1 - z")
    assert verdict(text, "holds: div(1/(x*y)) < 0") == "verified"
    assert verdict(text, "dulac: 1/(x*y)") == "refuted"
    assert not proved(text, "no_cycles: true")


def test_a_false_step_leaves_its_theorem_standing():
    model = parse_model(
        f"""{CROWDED}
claims:
  - {{id: stability, globally_stable: E}}
  - {{id: function, lyapunov: (x - 1)^2 + (y - 1)^2, at: E, supports: stability}}
  - {{id: cycles, no_cycles: true}}
  - {{id: multiplier, dulac: 1, supports: cycles}}
"""
    )
    assert [check_claim(model, claim).verdict for claim in model.claims] == ["verified", "refuted"] * 2


def proved(text, claim):
    """Whether the search for a proof succeeds, with no counterexample to stop it first."""
    model = with_claim(text, claim)
    return Search(model, model.claims[0]).run(efforts=(0, 1), refute=False) is not None


def test_invadable_equilibria_in_a_heteroclinic_cycle_prove_no_persistence():
    def cyclic(b):
        return system(*(f"{p}*(1 - {p} - {q}/2 - {b}*{r})" for p, q, r in ("xyz", "yzx", "zxy")))

    assert proved(cyclic("1.4"), "persistent: true")
    assert not proved(cyclic("1.6"), "persistent: true")


def test_invadable_equilibria_beside_a_cycle_in_a_face_prove_no_persistence():
    """z invades where x < 2, as at the unstable equilibrium (1, 1.8) of the others, but not on their cycle."""
    text = system("x*(1 - x/10) - x*y/(1 + x)", "y*(x/(1 + x) - 1/2)", "z*(1 - x/2 - z)")
    assert verdict(text, "persistent: [x]") == "verified"
    assert not proved(text, "persistent: [z]")


HARVEST = system("x*(1 - x) - h", at="+")
IDLE = system("a*x*(1 - x)", at="1", zero="a")
ABSOLUTE = "equations: {x: s_1 - abs(x - u_1), y: s_2*(x - y)}\nequilibria: {E: [+, +]}"
FAINT = system("x*(1 + 1e-12 - x - y)", "y*(x - 1)", at="+, +", start="x: 1, y: 1")
RATIO = system("x*(1 - x) - x*y/(x + y)", "y*(2*x/(x + y) - 1)", at="0, 0")


@pytest.mark.parametrize(
    ("text", "claim", "expected"),
    [
        # False only at equality, or in a narrow strip; and hypotheses that cannot hold.
        (HARVEST, "count: 2, if: h < 1/4", "verified"),
        (HARVEST, "count: 2, if: h <= 1/4", "refuted"),
        (HARVEST, "exists: E, if: h <= 1/4", "verified"),
        (HARVEST, "exists: E, if: h < 1/4 + 1e-9", "refuted"),
        (HARVEST, "stable: E, if: E.x >= 1/2", "refuted"),
        (HARVEST, "stable: E, if: h > 1/4", "vacuous"),
        (PREDATION, "globally_stable: B, iff: K <= m", "verified"),
        (PREDATION, "globally_stable: B, if: K < m*(1 + 1e-9)", "refuted"),
        (PREDATION, "persistent: true, if: K >= m", "refuted"),
        (PREDATION, "limsup: x, at_most: K*(1 - 1e-9)", "refuted"),
        (PREDATION, "stable: E, if: K^2 + m^2 < 2*K*m", "vacuous"),
        (PREDATION, "no_cycles: true, within: x + y < 0", "vacuous"),
        (SIS + "nonnegative: [N]", "holds: S < 0, if: N == 0", "vacuous"),
        # An eigenvalue on the axis.
        (LOTKA_VOLTERRA, "stable: E", "refuted"),
        (LOTKA_VOLTERRA, "unstable: E", "refuted"),
        (system("-x^2", at="0"), "stable: E", "verified"),
        (system("-x^2", at="0", real="x"), "stable: E", "refuted"),
        # A parameter that may be zero.
        (IDLE, "stable: E", "refuted"),
        (IDLE, "unstable: E", "refuted"),
        (IDLE, "persistent: true", "refuted"),
        (IDLE, "limsup: x, at_most: 1", "refuted"),
        # What has no value.
        (RATIO, "exists: E", "refuted"),
        (RATIO, "stable: E", "vacuous"),
        (ALLEE, "holds: (x - 1)/(x - 1) == 1", "refuted"),
        (ALLEE, "holds: sqrt(x - 1)^2 == x - 1", "refuted"),
        (ALLEE, "holds: exp(log(x - 1)) == x - 1", "refuted"),
        (ALLEE, "holds: sqrt((x - 1)^2) == x - 1", "refuted"),
        (ALLEE, "holds: not sqrt(x - 1) < 0", "verified"),
        # A necessary condition on the state is read state by state, even where `given` settles it.
        (ALLEE, "holds: x > 2, given: x > 1, only_if: x < 1", "refuted"),
        # The user's names are those that the engine would choose for its own symbols.
        (ABSOLUTE, "count: 2, iff: s_1 <= u_1", "verified"),
        (ABSOLUTE, "stable: E, iff: E.x > u_1", "verified"),
    ],
    ids=lambda value: "" if "equations" in value else value,
)
def test_an_edge_case(text, claim, expected):
    assert verdict(text, claim) == expected


@pytest.mark.parametrize(
    ("text", "claim", "right"),
    [
        # The region's function jumps across 0.
        (system("1"), "invariant: heav(1 - x) >= 1/2", "refuted"),
        # The piece that is not taken has no value at 0, which is no equilibrium.
        (system("piecewise(1/x, x >= 1, 2) - x"), "count: 1", "verified"),
        (system("piecewise(1/x, x >= 1, 2) - x"), "count: 2", "refuted"),
        # At p = 2 the base may be negative, and x = 1 is a second equilibrium.
        (system("1 - (x - 2)^p"), "count: <= 1", "refuted"),
        (system("p - x"), "holds: not ((x - 2)^p > 0 and x < 1)", "refuted"),
        # Solutions approach 0 so slowly that a computed limit lies above it.
        (system("-x^2", real="x"), "limsup: x, at_most: 0", "verified"),
        # A species comes back at a rate that rounding hides.
        (FAINT, "converges: [_, 0], scenario: s", "refuted"),
        (FAINT, "converges: E, scenario: s", "verified"),
        (system("x*(1e-20 - x)", "1 - y", start="x: 1, y: 1"), "converges: [0, _], scenario: s", "refuted"),
        # Solutions are not unique at 0.
        (system("-sqrt(x)"), "invariant: x > 0", "refuted"),
        (system("sqrt(x) - x"), "invariant: x == 0", "refuted"),
        # The solution ends at a singular point, and is bounded.
        (system("1/(1 - x)"), "bounded: all", "verified"),
    ],
    ids=lambda value: "" if "equations" in value else value,
)
def test_a_claim_beyond_the_theorems_gets_no_wrong_verdict(text, claim, right):
    assert verdict(text, claim) in (right, "undecided")
