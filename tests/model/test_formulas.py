"""Formulas: what each spelling means, what is refused, and that writing and reading are inverse."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.errors import InputError
from ecodyn.model import syntax as s
from ecodyn.model.evaluate import evaluate
from ecodyn.model.latex import to_latex
from ecodyn.model.load import parse_model
from ecodyn.model.parse import parse_condition, parse_expression, parse_number
from ecodyn.model.tokens import read_number
from ecodyn.model.write import to_text

MODEL = parse_model("""
equations: {x: -x, y: -y}
parameters: [a, b, e1, pi, lambda, μ, tau_1, alpha1, K_max, sinh]
define: {g: x/(1 + x)}
equilibria: {E: [0, 0]}
""")
VALUES = {"x": 2, "y": 3, "a": 5, "b": 7, "e1": 11, "pi": 13, "lambda": 17, "μ": 19, "tau_1": 23, "alpha1": 29}
VALUES = {name: Fraction(value) for name, value in (VALUES | {"K_max": 31, "sinh": 37}).items()}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1 + 0.2", Fraction(3, 10)),
        ("1e-3", Fraction(1, 1000)),
        ("010", 10),
        ("2x y", 12),
        ("x(1 - x)^2", 2),
        ("(x + 1)(y + 1)", 12),
        ("x^2y", 12),
        ("-x^2", -4),
        ("x**-1", Fraction(1, 2)),
        ("x^y^2", 512),
        ("a/b*x", Fraction(10, 7)),
        ("a/b/x", Fraction(5, 14)),
        ("a - b - x", -4),
        ("a b/x", Fraction(35, 2)),
        ("a*[1 - x]", -5),
        ("a/max(x, y)^2", Fraction(5, 9)),
        ("x(t)*y(t)", 6),
        ("pi(1 + x) + lambda", 56),
        ("sinh(x + 1)", 111),
        (r"\sinh(x)", math.sinh(2)),
        ("pi()", math.pi),
        ("ln(x)", math.log(2)),
        ("heav(x - 2) + sign(x - 2)", 1),
        ("piecewise(a, x > 2, b, 1 < x <= 2, 0)", 7),
        ("a·x − b×y²", -53),
        ("x⁻¹ + ½", 1),
        ("µ\u00a0+ μ", 38),
        ("tau₁ + alpha₁", 52),
        ("𝑥 + √(x + 2)", math.fsum([2, 2])),
        (r"\frac{ax}{1 + x}y", 10),
        (r"\frac12 x^2y", 6),
        (r"\tau_{1} + \alpha_1x + \mu", 100),
        (r"\left(a - b\right)^{2} \cdot K_{\mathrm{max}}", 124),
        (r"\left[1 - x\right]\bigl\{y\bigr\}", -3),
        (r"\left|x - a\right|", 3),
        (r"ae^{-x}", 5 * math.exp(-2)),
        (r"\sqrt[3]{4x}", math.pow(8, 1 / 3)),
        (r"\sin^2 x + \ln y", math.sin(2) ** 2 + math.log(3)),
        (r"\min\{a, b\}", 5),
        (r"\tau^2_1", 529),
        (r"{a \over b}", Fraction(5, 7)),
        (r"\frac{lambda*x}{K_max}", Fraction(34, 31)),
    ],
)
def test_meaning(text, value):
    assert evaluate(parse_expression(text, MODEL), VALUES) == value


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("1 < x < y", True),
        ("1 < y < x", False),
        ("not x > 5 and y > 5", False),
        ("x > 1 or x > 5 and y > 5", True),
        ("(x > 1 or x > 5) and y > 5", False),
        ("(x + 1)*2 = 6", True),
        ("x ≤ 2 ∧ y ≠ 2", True),
        (r"x \leq 2 \land y \neq 3", False),
    ],
)
def test_conditions(text, truth):
    assert evaluate(parse_condition(text, MODEL), VALUES) is truth


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a/b x", "a/(b*c)"),
        ("1/2x", "fraction line"),
        ("x/(1 + x)(1 + y)", "fraction line"),
        ("0,5*x", "decimal comma"),
        (r"0{,}5x", "comma"),
        ("0·5*x", "decimal point"),
        ("1 000", "operator is missing"),
        ("1_000", "cannot hold"),
        ("a x - b y   (2.1)", "equation number"),
        ("x(0) + y", "a time"),
        (r"ax \quad \text{prey}", "remark"),
        ("x 2", "operator is missing"),
        ("2e1*x", "two ways"),
        ("xy", "`x*y`"),
        ("lamda", "Did you mean `lambda`"),
        ("f(x)", "unknown function `f`"),
        ("Exp(-x)", "Did you mean `exp`"),
        ("g(y)", "without arguments"),
        ("sin x", "needs brackets"),
        (r"\sin xy", "how far"),
        (r"\sin^{-1}(x)", "inverse"),
        (r"x^*", "cannot stand here"),
        (r"\alpha_1 x^*", "label"),
        (r"\int x", r"\int"),
        (r"\frac{x}{y", "never closed"),
        ("x(t - a)", "delays"),
        ("sin(t)", "explicit time"),
        ("log(x, 2)", "1 argument"),
        ("min(x)", "2 or more"),
        ("(x]", "closes nothing"),
        ("x +", "ends too soon"),
        ("x < 1", "is a condition"),
        ("a*(x < 1)", "piecewise"),
        ("E", "`E.x`"),
        ("E.z", "not a variable"),
        ("F.x", "unknown equilibrium"),
        ("trace(2)", "name of an equilibrium"),
        ("coeff(E, 3)", "from 1 to 2"),
        ("hurwitz(E, a)", "from 1 to 2"),
        ("diff(x, g)", "variable or a parameter"),
        ("invasion(E, a)", "must be a variable"),
        ("__import__('os')", "unknown name"),
        ("", "missing"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError) as caught:
        parse_expression(text, MODEL)
    assert message in str(caught.value)


def test_caret_is_under_the_fault():
    with pytest.raises(InputError) as caught:
        parse_expression("a*x + * y", MODEL)
    assert caught.value.excerpt == "a*x + * y\n      ^"


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("2.1138e-10", "1e-14"),
        ("1.000", "1e-3"),
        ("3.", "1"),
        ("1.5e6", "1e5"),
        ("2.50×10⁻³", "1e-5"),
        (r"2.5 \times 10^{-3}", "1e-4"),
        ("30", None),
    ],
)
def test_last_printed_digit_survives(text, unit):
    number = parse_number(text)
    assert number.unit == parse_number(to_text(number)).unit == (unit and Fraction(unit))


def test_exact_number_gains_no_digits():
    assert to_text(s.Power(s.Name("x"), s.Number(Fraction(1, 2)))) == "x^(1/2)"


@pytest.mark.parametrize("text", ["a", "1/0", "sqrt(-1)", "exp(1000)", "ddt(1)"])
def test_a_value_is_a_real_number(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    "text", ["a*x/(b*y) - (a - b)", "-a*x + (-b)^2", "a/b*x", "E.x^(-1)", "a - b*(x + y)", "0.5*10^3"]
)
def test_no_needless_brackets(text):
    assert to_text(parse_expression(text, MODEL)) == text


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("alpha1*x^2/(1 + μ)", r"\frac{\alpha_{1} x^{2}}{1 + \mu}"),
        ("(a/b)^2*2", r"\left(\frac{a}{b}\right)^{2} \cdot 2"),
        ("E.x^2 - K_max", r"\left(x^{[E]}\right)^{2} - K_{\mathit{max}}"),
        ("1.5e-9^a", r"\left(1.5 \times 10^{-9}\right)^{a}"),
    ],
)
def test_latex(text, latex):
    assert to_latex(parse_expression(text, MODEL)) == latex


def several(parts):
    return st.lists(parts, min_size=2, max_size=3).map(tuple)


def comparisons(sides):
    relation = st.sampled_from(["<", "<=", ">", ">=", "==", "!="])
    return st.builds(
        lambda operands, sign: s.Comparison(operands, (sign,) * (len(operands) - 1)), several(sides), relation
    )


def compound(inner):
    return st.one_of(
        st.builds(s.Negative, inner),
        st.builds(s.Sum, several(inner)),
        st.builds(s.Product, several(inner)),
        st.builds(s.Quotient, inner, inner),
        st.builds(s.Power, inner, inner.map(lambda part: s.Product((s.Name("a"), part))) | LEAVES),
        st.builds(s.Call, st.sampled_from(["exp", "log", "sinh", "ddt"]), st.tuples(inner)),
        st.builds(s.Call, st.just("min"), several(inner)),
        st.builds(s.Piecewise, st.tuples(st.tuples(inner, comparisons(inner))), inner),
    )


LEAVES = st.sampled_from(
    [
        *map(s.Name, VALUES),
        *map(read_number, ["0", "2", "0.50", "1e-3", "1e-9"]),
        s.Coordinate("E", "x"),
        s.Call("pi", ()),
        s.Call("trace", (s.EquilibriumName("E"),)),
    ]
)
EXPRESSIONS = st.recursive(LEAVES, compound, max_leaves=10)
CONDITIONS = st.recursive(
    comparisons(st.recursive(LEAVES, compound, max_leaves=3)) | st.just(s.Predicate("exists", "E")),
    lambda inner: st.builds(s.Not, inner) | st.builds(s.And, several(inner)) | st.builds(s.Or, several(inner)),
    max_leaves=4,
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(EXPRESSIONS)
def test_expressions_round_trip(tree):
    assert parse_expression(to_text(tree, MODEL.parameters), MODEL) == tree


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(CONDITIONS)
def test_conditions_round_trip(tree):
    assert parse_condition(to_text(tree, MODEL.parameters), MODEL) == tree
