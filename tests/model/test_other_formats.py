"""SBML, XPP and LaTeX, against right-hand sides worked out by hand."""

import math
import re
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from ecodyn.errors import InputError
from ecodyn.model.bundled import bundled_models
from ecodyn.model.evaluate import evaluate
from ecodyn.model.export import export_model
from ecodyn.model.load import load_model, parse_model
from ecodyn.model.write import to_text

SAMPLES = Path(__file__).parent / "samples"
REACTIONS = (SAMPLES / "reactions.xml").read_text()
MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
SYMBOL = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/{0}">{0}</csymbol>'
RATE_OF_V = "<apply><minus/><ci>off</ci><ci>sum</ci></apply>"


@pytest.fixture
def read(tmp_path):
    def read(suffix, text, encoding="utf-8"):
        (path := tmp_path / f"model{suffix}").write_text(text, encoding=encoding)
        return load_model(path)

    return read


def rates(model, values=None):
    if values is None:
        base = model.scenarios["base"]
        values = {name: evaluate(number, {}) for name, number in {**base.values, **base.initial}.items()}
    values = dict(values)
    for name, body in model.definitions.items():
        values[name] = evaluate(body, values)
    return {name: evaluate(formula, values) for name, formula in model.equations.items()}


def test_sbml_amounts_and_concentrations():
    model = load_model(SAMPLES / "reactions.xml")
    # [B] = 10/5, so sum = 5 and C starts at 2*0.1*5. The two reactions run at 2*4*3 and 7*2/(1 + 2).
    assert rates(model) == {"A": (-48 + Fraction(14, 3)) / 2, "B": 24, "C": Fraction(14, 3), "v": -5}
    assert {name: to_text(body) for name, body in model.definitions.items()} == {"sum": "A + B/outside", "twice": "2*k"}
    assert [model.domains[name] for name in ("A", "v", "off", "food")] == [
        "nonnegative",
        "real",
        "nonnegative",
        "positive",
    ]
    assert (model.descriptions["A"], model.descriptions["B"]) == ("concentration of A", "amount of B")


def test_sbml_growing_compartment_keeps_amounts(read):
    rule = f'<rateRule variable="inside">{MATH.format("<cn>1</cn>")}</rateRule></listOfRules>'
    model = read(
        ".xml", REACTIONS.replace("</listOfRules>", rule).replace('3" constant="true', '3" constant="false', 1)
    )
    assert to_text(model.scenarios["base"].initial["A"]) == "6"
    assert (rates(model)["A"], rates(model)["inside"]) == (-48 + Fraction(14, 3), 1)


def test_sbml_conversion_factor(read):
    model = read(".xml", REACTIONS.replace('<species id="B"', '<species conversionFactor="k" id="B"'))
    assert rates(model)["B"] == Fraction(24, 10)


def test_sbml_level_2_defaults(read):
    model = read(
        ".sbml",
        f"""<?xml version="1.0" encoding="ISO-8859-1"?>
        <sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model name="Müller">
        <listOfCompartments><compartment id="c" size="4"/></listOfCompartments>
        <listOfSpecies><species id="or" compartment="c" initialConcentration="3"/></listOfSpecies>
        <listOfReactions><reaction id="r"><listOfReactants><speciesReference species="or"/></listOfReactants>
        <listOfProducts><speciesReference species="or">
        <stoichiometryMath>{MATH.format("<cn>2.5</cn>")}</stoichiometryMath></speciesReference></listOfProducts>
        <kineticLaw>{MATH.format("<apply><times/><ci>k</ci><ci>or</ci></apply>")}
        <listOfParameters><parameter id="k" value="2"/></listOfParameters></kineticLaw>
        </reaction></listOfReactions></model></sbml>""",
        "latin-1",
    )
    assert (model.name, rates(model)) == ("Müller", {"or_2": Fraction(9, 4)})


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("<apply><log/><cn>1000</cn></apply>", 3),
        ("<apply><log/><logbase><cn>2</cn></logbase><cn>8</cn></apply>", 3),
        ("<apply><root/><degree><cn>3</cn></degree><cn>8</cn></apply>", 2),
        ("<apply><power/><exponentiale/><ci>A</ci></apply>", math.exp(3)),
        ("<apply><times/><pi/><cn type='rational'>1<sep/>3</cn></apply>", math.pi / 3),
        ("<cn type='e-notation'>1.5<sep/>-2</cn>", 0.015),
        ("<apply><plus/></apply>", 0),
        ("<apply><plus/>" + "<ci>A</ci>" * 300 + "</apply>", 900),
        ("<apply><arccos/><cn>-1</cn></apply>", math.pi),
        ("<apply><arcsinh/><cn>-2</cn></apply>", math.asinh(-2)),
        ("<apply><cot/><cn>2</cn></apply>", 1 / math.tan(2)),
        ("<ci>export</ci>", 24),
        ("<apply><xor/><true/><apply><lt/><cn>1</cn><ci>A</ci><cn>2</cn></apply></apply>", 1),
        (
            "<piecewise><piece><cn>1</cn><apply><lt/><ci>A</ci><cn>3</cn></apply></piece>"
            "<piece><cn>2</cn><apply><geq/><ci>A</ci><cn>3</cn></apply></piece></piecewise>",
            2,
        ),
    ],
    ids=lambda item: str(item)[:30],
)
def test_mathml(read, formula, value):
    assert rates(read(".xml", REACTIONS.replace(RATE_OF_V, formula)))["v"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (RATE_OF_V, SYMBOL.format("time"), "explicit time"),
        (RATE_OF_V, f"<apply>{SYMBOL.format('delay')}<ci>A</ci><cn>1</cn></apply>", "delays"),
        (RATE_OF_V, "<apply><floor/><ci>A</ci></apply>", "floor"),
        (RATE_OF_V, "<cn>0,5</cn>", "not a number"),
        (RATE_OF_V, "<ci>nothing</ci>", "unknown id"),
        (RATE_OF_V, "<piecewise><piece><cn>1</cn><false/></piece></piecewise>", "otherwise"),
        ("</model>", '<listOfEvents><event useValuesFromTriggerTime="true"/></listOfEvents></model>', "events"),
        ("</listOfRules>", f"<algebraicRule>{MATH.format('<ci>A</ci>')}</algebraicRule></listOfRules>", "algebraic"),
        ('value="0.1"', 'value="0,1"', "not valid SBML"),
        ('value="0.1"', 'value="INF"', "finite"),
        ('id="off"', 'id="k"', "twice"),
        ('variable="v"', 'variable="A"', "changed by a reaction"),
        ("</sbml>", "", "well-formed"),
        (
            'level="3"',
            'level="3" xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"',
            "`comp`",
        ),
    ],
    ids=lambda item: item[:20],
)
def test_sbml_refusals(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(".xml", REACTIONS.replace(old, new))


def test_sbml_without_its_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(InputError, match="pip install python-libsbml"):
        load_model(SAMPLES / "reactions.xml")


def test_xpp_file():
    model = load_model(SAMPLES / "cell.ode")
    assert rates(model) == pytest.approx({"V": 3 + math.pi / 1.25 + 1 + 10, "w1": -1.25, "w2": -2})
    assert [model.domains[name] for name in ("w2", "a", "B", "c")] == ["real", "positive", "real", "nonnegative"]
    assert list(model.definitions) == ["k", "half", "drive", "total"]
    fast = model.scenarios["fast"]
    assert [to_text(number) for number in (fast.values["a"], fast.values["B"], fast.initial["V"])] == ["2", "-2", "3"]


# The values are those that XPPAUT prints.
@pytest.mark.parametrize(
    ("formula", "value", "warns"),
    [
        ("a^b^a", 64, True),
        ("a+b<c+1", 4, True),
        ("a<b*c", 5, True),
        ("-a^2", -4, False),
        ("a/b*c", 10 / 3, False),
        ("a-b-c", -6, False),
        ("1|0&0", 1, False),
        ("not(0)+1", 2, False),
        ("if(-1)then(B)else(c)+1", 4, False),
        ("heav(0)+sign(0)", 1, False),
        ("LOG(10)", math.log(10), False),
        ("asin(.5)", math.pi / 6, False),
    ],
)
def test_xpp_operators(read, formula, value, warns):
    model = read(".ode", f"x'={formula}\npar a=2,b=3,c=5")
    assert (rates(model)["x"], bool(model.warnings)) == (pytest.approx(value), warns)


def test_xpp_blocks_and_plotted_time(read):
    model = read(".ode", "x0=1\n%[1..2]\nx[j]'=x[j-1]-y[j]\ny[j]'=[j]\n%\naux days=t/24")
    assert rates(model) == {"x1": 1, "y1": 1, "x2": 0, "y2": 2}
    assert "`days`" in model.warnings[0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("y'=sin(t)", "explicit time"),
        ("f(u)=u*t\ny'=f(y)", "explicit time"),
        ("y'=delay(x,1)", "delays"),
        ("global 1 x-1 {x=0}", "events"),
        ("wiener w", "random"),
        ("y(t+1)=y", "difference"),
        ("@ total=1,meth=discrete", "difference"),
        ("0=x-1", "algebraic"),
        ("y(t)=int{exp(-t)#y}", "integral"),
        ("#include other.ode", "include"),
        ("par a=1/2", "plain number"),
        ("par a=0,5", "decimals"),
        ("par X=1", "letter case"),
        ("init z=1", "not a variable"),
        ("a=b+1\nb=x\ny'=a", "stale"),
        ("!a=x\ny'=a", "change in a run"),
        ("y'=2x", "cannot be read"),
        ("y'=x(1-x)", r"needs `\*`"),
        ("d y/dt=1", "cannot read the line"),
    ],
)
def test_xpp_refusals(read, line, message):
    with pytest.raises(InputError, match=f"(?s):2: .*{message}"):
        read(".ode", f"x'=-x\n{line}")


def test_latex_fragment():
    model = load_model(SAMPLES / "system.tex")
    assert {name: to_text(formula) for name, formula in {**model.equations, **model.definitions}.items()} == {
        "S": "Lambda - beta*S*I/N - mu*S",
        "I": "beta*S*I/N*exp(-m*I) - (mu + gamma_1)*I",
        "R": "gamma_1*I - varepsilon*sqrt(R)",
        "N": "S + I + R",
    }
    base = model.scenarios["base"]
    assert (list(base.values), list(base.initial), model.lines["equations.R"]) == (["mu"], ["S", "I"], 7)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{cases} \dot{x}_1 = ax_1 - x_1y, & t > 0, \\ \dot{y} = -y. \end{cases}",
        r"\[ \left\{ \begin{array}{rcl} x_1' &=& a x_{1} - \\ && x_1 y \\ y' &=& -y \end{array} \right. \]",
        r"$$ \frac{d}{dt} x_1 = a x_1 - x_1 y; \quad \dfrac{{\rm d}y}{{\rm d}t} = -y $$",
        r"$$\dot{x}_1 = a x_1 - x_1 y \quad (1)$$ $$\begin{cases} \dot y = -y \end{cases} \qquad (3.2b)$$",
        r"\begin{align} \dot{x}_1 &= a x_1 - x_1 y & \dot y &= -y \end{align}",
        r"\frac{dx_{1}(t)}{dt} = a x_1(t) - x_1(t) y(t) \\ y^{\prime} = -y",
    ],
)
def test_latex_layouts(read, text):
    assert read(".tex", text).equations == parse_model("equations: {x_1: a*x_1 - x_1*y, y: -y}").equations


def test_latex_definition_in_prose_is_pointed_out(read):
    assert "`N`" in read(".tex", r"\[ \dot{x} = x/N \] where $N = x + 1$.").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\dot{x} = x(t - \tau)", "delays"),
        (r"\dot{x} = \beta(t) x", "unknown function"),
        (r"\dot{x} = x \\ \ddot{y} = -y", "cannot read the row"),
        (r"\[ \dot{x} = x \] \[ \frac{\partial u}{\partial t} = u \]", "cannot read the row"),
        (r"\dot{x} = a \\ x", "joins the row before"),
        (r"\dot{x} = a x & \text{prey}", "joins the row before"),
        (r"\dot{x} = a - \\ - x", "joins the row before"),
        (r"\dot{x} = 0,5 x", "decimal comma"),
        (r"\newcommand{\mu}[1]{#1^2} \dot{x} = \mu{x}", "not supported"),
        (r"\begin{align} \dot{x} = x", "never closed"),
    ],
)
def test_latex_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(".tex", text)


AWKWARD = parse_model("""
equations:
  x: -K^k^2/(k*t) - (-x)^2 + 1.5e-9*τ_1 + min(x, k, K) - heav(x - k)*sign(-x) + abs(g)
  τ_1: a_very_long_name*sqrt(x) - log10(k)/log(K + 1)*pi() + 3000000000*exp(-x)/(x/k) - e^x
parameters: [K, k, t, e, a_very_long_name, tau1]
real: [x]
define: {g: x - tau1*atan(x)}
""")
SUFFIXES = {"sbml": ".xml", "xpp": ".ode", "latex": ".tex"}


@pytest.mark.parametrize("target", SUFFIXES)
@pytest.mark.parametrize("name", [*bundled_models(), "awkward"])
def test_export_then_import(read, name, target):
    model = AWKWARD if name == "awkward" else load_model(name)
    back = read(SUFFIXES[target], export_model(model, target)[0])
    assert (set(back.variables), set(back.parameters)) == (set(model.variables), set(model.parameters))
    values = {name: Fraction(7 + index, 11) for index, name in enumerate(model.domains)}
    for key, body in back.definitions.items():
        values[key] = evaluate(model.definitions[key], values)
        assert evaluate(body, values) == values[key]
    for variable, formula in model.equations.items():
        assert evaluate(back.equations[variable], values) == pytest.approx(evaluate(formula, values), rel=1e-14)


@pytest.mark.parametrize("target", ["sbml", "xpp"])
@pytest.mark.parametrize(("x", "rate"), [(0.5, 2), (1.5, 1), (3, 3), (4, 2)])
def test_exported_conditions_and_values(read, target, x, rate):
    model = parse_model(f"""
        equations: {{x: "piecewise(1, 1 < x + a - 1 < 2*a, 2, not x > 1 or x == 4 and a != 0, 3)"}}
        scenarios: {{first: {{values: {{a: 9}}}}, second: {{values: {{a: 1}}, initial: {{x: {x}}}}}}}
    """)
    assert rates(read(SUFFIXES[target], export_model(model, target, "second")[0])) == {"x": rate}


def test_exported_sbml_is_valid():
    import libsbml

    text, remarks = export_model(AWKWARD, "sbml")
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    assert "1 stands in" in remarks[0]


def test_exported_xpp_names_suit_xppaut():
    names = re.findall(r"^par (\w+)=", export_model(AWKWARD, "xpp")[0], re.MULTILINE)
    assert len({name.lower() for name in names} - {"t"}) == 6
    assert max(map(len, names)) <= 9
