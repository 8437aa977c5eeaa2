import pytest

from ecodyn.dynamics.field import vector_field
from ecodyn.model.load import parse_model

PREDATION = """\
name: Prey and predator
equations:
  x: r*x*(1 - x/K) - a*x*y/(1 + x)
  y: e*x*y/(1 + x) - m*y
assume: [m < 1]
define:
  total: x + y
equilibria:
  E0: [0, 0]
  E1: [K, 0]
  E2: [+, +]
scenarios:
  base: {values: {r: 1, K: 4, a: 1, e: 0.5, m: 0.25}, initial: {x: 1, y: 1}}
claims:
  - {id: always, stable: E2, expect: refuted}
  - {id: sharp, stable: E2, iff: K*(e - m) <= e + m}
  - {id: timid, stable: E2, iff: K < 2*E2.x, expect: refuted}
  - {id: alone, stable: E1, on: [x]}
"""


@pytest.fixture
def model_of():
    def build(extra="", **equations):
        return parse_model("equations:\n" + "".join(f"  {name}: {rate}\n" for name, rate in equations.items()) + extra)

    return build


@pytest.fixture
def field_of(model_of):
    return lambda extra="", **equations: vector_field(model_of(extra, **equations), {})


@pytest.fixture
def predation():
    return parse_model(PREDATION)


@pytest.fixture
def predation_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.yaml").write_text(PREDATION)
    return "model.yaml"
