"""Every claim of the bundled papers and of the test models gets its expected verdict, with a certificate that holds."""

import json
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from ecodyn.certificates import verify_file
from ecodyn.model.load import load_model
from ecodyn.referee.check import check_claim
from ecodyn.theorems.goals import THEOREMS

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
PAPERS = sorted((ROOT / "models").glob("*.yaml"))
OTHERS = sorted(path for folder in ("classics", "cases", "textbook") for path in (DATA / folder).glob("*.yaml"))
UNDECIDED = {line for line in (DATA / "undecided.txt").read_text().splitlines() if line and not line.startswith("#")}


@cache
def claims_of(path):
    model = load_model(str(path))
    return [(model, claim) for claim in model.claims]


@pytest.mark.parametrize("path", [*PAPERS, *OTHERS], ids=lambda path: path.stem)
def test_verdicts_and_certificates(path, tmp_path):
    statuses = Counter()
    for model, claim in claims_of(path):
        if f"{path.stem} {claim.id}" in UNDECIDED:
            continue
        result = check_claim(model, claim, certificate=True, explain=True)
        assert (claim.id, result.verdict) == (claim.id, claim.expect), result.reason
        assert result.basis == "proof" or result.verdict == "refuted" or claim.kind == "converges"
        assert (result.witness is not None) == (result.verdict == "refuted")
        assert result.explanation
        saved = tmp_path / "certificate.json"
        saved.write_text(json.dumps(result.certificate))
        recheck = verify_file(saved)
        assert (claim.id, recheck.status) == (claim.id, result.rests_on), recheck.reason
        statuses[recheck.status] += claim.kind != "converges"
    if path in PAPERS:
        assert statuses["exact"] >= 0.95 * statuses.total()


def test_the_list_of_undecided_claims_names_real_claims():
    known = {f"{path.stem} {claim.id}" for path in (*PAPERS, *OTHERS) for _, claim in claims_of(path)}
    assert UNDECIDED.issubset(known)


def test_released_certificates_still_hold():
    paths = sorted((DATA / "certificates").glob("*.json"))
    assert paths
    for path in paths:
        assert (path.name, verify_file(path).status) == (path.name, json.loads(path.read_text())["rests_on"])


def test_the_manual_names_every_theorem():
    text = " ".join((ROOT / "docs" / "methods.md").read_text(encoding="utf-8").split())
    assert [each.title for each in THEOREMS.values() if each.title not in text] == []
