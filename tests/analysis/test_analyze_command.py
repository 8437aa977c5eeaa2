import json
from itertools import pairwise

import pytest
from click.testing import CliRunner

from ecodyn.cli import main

MODEL = """\
equations:
  S: mu - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
infected: [I]
equilibria: {Free: [1, 0], Endemic: [+, +], Sick: [0, +]}
scenarios:
  flu: {values: {mu: 0.1, beta: 2, gamma: 0.4}}
claims:
  - {id: thm-1, where: Theorem 1, says: The infection dies out., stable: Free}
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.yaml").write_text(MODEL)
    return lambda *arguments: CliRunner().invoke(main, list(arguments), catch_exceptions=False)


def test_the_text_ends_with_the_table_and_fits_80_columns(run):
    result = run("analyze", "model.yaml")
    assert result.exit_code == 0
    lines = result.output.splitlines()
    assert max(map(len, lines)) <= 80
    headings = [line for line, rule in pairwise(lines) if set(rule) == {"-"}]
    assert headings[:2] == ["The system", "The Jacobian"] and headings[-2:] == ["The claims", "Summary"]
    words = " ".join(result.output.split())
    for expected in (
        "R0 = beta/(gamma + mu)",
        "No equilibrium fits Sick",
        "refuted thm-1 (Theorem 1, expected verified): The infection dies out.",
        "Endemic = (+, +) iff R0 > 1 always always",
    ):
        assert expected in words


def test_json_at_a_scenario(run):
    document = json.loads(run("analyze", "model.yaml", "--scenario", "flu", "--format", "json").output)
    (model,) = document["models"]
    assert document["schema"] == 1 and model["complete"] and model["r0"]["value"] == "4"
    rows = {row["name"]: (row["point"]["exact"], row["stable"][0]["extent"]) for row in model["equilibria"]}
    assert rows == {"Free": (["1", "0"], "never"), "Endemic": (["1/4", "3/20"], "always")}
    assert [claim["verdict"] for claim in model["claims"]] == ["refuted"]


def test_one_equilibrium_with_one_parameter_set(run):
    options = ["--equilibrium", "Endemic", "--set", "beta=3", "--format", "json"]
    (model,) = json.loads(run("analyze", "model.yaml", *options).output)["models"]
    (row,) = model["equilibria"]
    assert row["exists"]["regions"] == [{"extent": "iff", "condition": "gamma + mu < 3"}]
    assert not model["complete"] and not model["claims"]


def test_written_claims_pass_and_overwrite_nothing_unasked(run, tmp_path):
    (tmp_path / "found.yaml").write_text("mine")
    refused = run("analyze", "model.yaml", "--write-claims", "found.yaml")
    assert refused.exit_code == 2 and "--force" in refused.output
    assert (tmp_path / "found.yaml").read_text() == "mine"
    assert run("analyze", "model.yaml", "--write-claims", "found.yaml", "--force").exit_code == 0
    assert run("check-claims", "found.yaml").exit_code == 0


def test_an_unknown_equilibrium_is_bad_input(run):
    result = run("analyze", "model.yaml", "--equilibrium", "Endemik")
    assert result.exit_code == 2 and "Endemic" in result.output


def test_too_many_faces_are_declined_with_a_narrower_question(run, tmp_path):
    rates = "".join(f"  x{k}: x{k}*(r - x{k} - a*x{(k + 1) % 14})\n" for k in range(14))
    (tmp_path / "many.yaml").write_text(f"equations:\n{rates}")
    result = run("analyze", "many.yaml")
    assert result.exit_code == 0
    assert "2^14 faces" in result.output and "--equilibrium" in result.output


def test_a_piece_that_runs_out_of_time_says_so(run):
    result = run("analyze", "agwu-2017", "--no-claims", "--timeout", "0.001")
    assert result.exit_code == 0 and "ran out of time" in " ".join(result.output.split())
