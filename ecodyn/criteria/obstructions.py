"""Searches for exact reasons against global stability, persistence, convergence and the absence of cycles."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from ecodyn.algebra.formula import TRUE, Formula, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import ZERO, Undefined, symbol
from ecodyn.criteria.attractor import Attractor
from ecodyn.criteria.lyapunov import candidates
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.decide.branches import branches
from ecodyn.decide.steps import Invalid
from ecodyn.theorems.convergence import no_such_limit
from ecodyn.theorems.cycles import level_curves, poincare_bendixson, repels
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.obstructions import (
    fringe_equilibria,
    no_interior_equilibrium,
    resists,
    rival_cycle,
    rivals,
    second_attractor,
    second_equilibrium,
    uninvadable,
    unstable_target,
)
from ecodyn.theorems.statements import Converges, GloballyStable, NoCycles, Persistent, Stable

Regions = Iterator[tuple[Formula, Callable[[Goal], Proof | None]]]


def boundary_faces(goal: Goal) -> Iterator[tuple[str, ...]]:
    """The invariant faces, smallest first, by the variables present."""
    field = goal.field
    for size in range(len(field.signed) if len(field.signed) <= 8 else 3):
        for chosen in combinations(field.signed, size):
            present = tuple(name for name in field.variables if name in chosen or name in field.real)
            if field.is_invariant(present):
                yield present


def equilibria_on(goal: Goal, present: tuple[str, ...]) -> Iterator[tuple[Vector, Formula]]:
    """Those of an open face that have a formula, each with the condition under which it exists."""
    field = goal.field
    for branch in branches(field.open_face(present) & field.rests(field.state), field.variables, goal.domain):
        if branch.kind == "one" and all(each.symbols.isdisjoint(field.variables) for each in branch.point):
            yield branch.point, branch.condition


def _boundary_attractors(goal: Goal, prover: Prover) -> Regions:
    points = [each for present in boundary_faces(goal) for each in equilibria_on(goal, present)]
    for point, exists in points:
        try:
            yield exists & resists(goal, point), partial(prover.apply, theorem=uninvadable, start=point)
        except (Invalid, Undefined):
            continue
    for point, exists in points if prover.effort else ():
        yield exists, partial(prover.apply, theorem=second_attractor, start=point)


@criterion(GloballyStable, holds=False, rank=10)
def not_globally_stable(goal: Goal[GloballyStable], prover: Prover) -> Proof | None:
    found = prover.apply(goal, unstable_target) or prover.apply(goal, second_equilibrium)

    def regions() -> Regions:
        for growing in (
            prover.leads(goal.about(Stable(goal.statement.at), holds=False)) if goal.hypotheses != TRUE else ()
        ):
            yield growing, partial(prover.apply, theorem=unstable_target)
        yield from _boundary_attractors(goal, prover)
        yield TRUE, partial(prover.apply, theorem=second_equilibrium)

    return found or prover.cover(goal, regions())


@criterion(GloballyStable, holds=False, rank=40, effort=1)
def around_a_cycle(goal: Goal[GloballyStable], prover: Prover) -> Proof | None:
    return prover.apply(goal, rival_cycle) if len(goal.field.reduced.variables) == 2 else None


@criterion(Persistent, holds=False, rank=10)
def not_persistent(goal: Goal[Persistent], prover: Prover) -> Proof | None:
    def regions() -> Regions:
        yield from _boundary_attractors(goal, prover)
        yield TRUE, partial(prover.apply, theorem=no_interior_equilibrium)
        for name in goal.statement.variables if prover.effort else ():
            yield TRUE, partial(prover.apply, theorem=fringe_equilibria, name=name)
        for _, exists in equilibria_on(goal, goal.field.variables) if goal.hypotheses != TRUE else ():
            yield ~exists, partial(prover.apply, theorem=no_interior_equilibrium)

    return (prover.apply(goal, no_interior_equilibrium) if goal.hypotheses != TRUE else None) or prover.cover(
        goal, regions()
    )


@lead(GloballyStable, holds=False, rank=10)
def rival_leads(goal: Goal[GloballyStable], prover: Prover) -> Iterator[Formula]:
    yield from prover.leads(goal.about(Stable(goal.statement.at), holds=False))
    yield rivals(goal)


@lead(GloballyStable, Persistent, holds=False, rank=20)
def boundary_leads(goal: Goal, prover: Prover) -> Iterator[Formula]:
    """A boundary equilibrium that resists invasion, and then one that is on the verge of it."""
    field, strict = goal.field, []
    for present in boundary_faces(goal):
        try:
            strict.append(
                resists(goal, tuple(symbol(f"{name}'b") if name in present else ZERO for name in field.variables))
            )
        except (Invalid, Undefined):
            continue
        yield strict[-1]
    for present in boundary_faces(goal) if prover.effort else ():
        absent = [name for name in field.variables if name not in present]
        if all(field.stays_absent(name) for name in absent):
            rates = [field.per_capita(name) for name in absent]
            if isinstance(goal.statement, Persistent):
                yield field.open_face(present) & field.rests(field.state) & nonnegative(*(-rate for rate in rates))


@criterion(NoCycles, holds=False, rank=10)
def repeller(goal: Goal[NoCycles], prover: Prover) -> Proof | None:
    field = goal.field
    if len(field.reduced.variables) != 2 or not prover.shows(
        goal, (field.interior & field.rests(field.state)).implies(repels(goal))
    ):
        return None
    attractor = Attractor.of(goal, prover, field.interior)
    if attractor is None or not attractor.persist(field.signed, ()):
        return None
    return prover.apply(goal, poincare_bendixson, attractor.proof, facts=attractor.facts)


@criterion(NoCycles, Persistent, holds=False, rank=20)
def conservative(goal: Goal, prover: Prover) -> Proof | None:
    field = goal.field
    for point, _ in equilibria_on(goal, field.variables) if len(field.variables) == 2 else ():
        for each in candidates(goal, point, field.variables):
            if each.kinds and (
                found := prover.apply(goal, level_curves, start=point, kinds=each.kinds, weights=each.weights)
            ):
                return found
    return None


@lead(NoCycles, holds=False, rank=10)
def cycle_leads(goal: Goal[NoCycles], prover: Prover) -> Iterator[Formula]:
    field = goal.field
    if len(field.reduced.variables) == 2:
        resting = field.interior & field.rests(field.state)
        yield resting & repels(goal)
        (a, b), (c, d) = field.jacobian
        yield resting & vanish(a + d) & positive(a * d - b * c)


@criterion(Converges, holds=False, rank=10)
def wrong_limit(goal: Goal[Converges], prover: Prover) -> Proof | None:
    return prover.apply(goal, no_such_limit)


@lead(Converges, holds=False, rank=10)
def invaded_limit(goal: Goal[Converges], prover: Prover) -> Iterator[Formula]:
    field = goal.field
    yield TRUE
    for name in field.signed if goal.hypotheses != TRUE else ():
        if field.stays_absent(name):
            yield goal.statement.target & vanish(symbol(name)) & positive(field.per_capita(name))
