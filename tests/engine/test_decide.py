"""Contradictions and case distinctions, against solutions that are known beforehand."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import pytest
import sympy
from engine.support import expression, formula
from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import FALSE, TRUE, all_of, compare, nonnegative, positive, vanish
from ecodyn.algebra.reals import sign
from ecodyn.algebra.solve import real_solutions
from ecodyn.algebra.term import symbol, term
from ecodyn.decide.branches import at_least, branches
from ecodyn.decide.constraints import constraints
from ecodyn.decide.moves import moves
from ecodyn.decide.refute import refute
from ecodyn.decide.satisfy import scattered
from ecodyn.decide.steps import STEPS, Invalid, check

SEEDED = settings(derandomize=True, deadline=None, database=None)
VALUES = st.sampled_from([Fraction(n, 2) for n in (-2, 0, 1, 2, 3, 4)]).map(term)
POINTS = st.fixed_dictionaries(dict.fromkeys("xyz", VALUES))
X, Y = symbol("x"), symbol("y")


def sums(*monomials):
    parts = st.lists(st.tuples(st.sampled_from([-2, -1, 1, 3]), st.sampled_from(monomials)), min_size=1, max_size=3)
    return parts.map(lambda found: expression(" + ".join(f"({c})*{monomial}" for c, monomial in found)))


POLYNOMIALS = sums("x", "y", "z", "x*y", "y*z", "x^2", "z^2", "x*y*z", "y^3")
FUNCTIONS = sums("x", "y*z", "exp(x)", "exp(-y)", "log(2 + z)", "sqrt(1 + x)", "abs(y - z)", "min(x, z)", "y/(2 + x)")


@st.composite
def planted(draw, terms):
    """A formula and a solution of it, at which many of its inequalities are tight."""
    point, parts = draw(POINTS), [formula("x >= -1 and z >= -1")]
    for name, value in point.items():
        relations = {1: [">", ">=", "!="], 0: [">=", "<="], -1: ["<", "!="]}[sign(value)]
        parts.append(compare(symbol(name), draw(st.sampled_from(relations))))
    for each in draw(st.lists(terms, min_size=1, max_size=4)):
        relation, gap = draw(st.sampled_from([("==", 0), (">=", 0), ("<=", 0), (">", -1), ("<", Fraction(1, 10**9))]))
        part = compare(each, relation, substitute(each, point) + gap)
        parts.append(part | positive(draw(terms)) if draw(st.booleans()) else part)
    return all_of(parts), point


@settings(SEEDED, max_examples=120)
@given(planted(POLYNOMIALS), st.sampled_from([0, 0, 0, 1]))
def test_a_polynomial_formula_with_a_solution_is_never_closed(case, effort):
    stated, point = case
    assert stated.substitute(point) == TRUE
    assert refute(stated, effort) is None


@settings(SEEDED, max_examples=50)
@given(planted(FUNCTIONS))
def test_a_formula_with_functions_and_a_solution_is_never_closed(case):
    assert refute(case[0], 0) is None


@settings(SEEDED, max_examples=150)
@given(planted(POLYNOMIALS), POLYNOMIALS)
def test_the_signs_that_are_read_off_include_the_true_one(case, each):
    stated, point = case
    system = constraints(stated)
    assert system.formula.substitute(point) == TRUE
    assert system.signs(each) & {-1: 1, 0: 2, 1: 4}[sign(substitute(each, point))]


@settings(SEEDED, max_examples=100)
@given(planted(POLYNOMIALS), POLYNOMIALS, st.sampled_from("xyz"))
def test_a_step_that_keeps_the_symbols_keeps_the_solution(case, each, name):
    stated, point = case
    system = constraints(stated)
    facts = [poly if signs & 4 else -poly for poly, signs in system.facts.items()]
    moves = [("cases", each, 4), ("project", name), ("cells", name), ("finite", *system.equations)]
    moves += [("solve", equation, name) for equation in system.equations]
    moves += [("split", index) for index in range(len(system.clauses))]
    moves += [("add_up", facts[:2], facts[-1:]), ("add_up", (each, each)), ("squares", -facts[-1], (term(1), each))]
    for step, *arguments in moves:
        with suppress(Invalid):
            cases = [case for case in STEPS[step](system, *arguments) if case is not None]
            assert any(case.formula.substitute(point) == TRUE for case in cases), step


@pytest.mark.parametrize(
    ("stated", "solution"),
    [
        ("a*x^2 + a*y^2 + b*x^2*y + b*y - 2*(a + b)*x*y <= 0", (1, 1, 1, 1)),  # the case of equality
        ("a*x^2 + b*y^2 - (a + b)*x*y + a*x - a*x^2*y < 0", (1, 1, 2, 2)),  # a negative weight
        ("a*x^2 + a*y^2 - (2*a + b)*x*y < 0", (1, 1, 1, 1)),  # the weights do not add up
        ("a*x^3 + b*y^2 - (a + b)*x*y < 0", (1, 1, Fraction(1, 2), Fraction(1, 2))),  # not the geometric mean
    ],
)
def test_weighted_means_keep_a_solution_where_the_inequality_does_not_apply(stated, solution):
    system = constraints(formula(f"a > 0 and b > 0 and x > 0 and y > 0 and {stated}"))
    point = dict(zip("abxy", map(term, solution), strict=True))
    poly = expression(stated.partition("<")[0])
    cases = filter(None, STEPS["weighted_means"](system, poly, ("x", "y"), (1, 1)))
    assert system.formula.substitute(point) == TRUE
    assert any(case.formula.substitute(point) == TRUE for case in cases)


def test_weighted_means_close_a_balanced_sum():
    poly = expression("a*x^2 + a*y^2 + b*x^2*y + b*y - 2*(a + b)*x*y")
    system = constraints(formula("a > 0 and b > 0 and x > 0 and y > 0") & compare(poly, "<"))
    assert STEPS["weighted_means"](system, poly, ("x", "y"), (1, 1)) == [None, None]


def test_evidence_shows_its_own_formula_and_not_a_solvable_neighbour():
    impossible = formula("x > 0 and y > 0 and x + y < 2 and x*y >= 1")
    evidence = refute(impossible, 1)
    check(impossible, evidence)
    with suppress(Invalid):
        check(formula("x > 0 and y > 0 and x + y <= 2 and x*y >= 1"), evidence)
        raise AssertionError("x = y = 1 is a solution")


COEFFICIENTS = st.sampled_from(["0", "1", "-1", "2", "-3", "a", "-a", "b", "a - b", "1 - a"])
# Whole values, so that coefficients and discriminants vanish often.
SAMPLES = [{"a": a, "b": b} for a, b in ((1, 1), (1, 2), (2, 1), (3, 3), (2, 4), (3, 1), (4, 2))]
DOMAIN = formula("a > 0 and b > 0")


def assert_counts(found, sample, solutions):
    """`solutions` is their number, or None for infinitely many."""
    values = {name: term(value) for name, value in sample.items()}
    active = [branch.kind for branch in found if branch.condition.substitute(values) != FALSE]
    if "open" in active:
        assert solutions is None or at_least(found, solutions + 1).substitute(values) == FALSE
    elif solutions is None:
        assert "many" in active
    else:
        assert active == ["one"] * solutions


@settings(SEEDED, max_examples=80)
@given(st.lists(COEFFICIENTS, min_size=2, max_size=5), st.sampled_from(["x > 0", "x >= 0", "0 < x < 2", "x <= b"]))
def test_branches_count_the_roots_of_a_polynomial(coefficients, region):
    text = " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients))
    found = branches(vanish(expression(text)) & formula(region), ("x",), DOMAIN)
    for sample in SAMPLES:
        poly = sympy.Poly([eval(c, dict(sample)) for c in reversed(coefficients)], sympy.Symbol("x"))
        roots = None if poly.is_zero else [x for x in set(poly.real_roots()) if eval(region, {"x": x, **sample})]
        assert_counts(found, sample, None if roots is None else len(roots))


@settings(SEEDED, max_examples=60)
@given(st.lists(COEFFICIENTS, min_size=7, max_size=7))
def test_branches_agree_with_the_solver_on_planar_systems(c):
    rates = [
        expression("x*(({}) + ({})*x + ({})*y + ({})*x^2)".format(*c)),
        expression("y*(({}) + ({})*x + ({})*y)".format(*c[4:])),
    ]
    found = branches(vanish(*rates) & nonnegative(X, Y), ("x", "y"), DOMAIN)
    for sample in SAMPLES:
        values = {name: term(value) for name, value in sample.items()}
        points = real_solutions([substitute(rate, values) for rate in rates], ("x", "y"))
        if points is not None:
            assert_counts(found, sample, sum(min(map(sign, point.values())) >= 0 for point in points))
        for branch in found:
            if branch.kind == "one" and branch.implicit == TRUE == branch.condition.substitute(values):
                at = {name: substitute(each, values) for name, each in zip("xy", branch.point, strict=True)}
                assert (vanish(*rates) & nonnegative(X, Y)).substitute(values | at) == TRUE


def test_a_case_that_adds_nothing_is_not_divided_again():
    """Another bound shows the sign of 12 x + 5, so distinguishing its signs leaves the system as it was."""
    found = branches(formula("12*x + 5 != 0 and x < 0 and 2*x + 3 < 0"), ("x",))
    assert [branch.kind for branch in found] in (["many"], ["open"])


@pytest.mark.parametrize(("power", "proposed"), [(3, True), (14, False)])
def test_long_division_is_proposed_only_for_a_short_dividend(power, proposed):
    equation = expression("x^2 + x*(y^2 + z^2 + w^2) - y^2 - 2*z^2 - 3*w^2")
    system = constraints(vanish(equation) & positive(expression(f"(1 + x + y - z + w)^{power} - 2*x")))
    assert any(move.step == "solve" and move.arguments[1] == "x" for move in moves(system)) == proposed


def test_samples_spread_through_a_thin_region():
    region = formula("x > 0 and y > 0 and z > 0 and (x^2 - 4)^2 + (y^2 - 4)^2 + (z^2 - 4)^2 < 7")
    points = list(scattered(region))
    assert len(points) >= 20
    assert all(region.substitute(point) == TRUE for point in points)
