"""Candidates for a Lyapunov function: weighted sums of Volterra, linear and square terms, with solved weights."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from ecodyn.algebra.calculus import Substitution, derivative, substitute
from ecodyn.algebra.formula import NEG, POS, Formula, nonnegative, positive
from ecodyn.algebra.matrices import Vector, dot, nullspace
from ecodyn.algebra.reals import sign
from ecodyn.algebra.term import ONE, ZERO, Term, Undefined, symbol, total
from ecodyn.criteria.attractor import pool, siphons
from ecodyn.criteria.prover import Prover
from ecodyn.decide.constraints import constraints
from ecodyn.dynamics.field import Field
from ecodyn.theorems.global_stability import LINEAR, SQUARE, VOLTERRA, summand
from ecodyn.theorems.goals import Goal

Weights = dict[str, Term]


@dataclass(frozen=True)
class Candidate:
    function: Term
    # For `lyapunov_lasalle`, if it has a term for each variable.
    kinds: tuple[str, ...] | None = None
    weights: Vector = ()


class _Weights:
    def __init__(self, goal: Goal, field: Field, point: Vector, kinds: dict[str, str]) -> None:
        self.field, self.values, self.kinds = field, field.at(point), kinds
        self.known = constraints(goal.hypotheses) or goal.known
        self.at = Substitution(self.values)

    def coupling(self, row: str, column: str) -> Term:
        """The coefficient with which the two deviations meet in the derivative of the row's summand."""
        rate = self.field.rate(row) if self.kinds[row] == SQUARE else self.field.per_capita(row)
        try:
            return self.at(derivative(rate, column))
        except Undefined:
            return ZERO

    def extended(self, weights: Weights) -> Weights:
        """Each further weight makes the cross terms of one pair cancel, or be equal."""
        weights = dict(weights)
        while True:
            pairs = ((i, j) for i in weights for j in self.kinds if j not in weights)
            ratios = ((i, j, self.coupling(i, j) / back) for i, j in pairs if (back := self.coupling(j, i)))
            signed = [(self.known.signs(ratio), i, j, ratio) for i, j, ratio in ratios if ratio]
            usable = sorted((each for each in signed if each[0] in (NEG, POS)), key=lambda each: each[0])
            if not usable:
                return weights
            signs, i, j, ratio = usable[0]
            weights[j] = weights[i] * (ratio if signs == POS else -ratio)

    def flows(self, group: tuple[str, ...]) -> Iterator[Weights]:
        """For a group of infected compartments: the weights under which the flows among them balance, and for each
        susceptible class the weight under which new infections cancel.
        """
        field, absent = self.field, dict.fromkeys(group, ZERO)

        def secant(row: str, column: str) -> Term:
            if not self.values[column]:
                return self.at(derivative(field.rate(row), column))
            return (
                substitute(field.rate(row), self.values | absent | {column: self.values[column]}) / self.values[column]
            )

        def balanced(row: str, column: str) -> Term:
            """At a positive equilibrium, a compartment's net loss equals what the others give it."""
            if row != column:
                return secant(row, column)
            return -total(secant(row, other) * self.values[other] for other in group if other != row) / self.values[row]

        def null_vectors(entry: Callable[[str, str], Term]) -> list[Vector]:
            columns = [[entry(row, column) for row in group] for column in group]
            return [v for kept in combinations(columns, len(group) - 1) for v in nullspace(kept, len(group))[:1]]

        vectors = null_vectors(secant)
        if not (usable := [v for v in vectors if all(self.known.signs(each) == POS for each in v)]):
            # Where every compartment feeds itself, the signs follow only from the hypotheses.
            vectors = null_vectors(balanced) if all(self.values[name] for name in group) else vectors
            usable = [v for v in vectors if all(self.known.signs(each) & POS for each in v)][:1]
        for vector in usable:
            weights = dict(zip(group, vector, strict=True))
            if not any(self.values[name] for name in group):
                yield weights
            gain = dot(vector, [field.rate(name) for name in group])
            yield weights | dict(self._susceptible(gain, absent))

    def _susceptible(self, gain: Term, absent: dict[str, Term]) -> Iterator[tuple[str, Term]]:
        for name in (each for each in self.kinds if each not in absent and self.kinds[each] == VOLTERRA):
            rate = self.field.rate(name)
            if loss := derivative(rate - substitute(rate, absent), name):
                ratio = -derivative(gain, name) / loss
                weight = substitute(ratio, self.values | {each: self.values[each] or ONE for each in absent})
                if self.known.signs(weight) == POS:
                    yield name, weight


def _kinds(field: Field, point: Vector, names: Sequence[str], squares: Sequence[str] = ()) -> dict[str, str]:
    values = field.at(point)
    return {n: SQUARE if n in field.real or n in squares else VOLTERRA if values[n] else LINEAR for n in names}


def candidates(goal: Goal, point: Vector, names: Sequence[str]) -> Iterator[Candidate]:
    """Functions of these variables that are least at the point."""
    field, seen = goal.field, set[Term]()
    for own, forms, squares in _coordinates(field, names):
        centre = tuple(substitute(forms.get(name, symbol(name)), field.at(point)) for name in field.variables)
        kinds = _kinds(own, centre, names, squares)
        solver = _Weights(goal, own, centre, kinds)
        groups = [group for group in siphons(own) if len(group) > 1 and set(group) <= set(names) and not squares]
        seeds = [
            *({name: ONE} for name in dict.fromkeys([names[0], names[-1]])),
            *(w for g in groups for w in solver.flows(g)),
        ]
        options = [
            weights for seed in seeds for weights in (solver.extended(seed), seed) if len(weights) >= min(2, len(names))
        ]
        # Variables that are not coupled both ways, as where all compete with one absent species.
        for partial in options[:1] if options and len(options[0]) < len(names) else ():
            options += [dict.fromkeys(names, filler) | partial for filler in dict.fromkeys([ONE, *partial.values()])]
        for weights in sorted(options, key=len, reverse=True):
            scale = weights[min(weights)]
            parts = ((w / scale, kinds[n], forms.get(n, symbol(n)), own.at(centre)[n]) for n, w in weights.items())
            function = total(w * summand(kind, form, value) for w, kind, form, value in parts)
            if function not in seen:
                seen.add(function)
                if len(weights) == len(field.variables) and not forms:
                    yield Candidate(
                        function, tuple(kinds[n] for n in field.variables), tuple(weights[n] for n in field.variables)
                    )
                else:
                    yield Candidate(function)


def _coordinates(field: Field, names: Sequence[str]) -> Iterator[tuple[Field, dict[str, Term], list[str]]]:
    """The variables as they are; with squares for those that have an inflow; and with a total in place of one."""
    yield field, {}, []
    species = {group[0] for group in siphons(field) if len(group) == 1}
    fed = [name for name in names if name not in species and name in field.signed]
    if fed and len(fed) < len(names):
        yield field, {}, fed
        whole = pool(field, fed[0])
        if whole.size > 1 and whole.symbols <= set(names):
            put = Substitution({fed[0]: 2 * symbol(fed[0]) - whole})
            rates = (field.ddt(whole) if name == fed[0] else field.rate(name) for name in field.variables)
            yield Field(field.variables, tuple(map(put, rates)), field.defined, field.real), {fed[0]: whole}, fed


def stationary_sets(goal: Goal, prover: Prover, function: Term, point: Vector, region: Formula) -> Iterator[Vector]:
    """Guesses, best first, at what vanishes where dV/dt does. None at all if dV/dt is seen to be positive somewhere."""
    field, change = goal.field, goal.field.ddt(function)
    sample = prover.example(goal)
    if sample is None or not change or prover.seems_possible(goal, region & positive(change)):
        return
    values, fix = field.at(point), Substitution(dict.fromkeys(goal.symbols - set(field.variables), ONE) | sample)
    there = Substitution(field.at([fix(each) for each in point]))
    numeric, names = fix(change), [name for name in field.variables if name in change.symbols]
    inner = [name for name in names if values[name] or name in field.real]
    kernel = nullspace([[there(derivative(derivative(numeric, i), j)) for j in inner] for i in inner], len(inner))
    pinned = [name for k, name in enumerate(inner) if not any(vector[k] for vector in kernel)]
    zeros = [symbol(name) - values[name] for name in pinned]
    free = [(k, name) for k, name in enumerate(inner) if name not in pinned]
    for (i, a), (j, b) in pairwise(free):
        if all(sign(vector[i] * fix(values[b]) - vector[j] * fix(values[a])) == 0 for vector in kernel):
            zeros.append(symbol(a) * values[b] - symbol(b) * values[a])
    absent = [symbol(name) for name in names if name not in inner]
    guesses = [(*zeros, *absent), tuple(zeros), *((each,) for each in (*absent, *zeros))]
    guesses += [(each * (symbol(name) - values[name]),) for each in absent for name in inner]
    for rank, guess in enumerate(filter(None, dict.fromkeys(guesses))):
        if rank == 1 and not prover.shows(goal, region.implies(nonnegative(-change))):
            return
        yield guess
