"""The search for what can recur: face by face, more and more variables are shown to be constant."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ecodyn.algebra.formula import FALSE, NEG, POS, TRUE, ZER, Formula, nonnegative, vanish
from ecodyn.algebra.functions import elementary
from ecodyn.algebra.matrices import Vector, dot
from ecodyn.algebra.term import ONE, ZERO, Term, symbol
from ecodyn.criteria.bendixson_dulac import low_dimensional
from ecodyn.criteria.integrals import linear_relations
from ecodyn.criteria.lyapunov import candidates, stationary_sets
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.decide.branches import branches
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.steps import Invalid
from ecodyn.theorems.goals import Goal, Proof, Theorem
from ecodyn.theorems.recurrence import differentiate, faces, inspection, monotone, only_equilibria, time_average
from ecodyn.theorems.statements import NoCycles, Recurrent

Option = tuple[Theorem, dict[str, Any]]


@criterion(NoCycles)
def no_cycles(goal: Goal[NoCycles], prover: Prover) -> Proof | None:
    return prover.apply(goal, only_equilibria)


@criterion(Recurrent, rank=10)
def narrowing(goal: Goal[Recurrent], prover: Prover) -> Proof | None:
    field, region = goal.field, constraints(goal.statement.region & goal.domain)
    if found := Prover(0).apply(goal, inspection):
        return found
    if region is None:
        return None
    present = [name for name in field.variables if region.resolve(symbol(name))]
    if unsettled := [name for name in present if name in field.signed and region.signs(symbol(name)) & ZER]:
        # A species that is fed by others goes last, when its absence is plainly impossible.
        name = min(unsettled, key=lambda n: not field.is_invariant([other for other in field.variables if other != n]))
        return prover.apply(goal, faces, name=name)
    face = _Face(goal, prover, region, present)
    if not face.moving:
        return prover.apply(goal, inspection)
    for theorem, arguments in face.options():
        try:
            premises = theorem.premises(goal, arguments)
        except Invalid:
            continue
        # A step that narrows the region loses nothing, so the first one that applies is kept.
        if all(prover.prove(each) for each in premises if not isinstance(each.statement, Recurrent)):
            return prover.apply(goal, theorem, **arguments)
    return prover.apply(goal, inspection) or prover.cover(goal, face.cases())


class _Face:
    """A region in which each variable is either positive or zero."""

    def __init__(self, goal: Goal[Recurrent], prover: Prover, region: Constraints, present: list[str]) -> None:
        self.goal, self.prover, self.region, self.present, self.field = goal, prover, region, present, goal.field
        self.moving = [name for name in present if not self.vanishes(goal.field.rate(name))]

    def vanishes(self, each: Term) -> bool:
        return self.region.add(~vanish(self.region.resolve(each))) is None

    def options(self) -> Iterator[Option]:
        field = self.field
        for name in self.moving:
            signs = self.region.signs(self.region.resolve(field.rate(name)))
            if signs & ~ZER in (NEG, POS):
                yield (
                    monotone,
                    {"function": symbol(name) * (-1 if signs & POS else 1), "zeros": (field.rate(name).numerator,)},
                )
        yield from low_dimensional(field, self.region, self.moving)
        for name in self.moving:
            yield monotone, {"function": symbol(name), "zeros": (field.rate(name).numerator,)}
            yield monotone, {"function": -symbol(name), "zeros": (field.rate(name).numerator,)}
        for point in self.known_centres():
            yield from self.lyapunov(self.goal, point)
        still = [field.rate(name).numerator for name in self.present if name not in self.moving]
        if zeros := tuple(each for each in still if not self.vanishes(field.ddt(each)) and each.size < 30):
            yield differentiate, {"zeros": zeros}

    def lyapunov(self, goal: Goal[Recurrent], point: Vector) -> Iterator[Option]:
        region = goal.statement.region
        for candidate in candidates(goal, point, self.present):
            for zeros in stationary_sets(goal, self.prover, candidate.function, point, region):
                if not all(map(self.vanishes, zeros)):
                    yield monotone, {"function": candidate.function, "zeros": zeros}

    def known_centres(self) -> Iterator[Vector]:
        """Equilibria of this face or of its boundary: the one in the conclusion, and those that the hypotheses name."""
        field, goal = self.field, self.goal
        points = []
        if goal.statement.conclusion not in (FALSE, vanish(*field.rates)) and len(
            goal.statement.conclusion.conjuncts
        ) <= len(field.variables):
            points += [
                b.point for b in branches(goal.statement.conclusion, field.variables, goal.domain) if b.kind == "one"
            ][:1]
        for owner in sorted({name.rpartition(".")[0] for name in goal.hypotheses.symbols} - {""}):
            named = (f"{owner}.{name}" for name in field.variables)
            points.append(tuple(symbol(name) if name in goal.hypotheses.symbols else ZERO for name in named))
        for point in dict.fromkeys(points):
            on_face = all(name in self.present for name, value in field.at(point).items() if value)
            if on_face and Prover(0).shows(goal, field.rests(point)):
                yield point

    def cases(self) -> Iterator[tuple[Formula, Callable[[Goal], Proof | None]]]:
        """Arguments that each work for part of the parameters."""
        field, goal, prover = self.field, self.goal, self.prover
        mean = goal.statement.mean
        if mean is not None and (found := self.average(mean)):
            yield TRUE, partial(prover.apply, theorem=time_average, function=found[0])
        for name in self.present:
            # The time average of a positive variable is positive.
            if name in field.signed and (found := self.average(symbol(name))):
                function, level = found
                yield nonnegative(-level), partial(prover.apply, theorem=monotone, function=function, zeros=(ONE,))
        if mean is not None and (found := self.average(mean)):
            yield TRUE, partial(prover.apply, theorem=time_average, function=found[0])
        if len(self.moving) > 1 and len(self.present) <= 5:
            formula = field.open_face(self.present) & field.rests(field.state)
            for branch in branches(formula, field.variables, goal.domain)[:4]:
                if branch.kind == "one" and all(each.symbols.isdisjoint(field.variables) for each in branch.point):
                    yield branch.condition, lambda own, point=branch.point: prover.first(own, self.lyapunov(own, point))
        if mean is not None and prover.effort and not goal.symbols.difference(field.variables):
            from ecodyn.criteria.averages import fitted_averages

            yield (
                TRUE,
                lambda own: prover.first(
                    own, ((time_average, {"function": h}) for h in fitted_averages(own, self.present))
                ),
            )

    def average(self, each: Term) -> tuple[Term, Term] | None:
        """h and a constant with each + dh/dt equal to that constant, as in Lotka–Volterra systems."""
        field, resolve = self.field, self.region.resolve
        basis = [elementary("log", symbol(name)) for name in self.present if name in field.signed] + [
            *map(symbol, self.present)
        ]
        relations = linear_relations([*(resolve(field.ddt(b)) for b in basis), -ONE, resolve(each)], field.variables)
        if not relations or relations[-1][-1] != 1:
            return None
        return dot(relations[-1][:-2], basis), relations[-1][-2]
