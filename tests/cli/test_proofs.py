"""`explain`, `check-claims --certificates` and `verify`."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def test_explain_as_text(ecodyn):
    done = ecodyn("explain", "model.yaml", "prop-1")
    assert done.exit_code == 0
    assert done.stdout.startswith("verified      prop-1\n")
    assert len(done.stdout.split("\nProof\n-----\n")[1].splitlines()) > 2


def test_explain_as_markdown(ecodyn):
    text = ecodyn("explain", "model.yaml", "prop-1-step", "--format", "markdown").stdout
    assert text.startswith("# prop-1-step: refuted\n")
    assert "The statement prop-1 holds, but this step of its proof does not." in text
    assert "\n## Refutation\n" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed, so the LaTeX was not compiled")
def test_explain_as_latex_compiles(ecodyn):
    Path("proof.tex").write_text(ecodyn("explain", "model.yaml", "thm-2", "--format", "latex").stdout)
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "proof.tex"], capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]


def test_explain_an_unknown_claim(ecodyn):
    done = ecodyn("explain", "model.yaml", "thm2")
    assert (done.exit_code, "Did you mean thm-2?" in done.stderr) == (2, True)


@pytest.fixture
def proofs(ecodyn, model):
    ecodyn("check-claims", "model.yaml", "--no-corrections", "--certificates", "proofs")
    return model.with_name("proofs")


def test_certificates_recheck(ecodyn, proofs):
    done = ecodyn("verify", proofs, proofs / "model--thm-2.json", "--format", "json")
    report = json.loads(done.stdout)
    assert (done.exit_code, report["counts"]) == (0, {"exact": 3, "z3": 0, "integration": 0, "failed": 0})
    verdicts = {each["claim"]: each["verdict"] for each in report["certificates"]}
    assert verdicts == {"prop-1": "verified", "prop-1-step": "refuted", "thm-2": "refuted"}


def test_the_proof_of_another_statement_fails(ecodyn, proofs):
    path = proofs / "model--prop-1.json"
    path.write_text(path.read_text().replace("e*K < m*(1 + K)", "e*K < 2*m*(1 + K)"))
    done = ecodyn("verify", "proofs")
    assert done.exit_code == 1
    assert f"failed {Path('proofs', path.name)}" in " ".join(done.stdout.split())
    assert "2 rechecked by exact arithmetic alone" in done.stdout


def test_verify_loads_no_search(proofs, monkeypatch):
    monkeypatch.setenv("ECODYN_DEBUG", "1")  # so that the workers' imports show too
    command = [sys.executable, "-X", "importtime", "-m", "ecodyn", "verify", proofs]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "ecodyn.certificates" in modules
    assert not [name for name in ("ecodyn.criteria", " z3", " scipy", " sympy") if name in modules]


@pytest.mark.parametrize("path", ["missing", "empty", "model.yaml"])
def test_verify_refuses_what_is_no_certificate(ecodyn, path):
    Path("empty").mkdir()
    done = ecodyn("verify", path)
    assert (done.exit_code, done.stderr.startswith(f"error: {path}")) == (2, True)


def test_ids_name_no_other_file(ecodyn, model):
    claims = "".join(f"\n  - {{id: '{name}', count: 1}}" for name in ("../../a", "a", "A", "/", "漁"))
    model.write_text(f"equations: {{x: 1 - x}}\nclaims:{claims}", encoding="utf-8")
    assert ecodyn("check-claims", "model.yaml", "--certificates", "deep/proofs").exit_code == 0
    written = {path.relative_to(model.parent).as_posix() for path in model.parent.rglob("*.json")}
    assert written == {f"deep/proofs/model--{name}.json" for name in ("a", "a_2", "A_3", "unnamed", "unnamed_2")}
