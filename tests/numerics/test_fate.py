import math

import pytest

from ecodyn.numerics.fate import fate

REAL = "real: [x, y]"
COMPETITION = {"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"}


def predation(capacity):
    return {"x": f"x*(1 - x/{capacity}) - x*y/(1 + x)", "y": "x*y/(2*(1 + x)) - y/4"}


def cyclic(a, b):
    return {v: f"{v}*(1 - {v} - {a}*{p} - {b}*{q})" for v, p, q in ("xyz", "yzx", "zxy")}


@pytest.mark.parametrize(
    ("equations", "start", "limit"),
    [
        pytest.param(predation(2), [1, 1e-200], [1, 1], id="after lingering at a saddle"),
        pytest.param(predation(2), [1, 0], [2, 0], id="within a face"),
        pytest.param(COMPETITION, [0.1, 0.1], [1 / 3, 1 / 3], id="along a line of symmetry"),
        pytest.param(COMPETITION, [0.1, 0.100001], [0, 1], id="just off that line"),
        pytest.param({"x": "-x^4"}, [1], [0], id="algebraically"),
        pytest.param({"x": "-x*(x - 1)^2"}, [2], [1], id="at a double root"),
        pytest.param({"x": "-x*((x - 1)^2 + 1e-9)"}, [2], [0], id="past the ghost of one"),
        pytest.param({"x": "x*(1e-9 - x)"}, [1], [1e-9], id="just short of extinction"),
        pytest.param({"x": "1 - x", "y": "1e-10*y*(2 - y)"}, [2, 1], [1, 2], id="with a very slow variable"),
        pytest.param({"x": "-x*y", "y": "x*y"}, [1, 2], [0, 3], id="on a line of equilibria"),
        pytest.param({"x": "-sqrt(x)"}, [1], [0], id="in finite time"),
    ],
)
def test_reaches_a_point(field_of, equations, start, limit):
    found = fate(field_of(**equations), start, confirm=True)
    assert (found.kind, found.confirmed) == ("point", True)
    for value, error, exact in zip(found.point, found.error, limit, strict=True):
        assert abs(value - exact) <= error + 1e-16 and error < 1e-4
    assert found.extinct == tuple(name for name, exact in zip(equations, limit, strict=True) if exact == 0)


def test_a_slow_spiral_is_no_cycle(field_of):
    assert fate(field_of(**predation(2.99)), [1, 1]).point == pytest.approx([1, 2 * (1 - 1 / 2.99)])
    assert fate(field_of(x="x*(1 - y - 1e-9*x)", y="y*(x - 1)"), [2, 1], steps=5000).kind == "unsettled"


def test_a_faint_cycle_shields_the_focus_inside(field_of):
    damping = "(x^2 + y^2 - 1)*(x^2 + y^2 - 1.02)/1000"
    field = field_of(REAL, x=f"-y - x*{damping}", y=f"x - y*{damping}")
    assert fate(field, [2, 0], steps=7000).kind != "point"


def test_rounding_beside_a_saddle_decides_nothing(field_of):
    # The start is on the stable manifold y = x^2, which no integrator can hold.
    assert fate(field_of(REAL, x="-x", y="y - 3*x^2"), [1, 1]).kind == "unsettled"


def test_singular_limit(field_of):
    found = fate(field_of(x="x*(1 - x) - 2*x*y/(x + y)", y="y*(x/(x + y) - 1/2)"), [0.1, 0.9], confirm=True)
    assert (found.point, found.singular) == ((0, 0), True)


def test_limit_cycle(field_of):
    field = field_of(REAL, x="x*(4 - x^2 - y^2)/50 - 3*y", y="y*(4 - x^2 - y^2)/50 + 3*x")
    cycle = fate(field, [0.1, 0], confirm=True).cycle
    assert cycle.period == pytest.approx(2 * math.pi / 3, rel=1e-7)
    assert [*cycle.low, *cycle.high, math.hypot(*cycle.point)] == pytest.approx([-2, -2, 2, 2, 2], rel=1e-4)
    assert cycle.multiplier == pytest.approx(math.exp(-8 / 50 * cycle.period), rel=0.02)


def test_a_cycle_with_troughs_of_1e_100(field_of):
    found = fate(field_of(**predation(100)), [1, 1], confirm=True)
    assert 0 < found.cycle.low[0] < 1e-100 and found.fading == ()


def test_extinction_beside_closed_orbits(field_of):
    found = fate(field_of(x="x*(1 - y - z)", y="y*(x - 1)", z="z*(x - 1.2)"), [2, 1, 1], confirm=True)
    assert found.cycle.neutral and found.extinct == ("z",)


def test_heteroclinic_cycle(field_of):
    found = fate(field_of(**cyclic(0.5, 1.6)), [0.5, 0.3, 0.1])
    assert (found.kind, found.fading, found.extinct) == ("heteroclinic", ("x", "y", "z"), ())


def test_troughs_that_deepen_only_for_a_while(field_of):
    prey = "x*(1.25 - 0.04*x - 1.86*y/(1 + 0.17*x))"
    found = fate(field_of(x=prey, y="y*(1.57*x/(1 + 0.17*x) - 0.03)"), [1, 1])
    assert (found.kind, found.fading) == ("cycle", ())


def test_escapes(field_of):
    burst = fate(field_of(x="x^2"), [2], confirm=True)
    assert (burst.kind, burst.time) == ("blow-up", pytest.approx(0.5, rel=1e-6))
    growth = fate(field_of(x="x*(1 - y)", y="-y"), [1, 1], confirm=True)
    assert (growth.kind, growth.growing) == ("unbounded", ("x",))
    assert fate(field_of(x="x*(1 - x) - 1"), [1]).negative == ("x",)


def test_chaos_is_unsettled(field_of):
    lorenz = field_of("real: [x, y, z]", x="10*(y - x)", y="x*(28 - z) - y", z="x*y - 8*z/3")
    assert fate(lorenz, [1, 1, 1], steps=8000).kind == "unsettled"


def test_a_level_set_that_repels(field_of):
    field = field_of("totals: [x + y == 1]", x="y - 2*x + 5*(x + y - 1)", y="2*x - y")
    assert fate(field, [0.75, 0.25]).point == pytest.approx([1 / 3, 2 / 3])
