"""Searches for invariant regions."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import POS, TRUE, Formula
from ecodyn.algebra.term import Term, factor
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.nagumo import barrier, barriers, exit_point, exits, moving_region, nagumo, union
from ecodyn.theorems.statements import Invariant


def likely_rates(goal: Goal, bound: Term) -> list[Term]:
    """A bound M/c shows its rate of decay c in its denominator; the symbols that the field lacks come first."""
    parts = [part for part, _ in factor(bound.denominator)[1] if not goal.field.moving(part)]
    own = frozenset().union(*(rate.symbols for rate in goal.field.rates))
    return sorted((part for part in parts if goal.known.signs(part) == POS), key=lambda part: part.symbols <= own)


@criterion(Invariant)
def invariant(goal: Goal[Invariant], prover: Prover) -> Proof | None:
    region = moving_region(goal)
    if len(region.disjuncts) != 1:
        return prover.apply(goal, union)
    own = barriers(region)
    if len(own) == 1 and own[0][0].size > 12:
        slope = next(each for name in goal.field.variables if (each := own[0][0].partial(name)))
        for rate in likely_rates(goal, own[0][0] / slope)[:1]:
            if found := prover.apply(goal, nagumo, rates=(rate,)):
                return found
    return prover.apply(goal, nagumo, rates=(None,) * len(own)) or (
        prover.apply(goal, barrier) if region != TRUE else None
    )


@criterion(Invariant, holds=False)
def not_invariant(goal: Goal[Invariant], prover: Prover) -> Proof | None:
    return prover.apply(goal, exit_point)


@lead(Invariant, holds=False)
def exit_lead(goal: Goal[Invariant], prover: Prover) -> Iterator[Formula]:
    yield exits(goal)
