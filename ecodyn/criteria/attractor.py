"""What can be learned, fact by fact, about the set in which solutions settle."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import NEG, POS, TRUE, Formula, nonnegative, positive
from ecodyn.algebra.matrices import dot
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ONE, ZERO, Term, Undefined, factor, symbol, total
from ecodyn.criteria.integrals import linear_relations
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.decide.branches import branches
from ecodyn.decide.constraints import constraints
from ecodyn.dynamics.field import Field
from ecodyn.theorems.attractor import dissipative, extremum, inflow, trapped
from ecodyn.theorems.goals import Goal, Proof, Theorem
from ecodyn.theorems.invasion import average_lyapunov, group_invasion
from ecodyn.theorems.nagumo import closure, is_linear
from ecodyn.theorems.statements import Settles


def siphons(field: Field) -> list[tuple[str, ...]]:
    """The smallest groups of variables that stay 0 once all of the group are."""
    found: list[tuple[str, ...]] = []
    for size in range(1, min(len(field.signed), 6 if len(field.signed) <= 10 else 2) + 1):
        for group in combinations(field.signed, size):
            smallest = not any(set(other) <= set(group) for other in found)
            if smallest and field.stays_absent(*group):
                found.append(group)
    return found


def _linear_roots(poly: Term, name: str) -> list[Term]:
    parts = (part for part, _ in factor(poly.numerator)[1] if part.degree(name) == 1 and not part.atoms)
    return [-constant / slope for constant, slope in (part.coefficients(name) for part in parts) if constant]


def _alone(field: Field, each: Term, name: str) -> Term:
    """With all other variables at 0."""
    try:
        return substitute(each, {other: ZERO for other in field.variables if other != name})
    except Undefined:
        return ZERO


def saturations(field: Field, name: str) -> list[Term]:
    """Levels at which a gain through other variables stops, as with the factor 1 − x of a proportion."""
    rate = field.rate(name)
    others = [each for each in field.moving(rate.numerator) if each != name]
    gains = (part for exponents, part in rate.numerator.collect(others).items() if any(exponents))
    return list(dict.fromkeys(root for gain in gains for root in _linear_roots(gain, name)))


def pool(field: Field, name: str) -> Term:
    """The sum of a variable and of those that its losses flow into."""
    members, growing = [name], True
    while growing:
        rate = total(map(field.rate, members))
        cancels = (n for n in field.signed if n not in members and _cancels(rate, field.rate(n)))
        growing = (other := next(cancels, None)) is not None
        members += [other] if other else []
    return total(map(symbol, members))


def _cancels(first: Term, second: Term) -> bool:
    common = first.denominator * (second * first.denominator).denominator
    a, b = (dict(((tuple(powers.items()), c) for c, powers in (each * common).monomials())) for each in (first, second))
    return any(c < 0 and b.get(key) == -c for key, c in a.items())


def ceilings(goal: Goal) -> Iterator[tuple[Term, Term, bool]]:
    """Linear functions with a likely bound, and whether they should tend to it."""
    field = goal.field
    rates = [each for name in field.signed for each in _decay_rates(field, name)]
    for rate in dict.fromkeys(rates):
        for *weights, constant in linear_relations(
            [*(f + rate * x for f, x in zip(field.rates, field.state, strict=True)), ONE], field.variables
        ):
            if constant and not field.totals:
                yield dot(weights, field.state), -constant / rate, True
    for name in field.signed:
        for function in dict.fromkeys([pool(field, name), symbol(name)]):
            for bound in _linear_roots(_alone(field, field.ddt(function), name), name):
                yield function, bound, False
        yield from ((symbol(name), bound, False) for bound in saturations(field, name))


def _decay_rates(field: Field, name: str) -> list[Term]:
    alone = _alone(field, field.rate(name), name)
    return (
        [-alone.partial(name)]
        if is_linear(field, alone) and len(alone.coefficients(name)) == 2 and alone.coefficients(name)[0]
        else []
    )


def _floors(goal: Goal) -> Iterator[tuple[Term, Term]]:
    """Linear functions that may keep solutions from a singular point, each with a level below which it should grow."""
    field = goal.field
    singular = [each for each in field.defined.terms() if field.moving(each) and is_linear(field, each)]
    names = [name for each in singular for name in field.moving(each)]
    for function in dict.fromkeys([*singular, *(pool(field, name) for name in names), *map(symbol, names)]):
        yield function, _level(goal, function)


def _level(goal: Goal, function: Term) -> Term:
    field = goal.field
    change, inverse = field.ddt(function), ZERO
    for name in field.moving(function):
        limits = [_alone(field, change, name)]
        for other in field.variables:
            if other not in function.symbols and change.denominator.degree(other) == change.degree(other) > 0:
                far = change.numerator.coefficients(other)[-1] / change.denominator.coefficients(other)[-1]
                limits.append(_alone(field, far, name))
        roots = [root * function.partial(name) for limit in limits for root in _linear_roots(limit, name)]
        inverse += total(1 / root for root in dict.fromkeys(roots) if goal.known.signs(root) & POS)
    return 1 / (2 * inverse) if inverse else ONE


@criterion(Settles)
def settles(goal: Goal[Settles], prover: Prover) -> Proof | None:
    if prover.shows(goal, goal.field.space.implies(goal.field.lipschitz)):
        return prover.apply(goal, dissipative, floor=None)
    return prover.first(goal, ((dissipative, {"floor": floor}) for floor in _floors(goal)))


class Attractor:
    """The facts proved so far, with their proof."""

    def __init__(self, goal: Goal[Settles], prover: Prover, proof: Proof) -> None:
        self.goal, self.prover, self.proof, self.facts = goal, prover, proof, TRUE
        self.field = goal.field
        self._bounded = False

    @staticmethod
    def of(goal: Goal, prover: Prover, starts: Formula) -> Attractor | None:
        own = goal.about(Settles(starts))
        return Attractor(own, prover, proof) if (proof := prover.prove(own)) else None

    def learn(self, learned: Formula, theorem: Theorem, **arguments: Any) -> bool:
        facts = self.facts & learned
        goal = self.goal.about(Settles(self.goal.statement.starts, facts))
        found = facts != self.facts and self.prover.apply(goal, theorem, self.proof, before=self.facts, **arguments)
        if found:
            self.proof, self.facts = found, facts
        return bool(found)

    def signs(self, each: Term) -> int:
        known = constraints(self.goal.domain & self.field.space & self.facts)
        return known.signs(known.resolve(each)) if known else POS

    def at_most(self, *functions: Term) -> bool:
        """Try to show that all of these are <= 0."""
        return self.learn(nonnegative(*(-each for each in functions)), extremum, functions=functions)

    def confine(self, region: Formula) -> None:
        if region != TRUE:
            self.learn(closure(region), trapped, region=region)

    def bound(self) -> None:
        """The bounds that the equations suggest: carrying capacities, and totals with a constant inflow."""
        if not self._bounded:
            self._bounded = True
            caps: dict[str, Term] = {}
            for function, bound, exact in ceilings(self.goal):
                if self.at_most(function - bound):
                    caps |= {function.names[0]: bound} if function.is_generator else {}
                    if exact:
                        self.at_most(bound - function)
            self._pass_on(caps)
            if self.goal.symbols <= set(self.field.variables):
                self._cap_groups()

    def _pass_on(self, caps: dict[str, Term]) -> None:
        """A variable that is only fed by bounded ones has a bound in turn."""
        for name in self.field.signed * 2 if caps else ():
            feeders = [each for each in self.field.moving(self.field.rate(name)) if each != name]
            if name not in caps and feeders and set(feeders) <= set(caps):
                for bound in _linear_roots(substitute(self.field.rate(name), caps), name):
                    if self.goal.known.signs(bound) == POS and self.at_most(symbol(name) - bound):
                        caps[name] = bound

    def _cap_groups(self) -> None:
        """At fixed values: patches that feed each other stay below a point a little above their own equilibrium."""
        for group in siphons(self.field):
            face = self.field.on(group)
            for branch in branches(face.interior & face.rests(face.state), group) if len(group) > 1 else ():
                if branch.kind == "one" and not any(each.symbols for each in branch.point):
                    corner = (Fraction(f"{1.02 * approximate(each):.3g}") for each in branch.point)
                    self.at_most(*(x / value - 1 for x, value in zip(face.state, corner, strict=True)))

    def extinguish(self, names: Iterable[str]) -> bool:
        """Try to show that these variables die out, each with the help of those before it."""
        pending, progress = [name for name in names if self.signs(symbol(name)) & POS], False
        while gone := next((name for name in pending if self.at_most(symbol(name))), None):
            pending.remove(gone)
            progress = True
        return progress

    def lacking(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.signs(symbol(name)) != POS]

    def persist(self, names: Sequence[str], may_help: Sequence[str], margins: Sequence[Term] = ()) -> bool:
        """Try to show that these variables persist; the persistence of those in `may_help` may be shown on the way."""
        groups = [group for group in siphons(self.field) if set(group) <= {*names, *may_help}]
        for group in groups:
            self._creep(group[0])
        for margin in margins:
            self.learn(positive(margin), average_lyapunov, factors=(margin,), weights=(ONE,))
        while self.lacking(names):
            fed = [name for name in self.lacking([*names, *may_help]) if (name,) not in groups]
            if any([self.learn(positive(symbol(name)), inflow, names=(name,)) for name in dict.fromkeys(fed)]):
                continue
            pending = [group for group in groups if self.signs(total(map(symbol, group))) != POS]
            if any(self._invades(group) for group in sorted(pending, key=self._dependence)):
                continue
            if not self._bounded:
                self.bound()
                continue
            species = tuple(symbol(group[0]) for group in pending if len(group) == 1)
            # A heteroclinic cycle can be left only by all of its species together.
            if len(species) < 2 or not self.learn(
                positive(*species), average_lyapunov, factors=species, weights=(ONE,) * len(species)
            ):
                return False
        return True

    def _creep(self, name: str) -> None:
        """Under a weak Allee effect the invasion rate is 0, but the species may still grow whenever it is rare.

        This begins the proof anew, so that what was known before has to be learned again.
        """
        x = symbol(name)
        if self.field.rate(name).numerator.coefficients(name)[:2] == [ZERO, ZERO] and self.signs(x) != POS:
            goal = self.goal.about(Settles(self.goal.statement.starts, positive(x)))
            if found := self.prover.apply(goal, dissipative, floor=(x, _level(goal, x))):
                self.proof, self.facts, self._bounded = found, positive(x), False

    def _dependence(self, group: tuple[str, ...]) -> int:
        """Those that can grow by themselves come first."""
        alone = _alone(self.field, self.field.rate(group[0]), group[0])
        known = self.goal.known.add(positive(symbol(group[0])))
        return int(known is not None and known.signs(alone) == NEG)

    def _invades(self, group: tuple[str, ...]) -> bool:
        size = total(map(symbol, group))
        if len(group) == 1:
            return self.learn(positive(size), average_lyapunov, factors=(size,), weights=(ONE,))
        return self.learn(positive(size), group_invasion, names=group)
