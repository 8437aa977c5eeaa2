"""`stable` and `exists` claims for all parameters: ecodyn, Z3 and QEPCAD B."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from bench import table
from bench.encoding import Sentence, is_direct, sentence
from bench.equilibria import PAPERS
from bench.measure import Bench, Run
from ecodyn.model.load import load_model


def _check(bench: Bench, paper: str, ids: Iterable[str]) -> tuple[Run, dict[str, bool | None]]:
    """On one core, as the peers run."""
    options = [word for each in ids for word in ("--claim", each)]
    run = bench.ecodyn("check-claims", paper, *options, "--jobs", "1", "--no-corrections", "--format", "json")
    results = run.answer["models"][0]["claims"] if run.answer else []
    truth = {"verified": True, "vacuous": True, "refuted": False}
    return run, {each["id"]: truth.get(each["verdict"]) for each in results}


def _by_ecodyn(bench: Bench, paper: str, claim: str) -> tuple[Run, bool | None]:
    run, answers = _check(bench, paper, [claim])
    return run, answers.get(claim)


def _by_paper(bench: Bench, asked: dict[str, dict[str, bool]]) -> tuple[float, int]:
    """The time, and the number of right answers, when a paper's claims are checked in one run."""
    runs = {paper: _check(bench, paper, truths) for paper, truths in asked.items()}
    right = sum(
        answer == asked[paper][name] for paper, (_, answers) in runs.items() for name, answer in answers.items()
    )
    return sum(run.seconds for run, _ in runs.values()), right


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
    asked: dict[str, dict[str, bool]] = {}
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
        asked.setdefault(paper, {})[claim.id] = truth
        table.compared(f"{paper} {claim.id}", results)
    totals = (f"{s:.1f} s ({s / seconds['ecodyn']:.3g}×): {right[tool]} of {count}" for tool, s in seconds.items() if s)
    table.row("**In all**", *totals)
    together, correct = _by_paper(bench, asked)
    ratios = (f"({seconds[peer] / together:.3g}×)" for peer in peers)
    table.row("**With one ecodyn process for each paper**", f"{together:.1f} s: {correct} of {count}", *ratios)
