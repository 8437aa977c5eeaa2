"""The search for an exact Hopf point."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import Formula, all_of, positive
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import Equilibrium, characteristic_factors, folded, jacobian_at
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.hopf_bifurcation import hopf_bifurcation
from ecodyn.theorems.statements import CyclesNearby, NoCycles


@lead(NoCycles, holds=False, rank=50, effort=1)
def hopf_points(goal: Goal[NoCycles], prover: Prover) -> Iterator[Formula]:
    field = goal.field
    at = Equilibrium(field.state, frozenset(field.signed))
    for own in characteristic_factors(jacobian_at(field, at)) if goal.hypotheses.symbols else ():
        if len(own) > 1:
            pair = spectrum.simple_pair(own).sufficient.disjuncts[:1]
            yield all_of([*pair, positive(*folded(own[1:2])), at.conditions(field), goal.statement.within])


@criterion(CyclesNearby)
def crossing(goal: Goal[CyclesNearby], prover: Prover) -> Proof | None:
    if not prover.hint.keys() >= set(goal.field.variables):
        return None
    return prover.apply(goal, hopf_bifurcation, start=tuple(prover.hint[name] for name in goal.field.variables))
