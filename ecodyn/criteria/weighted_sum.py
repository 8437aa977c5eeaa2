"""The search for a weighted sum that bounds the variables."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ecodyn.algebra.calculus import Substitution, substitute
from ecodyn.algebra.formula import FALSE, POS, TRUE, Formula, all_of, nonnegative, positive
from ecodyn.algebra.matrices import Vector, nullspace
from ecodyn.algebra.term import ATOMS, ONE, ZERO, Term, symbol, total
from ecodyn.criteria.attractor import saturations
from ecodyn.criteria.logic import parameters
from ecodyn.criteria.prover import Prover, criterion
from ecodyn.theorems.comparison import bounded_by_comparison
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.statements import Bounded
from ecodyn.theorems.weighted_sum import Balance, Cover, Exponents, balance, eventually_negative, weighted_sum

_LEVELS_TRIED = 40


class _Sums:
    def __init__(self, goal: Goal[Bounded], prover: Prover) -> None:
        self.goal, self.prover, self.field = goal, prover, goal.field
        self.constrained = all_of(set(goal.hypotheses.conjuncts) - set(goal.domain.conjuncts)).symbols

    def holds(self, formula: Formula) -> bool:
        simpler = self.goal.known.simplify(formula)
        if simpler in (TRUE, FALSE) or self.goal.hypotheses == self.goal.domain:
            return simpler == TRUE
        related = not simpler.symbols.isdisjoint(self.constrained)
        return related and Prover(0).shows(self.goal, formula)

    def large(self, terms: Balance) -> tuple[int, ...]:
        atoms = (i for i, name in enumerate(terms.generators) if name in ATOMS and ATOMS[name].function == "exp")
        above_one = {i: self.field.space.implies(nonnegative(symbol(terms.generators[i]) - 1)) for i in atoms}
        return tuple(i for i, formula in above_one.items() if Prover(0).shows(self.goal, formula))

    def cover(self, terms: Balance, known: Sequence[str], uniform: bool) -> tuple[list[Cover], Exponents | None]:
        """How each term that may be positive is outgrown, and the first one that is not."""
        series = terms.above
        loose = [e for e in series if not (terms.is_even(e) and self.holds(eventually_negative(series[e], False)))]
        if not uniform:
            return [], next(iter(loose), None)
        losses = [e for e in series if e not in loose and self.holds(eventually_negative(series[e], True))]
        bases = [e for e, c in terms.below.items() if self.holds(positive(c))]
        floored, covers = [terms.generators[i] for i in self.large(terms)], list[Cover]()
        for target in sorted(loose, key=sum, reverse=True):
            options = ((target, loss, base) for loss in (None, *losses) for base in bases)
            if (found := next((each for each in options if terms.covers(each, known, floored)), None)) is None:
                return covers, target
            covers.append(found)
        return covers, None

    def arguments(self, names: tuple[str, ...], known: tuple[str, ...], uniform: bool) -> dict[str, Any] | None:
        """Starting from equal weights, a variable that gains in an offending term is given a smaller one."""
        for weights in self.weights(names):
            queue, seen = deque([(0,) * len(names)]), {(0,) * len(names)}
            for _ in range(_LEVELS_TRIED):
                if not queue:
                    break
                levels = queue.popleft()
                terms = balance(self.field, names, weights, levels, uniform)
                covers, offending = self.cover(terms, known, uniform)
                if offending is None:
                    found = {"names": names, "weights": weights, "levels": levels, "known": known}
                    return found | {"large": self.large(terms), "covers": tuple(covers) if uniform else None}
                for index in self.gainers(names, terms, offending):
                    raised = tuple(level + (k == index) for k, level in enumerate(levels))
                    if raised not in seen and min(raised) == 0:
                        seen.add(raised)
                        queue.append(raised)
        return None

    def gainers(self, names: tuple[str, ...], terms: Balance, exponents: Exponents) -> Iterator[int]:
        common = total(c * _monomial(terms.generators, e) for e, c in terms.below.items())
        for index, name in enumerate(names):
            part = self.field.rate(name) * common * (symbol(name) if name in self.field.real else ONE)
            if not self.field.moving(part.denominator):
                coefficient = part.collect(terms.generators).get(exponents, ZERO)
                if self.goal.known.signs(coefficient) & POS:
                    yield index

    def weights(self, names: tuple[str, ...]) -> Iterator[Vector]:
        """Equal ones; and those that make the terms of highest degree cancel, as where nutrients are recycled."""
        yield (ONE,) * len(names)
        rates = [self.field.rate(name) * (symbol(name) if name in self.field.real else ONE) for name in names]
        common = ONE
        for rate in rates:
            common *= (rate * common).denominator
        generators = sorted({name for rate in rates for name in self.field.moving(rate * common)})
        columns = [(rate * common).collect(generators) for rate in rates]
        shared = sorted({e for column in columns for e in column if sum(e in other for other in columns) > 1}, key=sum)
        rows = [[column.get(e, ZERO) for column in columns] for e in reversed(shared)]
        for count in range(len(rows), 0, -1):
            if basis := nullspace(rows[:count], len(names)):
                weights = tuple(map(total, zip(*basis, strict=True)))
                if set(weights) != {ONE} and all(self.goal.known.signs(each) == POS for each in weights):
                    yield weights
                return

    def comparisons(self, known: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], dict[str, Any]]]:
        """A total that bounds its parts, and a variable whose own equation has a logarithm or the like."""
        field = self.field
        for relation in field.totals:
            names, level = tuple(field.moving(relation)), Substitution(dict.fromkeys(field.variables, ZERO))(relation)
            for way in (1, -1):
                yield names, {"function": way * (relation - level), "bound": -way * level, "rate": ONE, "known": known}
        for name in field.signed:
            for bound in saturations(field, name):
                alone = substitute(field.rate(name), {other: ZERO for other in field.variables if other != name})
                arguments = {"function": symbol(name), "bound": bound, "known": known}
                yield (name,), arguments | {"rate": -substitute(alone, {name: bound}) / bound}
            if field.rate(name).atoms:
                own = [each for each in parameters(self.goal) if each.symbols <= field.rate(name).symbols] + [ONE]
                numbers = [] if own[:-1] else [ONE * 10**k for k in (3, 12)]
                for bound in (*own, *numbers):
                    for rate in (*own, *(1 / each for each in numbers)):
                        yield (name,), {"function": symbol(name), "bound": bound, "rate": rate, "known": known}


def _monomial(generators: Sequence[str], exponents: Exponents) -> Term:
    result = ONE
    for name, exponent in zip(generators, exponents, strict=True):
        result *= symbol(name) ** exponent
    return result


def _groups(names: list[str]) -> Iterator[tuple[str, ...]]:
    """Single variables, then all together, then the other groups."""
    sizes = dict.fromkeys([1, len(names), *(range(2, len(names)) if len(names) <= 6 else ())])
    return (group for size in sizes for group in combinations(names, size))


@criterion(Bounded)
def bounded(goal: Goal[Bounded], prover: Prover) -> Proof | None:
    """Groups of variables are bounded one after another, each with the help of those before it."""
    sums, field = _Sums(goal, prover), goal.field
    known: tuple[str, ...] = ()
    proof: Proof | None = None

    def steps(uniform: bool) -> Iterator[tuple[tuple[str, ...], Any, dict[str, Any]]]:
        rest = [name for name in field.variables if name not in known]
        for names, arguments in sums.comparisons(known) if field.totals else ():
            yield names, bounded_by_comparison, arguments
        for group in _groups(rest):
            for names in dict.fromkeys([group, tuple(n for n in field.variables if n in group or n in known)]):
                if found := sums.arguments(names, known, uniform):
                    yield names, weighted_sum, found
        for names, arguments in sums.comparisons(known):
            yield names, bounded_by_comparison, arguments

    modes = (True,) if goal.statement.uniform else (True, False)
    while True:
        for names, theorem, arguments in (step for uniform in modes for step in steps(uniform)):
            wider = tuple(name for name in field.variables if name in known or name in names)
            done = set(goal.statement.variables) <= set(wider)
            own = goal if done else goal.about(Bounded(wider, goal.statement.uniform))
            if wider != known and (found := prover.apply(own, theorem, proof, **arguments)):
                if done:
                    return found
                known, proof = wider, found
                break
        else:
            return None
