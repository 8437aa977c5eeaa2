"""What is found from the equations alone, with a file's claims and names taken away."""

from dataclasses import replace
from pathlib import Path

import pytest

from ecodyn.analysis.export import claims_file
from ecodyn.analysis.local import local_theory
from ecodyn.analysis.run import findings
from ecodyn.analysis.sections import Analysis, begin
from ecodyn.analysis.survey import survey
from ecodyn.criteria.arithmetic import example
from ecodyn.dynamics.scope import Scope
from ecodyn.model.load import load_model, parse_model
from ecodyn.model.write import to_text
from ecodyn.referee.decide import Search

TESTS = Path(__file__).parent.parent
FILES = [*sorted((TESTS.parent / "models").glob("*.yaml")), *sorted((TESTS / "data" / "classics").glob("*.yaml"))]


def analysed(text):
    stream = findings(parse_model(text), {}, jobs=1, timeout=None, backed=True)
    analysis = begin(stream)
    list(analysis.take(stream, full=False))
    return analysis


def assert_all_verified(analysis):
    model = parse_model(claims_file(analysis))
    assert model.claims
    for claim in model.claims:
        decision = Search(model, claim).run(refute=False)
        assert decision and decision.verdict == "verified", claim.id


def said(regions):
    return [(region.extent, to_text(region.condition)) for region in regions]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_named_equilibrium_that_can_exist_is_found_and_classified(path):
    file = load_model(path)
    *_, found = survey(replace(file, claims=(), equilibria={}), {}, None)
    theories = [[*local_theory(found, subject, False, True)][-1] for subject in found.subjects]
    scope = Scope(file, {})
    for name in file.equilibria:
        if (point := example(scope.admissible & scope.fits(name), 1)) is not None:
            values = scope.whole.at(scope.point(name))
            present = tuple(variable for variable, value in values.items() if value)
            rows = [row for row in theories if row.subject.present == present]
            assert rows, (name, point)
            for row in rows:
                assert row.stable and (row.exists.regions or row.exists.claims), name
    assert_all_verified(Analysis(found, theories))


def test_predator_and_prey():
    analysis = analysed("equations: {x: r*x*(1 - x/K) - a*x*y/(1 + x), y: e*x*y/(1 + x) - m*y}")
    origin, prey, both = analysis.theories
    assert analysis.survey.complete
    assert [region.extent for region in (*origin.exists.regions, *origin.stable)] == ["always", "never"]
    assert said(prey.stable) == [("exact", "K*(e - m) < m")]
    assert said(both.exists.regions) == [("iff", "K*(e - m) > m")]
    assert said(both.stable) == said([analysis.attractions[2].globally_stable]) == [("exact", "K*(e - m) < e + m")]
    assert [(each.kind, to_text(each.condition)) for each in (*prey.thresholds, *both.thresholds)] == [
        ("transcritical", "K*(e - m) == m"),
        ("Hopf", "K*(e - m) == e + m"),
    ]
    assert_all_verified(analysis)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("equations: {S: mu - b*S*I - mu*S, I: I*(b*S - g - mu)}\ninfected: [I]", "b/(g + mu)"),
        ("equations: {x: a*y*(1 - x) - r*x, y: b*x*(1 - y) - m*y}\ninfected: [x, y]", "sqrt(a*b/(m*r))"),
    ],
)
def test_the_reproduction_number(text, value):
    *_, found = survey(parse_model(text), {}, None)
    assert to_text(found.reproduction.value) == value


def test_two_roots_of_a_quadratic_are_two_rows_that_meet_at_a_fold():
    lower, upper = analysed("equations: {N: r*N*(1 - N/K) - h}").theories
    assert [region.extent for region in (*lower.stable, *upper.stable)] == ["never", "exact"]
    assert [(each.kind, to_text(each.condition)) for each in upper.thresholds] == [("fold", "K*r == 4*h")]


def test_without_parameters_each_point_is_a_row():
    analysis = analysed("equations: {x: x*(x - 1)*(3 - x)}")
    rows = [(row.subject.point.coordinates, row.stable[0].extent) for row in analysis.theories]
    assert rows == [((0.0,), "always"), ((1.0,), "never"), ((3.0,), "always")]
    assert_all_verified(analysis)


def test_a_conserved_sum_comes_with_its_line_for_totals():
    text = "equations: {S: g*I - b*S*I, I: b*S*I - g*I}\n"
    *_, found = survey(parse_model(text), {}, None)
    assert [to_text(law.total) for law in found.conservation] == ["S + I == N"]
    *_, reduced = survey(parse_model(f"{text}totals: [S + I == N]"), {}, None)
    assert reduced.variables == ("S",) and not reduced.conservation


def test_a_family_for_special_parameters_spoils_completeness():
    *_, found = survey(load_model(TESTS / "data" / "classics" / "may-leonard.yaml"), {}, None)
    assert not found.complete and found.unless is not None
