"""A certificate that has been changed, or never was one, is not accepted."""

from __future__ import annotations

import copy
import json
import subprocess
import sys
from functools import cache

import pytest
from engine.support import result, system

from ecodyn.certificates import verify_file
from ecodyn.errors import InputError

PREDATION = system("x*(1 - x/K) - x*y", "y*(x - m)", at="K, 0")
CLAIMS = {
    "verified": (PREDATION, "stable: E, if: K < m"),
    "refuted": (PREDATION, "stable: E"),
    "vacuous": (PREDATION, "stable: E, if: K < m and m < K/2"),
    "global": (system("x*(2 - x - y)", "y*(x - 1)", at="1, 1"), "globally_stable: E"),
    "inequality": (system("-x", "-y"), "holds: x*y <= 1, given: x + y <= 2"),
    "total": (system("y - x", "x - y", at="+, +") + "\ntotals: [x + y == 2]", "holds: trace(E) == -2"),
    "orbit": (system("x*(1 - x)", "x - y*x", start="x: 2, y: 3"), "converges: [1.00, 1.00], scenario: s"),
}


@cache
def _genuine(name):
    return result(*CLAIMS[name]).certificate


def genuine(name):
    return copy.deepcopy(_genuine(name))


@pytest.fixture
def status(tmp_path):
    def recheck(data):
        path = tmp_path / "certificate.json"
        path.write_bytes(data if isinstance(data, bytes) else json.dumps(data).encode())
        try:
            return verify_file(path).status
        except InputError:
            return "bad input"

    return recheck


def nodes(data, key):
    """Every mapping with this key, at any depth."""
    if isinstance(data, dict) and key in data:
        yield data
    for part in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from nodes(part, key)


def number(data, value):
    data["terms"].append({"over": [], "numerator": [[value]], "denominator": [["1"]]})
    return len(data["terms"]) - 1


def test_the_genuine_certificates_hold(status):
    found = {name: status(genuine(name)) for name in CLAIMS}
    assert found.pop("orbit") in ("exact", "integration")
    assert set(found.values()) == {"exact"}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("verified", "if: K < m", "if: K < 2*m"),
        ("verified", "    if: K < m\n", ""),
        ("verified", "stable: E", "unstable: E"),
        ("verified", "stable: E", "saddle: E"),
        ("verified", "y*(x - m)", "y*(2*x - m)"),
        ("verified", "x*(1 - x/K)", "x*(x/K - 1)"),
        ("refuted", "stable: E", "stable: E\n    if: K < m"),
        ("refuted", "y*(x - m)", "y*(-x - m)"),
        ("vacuous", "K/2", "2*K"),
        ("global", "2 - x - y", "1 - y"),
        ("global", "y*(x - 1)", "y*(1 - x)"),
        ("global", "parameters: []", "parameters: []\nreal: [x]"),
        ("inequality", "x*y <= 1", "x*y < 1"),
        ("inequality", "x + y <= 2", "x + y <= 2.000001"),
        ("total", "y: x - y", "y: x + y"),
        ("orbit", "[1.00, 1.00]", "[1.00, 1.10]"),
    ],
)
def test_another_model_hypothesis_or_claim(status, name, old, new):
    data = genuine(name)
    assert old in data["model"]
    assert status(data | {"model": data["model"].replace(old, new)}) == "failed"


@pytest.mark.parametrize("name", ["verified", "refuted", "vacuous"])
def test_another_verdict(status, name):
    others = {"verified", "refuted", "vacuous"} - {name}
    assert {status(genuine(name) | {"verdict": other}) for other in others} == {"failed"}


@pytest.mark.parametrize("values", [("1", "2"), ("1", "1"), ("1", "-1"), ("1", "0")])
def test_another_witness(status, values):
    data = genuine("refuted")
    data["point"] = {name: number(data, value) for name, value in zip(("K", "m"), values, strict=True)}
    assert status(data) == "failed"


def test_a_witness_that_is_missing_or_no_number(status):
    data = genuine("refuted")
    data["terms"].append({"symbol": "m"})
    assert status(data | {"point": {}}) == "failed"
    assert status(data | {"point": data["point"] | {"m": len(data["terms"]) - 1}}) == "failed"


def test_an_example_outside_the_hypotheses(status):
    data = genuine("verified")
    data["point"] = {"K": number(data, "2"), "m": number(data, "1")}
    assert status(data) == "failed"


@pytest.mark.parametrize("weight", ["2", "0", "-1"])
def test_another_coefficient(status, weight):
    data = genuine("global")
    next(nodes(data, "weights"))["weights"][0] = {"term": number(data, weight)}
    assert status(data) == "failed"


@pytest.mark.parametrize(
    ("name", "key"), [("verified", "proofs"), ("refuted", "premises"), ("global", "premises"), ("inequality", "cases")]
)
def test_any_dropped_obligation(status, name, key):
    found = []
    for position, node in enumerate(nodes(genuine(name), key)):
        for index in range(len(node[key])):
            data = genuine(name)
            del list(nodes(data, key))[position][key][index]
            found.append(status(data))
    assert set(found) == {"failed"}


def test_z3s_word_is_never_shown_as_rechecked(status):
    data = genuine("inequality")
    next(node for node in nodes(data, "cases") if node["cases"])["cases"][0] = {"step": "z3", "with": [], "cases": []}
    assert status(data) == "failed"
    assert status(data | {"rests_on": "z3"}) == "z3"


@pytest.mark.parametrize("value", [None, True, 1, "1", [], [1, 1], {"term": 0}, [{"all": []}] * 2, [{"term": 999}] * 2])
def test_an_argument_of_the_wrong_type(status, value):
    data = genuine("global")
    next(nodes(data, "weights"))["weights"] = value
    assert status(data) in ("failed", "bad input")


@pytest.mark.parametrize(
    "change", [{"theorem": "trust_me"}, {"theorem": "absurd"}, {"with": {}}, {"with": {"goal": 1}}, {"premises": {}}]
)
def test_a_step_that_does_not_fit(status, change):
    data = genuine("verified")
    data["proofs"][0] |= change
    assert status(data) in ("failed", "bad input")


@pytest.mark.parametrize(
    "entry",
    [
        {"over": [0], "numerator": [["1", 10**9]], "denominator": [["1", 0]]},
        {"over": [0], "numerator": [["1", -1]], "denominator": [["1", 0]]},
        {"over": [], "numerator": [["1e999999999"]], "denominator": [["1"]]},
        {"over": [], "numerator": [["1"]], "denominator": []},
        {"over": [99], "numerator": [["1", 1]], "denominator": [["1", 0]]},
        {"function": "radical", "of": [0], "data": [hex(10**9)]},
        {"function": "root", "of": [], "data": ["0x0", "0x1", "0x0", "0x1"]},
        {"function": "__import__", "of": [0], "data": []},
        {"over": [1], "numerator": [["1", 2000]], "denominator": [["1", 0]]},
        {"function": "power", "of": [1, 1], "data": []},
        {"symbol": "sqrt(2)"},
        {"symbol": 1},
        "x",
    ],
)
def test_a_malformed_term(status, entry):
    data = genuine("verified")
    data["terms"].append(entry)
    assert status(data) == "bad input"


@pytest.mark.parametrize("text", [b"", b"{", b"[]", b"\xff\xfe\x00", b"[" * 100_000, b'{"certificate": 1}'], ids=len)
def test_a_file_that_is_no_certificate(status, text):
    assert status(text) == "bad input"


@pytest.mark.parametrize("key", ["certificate", "verdict", "model", "point", "direction", "proofs", "terms"])
def test_a_missing_or_mistyped_field(status, key):
    data = genuine("verified")
    assert status(data | {key: 2.5}) == "bad input"
    del data[key]
    assert status(data) == "bad input"


def test_a_later_format_and_a_model_too_large_to_read(status):
    data = genuine("verified")
    assert status(data | {"certificate": 2}) == "bad input"
    assert status(data | {"model": data["model"].replace("x*y", "9^9^9^9*x*y")}) == "bad input"


def test_the_check_imports_no_search(tmp_path):
    for name in CLAIMS:
        (tmp_path / f"{name}.json").write_text(json.dumps(genuine(name)))
    script = (
        "import sys; from ecodyn.certificates import verify_file;"
        "assert all(verify_file(path).status != 'failed' for path in sys.argv[1:]); print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, *tmp_path.iterdir()], capture_output=True, text=True, check=True
    )
    searches = ("refute", "satisfy", "moves", "charts", "positivity", "bisection", "smt")
    banned = {"z3", "scipy", "ecodyn.criteria", "ecodyn.numerics", *(f"ecodyn.decide.{name}" for name in searches)}
    assert "ecodyn.decide.steps" in run.stdout.split()
    assert not banned.intersection(run.stdout.split())
