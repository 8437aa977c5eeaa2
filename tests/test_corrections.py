"""Corrections are pasted back into their claims, as a reader would paste them."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import yaml

from ecodyn.model.load import load_model, parse_model
from ecodyn.model.write import write_model
from ecodyn.referee.check import check_claim
from ecodyn.referee.corrections import correct
from ecodyn.referee.decide import Search
from ecodyn.referee.result import ClaimResult

TESTS = Path(__file__).parent
FILES = [*sorted((TESTS.parent / "models").glob("*.yaml")), *sorted((TESTS / "data" / "classics").glob("*.yaml"))]
PREDATION = """\
equations:
  x: r*x*(1 - x/K) - a*x*y/(1 + x)
  y: e*x*y/(1 + x) - m*y
equilibria: {E0: [0, 0], E1: [K, 0], E2: [+, +]}
scenarios:
  fig: {values: {r: 1, K: 4, a: 1, e: 0.5, m: 0.25}}
"""
EPIDEMIC = """\
equations:
  S: mu - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
define: {R0: beta/(gamma + mu)}
equilibria: {Free: [1, 0], Endemic: [+, +]}
"""


@cache
def corrected(path):
    """The model, and each claim that its file expects to be refuted with its correction."""
    model = load_model(path)
    refuted = [claim for claim in model.claims if claim.expect == "refuted"]
    verdicts = (ClaimResult(claim.id, claim.kind, "refuted", claim.expect, "", "") for claim in refuted)
    return model, [(claim, correct(model, claim, result)) for claim, result in zip(refuted, verdicts, strict=True)]


def pasted(model, claim, correction):
    """The claim with the correction's text put into its YAML."""
    document = yaml.load(write_model(replace(model, claims=(replace(claim, supports=None),))), yaml.BaseLoader)
    (fields,) = document["claims"]
    if correction.kind == "value":
        key = "at_most" if claim.kind == "limsup" else "equals"
        fields[key] = yaml.load(correction.text, yaml.BaseLoader)
    else:
        for key in ("if", "only_if", "iff"):
            fields.pop(key, None)
        fields |= {"only_if": "0 != 0"} if correction.kind == "never" else {"if": correction.text}
    mended = parse_model(yaml.safe_dump(document, sort_keys=False, allow_unicode=True))
    return mended, mended.claims[0]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_correction_verifies_when_pasted(path):
    model, pairs = corrected(path)
    assert any(correction for _, correction in pairs)
    distinct = {(claim.kind, claim.equilibrium, claim.on, c.text): (claim, c) for claim, c in pairs if c}
    for claim, correction in distinct.values():
        decision = Search(*pasted(model, claim, correction)).run(refute=False)
        assert decision and decision.verdict == "verified", claim.id


def test_most_refuted_statements_get_a_condition_and_most_of_those_are_exact():
    pairs = [pair for path in FILES for pair in corrected(path)[1]]
    found = [correction for claim, correction in pairs if claim.kind in ("stable", "exists") and not claim.scenario]
    conditions = [each for each in found if each and each.kind != "never"]
    explicit = [each for each in conditions if each.kind == "exact" and "hurwitz" not in each.text]
    assert sum(map(bool, found)) >= 0.85 * len(found)
    assert len(explicit) >= len(conditions) / 2


def correction_of(model_text, claim_text):
    model = parse_model(f"{model_text}claims:\n  - {{id: c, {claim_text}}}\n")
    result = check_claim(model, model.claims[0])
    assert result.verdict == "refuted"
    return correct(model, model.claims[0], result)


@pytest.mark.parametrize(
    ("model", "claim", "text", "kind"),
    [
        (PREDATION, "stable: E2", "K*(e - m) < e + m", "exact"),
        (PREDATION, "exists: E2, if: e > m", "K*(e - m) > m", "exact"),
        (PREDATION, "unstable: E2", "K*(e - m) > e + m", "exact"),
        (PREDATION, "hopf: E2", "K*(e - m) == e + m", "exact"),
        (PREDATION, "persistent: true", "K*(e - m) > m", "exact"),
        (PREDATION, "stable: E0, if: r < 1", "never", "never"),
        (PREDATION, "limsup: x, at_most: K/2", "K", "value"),
        (PREDATION, "equilibrium: E2, equals: [m/e, _]", "[m/(e - m), _]", "value"),
        (PREDATION, "equilibrium: E2, scenario: fig, equals: [1.0, 2.7]", "[1.0, 3/2]", "value"),
        (EPIDEMIC, "stable: Free", "R0 < 1", "exact"),
        (EPIDEMIC, "exists: Endemic, if: beta > gamma", "R0 > 1", "exact"),
        (EPIDEMIC, "r0: Free, infected: [I], new_infections: [beta*S*I], equals: beta/gamma", "R0", "value"),
    ],
)
def test_textbook_corrections(model, claim, text, kind):
    correction = correction_of(model, claim)
    assert (correction.text, correction.kind) == (text, kind)


def test_only_the_entries_that_differ_are_named():
    correction = correction_of(PREDATION, "jacobian: E0, equals: [[r, _], [0, m]]")
    assert (correction.text, dict(correction.entries)) == ("[[r, _], [0, -m]]", {"entry (2,2)": "-m"})


def test_the_missing_piece():
    model = "equations: {x: x*(1 - x), y: y*(a*x - 1), z: z*(b*x - 1)}\nequilibria: {E: [1, 0, 0]}\n"
    correction = correction_of(model, "stable: E, if: a < 1/2")
    assert (correction.text, correction.missing) == ("a < 1 and b < 1", "b < 1")


def test_never_is_not_said_of_what_only_given_rules_out():
    assert correction_of(EPIDEMIC, "stable: Free, given: R0 > 2") is None


def test_a_verified_claim_has_no_correction():
    model = parse_model(f"{EPIDEMIC}claims:\n  - {{id: c, stable: Endemic}}\n")
    assert correct(model, model.claims[0], check_claim(model, model.claims[0])) is None
