"""The solutions of a formula in some unknowns, for all values of its other symbols.

The solutions are divided into disjoint branches by exact case distinctions: linear and quadratic equations are solved,
and the positive roots of what is left are counted by Descartes' rule and the cubic's discriminant. Nothing is assumed
to be generic, and what cannot be resolved is kept as an open branch.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Literal as Kind

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.formula import (
    FALSE,
    NEG,
    POS,
    TRUE,
    ZER,
    Formula,
    Literal,
    all_of,
    any_of,
    nonzero,
    positive,
    times,
    vanish,
)
from ecodyn.algebra.functions import invert
from ecodyn.algebra.radicals import rationalise, square_root
from ecodyn.algebra.term import ATOMS, ZERO, Term, Undefined, factor, polynomial, product, symbol, total
from ecodyn.decide import steps
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.purify import ALGEBRAIC, purify

# The work allowed, in terms handled; and the largest polynomials that are still solved, and whose roots are counted.
_WORK, _LARGEST, _COUNTED = 25_000, 1000, 40


@dataclass(frozen=True)
class Branch:
    """`one`: exactly one solution where `condition` holds, and none elsewhere. `many`: infinitely many.
    `open`: the solutions of `condition`, which still has unknowns in it; there is one at least where `surely` holds.
    """

    kind: Kind["one", "many", "open"]
    condition: Formula
    point: tuple[Term, ...]  # in the other symbols, and in the unknowns that `implicit` constrains
    implicit: Formula = TRUE
    surely: Formula = FALSE


@lru_cache(maxsize=256)
def branches(formula: Formula, unknowns: tuple[str, ...], known: Formula = TRUE) -> tuple[Branch, ...]:
    """The branches, wherever `known`, which is free of the unknowns, holds."""
    base = constraints(known)
    if base is None:
        return ()
    formula = formula.unfold()
    atoms = [ATOMS[name] for name in all_atoms(formula.terms())]
    extra: dict[str, Term] = {}
    # A piece that is not taken may have no value, and the whole would then pass for a free unknown.
    pieces = [piece for atom in atoms if atom.function == "where" for piece in atom.arguments]
    if not all_atoms(pieces) and not any(base.signs(piece.denominator) & ZER for piece in pieces):
        formula, extra = purify(
            formula & known, lambda a: a.function in ALGEBRAIC and not a.symbols.isdisjoint(unknowns)
        )
    solver = _Solver(unknowns, base)
    hidden = frozenset(unknowns).union(each.names[0] for each in extra.values())
    return tuple(solver.solve(constraints(formula & known), hidden))


def at_least(found: Sequence[Branch], number: int) -> Formula:
    """Where there are surely this many solutions. Exact if no branch is open."""
    single = [b.condition if b.kind == "one" else b.surely for b in found if b.kind != "many"]
    number -= single.count(TRUE)
    if number <= 0:
        return TRUE
    single = [condition for condition in single if condition not in (TRUE, FALSE)]
    return any_of([*(b.condition for b in found if b.kind == "many"), *map(all_of, combinations(single, number))])


def at_most(found: Sequence[Branch], number: int) -> Formula:
    """Where this holds for all values of the unknowns left in it, there are at most this many solutions."""
    resolved = [branch for branch in found if branch.kind != "open"]
    return ~at_least(resolved, number + 1) & all_of(~branch.condition for branch in found if branch.kind == "open")


class _Solver:
    def __init__(self, unknowns: Sequence[str], base: Constraints) -> None:
        self.unknowns, self.base, self.work = unknowns, base, _WORK

    def emit(
        self, kind: Kind["one", "many", "open"], system: Constraints, left: frozenset[str], rest: Formula
    ) -> Branch:
        """`rest` is what the branch asks of the symbols that have not been substituted for."""
        fixed = (vanish(symbol(name) - value) for name, value in system.solved if name not in left)
        implicit = all_of(part for part in system.formula.conjuncts if not part.symbols.isdisjoint(left))
        point = tuple(system.resolve(symbol(name)) for name in self.unknowns)
        return Branch(kind, self.base.simplify(all_of([*fixed, rest])), point, implicit)

    def either(self, system: Constraints, left: frozenset[str], *cases: Formula) -> Iterator[Branch]:
        for case in cases:
            yield from self.solve(system.add(case), left)

    def refine(self, system: Constraints, left: frozenset[str], cases: Sequence[Formula]) -> Iterator[Branch]:
        """As `either`, but a case that adds nothing stays open, since it would be divided again without end."""
        for case in map(system.add, cases):
            if case is not None and case.formula == system.formula:
                yield self.emit("open", case, left, case.formula)
            else:
                yield from self.solve(case, left)

    def put(self, system: Constraints, left: frozenset[str], name: str, value: Term) -> Iterator[Branch]:
        after = system.substitute({name: value})
        if after is not None and all_atoms([value]):
            simpler = rationalise(after.formula, after.signs, after.simplify, left)
            after = after.signs_alone().add(simpler)
        yield from self.solve(after, left)

    def solve(self, system: Constraints | None, left: frozenset[str]) -> Iterator[Branch]:
        """`left` holds every unknown, solved or not."""
        if system is None:
            return
        self.work -= 20 + sum(10 + each.size for each in system.terms)
        if self.work < 0 or any(poly.size > _LARGEST for poly in system.facts):
            yield self.emit("open", system, left, system.formula)
            return
        try:
            yield from list(self.step(system, left))
        except Undefined:
            yield self.emit("open", system, left, system.formula)

    def step(self, system: Constraints, left: frozenset[str]) -> Iterator[Branch]:
        clauses = [clause for clause in system.clauses if not clause.symbols.isdisjoint(left)]
        equations = sorted(
            (each for each in system.equations if each.symbols & left), key=lambda e: (len(e.symbols & left), e.size)
        )
        for clause in clauses:
            if any(literal.signs == ZER for literal in clause.literals()) or not equations:
                return self.divide(system, left, clause)
        for equation in system.equations:
            if not equation.symbols & left and (pivot := _pivot(system, equation)):
                constant, slope = equation.coefficients(pivot)
                return self.put(system, left, pivot, -constant / slope)
        if not equations:
            return self.continuum(system, left)
        used = frozenset().union(*(each.symbols for each in equations))
        if used <= left and len(used) <= len(equations):
            try:
                points = steps.finite(system, *equations)
                return (branch for case in points for branch in self.solve(case, left))
            except steps.Invalid:
                pass
        if lowered := _lowered(equations, left):
            return self.either(system.without(lowered[:1]), left, vanish(lowered[1]))
        return self.eliminate(system, left, equations, clauses)

    def divide(self, system: Constraints, left: frozenset[str], clause: Formula) -> Iterator[Branch]:
        if isinstance(clause, Literal):
            first = clause.factors[0]
            return self.either(system, left, positive(first), vanish(first), positive(-first))
        parts = clause.disjuncts
        return self.either(system, left, *(part & ~any_of(parts[:k]) for k, part in enumerate(parts)))

    def eliminate(
        self, system: Constraints, left: frozenset[str], equations: list[Term], clauses: list[Formula]
    ) -> Iterator[Branch]:
        options = []
        for equation in equations:
            own = equation.symbols & left
            for name in _outside_atoms(equation, own):
                degree, lead = equation.degree(name), equation.coefficients(name)[-1]
                if degree == 1 or (degree == 2 and len(own) == 1):
                    curved = sum(equation.degree(other) for other in own) if lead.symbols & left else 0
                    height = max(equation.degree(other) for other in own)
                    rank = (
                        len(own) > 1,
                        degree,
                        bool(system.signs(lead) & ZER),
                        len(own),
                        height,
                        curved,
                        equation.size,
                    )
                    options.append((rank, equation, name))
        if options:
            _, equation, name = min(options, key=lambda option: option[0])
            return self.roots(system, left, equation, name)
        for equation in equations:
            for name in equation.atoms:
                constant, slope, *higher = equation.coefficients(name)
                alone = not higher and not (constant.symbols | slope.symbols) & ATOMS[name].symbols & left
                if alone and ATOMS[name].symbols & left and _is_invertible(system, name, left):
                    return self.inverse(system, left, equation, name)
        if clauses:
            return self.divide(system, left, clauses[0])
        names = _outside_atoms(equations[0], left)
        if len(equations) == 1 and len(names) == 1 and self.remaining(system, left) == names:
            return self.roots(system, left, equations[0], names[0])
        return iter([self.emit("open", system, left, system.formula)])

    def remaining(self, system: Constraints, left: frozenset[str]) -> list[str]:
        return sorted(left - {name for name, _ in system.solved})

    def inverse(self, system: Constraints, left: frozenset[str], equation: Term, name: str) -> Iterator[Branch]:
        constant, slope = equation.coefficients(name)
        others = system.without([equation])
        yield from self.either(others, left, vanish(slope, constant))
        domain = nonzero(slope) & (positive(-constant / slope) if ATOMS[name].function != "log" else TRUE)
        if others.add(domain) is not None:
            value = -constant / slope
            rest = others.formula.transform(lambda each: each.replace({name: value}))
            weaker = others.signs_alone()
            yield from self.either(weaker, left, domain & rest & vanish(invert(name, value) or ZERO))

    def roots(self, system: Constraints, left: frozenset[str], equation: Term, name: str) -> Iterator[Branch]:
        x, parts = symbol(name), equation.coefficients(name)
        for end, shorter in [(parts[-1], parts[:-1])] + [(parts[0], [ZERO, *parts[1:]])] * (len(parts) > 3):
            if system.signs(end) & ZER:
                yield from self.either(system.without([equation]), left, vanish(end, polynomial(shorter, x)))
                if (generic := system.add(nonzero(end))) is not None and not generic.signs(end) & ZER:
                    yield from self.solve(generic, left)
                elif generic is not None:
                    yield self.emit("open", generic, left, generic.formula)
                return
        if len(parts) == 2:
            yield from self.put(system, left, name, -parts[0] / parts[1])
        elif len(parts) == 3:
            c, b, a = parts
            discriminant = b * b - 4 * a * c
            others = system.without([equation])
            if double := others.add(vanish(discriminant)):
                yield from self.put(double, left, name, double.resolve(-b / (2 * a)))
            if simple := others.add(positive(discriminant)):
                for way in (1, -1):
                    yield from self.put(simple, left, name, (-b + way * square_root(discriminant)) / (2 * a))
        else:
            yield from self.count(system, left, equation, name)

    def count(self, system: Constraints, left: frozenset[str], equation: Term, name: str) -> Iterator[Branch]:
        """An equation of degree three or more, in the last unknown. Its range is first mapped to the positive axis."""
        x = symbol(name)
        bounds = {poly: signs for poly, signs in system.facts.items() if name in poly.symbols and poly != equation}
        curved = any(poly.degree(name) != 1 or name not in _outside_atoms(poly, left) for poly in bounds)
        if curved or equation.size > _COUNTED or len(bounds) > 3:
            yield self.emit("open", system, left, system.formula)
            return
        if (cases := _unsettled(system, bounds, name)) is not None:
            yield from self.refine(system, left, cases)
            return
        ends: dict[int, list[tuple[Term, Term]]] = {POS: [], NEG: []}
        for poly, signs in bounds.items():
            constant, slope = poly.coefficients(name)
            ends[times(system.signs(slope), signs)].append((poly, -constant / slope))
        for side, found in ends.items():
            if len(found) > 1:
                (first, a), (second, b) = found[:2]
                weaker = positive(a - b) if side == NEG else positive(b - a)
                yield from self.solve(system.without([first]).add(weaker), left)
                yield from self.solve(system.without([second]).add(~weaker), left)
                return
        low, high = (found[0][1] if found else None for found in ends.values())
        if low is None and high is None:
            yield from self.either(system, left, positive(x), vanish(x), positive(-x))
            return
        if low is not None and high is not None:
            moved, nonempty = (low + high * x) / (1 + x), positive(high - low)
        else:
            moved, nonempty = (low + x if low is not None else (high or ZERO) - x), TRUE
        rest = system.without([equation, *bounds]).add(nonempty)
        if rest is not None:
            # Clearing the denominator by hand keeps every coefficient's sign tied to the equation's.
            scale = (1 + x) ** equation.degree(name) if low is not None and high is not None else 1
            parts = (equation.replace({name: moved}) * scale).coefficients(name)
            whole = self.emit("open", system, left, system.formula)
            for kind, condition, surely in _positive_roots(parts, rest):
                if (case := rest.add(condition)) is not None:
                    own = self.emit("one", case, left, case.formula).condition
                    if kind == "one":
                        yield replace(whole, kind="one", condition=own)
                    else:
                        yield replace(whole, condition=whole.condition & own, surely=own & surely)

    def continuum(self, system: Constraints, left: frozenset[str]) -> Iterator[Branch]:
        free = self.remaining(system, left)
        if not free:
            yield self.emit("one", system, left, system.formula)
            return
        shadow: Constraints | None = system
        for name in free:
            if shadow is None:
                return
            bounds = {poly: signs for poly, signs in shadow.facts.items() if name in poly.symbols}
            linear = all(poly.degree(name) == 1 and name in _outside_atoms(poly, left) for poly in bounds)
            if not linear or any(name in clause.symbols for clause in shadow.clauses):
                yield self.emit("open", system, left, system.formula)
                return
            if (cases := _unsettled(shadow, bounds, name)) is not None:
                yield from self.refine(system, left, cases)
                return
            (shadow,) = steps.project(shadow, name)
        if shadow is not None and shadow.solved == system.solved:
            yield self.emit("many", system, left, shadow.formula)
        elif shadow is not None:
            yield self.emit("open", system, left, system.formula)


def _outside_atoms(poly: Term, names: frozenset[str]) -> list[str]:
    inside = frozenset().union(*(ATOMS[name].symbols for name in poly.atoms))
    return [name for name in poly.names if name in names and name not in inside]


def _is_invertible(system: Constraints, name: str, unknowns: frozenset[str]) -> bool:
    if ATOMS[name].function != "power":
        return ATOMS[name].function in ("exp", "log")
    base, exponent = ATOMS[name].arguments
    return system.signs(base) == POS and not system.signs(exponent) & ZER and exponent.symbols.isdisjoint(unknowns)


def _lowered(equations: list[Term], unknowns: frozenset[str]) -> tuple[Term, Term] | None:
    """An equation, and what is left of it when a rational multiple of another cancels all its terms of top degree."""

    def top(equation: Term) -> tuple[int, Term]:
        names = [name for name in equation.names if name in unknowns]
        parts = equation.collect(names)
        degree = max(map(sum, parts))
        highest = (
            c * product(symbol(n) ** k for n, k in zip(names, e, strict=True))
            for e, c in parts.items()
            if sum(e) == degree
        )
        return degree, total(highest)

    tops = [(each, *top(each)) for each in equations if not each.atoms and each.size <= _COUNTED]
    for (first, degree, a), (second, other, b) in combinations(tops, 2):
        if degree == other > 1 and a.size == b.size > 1 and (ratio := (b / a).rational):
            return second, second - ratio * first
    return None


def _pivot(system: Constraints, equation: Term) -> str | None:
    linear = (name for name in _outside_atoms(equation, equation.symbols) if equation.degree(name) == 1)
    return next((name for name in linear if not system.signs(equation.coefficients(name)[1]) & ZER), None)


def _unsettled(system: Constraints, bounds: dict[Term, int], name: str) -> list[Formula] | None:
    """Cases that make each linear bound on a symbol strict, with a slope of one sign. None if they all are."""
    for poly, signs in bounds.items():
        if signs not in (POS, NEG):
            return [Literal((poly,), one) for one in (POS, ZER, NEG) if signs & one]
        for part, _ in factor(poly.coefficients(name)[1])[1]:
            if system.signs(part) not in (POS, NEG):
                return [positive(part), vanish(part), positive(-part)]
    return None


def _variations(parts: Sequence[Term], number: int, system: Constraints) -> Formula:
    """The coefficients change sign this often at least."""
    return any_of(
        system.simplify(all_of(positive(part * way * (-1) ** k) for k, part in enumerate(chosen)))
        for chosen in combinations(parts, number + 1)
        for way in (1, -1)
    )


def _positive_roots(parts: Sequence[Term], system: Constraints) -> Iterator[tuple[str, Formula, Formula]]:
    """For each distinct positive root of a polynomial, the condition under which it is there."""
    one, two = _variations(parts, 1, system), _variations(parts, 2, system)
    null = vanish(*parts)
    if len(parts) != 4 or two == FALSE:
        yield "one", one & ~two, FALSE
        yield "open", two | null, positive(-parts[0] * parts[-1])
        return
    d, c, b, a = parts
    proper = nonzero(a, d)
    yield "one", ~proper & one & ~two, FALSE
    yield "open", ~proper & (two | null), FALSE
    discriminant = 18 * a * b * c * d - 4 * b**3 * d + b * b * c * c - 4 * a * c**3 - 27 * a * a * d * d
    yield "one", proper & positive(-discriminant, -a * d), FALSE
    for variations in (one, two, _variations(parts, 3, system)):
        yield "one", proper & positive(discriminant) & variations, FALSE
    gap, multiple = b * b - 3 * a * c, proper & vanish(discriminant)
    yield "one", multiple & vanish(gap) & positive(-a * b), FALSE
    yield "one", multiple & positive((9 * a * d - b * c) * gap), FALSE  # the double root
    yield "one", multiple & positive((4 * a * b * c - 9 * a * a * d - b**3) * a * gap), FALSE  # the simple one
