import pytest
from click.testing import CliRunner

from ecodyn.cli import main

MODEL = """\
name: Prey and predator
equations:
  x: r*x*(1 - x/K) - a*x*y/(1 + x)
  y: e*x*y/(1 + x) - m*y
parameters: [r, K, a, e, m]
assume: [e <= a]
equilibria:
  E0: [0, 0]
  E1: [K, 0]
  E2: [+, +]
scenarios:
  fig1: {values: {r: 1, K: 4, a: 1, e: 0.5, m: 0.25}, initial: {x: 1, y: 1}}
claims:
  - id: prop-1
    where: Proposition 1
    says: The prey-only state is stable when the predator cannot invade.
    stable: E1
    if: e*K < m*(1 + K)
  - id: prop-1-step
    supports: prop-1
    holds: trace(E1) == -r
    expect: refuted
  - id: thm-2
    stable: E2
"""


@pytest.fixture
def model(tmp_path, monkeypatch):
    """The file of a model in which one claim, thm-2, does not get the verdict that it expects."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.yaml").write_text(MODEL)
    return tmp_path / "model.yaml"


@pytest.fixture
def ecodyn(model):
    def run(*arguments, **options):
        return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False, **options)

    return run
