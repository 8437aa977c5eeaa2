import json
import os
import signal
import sys
import time
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from ecodyn.referee import check

forks = pytest.mark.skipif(sys.platform != "linux", reason="only forked workers inherit a patch")


def claims(done):
    return {claim["id"]: claim for claim in json.loads(done.stdout)["models"][0]["claims"]}


@pytest.fixture
def misbehave(monkeypatch):
    """Makes the check of thm-2 do something else."""
    real = check.check_claim

    def patch(action):
        def checker(model, claim, **options):
            return action() if claim.id == "thm-2" else real(model, claim, **options)

        monkeypatch.setattr(check, "check_claim", checker)

    return patch


def test_json_follows_the_format(ecodyn):
    done = ecodyn("check-claims", "model.yaml", "--format", "json")
    report = json.loads(done.stdout)
    assert (done.exit_code, report["schema"], report["models"][0]["path"]) == (1, 1, "model.yaml")
    found = claims(done)
    assert [claim["verdict"] for claim in found.values()] == ["verified", "refuted", "refuted"]
    assert (found["prop-1"]["basis"], found["prop-1"]["witness"], found["prop-1"]["correction"]) == (
        "proof",
        None,
        None,
    )
    at = {name: Fraction(value) for name, value in found["thm-2"]["witness"]["parameters"].items()}
    assert at["K"] * (at["e"] - at["m"]) >= at["e"] + at["m"]


def test_text_is_plain_and_fits_80_columns(ecodyn):
    text = ecodyn("check-claims", "model.yaml", env={"COLUMNS": None}).stdout
    assert "\x1b" not in text
    assert all(len(line) <= 80 and line == line.rstrip() for line in text.splitlines())
    words = " ".join(text.split())
    assert "verified prop-1 where Proposition 1 says The prey-only state" in words
    assert "refuted thm-2 (expected verified)" in words
    assert "witness r = " in words
    assert "The statement prop-1 holds, but this step of its proof does not." in words
    assert "3 claims: 1 verified, 2 refuted." in words


def test_choosing_claims(ecodyn):
    done = ecodyn("check-claims", "model.yaml", "--claim", "prop-1-step", "--claim", "prop-1", "--format", "json")
    assert (done.exit_code, list(claims(done))) == (0, ["prop-1", "prop-1-step"])
    done = ecodyn("check-claims", "model.yaml", "--claim", "thm2")
    assert done.exit_code == 2
    assert "Did you mean thm-2?" in done.stderr


def test_with_no_path_the_models_folder_is_taken(ecodyn, model):
    model.with_name("models").mkdir()
    model.rename("models/mine.yaml")
    done = ecodyn("check-claims", "--claim", "prop-1", "--format", "json")
    assert [each["path"] for each in json.loads(done.stdout)["models"]] == [os.path.join("models", "mine.yaml")]


@pytest.mark.parametrize("option", ["--timeout=0", "--timeout=nan", "--timeout=inf", "--jobs=0", "--format=pdf"])
def test_bad_options(ecodyn, option):
    assert ecodyn("check-claims", "model.yaml", option).exit_code == 2


@forks
def test_a_hang_is_undecided(ecodyn, misbehave):
    misbehave(lambda: time.sleep(600))
    arguments = "check-claims", "model.yaml", "--claim", "thm-2", "--timeout", "0.1"
    done = ecodyn(*arguments)
    assert done.exit_code == 3
    assert "thm-2 (timed out)" in done.stdout
    assert ecodyn(*arguments, "--allow-undecided").exit_code == 0
    assert "<error " in ecodyn(*arguments, "--format", "junit").stdout
    assert "<skipped " in ecodyn(*arguments, "--format", "junit", "--allow-undecided").stdout
    assert ecodyn(*arguments, "--format", "github", "--allow-undecided").stdout.startswith("::warning ")


@forks
def test_a_crash_costs_one_claim(ecodyn, misbehave):
    misbehave(os.abort)
    done = ecodyn("check-claims", "model.yaml", "--format", "json")
    assert done.exit_code == 3
    assert [claim["failure"] for claim in claims(done).values()] == [None, None, "crash"]


@forks
def test_a_failed_correction_leaves_the_verdict(ecodyn, monkeypatch):
    monkeypatch.setattr("ecodyn.referee.corrections.correct", lambda *arguments: os.abort())
    arguments = "check-claims", "model.yaml", "--claim", "thm-2"
    assert "refuted       thm-2 (search for a correction crashed" in ecodyn(*arguments).stdout
    found = claims(ecodyn(*arguments, "--no-corrections", "--format", "json"))["thm-2"]
    assert (found["verdict"], found["correction"], found["failure"]) == ("refuted", None, None)


@forks
def test_ctrl_c_prints_what_was_done(ecodyn, misbehave):
    misbehave(lambda: (time.sleep(0.2), os.kill(os.getppid(), signal.SIGINT), time.sleep(600)))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        done = ecodyn("check-claims", "model.yaml", "--jobs", "1", "--format", "json")
    finally:
        signal.signal(signal.SIGINT, before)
    assert done.exit_code == 130
    assert (claims(done)["prop-1"]["verdict"], claims(done)["thm-2"]["failure"]) == ("verified", "interrupted")


def test_junit(ecodyn, model):
    model.write_text(model.read_text().replace("Proposition 1", r'"<b>&]]> \x01 é"'), encoding="utf-8")
    root = ElementTree.fromstring(ecodyn("check-claims", "model.yaml", "--format", "junit").stdout)
    assert (root.get("tests"), root.get("failures"), root.get("errors")) == ("3", "1", "0")
    assert root.find(".//testcase[@name='thm-2']/failure").get("message") == "refuted, expected verified"
    assert "<b>&]]>" in root.find(".//testcase[@name='prop-1']/system-out").text


def test_github_annotates_the_line_of_the_claim(ecodyn, model):
    model.write_text(model.read_text() + '    says: "100% true\\n::stop-commands::now"\n')
    annotation, summary = ecodyn("check-claims", model, "--format", "github").stdout.splitlines()
    assert annotation.startswith("::error file=model.yaml,line=23,title=thm-2%3A refuted%2C expected verified::100%25 ")
    assert summary == "3 claims: 1 verified, 2 refuted"


def test_warnings_go_to_standard_error(ecodyn, model):
    model.write_text("equations: {x: beta*x - betta*x^2}\nclaims: [{id: c, count: 2}]")
    done = ecodyn("check-claims", "model.yaml", "--format", "json")
    assert claims(done)["c"]["verdict"] == "verified"
    assert done.stderr.startswith("warning: model.yaml: ")
