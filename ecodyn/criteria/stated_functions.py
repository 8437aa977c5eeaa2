"""Searches about a Lyapunov function or a Dulac multiplier that a claim states."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import TRUE, Formula
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.stated_functions import (
    divergence_sign,
    dulac_failure,
    lyapunov_conditions,
    lyapunov_failure,
    lyapunov_failures,
    null_divergence,
    sign_change,
)
from ecodyn.theorems.statements import Dulac, Lyapunov


@criterion(Lyapunov)
def is_lyapunov(goal: Goal[Lyapunov], prover: Prover) -> Proof | None:
    return prover.apply(goal, lyapunov_conditions, by_slopes=True) or prover.apply(
        goal, lyapunov_conditions, by_slopes=False
    )


@criterion(Lyapunov, holds=False)
def is_not_lyapunov(goal: Goal[Lyapunov], prover: Prover) -> Proof | None:
    failures = [formula for formula, _ in lyapunov_failures(goal)]
    ways = sorted(range(len(failures)), key=lambda way: failures[way].substitute(prover.hint) != TRUE)
    return next(filter(None, (prover.apply(goal, lyapunov_failure, way=way) for way in ways)), None)


@lead(Lyapunov, holds=False)
def lyapunov_leads(goal: Goal[Lyapunov], prover: Prover) -> Iterator[Formula]:
    yield from (formula for formula, _ in lyapunov_failures(goal))


@criterion(Dulac)
def is_dulac(goal: Goal[Dulac], prover: Prover) -> Proof | None:
    return next(filter(None, (prover.apply(goal, divergence_sign, sign=sign) for sign in (-1, 1, 0))), None)


@criterion(Dulac, holds=False)
def is_not_dulac(goal: Goal[Dulac], prover: Prover) -> Proof | None:
    return next(
        filter(None, (prover.apply(goal, dulac_failure, way=way) for way in ("dimension", "signs", "zero"))), None
    )


@lead(Dulac, holds=False)
def dulac_leads(goal: Goal[Dulac], prover: Prover) -> Iterator[Formula]:
    if len(goal.field.reduced.variables) == 2:
        yield sign_change(goal)[1]
        yield null_divergence(goal)
