import numpy as np
import pytest

from ecodyn.errors import InputError
from ecodyn.model.load import load_model
from ecodyn.numerics.simulation import simulate


@pytest.mark.parametrize("capacity", [1, 1000])
def test_logistic_error(model_of, capacity):
    run = simulate(model_of(x="x*(1 - x/K)"), values={"K": capacity}, initial={"x": 0.1}, until=30, steps=300)
    assert np.abs(run["x"] - capacity / (1 + (capacity / 0.1 - 1) * np.exp(-run.times))).max() < 1e-6


def test_stiff_kinetics(model_of):
    robertson = model_of(a="-0.04*a + 1e4*b*c", b="0.04*a - 1e4*b*c - 3e7*b^2", c="3e7*b^2")
    run = simulate(robertson, initial={"a": 1, "b": 0, "c": 0}, until=40, steps=4)
    assert run.table[0].tolist() == [1, 0, 0]
    assert run.table[-1] == pytest.approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-6)


def test_faces_and_tiny_densities(model_of):
    model = model_of(x="-x", y="y*(5 + x)", z="x - 2*z")
    run = simulate(model, initial={"x": 1, "y": 0, "z": 0}, until=300, steps=3)
    assert not run["y"].any()
    assert run["z"] == pytest.approx(np.exp(-run.times) - np.exp(-2 * run.times), rel=1e-7, abs=0)


def test_a_harvest_really_goes_negative(model_of):
    assert simulate(model_of(x="-1"), initial={"x": 1}, until=3, steps=3)["x"] == pytest.approx([1, 0, -1, -2])


@pytest.mark.parametrize(
    ("rate", "kind", "time"),
    [
        ("x^2", "blow-up", 1),
        ("exp(x - 1)", "blow-up", 1),
        ("1/(2*(2 - x))", "failure", 1),
        ("1000*x", "overflow", None),
    ],
)
def test_rows_before_a_stop_are_kept(model_of, rate, kind, time):
    run = simulate(model_of(x=rate), initial={"x": 1}, until=2, steps=4)
    assert run.stop.kind == kind and run.times.tolist() == [0, 0.5] and np.isfinite(run.table).all()
    assert run.stop.time == pytest.approx(time or np.log(1e300) / 1000, rel=1e-5)


def test_columns(predation):
    run = simulate(predation, until=5, columns=["x", "total", "y/K"])
    assert run["total"] == pytest.approx(run["x"] + 4 * run["y/K"])


def test_a_printed_limit():
    run = simulate(load_model("odhiambo-2023"), "fig1")
    assert run.limit_name == "E4"
    assert run.table[-1] == pytest.approx([25.5, 40.7, 0.65, 1.8], abs=0.05)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"until": 0}, "until"),
        ({"until": float("nan")}, "until"),
        ({"steps": 0}, "steps"),
        ({"initial": ["x=-1"]}, "below 0"),
        ({"initial": ["K=1"]}, "not a variable"),
        ({"initial": ["x=1/0"]}, "start of `x`"),
        ({"initial": ["x=1e400"]}, "range"),
        ({"values": ["m=2"]}, "assumption"),
        ({"values": ["K=1e400"]}, "range"),
        ({"columns": ["E2.x"]}, "state alone"),
    ],
)
def test_bad_input(predation, options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(predation, **options)


def test_a_start_must_meet_the_total(model_of):
    with pytest.raises(InputError, match="misses the total"):
        simulate(model_of("totals: [x + y == 1]", x="y - x", y="x - y"), initial={"x": 1, "y": 1})
