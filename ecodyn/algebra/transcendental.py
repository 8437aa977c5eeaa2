"""Equations with exp, log and the like: eliminated, inverted or isolated in balls as far as that can be proved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product

from flint import arb, ctx

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.functions import elementary, power, real_roots
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.isolation import isolate
from ecodyn.algebra.krawczyk import Root
from ecodyn.algebra.reals import ball, bounds, sign, simplest_between
from ecodyn.algebra.shooting import shoot
from ecodyn.algebra.sign_cases import Case, evident_sign
from ecodyn.algebra.solve import Component, Solution, SolutionSet, is_algebraic, solution_set
from ecodyn.algebra.subdivision import subdivide
from ecodyn.algebra.term import ATOMS, Term, Undefined, factor, symbol, term

_EMPTY, _UNKNOWN = SolutionSet((), (), True), SolutionSet((), (), False)
_SAMPLES = [term(Fraction(text)) for text in ("1", "1/2", "2", "1/100", "100", "-1")]
_LARGEST_TERM = 3000


@dataclass(frozen=True)
class Enclosed:
    """A solution that is known only by balls."""

    root: Root

    def box(self) -> dict[str, arb]:
        return self.root.box()

    def exact(self) -> None:
        return None


@dataclass(frozen=True)
class Extended:
    """A solution with further coordinates, which are terms in its own."""

    base: Solution | None
    values: Mapping[str, Term]

    def box(self) -> dict[str, arb]:
        box = self.base.box() if self.base else {}
        return box | {name: ball(value, box) for name, value in self.values.items()}

    def exact(self) -> dict[str, Term] | None:
        if (known := self.base.exact() if self.base else {}) is None:
            return None
        return known | dict(zip(self.values, map(Substitution(known), self.values.values()), strict=True))


def solve_case(case: Case, budget: Budget) -> SolutionSet:
    """The solutions of a case whose inequalities imply that its equations are defined. May raise `Exhausted`."""
    if is_algebraic([*case.equations, *case.nonzero, *case.positive]):
        if (roots := _by_shooting(case, budget)) is not None:
            return SolutionSet(tuple(map(Enclosed, roots)), (), True)
        return solution_set(case.equations, case.unknowns, case.nonzero, case.positive, budget)
    budget.spend(30_000 + 1000 * sum(each.size for each in case.equations))
    signs = [
        (sign(each), strict)
        for strict, part in enumerate((case.nonzero, case.positive))
        for each in part
        if not each.symbols
    ]
    if any(found == 0 or (strict and found == -1) for found, strict in signs):
        return _EMPTY
    if any(_evident(each, case) == -1 for each in case.positive):
        return _EMPTY
    if any(found is None for found, _ in signs) or any(each.size > _LARGEST_TERM for each in case.equations):
        return _UNKNOWN
    nonzero, positive = (tuple(each for each in part if each.symbols) for part in (case.nonzero, case.positive))
    case = replace(case, nonzero=nonzero, positive=positive)
    factored = [_live_factors(each, case) for each in case.equations if each.symbols or sign(each) != 0]
    if not all(factored):
        return _EMPTY
    if factored and len(parts := max(factored, key=len)) > 1:
        rest = [each for each in case.equations if each and _live_factors(each, case) != parts]
        branches = (Case(case.unknowns, (*rest, p), (*nonzero, *parts[:k]), positive) for k, p in enumerate(parts))
        return _union([solve_case(branch, budget) for branch in branches])
    case = replace(case, equations=tuple(dict.fromkeys(parts[0] for parts in factored)))
    if is_algebraic([*case.equations, *nonzero, *positive]):
        return solve_case(case, budget)
    if not all(each.symbols for each in case.equations):
        return _UNKNOWN
    return _reduce(case, budget)


def _by_shooting(case: Case, budget: Budget) -> list[Root] | None:
    plain = not case.nonzero and set(case.positive) == set(map(symbol, case.unknowns))
    if len(case.unknowns) < 5 or not plain:
        return None
    factored = [_live_factors(each, case) for each in case.equations]
    return shoot([parts[0] for parts in factored], case.unknowns, budget) if {*map(len, factored)} == {1} else None


def _reduce(case: Case, budget: Budget) -> SolutionSet:
    for equation in case.equations:
        rest = replace(case, equations=tuple(each for each in case.equations if each != equation))
        if len(equation.names) == 1 and not equation.atoms:
            return _union([_put(rest, equation.names[0], root, budget) for root in real_roots(equation.univariate())])
        if (inverted := _inverted(equation)) is not None:
            return _union([solve_case(replace(rest, equations=(*rest.equations, each)), budget) for each in inverted])
    if pivots := list(_pivots(case)):
        _, equation, name = min(pivots, key=lambda pivot: pivot[0])
        rest = replace(case, equations=tuple(each for each in case.equations if each != equation))
        constant, slope = equation.coefficients(name)
        regular = _put(replace(rest, nonzero=(*rest.nonzero, slope)), name, -constant / slope, budget)
        return _union([regular, solve_case(replace(rest, equations=(*rest.equations, slope, constant)), budget)])
    if not case.equations:
        return _open_set(case, budget)
    for equation in case.equations if len(case.unknowns) == 1 else ():
        roots, complete = isolate(equation, case.unknowns[0], case.positive, budget)
        if complete:
            return _admit(case, roots, complete, budget)
    return _admit(case, *subdivide(case, budget), budget) if len(case.equations) == len(case.unknowns) else _UNKNOWN


def _evident(each: Term, case: Case) -> int | None:
    top, bottom = evident_sign(each.numerator, case.signed), evident_sign(each.denominator, case.signed)
    return top * bottom if top and bottom else None


def _live_factors(equation: Term, case: Case) -> list[Term]:
    """The factors that may vanish."""
    known = [part for each in (*case.nonzero, *case.positive) for part, _ in factor(each)[1]]
    parts = [part for part, exponent in factor(equation)[1] if exponent > 0]
    return [part for part in parts if part not in known and not evident_sign(part, case.signed)]


def _union(parts: list[SolutionSet]) -> SolutionSet:
    return SolutionSet(
        tuple(point for part in parts for point in part.points),
        tuple(component for part in parts for component in part.components),
        all(part.complete for part in parts),
    )


def _inverted(equation: Term) -> list[Term] | None:
    """For f(g) = c with f one-to-one, the equation for g, or none if f never takes that value."""
    moving = [name for name in equation.names if symbol(name).symbols]
    if len(moving) != 1 or moving[0] not in ATOMS or equation.degree(moving[0]) != 1:
        return None
    (constant, slope), atom = equation.coefficients(moving[0]), ATOMS[moving[0]]
    if not sign(slope):
        return None
    value, inner = -constant / slope, atom.arguments[0]
    if atom.function == "log":
        return [inner - elementary("exp", value)]
    if atom.function in ("exp", "tanh"):
        if atom.function == "tanh" and sign(1 - value**2) != 1:
            return None if sign(1 - value**2) is None else []
        growth, inner = (value, inner) if atom.function == "exp" else ((1 + value) / (1 - value), 2 * inner)
        found = sign(growth)
        return None if found is None else [inner - elementary("log", growth)] if found > 0 else []
    if atom.function == "radical" and (found := sign(value)) is not None:
        return [inner - value ** atom.data[0]] if found >= 0 else []
    if atom.function == "power" and not atom.arguments[1].symbols and sign(atom.arguments[1]) and sign(value) == 1:
        return [inner - power(value, 1 / atom.arguments[1])]
    return None


def _pivots(case: Case) -> Iterator[tuple[tuple[int, ...], Term, str]]:
    """The unknowns in which an equation is linear, each with a cost."""
    inside = {name for each in case.equations for atom in each.atoms for name in ATOMS[atom].symbols}
    for equation in case.equations:
        for name in case.unknowns:
            if equation.degree(name) == 1 and not any(name in ATOMS[atom].symbols for atom in equation.atoms):
                splits = bool(_live_factors(equation.partial(name), case))
                yield (len(equation.symbols) > 1, name in inside, splits, equation.size), equation, name


def _put(case: Case, name: str, value: Term, budget: Budget) -> SolutionSet:
    """The solutions at which one unknown has this value."""
    put = Substitution({name: value})
    try:
        equations, nonzero, positive = (tuple(map(put, part)) for part in (case.equations, case.nonzero, case.positive))
    except Undefined:
        return _EMPTY
    unknowns = tuple(other for other in case.unknowns if other != name)
    found = solve_case(Case(unknowns, equations, nonzero, positive), budget)
    components = (
        replace(
            each,
            values=each.values | {name: Substitution(each.values)(value)},
            member=Extended(each.member, {name: value}),
        )
        for each in found.components
    )
    points = tuple(Extended(point, {name: value}) for point in found.points)
    return SolutionSet(points, tuple(components), found.complete)


def _open_set(case: Case, budget: Budget) -> SolutionSet:
    """With no equation left, one solution shows a continuum."""
    for sample in islice(product(_SAMPLES, repeat=len(case.unknowns)), 200):
        put = Substitution(values := dict(zip(case.unknowns, sample, strict=True)))
        try:
            if all(sign(put(each)) for each in case.nonzero) and all(sign(put(each)) == 1 for each in case.positive):
                return SolutionSet((), (Component(len(values), {}, (), Extended(None, values)),), True)
        except Undefined:
            continue
    algebraic = [each for each in case.positive if is_algebraic([each])]
    relaxed = solution_set((), case.unknowns, (), algebraic, budget)
    return _EMPTY if relaxed.complete and not relaxed.components else _UNKNOWN


def _admit(case: Case, roots: list[Root], complete: bool, budget: Budget) -> SolutionSet:
    """Those roots of some of the equations that meet the rest of the case."""
    found = [_EMPTY if complete else _UNKNOWN]
    for root in roots:
        others = [each for each in case.equations if each not in root.system.equations]
        with ctx.workprec(256):
            box = root.box()
            if values := _rational_root(root):
                pinned = tuple(symbol(name) - value for name, value in values.items())
                found.append(solve_case(replace(case, equations=(*pinned, *others)), budget))
            elif any(ball(each, box) < 0 for each in case.positive) or any(ball(each, box) != 0 for each in others):
                continue
            elif others or not all(ball(each, box) > 0 for each in case.positive):
                found.append(_UNKNOWN)
            else:
                clear = all(ball(each, box) != 0 for each in case.nonzero)
                found.append(SolutionSet((Enclosed(root),), (), True) if clear else _UNKNOWN)
    return _union(found)


def _rational_root(root: Root) -> dict[str, Term] | None:
    """The root, if it is short rationals. Its box holds no other."""
    spans = {name: bounds(value) for name, value in root.box().items()}
    guess = {name: low if low == high else simplest_between(low, high) for name, (low, high) in spans.items()}
    if any(value.denominator >> 32 for value in guess.values()):
        return None
    values = {name: term(value) for name, value in guess.items()}
    try:
        return values if all(sign(Substitution(values)(each)) == 0 for each in root.system.equations) else None
    except Undefined:
        return None
