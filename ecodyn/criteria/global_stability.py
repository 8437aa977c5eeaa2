"""Searches for global stability and for persistence."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import POS, ZER, Literal, vanish
from ecodyn.algebra.term import Term, symbol
from ecodyn.criteria.attractor import Attractor
from ecodyn.criteria.cascade import drivers
from ecodyn.criteria.logic import named_points, parameters
from ecodyn.criteria.lyapunov import candidates, stationary_sets
from ecodyn.criteria.obstructions import equilibria_on
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.decide.branches import branches
from ecodyn.decide.purify import fresh
from ecodyn.theorems.convergence import by_global_stability
from ecodyn.theorems.counting import ranges
from ecodyn.theorems.global_stability import lyapunov_lasalle, only_recurrence, persists_at_equilibrium, separable
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.invasion import persistence
from ecodyn.theorems.nagumo import barriers
from ecodyn.theorems.permanence import permanence, sole_attractor
from ecodyn.theorems.statements import Converges, Count, GloballyStable, Persistent, Stable


@criterion(GloballyStable, rank=20)
def inside_by_lyapunov_function(goal: Goal, prover: Prover) -> Proof | None:
    """On the boundary, or with a variable that acts on no other, limit sets are the likelier argument, and go first."""
    coupled = drivers(goal.field) == goal.field.variables or len(goal.field.variables) <= 3
    return by_lyapunov_function(goal, prover) if coupled and all(goal.statement.at.point) else None


@criterion(Stable, rank=58)
def large_by_lyapunov_function(goal: Goal, prover: Prover) -> Proof | None:
    """Beyond three variables, a Lyapunov function is often found sooner than the sign of a Hurwitz minor."""
    large = len(goal.field.variables) > 3 and any(each.symbols for each in goal.statement.at.point)
    return inside_by_lyapunov_function(goal, prover) if large and not prover.effort else None


@criterion(GloballyStable, rank=40)
@criterion(Stable, rank=80, effort=1)
def by_lyapunov_function(goal: Goal, prover: Prover) -> Proof | None:
    field, at = goal.field, goal.statement.at
    for candidate in candidates(goal, at.point, field.variables):
        if candidate.kinds:
            finite = separable(field, at, candidate.kinds, candidate.weights)[1]
            for zeros in stationary_sets(goal, prover, candidate.function, at.point, finite & field.defined):
                if found := prover.apply(
                    goal, lyapunov_lasalle, kinds=candidate.kinds, weights=candidate.weights, zeros=zeros
                ):
                    return found
    return None


def _margins(goal: Goal[GloballyStable]) -> list[Term]:
    """The strict inequalities of `within`, from which solutions may have to be shown to keep away."""
    strict = (part for part in goal.statement.within.conjuncts if isinstance(part, Literal))
    return [g for part in strict for g, signs in barriers(part) if signs == POS and goal.field.moving(g)]


@criterion(GloballyStable, rank=30)
def by_limit_sets(goal: Goal[GloballyStable], prover: Prover) -> Proof | None:
    """Bounds, then the extinction of what is absent and the persistence of what is present, then what can recur."""
    field, values = goal.field, goal.field.at(goal.statement.at.point)
    stable = prover.prove(goal.about(Stable(goal.statement.at)))
    attractor = Attractor.of(goal, prover, field.interior & goal.statement.within) if stable else None
    if attractor is None:
        return None
    attractor.confine(goal.statement.within)
    present = [name for name in field.signed if values[name]]
    absent = [name for name in field.signed if not values[name]]
    if absent or len(field.variables) > 2:
        attractor.bound()
    if absent:
        attractor.extinguish(absent)
        if any(attractor.signs(symbol(name)) & POS for name in absent) and present:
            # Cooperative variables stay below their equilibrium together.
            attractor.at_most(*(symbol(name) / values[name] - 1 for name in present))
            attractor.extinguish(absent)
    attractor.persist(present, (), _margins(goal))
    return prover.apply(goal, only_recurrence, stable, attractor.proof, facts=attractor.facts)


@criterion(Persistent)
def persistent(goal: Goal[Persistent], prover: Prover) -> Proof | None:
    attractor = Attractor.of(goal, prover, goal.field.interior)
    if attractor is None or not attractor.persist(goal.statement.variables, goal.field.signed):
        return None
    return prover.apply(goal, persistence, attractor.proof, facts=attractor.facts)


@criterion(Persistent, rank=60, effort=1)
def persistent_by_stability(goal: Goal[Persistent], prover: Prover) -> Proof | None:
    points = (point for point, _ in equilibria_on(goal, goal.field.variables))
    return prover.first(goal, ((persists_at_equilibrium, {"point": point}) for point in points))


@criterion(Count, holds=None, rank=45, effort=1)
def from_persistence(goal: Goal[Count], prover: Prover) -> Proof | None:
    field, stated = goal.field, goal.statement
    present = tuple(name for name in field.variables if name in stated.unknowns)
    if present != stated.unknowns or not any(least == 1 and most is None for least, most in ranges(goal)):
        return None
    absent = vanish(*(symbol(name) for name in field.variables if name not in present))
    face = Goal(field.on(present), goal.hypotheses, stated)
    if not Prover(0).shows(
        goal, (absent & face.field.interior & face.field.rests(face.field.state)).implies(stated.formula)
    ):
        return None
    attractor = Attractor.of(face, prover, face.field.interior)
    if attractor is None or not attractor.persist(face.field.signed, ()):
        return None
    return prover.apply(goal, permanence, attractor.proof, present=present, facts=attractor.facts)


@criterion(Count, holds=None, rank=48, effort=1)
def from_global_stability(goal: Goal[Count], prover: Prover) -> Proof | None:
    """For three or more unknowns, where elimination is long and a Lyapunov function may be short."""
    if len(goal.statement.unknowns) < 3 or (0, 1) not in ranges(goal) or not parameters(goal):
        return None
    # Equations among the hypotheses mostly give one solution, and a second is then easier to exclude directly.
    if prover.effort < 2 and any(each.signs == ZER for each in goal.hypotheses.literals()):
        return None
    owner = fresh("F", {name.rpartition(".")[0] for name in goal.symbols})
    names = tuple(f"{owner}.{name}" for name in goal.field.variables if name in goal.statement.unknowns)
    return Prover(0).apply(goal, sole_attractor, point=names)


def _limits(goal: Goal[Converges]) -> Iterator[tuple[Term, ...]]:
    """Equilibria that fit the target: named by the hypotheses, or with a formula."""
    field = goal.field
    yield from named_points(goal, field.variables)
    for branch in branches(goal.statement.target & field.rests(field.state), field.variables, goal.domain):
        if branch.kind == "one" and all(each.symbols.isdisjoint(field.variables) for each in branch.point):
            yield branch.point


@criterion(Converges, rank=60)
def converges_globally(goal: Goal[Converges], prover: Prover) -> Proof | None:
    field, start = goal.field, goal.field.at(goal.statement.start)
    smallest = tuple(name for name in field.variables if start[name] or name in field.real)
    return prover.first(goal, ((by_global_stability, {"present": smallest, "limit": limit}) for limit in _limits(goal)))
