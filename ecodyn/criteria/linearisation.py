"""Searches that use the eigenvalues alone."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import Formula
from ecodyn.algebra.term import ATOMS
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.dynamics.linear import folded
from ecodyn.theorems.eigenvalues import divisibility, division, enclosure, perron_root, radius_condition
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.linearisation import (
    asks_attraction,
    eigenvalue_signs,
    factors,
    growing_mode,
    instability_condition,
    routh_hurwitz,
    spectral_condition,
    stability_condition,
)
from ecodyn.theorems.statements import Eigenvalues, Hopf, Saddle, SpectralRadius, Stable, Unstable


def _forms(goal: Goal, prover: Prover) -> list[bool]:
    """Factor by factor first, unless a hypothesis spells out the whole polynomial's long coefficients."""
    if len(factors(goal)) == 1:
        return [False]
    wrapped = {name for each in goal.hypotheses.terms() for name in each.atoms if ATOMS[name].function == "let"}
    if wrapped and wrapped.intersection(name for each in folded(factors(goal, True)[0]) for name in each.names):
        return [True, False]
    return [False, True] if len(goal.field.variables) <= 5 and prover.effort else [False]


@criterion(Stable, Unstable, holds=None, rank=10)
def hyperbolic(goal: Goal, prover: Prover) -> Proof | None:
    for whole in _forms(goal, prover):
        if not asks_attraction(goal):
            found = prover.apply(goal, growing_mode, whole=whole)
        else:
            # A hypothesis that spells out Hurwitz's own form is matched at a glance.
            found = Prover(0).apply(goal, routh_hurwitz, whole=whole, minors=False)
            if not found and any(len(each) > 3 for each in factors(goal, whole)):
                found = Prover(0).apply(goal, routh_hurwitz, whole=whole, minors=True)
            found = found or (None if whole else prover.apply(goal, routh_hurwitz, whole=False, minors=False))
        if found:
            return found
    return None


@lead(Stable, Unstable, holds=None, rank=10)
def hyperbolic_lead(goal: Goal, prover: Prover) -> Iterator[Formula]:
    yield stability_condition(goal) if asks_attraction(goal) else instability_condition(goal)


@criterion(Saddle, Hopf, holds=None)
def by_signs(goal: Goal, prover: Prover) -> Proof | None:
    return next(
        filter(None, (prover.apply(goal, eigenvalue_signs, whole=whole) for whole in _forms(goal, prover))), None
    )


@lead(Saddle, Hopf, holds=None)
def signs_lead(goal: Goal, prover: Prover) -> Iterator[Formula]:
    yield spectral_condition(goal)


@criterion(Eigenvalues, holds=None)
def stated_eigenvalues(goal: Goal[Eigenvalues], prover: Prover) -> Proof | None:
    rounded = divisibility(goal.statement)[0]
    return (prover.apply(goal, enclosure) if rounded else None) or prover.apply(goal, division)


@lead(Eigenvalues, holds=None)
def eigenvalues_lead(goal: Goal[Eigenvalues], prover: Prover) -> Iterator[Formula]:
    unknowns, formula = divisibility(goal.statement)
    if not unknowns:
        yield formula if goal.holds else ~formula


@criterion(SpectralRadius, holds=None)
def stated_radius(goal: Goal[SpectralRadius], prover: Prover) -> Proof | None:
    return prover.apply(goal, perron_root)


@lead(SpectralRadius, holds=None)
def radius_lead(goal: Goal[SpectralRadius], prover: Prover) -> Iterator[Formula]:
    yield radius_condition(goal)
