"""What the referee says of one claim."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ecodyn.model.document import Block

Verdict = Literal["verified", "refuted", "vacuous", "undecided"]


@dataclass(frozen=True)
class Witness:
    """A counterexample. Values are exact text in the syntax of model files, or `root(p, lo, hi)`."""

    parameters: Mapping[str, str]  # all of them, and the claim's `for_all` symbols
    state: Mapping[str, str] = field(default_factory=dict)  # where it fails: a state, a start, or the equilibrium
    equilibria: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # each one that the claim names
    decimals: Mapping[str, float] = field(default_factory=dict)  # of `parameters` and `state`


@dataclass(frozen=True)
class Correction:
    """What is true in place of a refuted claim.

    `exact`: `text` is a condition, necessary and sufficient up to equality. `sufficient`: it is only that.
    `never`: the statement holds for no parameters. `value`: `text` is the right value of `equals`.
    """

    text: str
    kind: Literal["exact", "sufficient", "never", "value"]
    missing: str | None = None  # what the claim's own condition lacks, if adding it is enough
    entries: Mapping[str, str] = field(default_factory=dict)  # the right value of each entry that differs


@dataclass(frozen=True)
class ClaimResult:
    id: str
    kind: str
    verdict: Verdict
    expect: str
    method: str  # the main theorem used
    reason: str  # one sentence
    basis: Literal["proof", "numerical"] | None = None
    # What a reader must trust: exact arithmetic that `verify` repeats, Z3's word, or an integrator.
    rests_on: Literal["exact", "z3", "integration"] | None = None
    witness: Witness | None = None
    correction: Correction | None = None
    seconds: float = 0.0
    # Why the work was cut short, if it was: that on the verdict, or for a refuted claim that on its correction.
    failure: Literal["timeout", "crash", "memory", "interrupted"] | None = None
    explanation: tuple[Block, ...] = ()  # only when asked for
    certificate: Mapping[str, Any] | None = None  # only when asked for; plain JSON data
