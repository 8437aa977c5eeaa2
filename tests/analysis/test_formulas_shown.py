"""However a term or a condition is rearranged for a reader, it must read back as the same."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.formula import compare
from ecodyn.algebra.term import product, symbol, term, total
from ecodyn.analysis.naming import abbreviate
from ecodyn.dynamics.scope import Scope
from ecodyn.model.load import parse_model
from ecodyn.model.parse import parse_condition, parse_expression
from ecodyn.model.rewrite import substitute
from ecodyn.model.write import to_text
from ecodyn.referee.conditions.phrasebook import Phrasebook
from ecodyn.referee.conditions.setting import Setting

MODEL = parse_model("equations: {x: a*b*q - x}\nassume: [q < 1]\ndefine: {R: a/(b + q), D: a - b}")
SCOPE = Scope(MODEL, {})
PHRASEBOOK = Phrasebook(SCOPE, Setting(SCOPE.admissible))
A, B, Q = map(symbol, "abq")

factors = st.sampled_from([A, B, Q, 1 - Q, A - B, B + Q, A - B - Q, 1 + A**3, A + 2])
monomials = st.builds(lambda c, parts: c * product(parts), st.integers(-3, 3), st.lists(factors, max_size=3))
polynomials = st.lists(monomials, min_size=1, max_size=3).map(total)
fractions = st.lists(st.builds(lambda top, below: top / below, monomials, factors), min_size=1, max_size=3).map(total)
tenths = st.integers(1, 9).map(lambda n: term(Fraction(n, 10)))
seeded = settings(max_examples=120, derandomize=True, deadline=None, database=None)


@seeded
@given(fractions)
def test_a_term_reads_back(value):
    text = to_text(PHRASEBOOK.expression(value))
    assert SCOPE.expanded(parse_expression(text, MODEL)).value == value


@seeded
@given(polynomials, st.sampled_from(["<", "<=", "==", ">"]), st.tuples(tenths, tenths, tenths))
def test_a_condition_reads_back(value, relation, point):
    formula, values = compare(value, relation), dict(zip("abq", point, strict=True))
    text = to_text(PHRASEBOOK.condition(formula))
    assert Scope(MODEL, values).condition(parse_condition(text, MODEL)) == formula.substitute(values)


def test_named_parts_expand_to_the_whole():
    node = parse_expression("(a + b*q + 1)^2/(x*(a + b*q + 1) + 2) + exp(a + b*q + 1) - (a + b*q + 1)*x", MODEL)
    (short,), meanings = abbreviate([node], ["u1", "u2"])
    assert [(name, to_text(meaning)) for name, meaning in meanings] == [("u1", "a + b*q + 1")]
    assert substitute(short, dict(meanings)) == node
