"""A verdict depends on its model and claim alone, and a verified claim fails at no sampled point."""

from __future__ import annotations

import json
import operator
import os
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from engine.support import result, system, verdict
from hypothesis import given, settings
from hypothesis import strategies as st

from ecodyn.algebra.term import term
from ecodyn.model.load import load_model, parse_model
from ecodyn.referee.check import check_claim
from ecodyn.referee.decide import Search
from ecodyn.theorems.verdicts import Decision

MODEL = """
equations: {x: x*(1 - x/K) - x*y/(1 + x), y: y*(x/(1 + x) - m)}
equilibria: {E: [+, +], B: [K, 0]}
claims:
  - {id: a, stable: E}
  - {id: b, stable: E, if: K*(1 - m) < 1 + m}
  - {id: c, globally_stable: B, if: m > 1}
  - {id: d, globally_stable: B}
  - {id: e, persistent: true, if: m < K/(1 + K)}
  - {id: f, persistent: true}
  - {id: g, no_cycles: true}
  - {id: h, unique: E, if: m < 1}
  - {id: i, stable: E, if: m > 1}
  - {id: j, holds: ddt(x + y) <= 1}
"""
SCRIPT = """
import json, sys
from ecodyn.model.load import parse_model
from ecodyn.referee.check import check_claim
model = parse_model(sys.argv[1])
found = [check_claim(model, claim) for claim in model.claims[::int(sys.argv[2])]]
print(json.dumps({each.id: [each.verdict, repr(each.witness)] for each in found}))
"""


def outcomes(model, claims):
    return [[found.verdict, repr(found.witness)] for found in (check_claim(model, claim) for claim in claims)]


@pytest.mark.parametrize(("seed", "step"), [("1", "1"), ("2", "-1")])
def test_another_process_hash_seed_and_order_change_nothing(seed, step):
    model, environment = parse_model(MODEL), os.environ | {"PYTHONHASHSEED": seed}
    command = [sys.executable, "-c", SCRIPT, MODEL, step]
    other = json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)
    assert [other[claim.id] for claim in model.claims] == outcomes(model, model.claims)
    assert {each[0] for each in other.values()} == {"verified", "refuted", "vacuous"}


@pytest.mark.parametrize("expect", ["verified", "refuted", "vacuous"])
def test_the_prose_and_the_expectation_change_nothing(expect):
    model = parse_model(MODEL)
    claims = tuple(
        replace(claim, id=f"{expect}-{k}", expect=expect, note=f"This is {expect}.", says=expect, where="Theorem 1")
        for k, claim in enumerate(model.claims)
    )
    assert outcomes(replace(model, claims=claims), claims) == outcomes(model, model.claims)


@pytest.mark.parametrize(
    ("statement", "condition"),
    [
        ("bounded: all", "a < 1"),
        ("persistent: true", "a < 1"),
        ("globally_stable: E", "a < 1"),
        ("invariant: x <= 2 and y <= 2", "a <= 1/2"),
    ],
)
def test_a_lemma_serves_only_under_its_own_hypotheses(statement, condition):
    if "persistent" in statement or "globally" in statement:
        text = system("x*(1 + a - x - a*y)", "y*(1 + a - a*x - y)", at="1, 1")
    else:
        text = system("x*(1 - x + a*y)", "y*(1 + a*x - y)")
    claims = [f"{statement}, if: {condition}", statement] * 2
    assert [verdict(text, claim) for claim in claims] == ["verified", "refuted"] * 2


def test_a_lemma_about_one_scenario_or_face_serves_no_other():
    text = system("x*(1 - x + a*y)", "y*(1 + a*x - y)", values="a: 1/2")
    claims = ["bounded: all, scenario: s", "bounded: all, on: [x]", "bounded: [x]"]
    assert [verdict(text, claim) for claim in claims] == ["verified", "verified", "refuted"]


SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=50)
GRID = [Fraction(n, 2) for n in (1, 2, 3, 4, 8)]
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
CONDITIONS = st.builds(
    "{} {} {}".format,
    st.sampled_from(["a", "a*b", "a + b", "a/b"]),
    st.sampled_from(sorted(RELATIONS)),
    st.sampled_from(["1", "2", "b"]),
)
ENTRIES = st.sampled_from(["-1", "-2", "1", "0", "a", "-a", "-b", "b - 1", "a - b"])


def assert_borne_out(found, names, condition, truth):
    """`truth` gives None at a point that is too close to call."""
    points = [dict(zip(names, values, strict=True)) for values in product(GRID, repeat=len(names))]
    points = [point for point in points if eval(condition, dict(point))]
    if found.verdict == "refuted":
        values = {**found.witness.parameters, **found.witness.state}
        point = {name: Fraction(values.get(name, 1)) for name in names}
        assert eval(condition, dict(point)) and truth(point) is not True
    elif found.verdict == "verified":
        assert all(truth(point) is not False for point in points)
    else:
        assert (found.verdict, points) == ("vacuous", [])


@SEEDED
@given(st.lists(ENTRIES, min_size=4, max_size=4), st.sampled_from(["stable", "saddle"]), CONDITIONS)
def test_a_verdict_on_eigenvalues_holds_at_sampled_parameters(entries, kind, condition):
    rates = ("({})*x + ({})*y".format(*entries[:2]), "({})*x + ({})*y".format(*entries[2:]))
    text = system(*rates, at="0, 0", real="x, y") + "\nparameters: [a, b]"

    def truth(point):
        p, q, r, s = (eval(entry, dict(point)) for entry in entries)
        parts = np.linalg.eigvals(np.array([[p, q], [r, s]], dtype=float)).real
        if np.abs(parts).min() < 1e-7:
            return False
        return bool(parts.max() < 0 if kind == "stable" else parts.min() < 0 < parts.max())

    assert_borne_out(result(text, f"{kind}: E, if: {condition}"), "ab", condition, truth)


@SEEDED
@given(st.lists(ENTRIES, min_size=3, max_size=3), st.sampled_from(sorted(RELATIONS)), CONDITIONS)
def test_a_verdict_on_an_inequality_holds_at_sampled_states(entries, relation, condition):
    inequality = "({})*x*x + ({})*x + ({}) {} 0".format(*entries, relation)
    found = result(system("a - b*x"), f"holds: {inequality}, if: {condition}")
    assert_borne_out(found, "abx", condition, lambda point: eval(inequality, dict(point)))


@pytest.mark.parametrize(("m", "overruled"), [(2, True), (Fraction(1, 4), False)])
def test_a_proof_at_the_same_values_overrules_a_computed_orbit(m, overruled):
    model = parse_model(MODEL)
    orbit = Decision("refuted", (), {"K": term(1), "m": term(m)})
    assert Search(model, model.claims[3])._holds_at(orbit) == overruled


def test_an_overruled_orbit_refutes_nothing_at_the_first_effort(monkeypatch):
    model = load_model("odhiambo-2023")
    claim = next(each for each in model.claims if each.kind == "converges" and each.scenario == "fig1")
    wrong = replace(claim, equilibrium="E0")
    assert Search(model, wrong).run((0,)).rests_on == "integration"
    monkeypatch.setattr(Search, "_holds_at", lambda *_: True)
    assert Search(model, wrong).run((0,)) is None
