"""The steps by which a system of constraints is shown to have no solution, and the check of a tree of them.

A step takes a system to a list of systems, and if the first has a solution then one of the others does. A step that
does not apply raises `Invalid`. Nothing here searches.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.formula import (
    FALSE,
    NEG,
    POS,
    ZER,
    Formula,
    all_of,
    compare,
    mask,
    nonnegative,
    positive,
    product_sign,
    times,
    vanish,
)
from ecodyn.algebra.functions import is_algebraic_number, real_roots
from ecodyn.algebra.radicals import square_away
from ecodyn.algebra.reals import rational_between, sign
from ecodyn.algebra.solve import real_solutions
from ecodyn.algebra.term import ATOMS, Term, product, symbol, term, total
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.purify import fresh, purify

Cases = list[Constraints | None]


class Invalid(Exception):
    """The evidence does not show what it should."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Invalid(failure)


@dataclass(frozen=True)
class Evidence:
    """A step, and the evidence for each of its cases that is not plainly contradictory."""

    step: str
    arguments: tuple[Any, ...] = ()
    cases: tuple[Evidence, ...] = ()

    def walk(self) -> Iterator[Evidence]:
        yield self
        for case in self.cases:
            yield from case.walk()


def split(system: Constraints, index: int) -> Cases:
    """One part of a disjunction holds."""
    return [system.add(part) for part in system.clauses[index].disjuncts]


def cases(system: Constraints, poly: Term, signs: int) -> Cases:
    """A polynomial has one of these signs, or it has not."""
    require(signs in range(1, 7), "no such set of signs")
    test = product_sign((poly,), signs)
    return [system.add(test), system.add(~test)]


def _in_powers(system: Constraints, poly: Term, name: str) -> list[Term]:
    """The coefficients of a polynomial in a symbol; the leading one must be known not to vanish."""
    require(poly.is_polynomial and poly.degree(name) > 0 and name not in ATOMS, "not a polynomial in the symbol")
    parts = poly.coefficients(name)
    require(all(name not in part.symbols for part in parts), "the symbol is inside a function")
    require(not system.signs(parts[-1]) & ZER, "the leading coefficient may vanish")
    return parts


def solve(system: Constraints, equation: Term, name: str) -> Cases:
    """An equation gives a symbol's value, or that of its highest power."""
    require(system.signs(equation) == ZER, "not one of the equations")
    *lower, lead = _in_powers(system, equation, name)
    if len(lower) == 1:
        return [system.substitute({name: -lower[0] / lead})]

    def remainder(poly: Term) -> Term:
        parts = poly.coefficients(name)
        while len(parts) > len(lower):
            top = parts.pop() / lead
            for offset, part in enumerate(reversed(lower), start=1):
                parts[-offset] -= top * part
        return total(part * symbol(name) ** k for k, part in enumerate(parts))

    others = [poly for poly in system.relations if poly.degree(name) >= len(lower)]
    reduced = system.formula.transform(lambda poly: remainder(poly) if poly.degree(name) >= len(lower) else poly)
    return [system.without(poly for poly in others if poly != equation).add(reduced)]


def _new_symbol(system: Constraints, name: str, *constants: Term) -> Term:
    require(name not in ATOMS, "not a symbol")
    for each in constants:
        require(name not in each.symbols and not system.signs(each.denominator) & ZER, "not a defined constant")
        require(not any(ATOMS[atom].symbols for atom in each.atoms), "not a rational function")
    taken = system.formula.symbols.union([name], (n for n, _ in system.solved), *(each.symbols for each in constants))
    return symbol(fresh("u", taken))


def shift(system: Constraints, name: str, origin: Term, direction: int) -> Cases:
    """Measure a symbol from a new origin: v = origin ± u."""
    require(direction in (1, -1), "no such direction")
    return [system.substitute({name: origin + direction * _new_symbol(system, name, origin)})]


def rescale(system: Constraints, name: str, unit: Term) -> Cases:
    """Measure a symbol in a positive unit: v = unit × u."""
    require(system.signs(unit) == POS, "the unit may not be positive")
    return [system.substitute({name: unit * _new_symbol(system, name, unit)})]


def between(system: Constraints, name: str, start: Term, end: Term) -> Cases:
    """A symbol from `start` up to, but short of, `end` is (start + end u)/(1 + u) with u >= 0."""
    u, way = _new_symbol(system, name, start, end), system.signs(end - symbol(name))
    require(way in (POS, NEG) and not system.signs(symbol(name) - start) & ~(way | ZER), "not between the ends")
    return [system.substitute({name: (start + end * u) / (1 + u)}, nonnegative(u) & product_sign((end - start,), way))]


def project(system: Constraints, name: str) -> Cases:
    """Fourier–Motzkin: each lower bound of a symbol is below each upper bound. The symbol's facts are then dropped."""
    own = {poly: signs for poly, signs in system.facts.items() if name in poly.symbols}
    bounds: dict[int, list[tuple[Term, bool]]] = {POS: [], NEG: []}
    for poly, signs in own.items():
        if poly.degree(name) == 1 and signs & (NEG | POS) in (NEG, POS):
            constant, slope = _in_powers(system, poly, name)
            side = times(system.signs(slope), signs & ~ZER)
            require(side in bounds, "the slope has no one sign")
            bounds[side].append((-constant / slope, not signs & ZER))
    gaps = (compare(high, ">" if a or b else ">=", low) for low, a in bounds[POS] for high, b in bounds[NEG])
    return [system.without(own).add(all_of(gaps))]


def add_up(system: Constraints, *summands: Sequence[Term]) -> Cases:
    """A sum of products that are not negative is not negative, and is positive if one of them is."""
    strict = False
    for factors in summands:
        signs = POS
        for each in factors:
            require(not system.signs(each.denominator) & ZER, "a factor may be undefined")
            signs = times(signs, system.signs(each))
        require(not signs & NEG, "a summand may be negative")
        strict = strict or signs == POS
    return [system.add(compare(total(map(product, summands)), ">" if strict else ">="))]


def means(system: Constraints, poly: Term, *groups: Sequence[Term]) -> Cases:
    """Weighted AM–GM, against `poly` <= 0. Each group is a monomial m and positive terms c_k m_k whose weighted
    geometric mean is m, so that Σ c_k m_k >= (Σ c_k) m, with equality only if all these monomials are equal.
    What is left of the polynomial is then at most 0.
    """
    require(not system.signs(poly) & POS, "the polynomial may be positive")
    rest, equal = poly, []
    for mean, *parts in groups:
        require(
            all(p.is_polynomial and p.size == 1 and system.signs(p) == POS for p in (mean, *parts)), "not monomials"
        )
        require(all(system.signs(symbol(n)) == POS for p in (mean, *parts) for n in p.names), "not positive symbols")
        weights = [part.content for part in parts]
        require(parts and mean.content == 1, "not a mean")
        for name in {name for part in (mean, *parts) for name in part.names}:
            balance = sum(w * (part.degree(name) - mean.degree(name)) for w, part in zip(weights, parts, strict=True))
            require(balance == 0, "not the geometric mean")
        rest -= total(parts) - sum(weights, Fraction(0)) * mean
        equal += [part / w - mean for w, part in zip(weights, parts, strict=True)]
    return [system.add(positive(-rest)), system.add(vanish(rest, poly, *equal))]


def weighted_means(system: Constraints, poly: Term, names: Sequence[str], mean: tuple[int, ...]) -> Cases:
    """AM–GM with symbolic weights, against `poly` <= 0. Let poly = Σ c_k m_k, with monomials m_k in these positive
    symbols. Either some c_k but the mean's is negative, or Σ c_k or Σ c_k log m_k is not 0; or else poly >= 0, with
    equality only if each m_k that has a weight equals the mean.
    """
    require(poly.is_polynomial and not poly.atoms and not system.signs(poly) & POS, "the polynomial may be positive")
    require(all(system.signs(symbol(name)) == POS for name in names), "not positive symbols")
    weights = poly.collect(names)
    require(mean in weights, "not one of the monomials")
    monomials = {e: product(symbol(name) ** k for name, k in zip(names, e, strict=True)) for e in weights}
    others = [e for e in weights if e != mean]
    sums = [total(weights.values()), *(total(c * e[i] for e, c in weights.items()) for i in range(len(names)))]
    balanced = nonnegative(*(weights[e] for e in others)) & vanish(*sums)
    equal = all_of(vanish(weights[e] * (monomials[e] - monomials[mean])) for e in others)
    rest = system.without(each for each in (poly, -poly) if not each.is_generator)
    return [rest.add(~balanced), rest.add(equal) if system.signs(poly) & ZER else None]


def squares(system: Constraints, poly: Term, *parts: tuple[Term, Term]) -> Cases:
    """Against `poly` <= 0: what is left after taking away squares a h², with a > 0, is at most 0, and is 0 only if
    every h is.
    """
    require(not system.signs(poly) & POS, "the polynomial may be positive")
    require(all(system.signs(a) == POS and not system.signs(h.denominator) & ZER for a, h in parts), "not squares")
    rest = poly - total(a * h**2 for a, h in parts)
    return [system.add(positive(-rest)), system.add(vanish(rest, poly, *(h for _, h in parts)))]


def cells(system: Constraints, name: str) -> Cases:
    """Polynomials in one symbol keep their signs between their real roots."""
    polys = [poly for poly in system.formula.terms() if poly.names == (name,)]
    require(name not in ATOMS and polys, "no polynomial in the symbol")
    roots = real_roots(product(polys).univariate())
    inside = [term(rational_between(low, high)) for low, high in pairwise([None, *roots, None])]

    def signs_at(value: Term) -> Formula:
        return all_of(product_sign((poly,), mask(sign(poly.replace({name: value})) or 0)) for poly in polys)

    at_roots = [system.substitute({name: root}) if system.add(signs_at(root)) else None for root in roots]
    return [*(system.add(signs_at(value)) for value in inside), *at_roots]


def finite(system: Constraints, *equations: Term) -> Cases:
    """Equations with finitely many real solutions, each of which is tried."""
    require(all(each.is_polynomial and system.signs(each) == ZER for each in equations), "not among the equations")
    require(all(is_algebraic_number(name) for name in all_atoms(equations)), "not algebraic")
    unknowns = frozenset().union(*(each.symbols for each in equations))
    apart = [poly for poly, signs in system.facts.items() if not signs & ZER and poly.is_generator and not poly.atoms]
    points = real_solutions(equations, sorted(unknowns), [poly for poly in apart if poly.symbols <= unknowns])
    require(points is not None, "the solutions are not shown to be finitely many")
    return [system.substitute(point) for point in points or ()]


STEPS: dict[str, Callable[..., Cases]] = {
    step.__name__: step
    for step in (
        split,
        cases,
        solve,
        shift,
        rescale,
        between,
        project,
        add_up,
        means,
        weighted_means,
        squares,
        cells,
        finite,
    )
}
# The one step that is taken on trust.
Z3 = "z3"


def start(formula: Formula, unfold: int, *anchors: Term) -> Constraints | None:
    """The polynomial system that a formula is shown unsatisfiable by.

    With `unfold` 0, large terms stay folded; with 1 they are expanded; with 2, square roots are also squared away.
    """
    formula = formula.unfold() if unfold else formula
    formula = square_away(formula) if unfold == 2 else formula
    inside = frozenset().union(*(ATOMS[name].symbols for name in all_atoms(formula.terms()) if unfold))
    if inside:
        # x = K is put into exp(x) while that can still be done.
        system = constraints(formula)
        while system and (pinned := _pinned(system, inside)):
            (system,) = solve(system, *pinned)
        formula = system.formula if system else FALSE
    require(all(isinstance(each, Term) and not each.symbols for each in anchors), "an anchor is not a number")
    return constraints(purify(formula, anchors=anchors)[0])


def _pinned(system: Constraints, names: frozenset[str]) -> tuple[Term, str] | None:
    for equation in (each for each in system.equations if each.size == 2):
        for name in sorted(names.intersection(equation.names)):
            constant, slope, *higher = equation.coefficients(name)
            if not higher and name not in constant.symbols | slope.symbols and not system.signs(slope) & ZER:
                return equation, name
    return None


def check(formula: Formula, evidence: Evidence) -> None:
    """Raises `Invalid` unless the evidence shows that the formula has no solution, Z3's word being taken."""
    require(evidence.step == "start", "evidence must begin with its start")
    _check([start(formula, *evidence.arguments)], evidence.cases)


def _is_plain(argument: object) -> bool:
    if isinstance(argument, tuple | list):
        return all(map(_is_plain, argument))
    return not isinstance(argument, Term) or not any(ATOMS[name].symbols for name in argument.atoms)


def _check(systems: Cases, evidence: Sequence[Evidence]) -> None:
    remaining = [system for system in systems if system is not None]
    require(len(remaining) == len(evidence), "a case is left open")
    for system, item in zip(remaining, evidence, strict=True):
        if item.step != Z3:
            require(item.step in STEPS, "no such step")
            require(all(map(_is_plain, item.arguments)), "a step brings in a function, which may have no value")
            _check(STEPS[item.step](system, *item.arguments), item.cases)
