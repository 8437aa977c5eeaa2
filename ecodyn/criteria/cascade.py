"""The search for variables that act on no others, such as the recovered class of an epidemic."""

from __future__ import annotations

from ecodyn.criteria.prover import Prover, criterion
from ecodyn.dynamics.field import Field
from ecodyn.theorems.cascade import cascade
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.statements import Stable


def drivers(field: Field) -> tuple[str, ...]:
    """What is left when the variables that act on no other are taken away, again and again."""
    kept = field.variables
    while (acting := tuple(x for x in kept if any(x in field.rate(y).symbols for y in kept if y != x))) != kept:
        kept = acting
    return kept


@criterion(Stable, rank=55)
def without_sinks(goal: Goal[Stable], prover: Prover) -> Proof | None:
    """A Lyapunov function is then needed for the drivers alone. Up to three variables, Routh–Hurwitz does as well."""
    kept = drivers(goal.field)
    return prover.apply(goal, cascade, drivers=kept) if len(kept) > 3 else None
