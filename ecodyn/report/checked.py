"""Results beside their claims, and the words that every kind of report says about them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ecodyn.model.model import Claim, Model
from ecodyn.referee.result import ClaimResult, Correction, Witness

VERDICTS = ("verified", "refuted", "vacuous", "undecided")
# The correction of a statement that holds as it is.
ALWAYS = "0 == 0"

# In characters. JSON has every value in full.
_LONGEST_VALUE = 160
_FAILURES = {"timeout": "timed out", "crash": "crashed", "memory": "ran out of memory", "interrupted": "interrupted"}
_CORRECTIONS = {
    "exact": "necessary and sufficient, up to equality",
    "sufficient": "sufficient",
    "never": "the statement holds for no parameters",
    "value": "the right value",
}


@dataclass
class Checked:
    """A model and the results so far, by claim id, in the order of the file."""

    model: Model
    results: dict[str, ClaimResult] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._steps: dict[str, list[str]] = {}
        for claim in self.model.claims:
            if claim.supports:
                self._steps.setdefault(claim.supports, []).append(claim.id)

    def pairs(self) -> list[tuple[Claim, ClaimResult]]:
        return [(claim, self.results[claim.id]) for claim in self.model.claims if claim.id in self.results]

    def _verdict(self, claim_id: str | None) -> str | None:
        return self.results[claim_id].verdict if claim_id in self.results else None

    def failed_steps(self, claim: Claim) -> list[str]:
        """The refuted steps of this claim's published proof."""
        return [step for step in self._steps.get(claim.id, ()) if self._verdict(step) == "refuted"]

    def remark(self, claim: Claim) -> str:
        """Where a theorem is true and a step of its published proof is not, a sentence that tells the two apart."""
        verdict = self._verdict(claim.id)
        if verdict == "refuted" and self._verdict(claim.supports) == "verified":
            return f"The statement {claim.supports} holds, but this step of its proof does not."
        if verdict == "verified" and (steps := self.failed_steps(claim)):
            subject = (
                f"step {steps[0]} of its proof does" if len(steps) == 1 else f"steps {', '.join(steps)} of its proof do"
            )
            return f"This statement holds, but {subject} not."
        return ""


def surprising(result: ClaimResult) -> bool:
    """Whether a decided verdict differs from the expected one."""
    return result.verdict not in (result.expect, "undecided")


def pending(result: ClaimResult) -> bool:
    """Whether the claim is undecided, and was not expected to be."""
    return result.verdict == "undecided" and result.expect != "undecided"


def exit_code(results: Iterable[ClaimResult], allow_undecided: bool = False) -> int:
    results = list(results)
    return 1 if any(map(surprising, results)) else 3 if any(map(pending, results)) and not allow_undecided else 0


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def tally(results: Iterable[ClaimResult]) -> str:
    """Such as "5 claims: 3 verified, 2 refuted"."""
    counts = Counter(result.verdict for result in results)
    parts = ", ".join(f"{number} {verdict}" for verdict, number in sorted(counts.items(), key=_verdict_order))
    return f"{count(counts.total(), 'claim')}: {parts}" if counts else "no claims"


def _verdict_order(entry: tuple[str, int]) -> int:
    return VERDICTS.index(entry[0])


def qualifiers(result: ClaimResult) -> list[str]:
    """What a reader must know beside the verdict."""
    subject = "" if result.verdict == "undecided" else "search for a correction "
    notes = [subject + _FAILURES[result.failure]] if result.failure else []
    if result.basis == "numerical":
        notes.append("by numerical integration")
    if surprising(result):
        notes.append(f"expected {result.expect}")
    return notes


def correction_meaning(correction: Correction) -> str:
    return "the statement needs no condition" if correction.text == ALWAYS else _CORRECTIONS[correction.kind]


def witness_groups(witness: Witness) -> list[tuple[str, Mapping[str, str]]]:
    """The parts of a witness that are not empty, each under a label. A state that is a named equilibrium comes once."""
    state = {} if witness.state in witness.equilibria.values() else witness.state
    groups = [
        ("witness", witness.parameters),
        ("state", state),
        *((f"at {e}", v) for e, v in witness.equilibria.items()),
    ]
    return [(label, values) for label, values in groups if values]


def value_forms(witness: Witness, name: str, value: str) -> tuple[str, str]:
    """The exact text unless it is too long to read, and a decimal where one helps. At least one is not empty."""
    if name not in witness.decimals or value not in (witness.parameters.get(name), witness.state.get(name)):
        return value, ""
    if len(value) > _LONGEST_VALUE:
        return "", f"{witness.decimals[name]:.10g}"
    try:
        plain = Fraction(value).denominator <= 1000
    except ValueError:
        plain = False
    return value, "" if plain else f"{witness.decimals[name]:.6g}"


def value_text(witness: Witness, name: str, value: str) -> str:
    exact, decimal = value_forms(witness, name, value)
    return f"{name} = {exact}" + f" (about {decimal})" * bool(decimal) if exact else f"{name} is about {decimal}"
