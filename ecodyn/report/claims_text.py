"""Claims and their verdicts as terminal text."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import shorten

from ecodyn.model.model import Claim
from ecodyn.model.write import describe_claim
from ecodyn.referee.result import ClaimResult, Correction, Witness
from ecodyn.report.checked import (
    Checked,
    correction_meaning,
    count,
    pending,
    qualifiers,
    surprising,
    tally,
    value_text,
    witness_groups,
)
from ecodyn.report.terminal import Terminal, wrap

STYLES = {"verified": "bold green", "refuted": "bold red", "vacuous": "bold magenta", "undecided": "bold yellow"}
# Each part of a claim's own text is cut after this many characters: a whole Jacobian would bury the verdict.
_STATEMENT = 130


def show_claim(terminal: Terminal, checked: Checked, claim: Claim, whole: bool = False) -> None:
    """A claim whose result is in `checked`."""
    result = checked.results[claim.id]
    notes = ", ".join(qualifiers(result))
    terminal.gap()
    for number, line in enumerate(wrap(claim.id + (f" ({notes})" if notes else ""), terminal.width - 14)):
        terminal.write((f"{'' if number else result.verdict:14}", STYLES[result.verdict]), (line, "bold"))
    statement = describe_claim(claim)
    if not whole:
        statement = "; ".join(shorten(part, _STATEMENT, placeholder=" ...") for part in statement.split("; "))
    for label, text in (("where", claim.where), ("says", claim.says), ("claim", statement), ("reason", result.reason)):
        if text:
            terminal.field(label, text)
    if result.witness:
        _show_witness(terminal, result.witness)
    if result.correction:
        _show_correction(terminal, result.correction)
    if remark := checked.remark(claim):
        terminal.field("note", remark)


def _show_witness(terminal: Terminal, witness: Witness) -> None:
    for label, values in witness_groups(witness):
        terminal.field(label, [value_text(witness, *item) for item in values.items()])


def _show_correction(terminal: Terminal, correction: Correction) -> None:
    if correction.entries:
        for number, (entry, value) in enumerate(correction.entries.items()):
            terminal.field("" if number else "correction", f"{entry} = {value}", style="cyan")
        return
    terminal.field("correction", correction.text, style="cyan")
    if correction.kind != "value":
        terminal.field("", f"({correction_meaning(correction)})")
    if correction.missing:
        terminal.field("missing", correction.missing, style="cyan")


def show_summary(terminal: Terminal, results: Sequence[ClaimResult]) -> None:
    reached = [result for result in results if (result.verdict, result.failure) != ("undecided", "interrupted")]
    results, unchecked = reached, len(results) - len(reached)
    terminal.gap()
    terminal.text(f"{tally(results)}{f'; {unchecked} not checked' * bool(unchecked)}.".capitalize(), "bold")
    for test, one, many in (
        (surprising, "verdict differs from its `expect`", "verdicts differ from their `expect`"),
        (pending, "claim is undecided", "claims are undecided"),
    ):
        if ids := [result.id for result in results if test(result)]:
            terminal.text(f"{count(len(ids), one, many)}: {', '.join(ids[:20])}{', ...' * (len(ids) > 20)}", hanging=2)
    if any(result.expect != "verified" for result in results) and all(r.verdict == r.expect for r in results):
        terminal.text("Each of these verdicts is the expected one.")
