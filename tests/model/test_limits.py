"""Input past a limit is refused by name, and a short run of the fuzzer finds nothing."""

import runpy
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.load import load_model, parse_model

SBML = '<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">{}</sbml>'
BRACKETS = "(" * 49_000 + "x" + ")" * 49_000


def chain(line, count):
    return "".join(line.format(n=n, m=n + 1) for n in range(count))


HOSTILE = {
    "tower.yaml": ("equations: {x: 9^9^9^9}", "exponent"),
    "powers.yaml": ("equations: {x: ((x^900)^900)^900}", "exponent"),
    "long-base.yaml": ("equations: {x: 1e390^999}", "exponent"),
    "defined-exponent.yaml": ("equations: {x: x^n}\ndefine: {n: 10^9}", "exponent"),
    "scenario-exponent.yaml": ("equations: {x: x^n}\nscenarios: {s: {values: {n: 1e9}}}", "exponent"),
    "number.yaml": ("equations: {x: 1e999999999}", "digits"),
    "brackets.yaml": (f"equations: {{x: {BRACKETS}}}", "nested"),
    "signs.yaml": ("equations: {x: " + "-" * 5000 + "x}", "nested"),
    "long.yaml": ("equations: {x: " + "x+" * 60_000 + "x}", "longer"),
    "lists.yaml": ("equations: " + "[" * 50_000, "nested"),
    "aliases.yaml": ("notes:\n- &a0 [xxxx]\n" + chain("- &a{m} [*a{n}, *a{n}]\n", 40), "aliases"),
    "doubling.yaml": ("equations: {x: a0}\ndefine:\n" + chain("  a{n}: a{m} + a{m}\n", 40), "written out"),
    "deep.yaml": ("equations: {x: a0}\ndefine:\n" + chain("  a{n}: a{m}\n", 2000), "nested"),
    "variables.yaml": ("equations:\n" + chain("  x{n}: 1\n", 201), "200 variables"),
    "nodes.yaml": ("notes: [" + "a, " * 200_000 + "]", "keys and values"),
    "size.yaml": ("#" * (limits.FILE_BYTES + 1), "larger"),
    "tower.ode": ("x'=9^(9^(9^9))", "exponent"),
    "brackets.ode": (f"x'={BRACKETS}", "nested"),
    "array.ode": ("x[1..999999]'=1", "too large"),
    "functions.ode": ("x'=f9(x)\nf0(u)=u*u\n" + chain("f{m}(u)=f{n}(f{n}(u))\n", 9), "written out"),
    "braces.tex": (r"\dot{x} = " + "{" * 50_000, "nested"),
    "macros.tex": (r"\def\a{\a\a\a\a\a\a\a\a} \dot{x} = \a", "expand"),
    "deep.xml": (SBML.format("<a>" * 50_000), "nested"),
    "entity.xml": ('<!DOCTYPE sbml [<!ENTITY a SYSTEM "other.txt">]>' + SBML.format("&a;"), "DOCTYPE"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_past_a_limit(tmp_path, name):
    text, message = HOSTILE[name]
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError) as caught:
        load_model(tmp_path / name)
    assert message in caught.value.cause


def test_large_input_within_the_limits():
    claims = chain("  - {{id: c{n}, holds: x > {n}, supports: c{m}}}\n", 2999) + "  - {id: c2999, holds: x > 0}"
    model = parse_model("equations: {x: " + " + ".join(["x^1000"] * 2000) + "}\nclaims:\n" + claims)
    assert (len(model.equations["x"].terms), len(model.claims)) == (2000, 3000)


def test_loading_imports_no_heavy_library():
    code = "import sys, ecodyn.model.load as m; m.load_model('agwu-2017'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"sympy", "numpy", "scipy", "libsbml"} & set(loaded)


def test_fuzzing():
    script = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "fuzz.py"))
    runs = [(outcome, trace) for outcome, _, _, trace in script["fuzz"](script["SAMPLES"], 600, seed=0)]
    assert [trace for _, trace in runs if trace] == []
    assert min(Counter(outcome for outcome, _ in runs).values()) > 50
