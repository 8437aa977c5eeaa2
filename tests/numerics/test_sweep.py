import math
from fractions import Fraction

import numpy as np
import pytest

from ecodyn.errors import InputError
from ecodyn.numerics.sweeps.sweep import sweep
from ecodyn.referee.overlay import overlay


def events(diagram):
    return [(each.kind, pytest.approx(each.value, rel=1e-7, abs=1e-9)) for each in diagram.bifurcations]


# With 13 points, both bifurcations fall exactly on a value of the grid.
@pytest.mark.parametrize("points", [13, 20])
def test_paradox_of_enrichment(predation, points):
    diagram = sweep(predation, "K=0:6", points=points)
    assert [(each.kind, each.exact) for each in diagram.bifurcations] == [("transcritical", 1), ("hopf", 3)]
    assert diagram.exhaustive
    assert [b.stability for b in diagram.branches if b.name == "E2"] == ["stable", "unstable"]
    values = diagram.grid.axes[0].floats
    assert all(bool(cycles) == (values[cell] > 3) for cell, cycles in diagram.cycles.items())


def test_budworm_folds(model_of):
    diagram = sweep(model_of(u="r*u*(1 - u/10) - u^2/(1 + u^2)"), "r=0.1:0.8", points=15)
    assert [each.kind for each in diagram.bifurcations] == ["fold", "fold"]
    for fold in diagram.bifurcations:
        (u,) = fold.point
        assert (fold.value, 10) == pytest.approx((2 * u**3 / (1 + u * u) ** 2, 2 * u**3 / (u * u - 1)))


def test_an_isolated_branch_between_two_values(model_of):
    diagram = sweep(model_of(x="1e-8 - (x - 1)^2 - (p - 0.55)^2"), "p=0.1:1", points=10)
    assert not len(diagram.census.cells)
    assert [(b.kind, b.exact) for b in diagram.bifurcations] == [("fold", Fraction(k, 10000)) for k in (5499, 5501)]
    assert sorted(branch.stability for branch in diagram.branches) == ["stable", "unstable"]


def test_other_kinds_of_model(model_of):
    assert events(sweep(model_of(x="p*x - exp(x)"), "p=1:4", points=8)) == [("fold", math.e)]
    assert events(sweep(model_of("real: [x, p]", x="p*x - x^3"), "p=-1:2", points=8)) == [("pitchfork", 0)]
    epidemic = model_of("totals: [S + I == 1]", S="2*I - b*S*I", I="b*S*I - 2*I")
    assert events(sweep(epidemic, "b=0.1:10", points=8, logarithmic=True)) == [("transcritical", 2)]


def test_leaving_the_state_space_is_no_bifurcation(model_of):
    diagram = sweep(model_of(x="1 - h - x"), "h=0.1:2", points=8)
    assert not diagram.bifurcations and diagram.branches[0].rows[-1] == pytest.approx([0, 1], abs=1e-7)


def test_a_cycle_beside_a_stable_point(model_of):
    growth = "(p + 2*(x^2 + y^2) - (x^2 + y^2)^2)/4"
    diagram = sweep(model_of("real: [x, y, p]", x=f"x*{growth} - y", y=f"y*{growth} + x"), "p=-1.3:0.5", points=7)
    radii = {diagram.grid.axes[0].floats[cell]: c[0].high[0] for cell, c in diagram.cycles.items() if c}
    assert min(radii) == -0.7
    assert radii == pytest.approx({p: math.sqrt(1 + math.sqrt(1 + p)) for p in radii}, rel=1e-3)


def test_map_and_claims(predation):
    chart = sweep(predation, ["K=0.13:9", "m=0.011:1.2"], points=45)
    (capacity, m), allowed = chart.grid.settings.T, chart.grid.admissible
    invades, cycles = capacity * (0.5 - m) > m, capacity * (0.5 - m) > 0.5 + m
    assert (allowed == (m < 1)).all()
    assert chart.stable == [
        () if c or not a else ("E2",) if i else ("E1",) for a, i, c in zip(allowed, invades, cycles, strict=True)
    ]
    always, sharp, timid = (overlay(predation, claim, chart) for claim in predation.claims[:3])
    assert (always.claimed == invades).all() and (always.contradicted == cycles).all()
    assert not sharp.contradicted.any() and not sharp.omitted.any()
    assert (timid.omitted == (capacity * (0.5 - m) > 2 * m) & ~cycles).all()


def test_map_counts_coexisting_states(model_of):
    model = model_of(u="r*u*(1 - u/q) - u^2/(1 + u^2)")
    chart = sweep(model, ["r=0.2:0.7", "q=3:20"], points=30)
    roots = [np.roots([-r / q, r, -r / q - 1, r]) for r, q in chart.grid.settings]
    assert list(map(len, chart.stable)) == [2 if np.isreal(each).all() else 1 for each in roots]


@pytest.mark.parametrize(
    ("vary", "options", "cause"),
    [
        ("K=2:1", {}, "empty"),
        ("K=2", {}, "does not give a range"),
        ("K=-1:1", {}, "below 0"),
        ("x=1:2", {}, "not a parameter"),
        ("m=2:3", {}, "assumptions"),
        ("K=0:1", {"logarithmic": True}, "cannot reach 0"),
        ("K", {"points": 1}, "points"),
        (["K", "K"], {}, "twice"),
        (["K", "m", "r"], {}, "one or two"),
    ],
)
def test_bad_input(predation, vary, options, cause):
    with pytest.raises(InputError, match=cause):
        sweep(predation, vary, **options)
