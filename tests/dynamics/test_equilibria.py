"""Equilibria of rational, algebraic and piecewise fields, against answers worked out by hand."""

import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.formula import TRUE
from ecodyn.algebra.functions import radical
from ecodyn.algebra.solve import solution_set
from ecodyn.algebra.term import symbol, term
from ecodyn.dynamics.equilibria import find_equilibria, name_of, pattern_at
from ecodyn.dynamics.field import scenario_numbers, vector_field
from ecodyn.dynamics.linearisation import sharp_box
from ecodyn.errors import InputError
from ecodyn.model.load import load_model, parse_model


def field_of(extra="", **rates):
    lines = "".join(f"  {name}: {rate}\n" for name, rate in rates.items())
    return vector_field(parse_model(f"equations:\n{lines}{extra}"), {})


def classes(found):
    assert found.complete
    return {tuple(round(x, 6) for x in point.coordinates): point.stability for point in found.points}


@pytest.mark.parametrize(
    ("paper", "scenario", "names"),
    [("agwu-2017", "sec5", ["E0", "E1", "E2"]), ("odhiambo-2023", "fig1", ["E0", "E1", "E3", "E4"])],
)
def test_the_papers_at_their_printed_values(paper, scenario, names):
    model = load_model(paper)
    values = scenario_numbers(model, model.scenarios[scenario])[0]
    field = vector_field(model, values)
    found = find_equilibria(field)
    assert found.complete and not found.families
    assert [name_of(model, values, point) for point in found.points] == names
    assert [point.stability for point in found.points] == ["unstable"] * (len(names) - 1) + ["stable"]
    assert all(field.rests(point.exact) == TRUE for point in found.points)
    assert find_equilibria(field, pattern=pattern_at(model, values, names[-1])).points == found.points[-1:]


def test_a_line_of_equilibria_in_a_paper():
    model = load_model("kwaghkor-2024")
    values = {name: term({"sigma": 3, "kappa": 2, "gamma": 2}.get(name, 1)) for name in model.parameters}
    field = vector_field(model, values)
    found = find_equilibria(field)
    (line,) = found.families
    x, y, z = line.point
    assert found.complete and line.dimension == 1 and (x + y, z - x) == (1, 1)
    assert field.rests(line.member) == TRUE == line.where.substitute(field.at(line.member))
    assert set(classes(found)) == {(0, 0, 0), (0, 1, 1), (1, 0, 2)}


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(st.integers(-9, 9), min_size=12, max_size=12))
def test_lotka_volterra_against_linear_algebra_in_floats(numbers):
    growth, matrix = np.array(numbers[:3]) + 0.37, np.array(numbers[3:]).reshape(3, 3) + np.diag([0.11, 0.23, 0.71])
    rates = {
        name: f"{name}*({growth[i]:.2f}"
        + "".join(f" + ({a:.2f})*{v}" for a, v in zip(matrix[i], "xyz", strict=True))
        + ")"
        for i, name in enumerate("xyz")
    }
    expected = {}
    for face in (list(face) for size in range(4) for face in combinations(range(3), size)):
        state = np.zeros(3)
        state[face] = np.linalg.solve(matrix[np.ix_(face, face)], -growth[face])
        if (state[face] > 0).all():
            expected[tuple(face)] = state, np.linalg.eigvals(np.diag(growth + matrix @ state) + state[:, None] * matrix)
    found = find_equilibria(field_of(**rates))
    assert found.complete and len(found.points) == len(expected)
    for point in found.points:
        state, eigenvalues = expected[tuple(np.flatnonzero(point.coordinates))]
        assert point.coordinates == pytest.approx(state)
        assert np.poly(point.eigenvalues) == pytest.approx(np.poly(eigenvalues))
        assert point.stability == ("stable" if eigenvalues.real.max() < 0 else "unstable")


@pytest.mark.parametrize(
    ("shift", "stability"), [("0", "nonhyperbolic"), ("10^-90", "unstable"), ("-10^-90", "stable")]
)
def test_stability_at_an_irrational_point_is_exact(shift, stability):
    found = find_equilibria(field_of(x=f"({shift})*(x^2 - 2) + 1 - y", y="x^2 - 2"))
    assert [(point.exact, point.stability) for point in found.points] == [((radical(term(2)), 1), stability)]


def test_zero_over_zero_is_singular_and_no_equilibrium():
    found = find_equilibria(field_of(x="x*(1 - x) - x*y/(x + y)", y="2*x*y/(x + y) - y"))
    assert classes(found) == {(1, 0): "unstable", (0.5, 0.5): "stable"}
    assert found.singular == ((0, 0),)


def test_a_cancelled_denominator_still_excludes_its_zero():
    assert set(classes(find_equilibria(field_of(x="(x - 1)^2*(2 - x)/(x - 1)")))) == {(2,)}


def test_variables_of_any_sign():
    found = find_equilibria(field_of("real: [x, y]", x="x - x^3", y="x - y"))
    assert classes(found) == {(-1, -1): "stable", (0, 0): "unstable", (1, 1): "stable"}


def test_totals_leave_the_eigenvalues_of_the_reduced_field():
    found = find_equilibria(field_of("totals: [S + I == 4]", S="I - S*I", I="S*I - I"))
    assert {point.coordinates: point.eigenvalues for point in found.points} == {(4, 0): (3,), (1, 3): (-3,)}


def test_rational_powers():
    found = find_equilibria(field_of(x="x^1.5/(1 + x^1.5) - 0.4*x"))
    roots = sorted(round(u**2, 6) for u in np.roots([2, 0, -5, 2]) if u > 0)
    assert classes(found) == {(0,): "stable", (roots[0],): "unstable", (roots[1],): "stable"}


def test_a_root_at_zero_has_a_class_only_where_the_slope_is_finite():
    assert classes(find_equilibria(field_of(x="sqrt(x) - x"))) == {(0,): None, (1,): "stable"}
    assert classes(find_equilibria(field_of(x="x*(1 - sqrt(x/4))"))) == {(0,): "unstable", (4,): "stable"}


def test_a_corner_has_no_class():
    assert classes(find_equilibria(field_of(x="abs(x - 1)*(3 - x)"))) == {(1,): None, (3,): "stable"}
    assert classes(find_equilibria(field_of(x="min(2*x, 3) - x"))) == {(0,): "unstable", (3,): "stable"}


def test_a_branch_that_is_not_taken_may_be_undefined():
    found = find_equilibria(field_of("real: [x]", x="piecewise(2 - sqrt(x), x >= 0, x + 2)"))
    assert set(classes(found)) == {(-2,), (4,)}


def test_a_flat_piece_is_a_family():
    field = field_of(x="max(1 - x, 0)")
    found = find_equilibria(field)
    (ray,) = found.families
    assert found.complete and ray.dimension == 1
    assert [ray.where.substitute({"x": term(x)}) == TRUE for x in (Fraction(1, 2), 2)] == [False, True]


def test_the_faces_of_one_continuum_are_one_family():
    found = find_equilibria(field_of(S="-S*I", I="S*I - I", R="I"))
    assert [(each.dimension, each.point) for each in found.families] == [(2, (symbol("S"), 0, symbol("R")))]


def test_a_curve_is_a_family_only_where_it_meets_the_state_space():
    def circle(centre, square):
        poly = f"((x - {centre})^2 + (y - {centre})^2 - {square})"
        return find_equilibria(field_of(x=f"{poly}*(1 + y)", y=f"{poly}*(2 + x)"))

    (ring,) = circle(3, 2).families
    assert (
        ring.dimension == 1
        and len(ring.equations) == 1
        and ring.equations[0].replace({"x": term(4), "y": term(2)}) == 0
    )
    assert not circle("(-3)", 17).families and classes(circle("(-3)", 17)) == {}
    assert not circle(3, 0).families and classes(circle(3, 0)) == {(3, 3): "nonhyperbolic"}


def chain(levels):
    """A food chain with crowding, whose death rates are chosen so that every density 1 is an equilibrium."""
    intake = {k: f"x{k}*x{k + 1}/(1 + x{k})" for k in range(1, levels)}
    rates = {"x1": f"x1*(3/2 - x1) - {intake[1]}"}
    rates |= {f"x{k}": f"2*{intake[k - 1]} - x{k}*(2 + x{k}/2)/5 - {intake[k]}" for k in range(2, levels)}
    return field_of(**rates, **{f"x{levels}": f"2*{intake[levels - 1]} - x{levels}*(9 + x{levels})/10"})


def test_shooting_along_a_chain_agrees_with_elimination():
    field = chain(7)
    found = find_equilibria(field, pattern=["+"] * 7)
    eliminated = solution_set(field.rates, field.variables, positive=field.state)
    expected = {tuple(round(float(x), 6) for x in sharp_box(point).values()) for point in eliminated.points}
    assert eliminated.complete and (1,) * 7 in expected and len(expected) > 1
    assert set(classes(found)) == expected


def test_a_long_chain_is_complete():
    found = find_equilibria(chain(12))
    assert (1,) * 12 in classes(found) and all(point.stability for point in found.points)


def test_too_many_faces_are_refused_and_the_interior_is_not():
    names = [f"x{k}" for k in range(20)]
    field = field_of(**{x: f"{x}*(21 - {x} - {' - '.join(names)})" for x in names})
    with pytest.raises(InputError, match="--interior"):
        find_equilibria(field)
    (point,) = find_equilibria(field, pattern=["+"] * 20).points
    assert point.exact == (1,) * 20 and point.stability == "stable"
    assert point.eigenvalues == pytest.approx([-1] * 19 + [-21])


def test_many_variables_with_few_faces_are_not_refused():
    found = find_equilibria(field_of(**{f"x{k}": f"x{k + 1} - x{k}" for k in range(30)}, x30="1 - x30"))
    assert classes(found) == {(1,) * 31: "stable"}


def test_the_exact_path_imports_no_slow_library():
    script = """
import sys
from ecodyn.dynamics.equilibria import find_equilibria
from ecodyn.dynamics.field import vector_field
from ecodyn.model.load import parse_model
assert find_equilibria(vector_field(parse_model("equations: {x: 2 - x^3}"), {})).points
print(*sorted({"numpy", "scipy", "sympy"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
