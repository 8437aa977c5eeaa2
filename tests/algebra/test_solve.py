from fractions import Fraction
from itertools import product as tuples

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.functions import algebraic, pi, radical
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.reals import approximate, sign
from ecodyn.algebra.solve import real_solutions, solution_set
from ecodyn.algebra.term import product, symbol, term, total

x, y, z, w = map(symbol, "xyzw")
seeded = settings(derandomize=True, deadline=None, max_examples=40)


def solve(equations, names, nonzero=()):
    """The solutions as rounded floats, each first checked exactly."""
    found = real_solutions(equations, names, nonzero)
    if found is None:
        return None
    assert all(sign(each.replace(point)) == 0 for point in found for each in equations)
    return sorted(tuple(round(approximate(point[name]), 7) for name in names) for point in found)


# Factors in one variable, with their real roots.
FACTORS = [
    (lambda t: t, [0]),
    (lambda t: (t - 1) ** 2, [1]),
    (lambda t: 2 * t + 3, [-1.5]),
    (lambda t: t**2 - 2, [-(2**0.5), 2**0.5]),
    (lambda t: t**2 + t + 1, []),
    (lambda t: t**3 - 2, [2 ** (1 / 3)]),
]


@seeded
@given(
    st.lists(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2, unique_by=id), min_size=2, max_size=3),
    st.lists(st.integers(-2, 2), min_size=9, max_size=9),
)
def test_a_grid_of_known_roots_in_disguise(choices, mix):
    """A triangular change of variables and an invertible mixing of the equations hide the factors."""
    names = "xyz"[: len(choices)]
    inner = [x, y + mix[0] * x, z + mix[1] * x + mix[2] * y]
    equations = [product(build(t) for build, _ in choice) for choice, t in zip(choices, inner, strict=False)]
    equations[0] += (mix[3] + mix[4] * x) * equations[1]
    equations[1] += mix[5] * equations[0] + mix[6] * sum(equations[2:])
    equations[-1] += mix[7] * equations[0]
    expected = []
    for a, b, *c in tuples(*([root for _, roots in choice for root in roots] for choice in choices)):
        b -= mix[0] * a
        expected.append(tuple(round(v, 7) for v in (a, b, *(v - mix[1] * a - mix[2] * b for v in c))))
    assert solve(equations, names) == sorted(expected)


@seeded
@given(st.lists(st.integers(-3, 3), min_size=27, max_size=27), st.tuples(*[st.integers(-2, 2)] * 3))
def test_a_planted_solution_is_never_lost(coefficients, planted):
    monomials = [x, y, z, x * y, y * z, x * z, x * x, y * y, z * z]
    point = dict(zip("xyz", map(term, planted), strict=True))
    polys = [total(c * m for c, m in zip(coefficients[k::3], monomials, strict=True)) for k in range(3)]
    found = solution_set([poly - poly.replace(point) for poly in polys], "xyz")
    assert found.complete
    assert found.components or point in [each.exact() for each in found.points]


def test_a_vanishing_pivot_is_a_case_of_its_own():
    assert solve([x * z - y, x**2 + y**2 - x, z**2 - 1], "xyz") == [
        (0, 0, -1),
        (0, 0, 1),
        (0.5, -0.5, -1),
        (0.5, 0.5, 1),
    ]


def test_excluded_components_do_not_make_a_system_infinite():
    equations = [x * (y - 1), x * (x - 2)]
    assert solve(equations, "xy") is None
    assert solve(equations, "xy", [x]) == [(2, 1)]
    hidden = [x**2 * (z**2 - 2) + y**2 * (z**2 - x**2), x**2 * (x**2 - 2) + y**2 * (y**2 - 1), x**2 - 2 * y**2]
    assert solve(hidden, "xyz") is None
    assert len(solve(hidden, "xyz", [x])) == 8


def test_complex_curves_with_few_real_points():
    assert solve([(x - 1) ** 2 + (y - 2) ** 2], "xy") == [(1, 2)]
    assert solve([x**2 + y**2 - x + 1], "xy") == []
    assert solve([x**2 + y**2 - 1], "xy") is None
    assert solve([x**2 + y**2 + z**2 - 1, (x - 2) ** 2 + y**2 + z**2 - 1], "xyz") == [(1, 0, 0)]


def test_a_root_just_off_the_real_axis_is_not_real():
    tiny = Fraction(1, 10**80)
    assert solve([(x - 1) ** 2 + tiny], "x") == []
    assert len(real_solutions([(x - 1) ** 2 - 2 * tiny], "x")) == 2


def test_algebraic_coefficients_keep_their_own_value():
    cubic = algebraic((1, -3, 0, 1), 1)
    assert solve([x - cubic, y**2 - x], "xy") == [(0.3472964, -0.5893186), (0.3472964, 0.5893186)]
    assert solve([x**2 + radical(term(2))], "x") == []
    assert solve([x * radical(1 + radical(term(2))) - 1], "x") == [(0.6435943,)]


def test_four_coupled_quadrics():
    equations = [v**2 - (x + y + z + w - v) for v in (x, y, z, w)]
    found = solve(equations, "xyzw")
    assert (0, 0, 0, 0) in found and (3, 3, 3, 3) in found
    # Two coordinates are equal or add up to -1, which leaves only complex solutions besides.
    assert len(found) == 2


@pytest.mark.parametrize(
    ("equations", "names", "expected"),
    [([], "", [()]), ([term(1)], "x", []), ([], "x", None), ([x - pi()], "x", None), ([x - y], "x", None)],
)
def test_edge_cases(equations, names, expected):
    assert solve(equations, names) == expected


def test_the_bound_on_work_gives_an_incomplete_answer():
    assert not solution_set([x**5 + y**4 - 3 * x * y - 1, x**4 - y**5 + x - 2], "xy", budget=Budget(1000)).complete


def test_a_continuum_is_found_in_a_narrow_range_and_not_in_an_empty_one():
    circle = [(x - 5) ** 2 + (y - 5) ** 2 - Fraction(1, 10**6)]
    (component,) = solution_set(circle, "xy", positive=[x, y]).components
    assert component.dimension == 1 and sign(circle[0].replace(component.member.exact())) == 0
    missed = solution_set(circle, "xy", positive=[x, y, 9 - x - y])
    assert missed.complete and not missed.components and not missed.points
