"""Write the page of findings on the bundled papers from their results: python scripts/findings.py [PAGE]"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import ecodyn
from ecodyn.files import write_whole
from ecodyn.model.bundled import bundled_models
from ecodyn.model.model import Claim
from ecodyn.referee.result import ClaimResult
from ecodyn.report.checked import ALWAYS, VERDICTS, Checked, count, surprising
from ecodyn.report.escape import markdown_code, markdown_text

PAGE = Path(__file__).resolve().parent.parent / "docs" / "findings.md"
# Claims of these kinds are conclusions even where a paper does not number them.
CONCLUSIONS = ("count", "exists", "stable", "globally_stable", "persistent", "no_cycles", "bounded")
LONGEST_CORRECTION = 160

OPENING = """\
# Findings on five papers

What ecodyn proves and refutes of the five bundled papers' statements. `python scripts/findings.py` writes this page.

A verdict is about a statement as its file in `models/` reads it. Those readings and their expected verdicts are
model-labelled, and each file's notes say where a text was unclear. A statement is refuted when it fails for some
admissible parameters; it may well hold at the values that the paper uses.

The page lists theorems and main conclusions. `ecodyn check-claims MODEL` also gives the formulas, the steps of proofs
and the numerical examples, and `ecodyn explain MODEL ID` gives any one proof or counterexample. An *exact* correction
is necessary and sufficient, up to equality; it takes the place of the statement's own condition."""


def is_main(claim: Claim) -> bool:
    if claim.supports or claim.scenario or re.search(r"(?<!its )\bproof\b|^Not from", claim.where, re.IGNORECASE):
        return False
    return claim.kind in CONCLUSIONS or bool(re.match("Theorem|Proposition|Lemma|Corollary", claim.where))


def instead(result: ClaimResult) -> str:
    correction = result.correction
    if correction is None:
        reason = f" {markdown_text(result.reason)}" if len(result.reason) <= LONGEST_CORRECTION else ""
        return f"none found{' (the refutation is numerical)' * (result.basis == 'numerical')}.{reason}"
    if correction.kind == "never":
        return "holds for no parameters"
    if correction.text == ALWAYS:
        return "holds with no condition"
    kind = "right value" if correction.kind == "value" else correction.kind
    if len(correction.text) <= LONGEST_CORRECTION:
        return f"{kind}: {markdown_code(correction.text)}"
    if correction.missing and len(correction.missing) <= LONGEST_CORRECTION:
        return f"{kind}: add {markdown_code(correction.missing)}"
    return f"{kind}, and long: see `explain`"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def paper(name: str, checked: Checked) -> Iterator[str]:
    yield f"## {name}: {markdown_text(checked.model.name)}"
    yield markdown_text(checked.model.source)
    main = [(claim, result) for claim, result in checked.pairs() if is_main(claim)]
    for verdict, words in (("verified", "Hold"), ("vacuous", "Hypotheses never hold"), ("undecided", "Undecided")):
        listed = [
            f"{markdown_text(claim.where)} ({markdown_code(claim.id)}{_steps(checked, claim)})"
            for claim, result in main
            if result.verdict == verdict
        ]
        if listed:
            yield f"**{words}:** {'; '.join(listed)}."
    rows = [
        [f"{markdown_text(claim.where)} ({markdown_code(claim.id)})", markdown_text(claim.says), instead(result)]
        for claim, result in main
        if result.verdict == "refuted"
    ]
    if rows:
        yield table(["Does not hold as stated", "Statement", "Correction"], rows)


def _steps(checked: Checked, claim: Claim) -> str:
    steps = checked.failed_steps(claim)
    return f", with {count(len(steps), 'step')} of its proof refuted" if steps else ""


def page(papers: dict[str, Checked]) -> str:
    rows = []
    for name, checked in papers.items():
        verdicts: list[str] = [result.verdict for result in checked.results.values()]
        rows.append([markdown_code(name), str(len(verdicts)), *(str(verdicts.count(each)) for each in VERDICTS)])
    parts = [OPENING, table(["Model", "All claims", *map(str.capitalize, VERDICTS)], rows)]
    return "\n\n".join([*parts, *(part for name, checked in papers.items() for part in paper(name, checked))]) + "\n"


def main(target: str | Path = PAGE) -> None:
    papers = {}
    for name, path in bundled_models().items():
        model = ecodyn.load(path)
        papers[name] = Checked(model.record, dict(model.check(timeout=120)))
        # A page about published work must not carry a verdict that is in doubt.
        if doubtful := [result.id for result in papers[name].results.values() if surprising(result)]:
            sys.exit(f"{name}: the verdict on {', '.join(doubtful)} is not the expected one, so no page was written.")
    write_whole(target, page(papers))


if __name__ == "__main__":
    main(*sys.argv[1:])
