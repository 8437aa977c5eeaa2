"""`stable` and `exists` claims for all parameters: ecodyn, Z3 and QEPCAD B."""

from __future__ import annotations

import re
from collections import Counter

from bench import table
from bench.encoding import Sentence, is_direct, sentence
from bench.equilibria import PAPERS
from bench.measure import Bench, Run
from ecodyn.model.load import load_model


def _by_ecodyn(bench: Bench, paper: str, claim: str) -> tuple[Run, bool | None]:
    run = bench.ecodyn("check-claims", paper, "--claim", claim, "--no-corrections", "--format", "json")
    verdict = run.answer and run.answer["models"][0]["claims"][0]["verdict"]
    return run, {"verified": True, "vacuous": True, "refuted": False}.get(verdict)


def _by_z3(bench: Bench, statement: Sentence) -> tuple[Run, bool | None]:
    run = bench.script("z3_claim", bench.write("claim.smt2", statement.smtlib()))
    return run, {"unsat": True, "sat": False}.get(run.answer)


def _by_qepcad(bench: Bench, statement: Sentence) -> tuple[Run, bool | None]:
    run = bench.run("qepcad", "+N50000000", "-noecho", given=statement.qepcad())
    found = re.search(r"quantifier-free formula:\s+(TRUE|FALSE)", run.output)
    return run, found[1] == "TRUE" if found else None


_PEERS = {"Z3": _by_z3, "QEPCAD": _by_qepcad}


def report(bench: Bench, stride: int) -> None:
    models = {paper: load_model(paper) for paper in PAPERS}
    direct = [(paper, claim) for paper, model in models.items() for claim in model.claims if is_direct(claim)]
    table.heading(
        "Claims for all parameters",
        f"One in {stride}, in file order, of the {len(direct)} bundled `stable` and `exists` claims that are one "
        "implication. The peers get polynomial conditions with the characteristic polynomial already factored, and the "
        "time to derive them is not counted. A claim with a radical is left out. Answers are judged against `expect`.",
    )
    peers = table.installed(*_PEERS)
    table.header("Claim", "ecodyn", *peers)
    seconds, right, count = dict.fromkeys(["ecodyn", *peers], 0.0), Counter[str](), 0
    for paper, claim in direct[::stride]:
        if (statement := sentence(models[paper], claim)) is None:
            continue
        answers = {"ecodyn": _by_ecodyn(bench, paper, claim.id)} | {p: _PEERS[p](bench, statement) for p in peers}
        results, truth = {}, claim.expect != "refuted"
        for tool, (run, answer) in answers.items():
            results[tool] = run, run.failure if answer is None else "right" if answer == truth else "**wrong**"
            seconds[tool] += run.seconds
            right[tool] += answer == truth
        count += 1
        table.compared(f"{paper} {claim.id}", results)
    totals = (f"{s:.1f} s ({s / seconds['ecodyn']:.3g}×): {right[tool]} of {count}" for tool, s in seconds.items() if s)
    table.row("**In all**", *totals)
