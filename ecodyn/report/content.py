"""What a report holds, whatever its format."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ecodyn.errors import InputError
from ecodyn.model.document import Block, Display, Line, Paragraph, Section
from ecodyn.model.model import Claim, Model
from ecodyn.model.parse import parse_condition, parse_expression
from ecodyn.model.syntax import Coordinate, EquilibriumName, Name, Node
from ecodyn.model.uses import definitions_used
from ecodyn.referee.result import Correction, Witness
from ecodyn.report.checked import (
    ALWAYS,
    Checked,
    correction_meaning,
    qualifiers,
    surprising,
    tally,
    value_forms,
    witness_groups,
)
from ecodyn.report.statement import EQUALS, equation, joined, statement, system

MEANINGS = {
    "verified": "proved in every case",
    "refuted": "shown to be false",
    "vacuous": "its hypotheses never hold",
    "undecided": "neither proved nor refuted",
}
SCOPE = "The verdicts are about the claims as the model file states them."
_TRUST = {"exact": "exact arithmetic", "z3": "Z3's answer", "integration": "numerical integration"}


@dataclass(frozen=True)
class Entry:
    """One claim, with all that is said about it."""

    id: str
    where: str
    says: str
    verdict: str
    qualifiers: str
    fields: tuple[tuple[str, Line], ...]
    paste: str  # the correction, as it goes into the model file
    explanation: tuple[Block, ...]

    @property
    def title(self) -> str:
        return f"{self.id}: {self.verdict}" + (f" ({self.qualifiers})" if self.qualifiers else "")

    @property
    def all_fields(self) -> list[tuple[str, Line]]:
        quoted = [(label, (text,)) for label, text in (("Where", self.where), ("Says", self.says)) if text]
        return [*quoted, *self.fields]

    @property
    def explanation_title(self) -> str:
        return {"refuted": "Refutation", "undecided": "What was tried"}.get(self.verdict, "Proof")


@dataclass(frozen=True)
class Picture:
    name: str  # safe as a file name, with its suffix
    caption: str
    data: bytes


@dataclass(frozen=True)
class Report:
    checked: Checked
    analysis: Sequence[Section] = ()
    pictures: Sequence[Picture] = ()
    picture_folder: str = ""  # beside the report, for formats that cannot hold pictures


def entries(checked: Checked) -> list[Entry]:
    return [entry(checked, claim) for claim, _ in checked.pairs()]


def entry(checked: Checked, claim: Claim) -> Entry:
    result, model = checked.results[claim.id], checked.model
    fields: list[tuple[str, Line]] = [("Claim", statement(claim)), ("Reason", (result.reason,))]
    if result.witness:
        fields += _witness(model, result.witness)
    if result.correction:
        fields.append(("Correction", correction_line(model, claim, result.correction)))
        if result.correction.missing:
            fields.append(("Missing", (_typeset(parse_condition, result.correction.missing, model, claim.for_all),)))
    if remark := checked.remark(claim):
        fields.append(("Note", (remark,)))
    if result.method and result.rests_on:
        fields.append(("Method", (f"{result.method}; rests on {_TRUST[result.rests_on]}.",)))
    paste = result.correction.text if result.correction and result.correction.kind in ("exact", "sufficient") else ""
    notes = ", ".join(qualifiers(result))
    return Entry(claim.id, claim.where, claim.says, result.verdict, notes, tuple(fields), paste, result.explanation)


def _typeset(parse: Callable[..., Node], text: str, model: Model, extra: Sequence[str] = ()) -> str | Node:
    """Text that the file format cannot express, such as `root(p, lo, hi)`, stays text."""
    try:
        return parse(text, model, extra)
    except InputError:
        return text


def _witness(model: Model, witness: Witness) -> Iterator[tuple[str, Line]]:
    def value(name: str, text: str) -> Line:
        exact, decimal = value_forms(witness, name, text)
        shown = _typeset(parse_expression, exact, model) if "(" in exact else exact.replace("-", "−")
        rounded = " ≈\N{NO-BREAK SPACE}" + decimal.replace("-", "−") if decimal else ""
        return (Name(name), EQUALS, shown, rounded) if exact else (Name(name), rounded)

    for label, values in witness_groups(witness):
        yield label[0].upper() + label[1:], joined(value(*item) for item in values.items())


def correction_line(model: Model, claim: Claim, correction: Correction) -> Line:
    def formula(text: str) -> str | Node:
        return _typeset(parse_expression, text, model, claim.for_all)

    if correction.text in ("never", ALWAYS) and correction.kind != "value":
        return (f"{correction_meaning(correction).capitalize()}.",)
    if correction.entries:
        return joined(
            (
                (Name(name) if name in model.equations else name, EQUALS, formula(text))
                for name, text in correction.entries.items()
            ),
            "; ",
        )
    if correction.kind == "value":
        return (formula(correction.text),)
    condition = _typeset(parse_condition, correction.text, model, claim.for_all)
    return ("The statement holds if ", condition, f" ({correction_meaning(correction)}).")


def model_blocks(model: Model) -> tuple[Block, ...]:
    """The equations, and what is assumed of them."""
    blocks: list[Block] = [Display(each) for each in system(model)]
    used = definitions_used(model, model.equations.values())
    blocks += [Display(equation(Name(name), body)) for name, body in model.definitions.items() if name in used]
    sentences: list[Line] = []
    for domain, words in (("positive", "positive"), ("nonnegative", "non-negative"), ("real", "of any sign")):
        names = [name for name in model.parameters if model.domains[name] == domain]
        names += [name for name in model.variables if model.domains[name] == domain == "real"]
        if names:
            sentences.append((*joined((Name(name),) for name in names), f" {'are' if names[1:] else 'is'} {words}"))
    if conditions := (*model.assume, *model.totals):
        sentences.append(joined((condition,) for condition in conditions))
    return (*blocks, Paragraph(("Here ", *joined(sentences, "; "), "."))) if sentences else tuple(blocks)


def notation(model: Model) -> tuple[Block, ...]:
    """What the claims' names stand for."""
    blocks: list[Block] = []
    if model.equilibria:
        patterns = (
            (EquilibriumName(name), EQUALS, "(", *joined((entry,) for entry in pattern), ")")
            for name, pattern in model.equilibria.items()
        )
        name, variable = next(iter(model.equilibria)), model.variables[0]
        example = Coordinate(name, variable), " is the coordinate ", Name(variable), " of ", EquilibriumName(name)
        blocks.append(Paragraph(("The named equilibria, with + for a positive coordinate: ", *joined(patterns), ".")))
        blocks.append(Paragraph((*example, ".")))
    if model.descriptions:
        meanings = ((Name(name), f": {words}") for name, words in model.descriptions.items() if words)
        blocks.append(Paragraph(joined(meanings, "; ")))
    return (*blocks, *(Display(equation(Name(name), body)) for name, body in model.definitions.items()))


def overview(checked: Checked) -> list[str]:
    """The sentences that open a report."""
    pairs = checked.pairs()
    if not pairs:
        return ["The model file makes no claims."]
    sentences = [f"{tally(checked.results.values())}."]
    if len(pairs) < len(checked.model.claims):
        sentences[0] += f" These were chosen from the {len(checked.model.claims)} in the model file."
    if sound := [claim.id for claim, result in pairs if result.verdict == "verified" and checked.failed_steps(claim)]:
        sentences.append(f"True, although a step of the published proof is not: {', '.join(sound)}.")
    if differing := [claim.id for claim, result in pairs if surprising(result)]:
        sentences.append(f"Not the verdict that the model file expects: {', '.join(differing)}.")
    return sentences


def summary(checked: Checked) -> Section:
    """The opening of a report that has no links to click."""
    blocks: list[Block] = [Paragraph((sentence,)) for sentence in overview(checked)]
    for verdict, meaning in MEANINGS.items():
        if ids := [claim.id for claim, result in checked.pairs() if result.verdict == verdict]:
            blocks.append(Paragraph((f"{verdict.capitalize()} ({meaning}): {', '.join(ids)}.",)))
    blocks.append(Section("The model", model_blocks(checked.model)))
    if names := notation(checked.model):
        blocks.append(Section("Notation", names))
    return Section("Summary", tuple(blocks))
