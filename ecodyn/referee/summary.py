"""A proof in one sentence."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ecodyn.theorems.goals import THEOREMS, Goal, Proof

# These arrange a proof and say nothing of their own.
_STRUCTURAL = (
    "by_cases",
    "each_solution",
    "each_formula",
    "weaken",
    "obtain",
    "squeeze",
    "partition",
    "invariant_face",
    "absurd",
)


def main_steps(goal: Goal, proof: Proof) -> Iterator[tuple[Goal, Proof]]:
    """The first theorems with content, one for each case."""
    if proof.theorem not in _STRUCTURAL:
        yield goal, proof
        return
    for premise, own in zip(THEOREMS[proof.theorem].premises(goal, proof.arguments), proof.premises, strict=True):
        if own.theorem != "arithmetic":
            yield from main_steps(premise, own)


def method(goal: Goal, proof: Proof) -> str:
    titles = dict.fromkeys(THEOREMS[step.theorem].title for _, step in main_steps(goal, proof))
    return "; ".join(titles) or THEOREMS[proof.theorem].title


def conclusion(goal: Goal, proof: Proof) -> str:
    """What the main theorems found, in the words of their premises."""
    found = dict.fromkeys(THEOREMS[step.theorem].finding(own, step.arguments) for own, step in main_steps(goal, proof))
    if proof.theorem in ("squeeze", "partition"):
        return (
            "bounds on the number of solutions, part by part, give the count" if len(found) > 2 else " and ".join(found)
        )
    return "; in the other cases, ".join(found) or "this case cannot occur"


def capitalised(clause: str, names: Collection[str]) -> str:
    """With a capital, unless it begins with a name or a formula, whose case matters."""
    first = clause.split(" ", 1)[0]
    return (
        f"{clause[0].upper()}{clause[1:]}"
        if first.isalpha() and first.islower() and (first not in names or first in ("a", "no"))
        else clause
    )
