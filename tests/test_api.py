"""The public interface, set against SymPy's own calculus."""

import doctest
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import ecodyn

CHAIN = """
name: A <b>chain</b>
equations:
  S: S*(N - S) - beta*S*I
  I: I*(beta*S - lambda - gamma*E)
  E: E*(gamma*I - 1)
equilibria: {E0: [0, 0, 0], E1: [+, +, 0], E2: [+, +, +]}
scenarios: {one: {values: {N: 5, beta: 1, lambda: 1/2, gamma: 2}}}
claims:
  - {id: origin, unstable: E0}
  - {id: trace, holds: trace(E0) > 0, expect: refuted}
"""


@pytest.fixture(scope="module")
def chain():
    return ecodyn.loads(CHAIN)


def test_the_documented_examples():
    failed, tried = doctest.testfile(str(Path(__file__).parents[1] / "docs" / "api.md"), False, encoding="utf-8")
    assert failed == 0 < tried


def test_importing_the_package_loads_nothing_more():
    script = "import ecodyn, sys; print([name for name in sys.modules if name.startswith('ecodyn')])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "['ecodyn']"
    assert all(getattr(ecodyn, name).__name__ == name for name in ecodyn.__all__)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("exp(-x)*sin(x) - cos(a*x)", lambda x, a: sympy.exp(-x) * sympy.sin(x) - sympy.cos(a * x)),
        ("x^a - log(1 + x)*tanh(x)/atan(a)", lambda x, a: x**a - sympy.log(1 + x) * sympy.tanh(x) / sympy.atan(a)),
        ("sqrt(2*x) - x^(2/3)*pi()", lambda x, a: sympy.sqrt(2 * x) - x ** sympy.Rational(2, 3) * sympy.pi),
        ("min(x, a) - 3*max(x, 1) + abs(x - a)", lambda x, a: sympy.Min(x, a) - 3 * sympy.Max(x, 1) + abs(x - a)),
        ("heav(x - a) - x", lambda x, a: sympy.Heaviside(x - a) - x),
    ],
)
def test_functions_and_their_derivatives(text, expected):
    model = ecodyn.loads(f"equations:\n  x: {text}\nparameters: [a]")
    x, a = model.symbol("x"), model.symbol("a")
    for point in ({x: 0.7, a: 1.3}, {x: 2.1, a: 0.4}):
        assert float(model.equations()[x].subs(point)) == pytest.approx(float(expected(x, a).subs(point)))
        assert float(model.jacobian()[0].subs(point)) == pytest.approx(float(expected(x, a).diff(x).subs(point)))


def test_general_linearisation(chain):
    rates = chain.equations()
    jacobian = sympy.Matrix(list(rates.values())).jacobian(list(rates))
    _, a1, a2, a3 = expected = jacobian.charpoly(sympy.Dummy()).all_coeffs()
    assert (chain.jacobian() - jacobian).expand().is_zero_matrix
    for ours, theirs in (
        (chain.charpoly().all_coeffs(), expected),
        (chain.hurwitz_minors(), [a1, a1 * a2 - a3, a3 * (a1 * a2 - a3)]),
        ([chain.divergence()], [jacobian.trace()]),
    ):
        assert all(sympy.expand(a - b) == 0 for a, b in zip(ours, theirs, strict=True))
    assert chain.charpoly().gen != chain.symbol("lambda")


def test_linearisation_at_each_equilibrium(chain):
    named = [each for each in chain.equilibria("one") if each.name]
    assert [each.name for each in named] == ["E0", "E1", "E2"]
    for each in named:
        state = {chain.symbol(name): value for name, value in each.exact.items()} | chain.values("one")
        own = {chain.symbol(f"{each.name}.{name}"): value for name, value in each.exact.items()} | chain.values("one")
        assert chain.jacobian(each.name).subs(own) == chain.jacobian().subs(state)
        assert chain.divergence("1 + S", each.name).subs(own) == chain.divergence("1 + S").subs(state)
        assert all(minor.subs(own) > 0 for minor in chain.hurwitz_minors(each.name)) == (each.stability == "stable")


def test_algebraic_coordinates_are_the_right_roots():
    found = ecodyn.loads("equations: {x: x^5 - 4*x + 1}\nreal: [x]").equilibria()
    assert len(found) == 3
    assert [float(each.exact["x"]) for each in found] == pytest.approx([each.point["x"] for each in found])


def test_notebooks_show_mathematics(chain):
    assert r"\frac{dS}{dt} = S \left(N - S\right)" in chain._repr_markdown_()
    assert "<b>" not in chain._repr_markdown_()
    assert "| E2 | (4.5, 0.5, 2) | stable |" in chain.equilibria("one")._repr_markdown_()
    results = chain.check(corrections=False)
    assert results.ok
    assert "$E_{0}$ is unstable" in results["origin"]._repr_markdown_()
    assert "2 claims: 1 verified, 1 refuted" in results._repr_markdown_()


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda model: model.equilibria(values={"N": 1}), "no value for beta, lambda, gamma"),
        (lambda model: model.equilibria("one", values={"N": float("nan")}), "not a number"),
        (lambda model: model.symbol("E9.S"), "unknown symbol"),
        (lambda model: model.divergence("__import__('os')"), ""),
        (lambda model: model.divergence("1/S^2", at="E0"), "no value at E0"),
        (lambda model: model.check("orign"), "Did you mean origin"),
        (lambda model: model.check(jobs=0), "must be positive"),
        (lambda model: ecodyn.load("no-such-model"), "no such file"),
        (lambda model: ecodyn.loads("equations: {x: 1 - x}\nequilibria: {E: [2]}"), "not an equilibrium"),
    ],
)
def test_bad_input(chain, call, said):
    with pytest.raises(ecodyn.InputError) as raised:
        call(chain)
    assert said in str(raised.value)
