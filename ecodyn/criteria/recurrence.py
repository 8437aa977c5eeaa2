"""The search for what can recur: face by face, more and more variables are shown to be constant."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import FALSE, NEG, POS, TRUE, ZER, Formula, Literal, all_of, nonnegative, positive, vanish
from ecodyn.algebra.functions import elementary
from ecodyn.algebra.matrices import Vector, dot
from ecodyn.algebra.term import ONE, ZERO, Term, symbol
from ecodyn.criteria.averages import fitted_averages, stationary_averages
from ecodyn.criteria.bendixson_dulac import low_dimensional
from ecodyn.criteria.goh import diagonally_stable, is_lotka_volterra
from ecodyn.criteria.integrals import linear_relations
from ecodyn.criteria.logic import named_points, parameters
from ecodyn.criteria.lyapunov import candidates, stationary_sets
from ecodyn.criteria.obstructions import Regions, boundary_faces, equilibria_on
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.decide.branches import branches
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.purify import fresh
from ecodyn.decide.steps import Invalid
from ecodyn.theorems.global_stability import attracted
from ecodyn.theorems.goals import Goal, Proof, Theorem
from ecodyn.theorems.logic import obtain
from ecodyn.theorems.nagumo import is_linear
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
        name = min(unsettled, key=lambda n: not field.stays_absent(n))
        return prover.apply(goal, faces, name=name)
    face = _Face(goal, prover, region, present)
    if not face.moving:
        return prover.apply(goal, inspection)
    for options, cases in ((face.likely(), face.averages()), (face.others(), face.centres())):
        for theorem, arguments in options:
            try:
                premises = theorem.premises(goal, arguments)
            except Invalid:
                continue
            # A step that narrows the region loses nothing, so the first one that applies is kept.
            if all(prover.prove(each) for each in premises if not isinstance(each.statement, Recurrent)):
                return prover.apply(goal, theorem, **arguments)
        if found := prover.cover(goal, cases):
            return found
    return prover.apply(goal, inspection)


class _Face:
    """A region in which each variable is either positive or zero."""

    def __init__(self, goal: Goal[Recurrent], prover: Prover, region: Constraints, present: list[str]) -> None:
        self.goal, self.prover, self.region, self.present, self.field = goal, prover, region, present, goal.field
        self.moving = [name for name in present if not self.vanishes(goal.field.rate(name))]

    def vanishes(self, each: Term) -> bool:
        return self.region.add(~vanish(self.region.resolve(each))) is None

    def likely(self) -> Iterator[Option]:
        field = self.field
        for name in self.moving:
            signs = self.region.signs(self.region.resolve(field.rate(name)))
            if signs & ~ZER in (NEG, POS):
                yield (
                    monotone,
                    {"function": symbol(name) * (-1 if signs & POS else 1), "zeros": (field.rate(name).numerator,)},
                )
        yield from low_dimensional(field, self.region, self.moving, thorough=False)

    def others(self) -> Iterator[Option]:
        field = self.field
        yield from low_dimensional(field, self.region, self.moving, thorough=True)
        for name in self.moving:
            yield monotone, {"function": symbol(name), "zeros": (field.rate(name).numerator,)}
            yield monotone, {"function": -symbol(name), "zeros": (field.rate(name).numerator,)}
        for point in self.known_centres():
            yield from self.lyapunov(self.goal, point)
        still = [field.rate(name).numerator for name in self.present if name not in self.moving]
        if zeros := tuple(each for each in still if not self.vanishes(field.ddt(each)) and each.size < 30):
            yield differentiate, {"zeros": zeros}

    def lyapunov(self, goal: Goal[Recurrent], point: Vector) -> Iterator[Option]:
        region, face = goal.statement.region, self.field.on(self.present)
        arguments = {"present": tuple(self.present), "point": point}
        if any(each.atoms for each in point):
            # Identities between irrational coordinates are out of a term-by-term proof's sight, but not of Goh's.
            if is_lotka_volterra(face) and diagonally_stable(attracted.premises(goal, arguments)[1], self.prover):
                yield attracted, arguments
            if not goal.symbols.difference(self.field.variables):
                return
        # The bounds in the region may be needed; but its equations only hide the form of dV/dt.
        plain = self.field.open_face(self.present) & self.field.defined
        bounded = all_of(part for part in region.conjuncts if not (isinstance(part, Literal) and part.signs == ZER))
        for wider in dict.fromkeys([plain, plain & bounded, region]):
            for candidate in candidates(goal, point, self.present):
                for zeros in stationary_sets(goal, self.prover, candidate.function, point, wider):
                    if not all(map(self.vanishes, zeros)):
                        yield monotone, {"function": candidate.function, "zeros": zeros, "wider": wider}

    def known_centres(self) -> Iterator[Vector]:
        """Equilibria of this face or of its boundary: the one in the conclusion, and those that the hypotheses name."""
        field, goal = self.field, self.goal
        points = []
        if goal.statement.conclusion != FALSE and all(
            is_linear(field, each) for each in goal.statement.conclusion.terms()
        ):
            points += [
                b.point for b in branches(goal.statement.conclusion, field.variables, goal.domain) if b.kind == "one"
            ][:1]
        points += named_points(goal, field.variables)
        for point in dict.fromkeys(points):
            on_face = all(name in self.present for name, value in field.at(point).items() if value)
            if on_face and Prover(0).shows(goal, field.rests(point)):
                yield point

    def equilibria(self) -> Iterator[tuple[Vector, Formula]]:
        """Those of the face that have a formula, where there is hope of one."""
        linear = len(self.moving) > 1 and self.average(symbol(self.present[0]))
        if len(self.moving) > 1 and (len(self.present) <= 3 or not parameters(self.goal) or linear):
            yield from islice(equilibria_on(self.goal, tuple(self.present)), 4)

    def averages(self) -> Regions:
        """Time averages that can be told from the equations, each for part of the parameters."""
        goal, prover, mean = self.goal, self.prover, self.goal.statement.mean
        constant = mean is not None and self.average(mean)
        if constant:
            yield positive(constant[1]), partial(prover.apply, theorem=time_average, function=constant[0])
        for name in self.present:
            # The time average of a positive variable is positive.
            if name in self.field.signed and (found := self.average(symbol(name))):
                yield nonnegative(-found[1]), partial(prover.apply, theorem=monotone, function=found[0], zeros=(ONE,))
        if mean is not None and not constant and len(self.present) == 2 and parameters(goal):
            for point, exists in self.equilibria():
                yield exists, partial(self._named, point=point, options=self._stationary)
                yield ~exists, lambda own: narrowing(own, prover) if own != goal else None

    def centres(self) -> Regions:
        """A Lyapunov function about the face's equilibrium, where that exists."""
        goal, prover = self.goal, self.prover
        for point, exists in self.equilibria():
            yield exists, partial(self._named, point=point, options=self.lyapunov)
            yield ~exists, lambda own: narrowing(own, prover) if own != goal else None
        if goal.statement.conclusion == vanish(*self.field.rates) and len(self.present) > 2 and prover.effort:
            # Against cycles, a function about an equilibrium of the boundary serves as well.
            for present in [*boundary_faces(goal)][:-4:-1]:
                for point, exists in equilibria_on(goal, present):
                    yield exists, partial(self._named, point=point, options=self.lyapunov)
        if goal.statement.mean is not None and prover.effort and not goal.symbols.difference(self.field.variables):
            yield (
                TRUE,
                lambda own: prover.first(
                    own, ((time_average, {"function": h}) for h in fitted_averages(own, self.present))
                ),
            )

    def _stationary(self, goal: Goal[Recurrent], point: Vector) -> Iterator[Option]:
        least = substitute(goal.statement.mean or ZERO, self.field.at(point))
        for function in stationary_averages(goal, self.present, point):
            yield time_average, {"function": function, "least": least}

    def _named(self, goal: Goal, point: Vector, options: Callable[[Goal, Vector], Iterator[Option]]) -> Proof | None:
        """With symbols for the equilibrium's coordinates, which are far easier to reason about than its formulas."""
        field = self.field
        if sum(each.size for each in point) <= len(point) or not any(each.symbols for each in point):
            return self.prover.first(goal, options(goal, point))
        owner = fresh("F", {name.rpartition(".")[0] for name in goal.symbols})
        present = [name for name in self.present if field.at(point)[name] or name in field.real]
        named = tuple(symbol(f"{owner}.{name}") if name in present else ZERO for name in field.variables)
        resting = (field.open_face(present) & field.rests(field.state)).substitute(field.at(named))
        names, values = zip(
            *((each.names[0], value) for each, value in zip(named, point, strict=True) if each), strict=True
        )
        inner = goal.assuming(resting)
        found = self.prover.first(inner, options(inner, named))
        return found and self.prover.apply(goal, obtain, None, found, names=names, values=values, formula=resting)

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
