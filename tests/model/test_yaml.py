"""Model files: the records they give, the ways they are saved and typed, and the messages for bad ones."""

from fractions import Fraction
from pathlib import Path

import pytest

from ecodyn.errors import InputError
from ecodyn.model.bundled import bundled_models, find_models
from ecodyn.model.keys import KINDS
from ecodyn.model.load import load_model, parse_model
from ecodyn.model.model import Tolerance
from ecodyn.model.parse import parse_condition
from ecodyn.model.uses import claim_nodes, coordinates_used, equilibria_used, free_variables, names_used
from ecodyn.model.write import describe_claim, to_text, write_model

SAMPLES = Path(__file__).parent / "samples"
EVERY_KEY = load_model(SAMPLES / "every-key.yaml")
CLAIMS = {claim.id: claim for claim in EVERY_KEY.claims}
HEAD = """\
name: Prédateur
equations:
  x: r*x*(1 - x) - μ*x*y
  y: x*y - m*y
parameters: [r, μ, m]
equilibria: {E: [+, +], F: [1, 0]}
scenarios: {s: {values: {r: 1}, initial: {x: 1}}}
"""


def equations(model):
    return {name: to_text(formula) for name, formula in model.equations.items()}


def test_records():
    model = EVERY_KEY
    assert set(CLAIMS) == set(KINDS)
    assert [model.domains[name] for name in ("S", "N", "gamma", "c")] == [
        "nonnegative",
        "positive",
        "nonnegative",
        "real",
    ]
    assert {name: to_text(body) for name, body in model.definitions.items()} == {
        "force": "beta*(I/N)",
        "R0": "beta/(gamma + mu)",
    }
    assert model.equilibria["Sick"] == ("+", "+", "any")
    assert list(model.scenarios["two"].values) == ["N", "beta", "gamma", "mu", "c"]
    assert model.scenarios["two"].initial == model.scenarios["one"].initial
    assert CLAIMS["count"].count == ("<=", 1)
    assert CLAIMS["equilibrium"].tolerance == Tolerance(Fraction(1, 100), relative=True)
    assert CLAIMS["equilibrium"].entries[0].unit == Fraction(1, 100)
    assert (CLAIMS["exists"].line, model.lines["totals.0"], model.lines["equilibria.Sick"]) == (27, 18, 22)
    assert describe_claim(CLAIMS["count"]) == "count: <= 1; of: Sick; given: 0 < c <= 1"
    assert model.warnings == ()


@pytest.mark.parametrize("path", [*sorted(SAMPLES.iterdir()), *bundled_models().values()], ids=lambda path: path.name)
def test_written_model_reads_back(path):
    model = load_model(path)
    text = write_model(model)
    assert parse_model(text) == model
    assert write_model(parse_model(text)) == text


def test_awkward_names_and_prose_read_back():
    model = parse_model(r"""
        name: "a\u00a0b: #c"
        notes: "tab\there\r\n  indented\n\n"
        equations: {no: any - \exp(no) + exp, "null": -null*pi()}
        parameters: [any, exp, pi]
        equilibria: {P: [(any), any]}
    """)
    assert model.equilibria["P"][0] != "any"
    assert parse_model(write_model(model)) == model


def test_uses_look_through_definitions():
    model = parse_model(HEAD + "define: {a: b*E.x, b: r*k}\nclaims: [{id: c, holds: a > 0, for_all: [k]}]")
    assert list(model.definitions) == ["b", "a"]
    nodes = claim_nodes(model.claims[0])
    assert (names_used(model, nodes), coordinates_used(model, nodes)) == ({"r", "k"}, {"E"})
    for text, used in [("exists(F)", set()), ("stable(F)", {"F"}), ("invasion(F, y) > 0", {"F"})]:
        nodes = [parse_condition(text, model)]
        assert equilibria_used(model, nodes) == used
        assert names_used(model, nodes) == coordinates_used(model, nodes) == set()


def test_each_total_removes_its_last_free_variable():
    model = parse_model("equations: {a: 0, b: 0, c: 0, d: 0}\ntotals: [a + c == 1, b + c == K]")
    assert (free_variables(model), free_variables(model, ["a", "b", "d"])) == (("a", "d"), ("d",))
    assert model.parameters == ("K",)


def test_point_on_a_face_is_padded():
    (claim,) = parse_model(HEAD + "claims: [{id: c, converges: [1], on: [x], scenario: s}]").claims
    assert [to_text(entry) for entry in claim.entries] == ["1", "0"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "model.YML"
    path.write_bytes(HEAD.replace("μ", "µ").replace("\n", newline).encode(encoding))
    assert load_model(path) == parse_model(HEAD)


def test_code_fence():
    assert parse_model(f"```yaml\n{HEAD}```\n") == parse_model(HEAD)


def test_half_utf8_file_is_refused(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_bytes(HEAD.encode() + b"source: M\xfcller\n")
    with pytest.raises(InputError, match=":8: the file is not text"):
        load_model(path)


@pytest.mark.parametrize(
    "key",
    [
        "dx/dt",
        "d x / d t",
        "x'",
        "x′",
        "x'(t)",
        "dx(t)/dt",
        "ẋ",
        r"\dot{x}",
        r"\dot x",
        r"\frac{\mathrm{d}x}{\mathrm{d}t}",
    ],
)
def test_equation_keys(key):
    assert parse_model(HEAD.replace("  x:", f"  {key}:")) == parse_model(HEAD)


def test_equations_as_lines_of_text():
    model = parse_model("equations: |\n  dx/dt = -a*x,\n  y' = x - y\n")
    assert equations(model) == {"x": "-a*x", "y": "x - y"}
    assert model.lines["equations.y"] == 3


def test_pasted_text():
    model = load_model(SAMPLES / "pasted.yaml")
    assert equations(model) == {
        "x1": "r*x1*(1 - x1/K) - α*x1^2*y",
        "y": "μ*x1^2*y - μ*y",
        "z": "beta_1*y/(1 + y) - (delta + k*y)*z",
    }
    assert {name: to_text(value) for name, value in model.scenarios["base"].values.items()} == {
        "r": "0.25",
        "beta_1": "1/2",
    }


def test_commas_of_calls_need_no_quotes():
    bare = "claims: [{id: c, holds: coeff(E, 1) > 0, if: [min(r,m) < max(1, 2, r), r > 1]}]"
    quoted = "claims: [{id: c, holds: 'coeff(E, 1) > 0', if: ['min(r, m) < max(1, 2, r)', r > 1]}]"
    assert parse_model(HEAD + bare) == parse_model(HEAD + quoted)


def test_a_function_does_not_capture_names():
    model = parse_model("equations: {x: g(x)}\ndefine: {g(k): f(k + 1), f(u): k*u}")
    assert equations(model) == {"x": "k*(x + 1)"}


def test_definition_may_outlive_its_claim():
    model = parse_model(HEAD + "define: {V: weight*x}")
    assert not model.definitions
    assert "`weight`" in model.warnings[0]


@pytest.mark.parametrize(
    ("formula", "warning"),
    [
        ("gamma*x - gama*y + gamma", "`gama` appears once and resembles `gamma`"),
        ("mu*x - μ*y + mu - μ", "two different names"),
        ("beta - betaxy", "`beta*x*y`"),
        ("ax - y", "`a*x`"),
        ("x - x2", "`x^2`"),
        ("f(x + y)", "read as a product"),
        (r"\frac{gain x}{K}", "`g*a*i*n`"),
        ("r(1 - x) + mu1 - mu2 + beta*eta - beta_h + beta_v", None),
    ],
)
def test_doubts_about_inferred_parameters(formula, warning):
    warnings = parse_model(f"equations:\n  x: {formula}\n  y: x - y").warnings
    assert warning in warnings[0] if warning else warnings == ()


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 1, "no equations"),
        ("equation: {x: 1}", 1, "Did you mean `equations`"),
        ("equations: {x: 1}\nEQUATIONS: {y: 1}", 2, "appears twice"),
        ("equations:\n  x: 1\n  dx/dt: 2", 3, "also on line 2"),
        ("equations:\n\tx: 1", 2, "a tab"),
        ("equations:\n  x: - a*x", 2, "single quotes"),
        ("equations:\n  x: -x\n  y:", 3, "missing"),
        ("equations:\n  x'': -x", 2, "higher order"),
        ("equations:\n  x: xy\n  y: 1", 2, "`x*y`"),
        ("equations:\n  x: e^(-x)", 2, "exp(...)"),
        ("equations:\n  x: t*x", 2, "explicit time"),
        ("equations:\n  x: x_{i}\nparameters: [xi]", 2, "unknown name `x_i`"),
        ("equations:\n  dx: r*x", 2, "derivative of `x`"),
        ('equations:\n  x: "a\\nu x"', 2, "single quotes"),
        ("equations: {x: 1}\n---\nequations: {y: 1}", 3, "second YAML document"),
        ("equations: {x: !!python/name:os.system a}", 1, "tags"),
        ("equations: {x: 1}\nformat: 2", 2, "format 1"),
        ("equations: {x: a}\nparameters: [a, x]", 2, "appears twice"),
        ("equations: {x: a}\nparameters: [b]\ndefine:\n  a: b*c", 4, "unknown name `c`"),
        ("equations: {x: a}\ndefine:\n  a: b\n  b: a", 3, "a -> b -> a"),
        ("equations: {x: f(x)}\ndefine:\n  f(u): f(u)", 3, "cycle"),
        ("equations: {x: P.x}\nequilibria: {P: [+]}", 1, "an equilibrium cannot"),
        ("equations: {x: 1}\nequilibria:\n  P: [+, +]", 3, "length 2"),
        ("equations: {x: 1}\nequilibria:\n  P: [x]", 3, "variable `x` cannot"),
        ("equations: {x: a}\nassume: [x < a]", 2, "variable `x` cannot"),
        ("equations: {x: a}\nassume: [b < 1]", 2, "unknown name `b`"),
        ("equations: {x: a}\nreal: [a]\nnonnegative: [a]", 2, "both"),
        ("equations: {x: 0, y: 0}\ntotals: [x + y < 1]", 2, "one equation"),
        ("equations: {x: 0, y: 0}\ntotals: [N == 1]", 2, "no variable"),
        ("equations: {x: a}\nscenarios:\n  s: {values: {a: 0,5}}", 3, "decimal comma"),
        ("equations: {x: a}\nscenarios:\n  s: {values: {a: 0}}", 3, "`nonnegative`"),
        ("equations: {x: a}\nscenarios:\n  s: {initial: {x: -1}}", 3, "`real`"),
        ("equations: {x: a}\nscenarios:\n  s: {values: {x: 1}}", 3, "not a parameter"),
        ("equations: {x: a}\nscenarios:\n  s: {values: {a: 1, a: 2}}", 3, "appears twice"),
        ("equations: {x: a}\nscenarios:\n  s: {extends: u}\n  u: {extends: s}", 4, "circle"),
    ],
)
def test_bad_files(text, line, message):
    with pytest.raises(InputError) as caught:
        parse_model(text, "bad.yaml")
    assert str(caught.value).startswith(f"bad.yaml:{line}: ")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("where: here", "no kind"),
        ("stabel: E", "Did you mean `stable`"),
        ("stable: E, saddle: E", "more than one kind"),
        ("stable: G", "unknown equilibrium"),
        ("stable: E, equals: [1]", "does not go with"),
        ("stable: E, within: x < 1", "does not go with"),
        ("lyapunov: x", "needs `at`"),
        ("stable: E, if: x < 1", "`E.x`"),
        ("stable: E, if: ddt(r) < 1", "depends on the state"),
        ("stable: E, if: r", "not a condition"),
        ("stable: E, if: []", "no condition"),
        ("stable: E, expect: true", "unknown verdict"),
        ("stable: E, scenario: z", "unknown scenario"),
        ("stable: E, supports: z", "unknown claim"),
        ("stable: E, supports: c", "supporting itself"),
        ("stable: E, for_all: [r]", "already declared"),
        ("exists: E, if: E.x < 1", "cannot use the coordinates"),
        ("no_cycles: false", "expect: refuted"),
        ("count: != 1", "tag"),
        ("count: 1.5", "whole number"),
        ("charpoly: E, equals: [1, r, m]", "leading 1"),
        ("jacobian: E, on: [x], equals: [[1, 1], [1, 1]]", "needs length 1"),
        ("jacobian: E, equals: [[x, _], [_, _]]", "depends on the state"),
        ("eigenvalues: E, equals: [1, {re: 0, im: 1}]", "3 eigenvalues"),
        ("equilibrium: E, equals: [0,5, 1]", "decimal comma"),
        ("holds: 'coeff(E, 2) > 0', on: [x]", "from 1 to 1"),
        ("persistent: [y], on: [x]", "holds `y` at 0"),
        ("converges: E, scenario: s", "none for y"),
        ("r0: F, new_infections: [x*y], equals: 1", "needs `infected`"),
        ("r0: F, infected: [y], new_infections: [x*y, 0], equals: 1", "needs length 1"),
    ],
)
def test_bad_claims(claim, message):
    with pytest.raises(InputError) as caught:
        parse_model(f"{HEAD}claims:\n  - {{id: c, {claim}}}")
    assert caught.value.line == 9
    assert message in str(caught.value)


def test_finding_models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert find_models([]) == list(bundled_models().values())
    Path("models").mkdir()
    with pytest.raises(InputError, match="no model file"):
        find_models(["models"])
    for name in ("b.yml", "a.ode", "notes.txt", ".hidden.yaml"):
        Path("models", name).touch()
    assert find_models([]) == find_models(["models", "models/b.yml"]) == [Path("models/a.ode"), Path("models/b.yml")]
    assert find_models(["agwu-2017"]) == [bundled_models()["agwu-2017"]]
    with pytest.raises(InputError, match="Did you mean `agwu-2017`"):
        load_model("agwu2017")
