"""Cutting a formula into lines, and typesetting it, must not change what it says."""

from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ecodyn.algebra.formula import FALSE
from ecodyn.algebra.term import term
from ecodyn.dynamics.expressions import Reader
from ecodyn.model import syntax
from ecodyn.model.load import parse_model
from ecodyn.model.parse import parse_expression
from ecodyn.model.write import to_text
from ecodyn.report import breaking, mathml
from ecodyn.report.breaking import Sign, runs

MODEL = parse_model("equations: {x: a*x, y: b*y}")
POINT = {"a": term(Fraction(2, 3)), "b": term(5), "x": term(Fraction(7, 11)), "y": term(13)}
LEAVES = st.sampled_from([*map(syntax.Name, POINT), *map(syntax.Number, map(Fraction, (2, "3/4", 10**30 + 7)))])


def _compound(parts):
    several = st.lists(parts, min_size=2, max_size=4).map(tuple)
    return st.one_of(
        several.map(syntax.Sum),
        several.map(syntax.Product),
        parts.map(syntax.Negative),
        st.builds(syntax.Quotient, parts, parts),
        st.builds(syntax.Power, parts, st.just(syntax.Number(Fraction(2)))),
    )


FORMULAS = st.recursive(LEAVES, _compound, max_leaves=25)


def value(node):
    found = Reader(MODEL, POINT).expanded(node)
    assume(found.defined != FALSE)
    return found.value


def read_aloud(element):
    """MathML as text. Only fractions and scripts group their parts, as on the page."""
    parts = [read_aloud(child) for child in element]
    match element.tag:
        case "mfrac":
            return f"(({parts[0]})/({parts[1]}))"
        case "msup":
            return f"{parts[0]}^({parts[1]})"
    return (element.text or "").translate(str.maketrans("−⋅\N{INVISIBLE TIMES}", "-**")) + "".join(parts)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(FORMULAS, st.sampled_from([1, 4, 22]))
def test_mathml_says_what_the_formula_says(node, widest):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(breaking, "_PIECE", widest)
        patch.setitem(breaking._WIDEST, syntax.Quotient, widest)
        page = ElementTree.fromstring(f"<p>{mathml.formula(node).replace('<wbr>', '')}</p>".replace("<wbr>", ""))
    assert value(parse_expression(read_aloud(page), MODEL)) == value(node)


def test_a_long_sum_inside_brackets_can_break():
    node = parse_expression(f"a*({' + '.join(['b*x'] * 30)})^2", MODEL)
    pieces = runs(node)
    assert len(pieces) == 31
    assert [to_text(pieces[-1][0]), pieces[-1][1]] == ["b*x", Sign(")", syntax.Number(Fraction(2)))]
