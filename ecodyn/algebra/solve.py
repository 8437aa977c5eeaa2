"""The real solutions of polynomial equations between terms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import lcm
from typing import Protocol

from flint import arb

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.elimination import Continuum, Elimination
from ecodyn.algebra.functions import is_algebraic_number, isolating_interval
from ecodyn.algebra.integer_polynomials import Budget, Exhausted, Poly, integer_ring
from ecodyn.algebra.points import Point
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ATOMS, Term, ring, symbol

WORK = 200_000_000
# Written in powers of a root of degree d and height h, a coordinate takes about d² h bits. This many is too long.
_LONGEST = 1 << 21


class Solution(Protocol):
    """One real solution."""

    def box(self) -> dict[str, arb]:
        """Enclosures of the coordinates at the working precision."""

    def exact(self) -> dict[str, Term] | None:
        """The coordinates as closed terms, where there are such of a bearable size."""


@dataclass(frozen=True)
class _AlgebraicSolution:
    names: tuple[str, ...]
    point: Point

    def box(self) -> dict[str, arb]:
        return {name: self.point.ball(index) for index, name in enumerate(self.names)}

    def exact(self, longest: int = _LONGEST) -> dict[str, Term] | None:
        minimal = self.point.field.shape.roots
        if minimal.degree() > 2 and minimal.degree() ** 2 * max(minimal.height_bits(), 200) > longest:
            return None
        return {name: self.point.exact(index) for index, name in enumerate(self.names)}


@dataclass(frozen=True)
class Component:
    """A continuum: the `values` of some unknowns, where the others meet `equations` and the inequalities asked for."""

    dimension: int
    values: dict[str, Term]
    equations: tuple[Term, ...]
    member: Solution


@dataclass(frozen=True)
class SolutionSet:
    points: tuple[Solution, ...]
    components: tuple[Component, ...]
    complete: bool  # it is proved that there is no other solution


def is_algebraic(terms: Iterable[Term]) -> bool:
    """Whether the only atoms are algebraic numbers."""
    return all(map(is_algebraic_number, all_atoms(terms)))


class _Encoding:
    """Terms as integer polynomials. An algebraic number becomes one more unknown, pinned down by its relations."""

    def __init__(self, unknowns: Sequence[str], terms: Sequence[Term]) -> None:
        self.unknowns, self.atoms = tuple(unknowns), all_atoms(terms)
        self.names = (*unknowns, *self.atoms)
        self.position = {name: index for index, name in enumerate(self.names)}
        self.context = integer_ring(len(self.names))

    def parts(self, each: Term) -> tuple[Poly, Poly]:
        """A numerator and a denominator."""
        scale = lcm(*(int(c.q) for poly in (each.num, each.den) for c in poly.coeffs()))

        def convert(poly: Poly) -> Poly:
            terms = {}
            for exponents, coefficient in poly.terms():
                placed = [0] * (len(self.names) + 1)
                for name, exponent in zip(each.names, exponents, strict=True):
                    placed[self.position[name]] = exponent
                terms[tuple(placed)] = (coefficient * scale).p
            return self.context.from_dict(terms)

        return convert(each.num), convert(each.den)

    def relations(self, name: str) -> tuple[Poly, Poly]:
        """A polynomial that vanishes at the atom, and one that is positive at no other of its real roots."""
        atom, x = ATOMS[name], self.context.gen(self.position[name])
        if atom.function == "radical":
            top, bottom = self.parts(atom.arguments[0])
            return x ** atom.data[0] * bottom - top, x
        low, high = isolating_interval(atom.data[1:], atom.data[0])
        between = (low.denominator * x - low.numerator) * (high.numerator - high.denominator * x)
        return sum(c * x**k for k, c in enumerate(atom.data[1:])), between

    def term(self, poly: Poly) -> Term:
        order = sorted(range(len(self.names)), key=self.names.__getitem__)
        terms = {tuple(exponents[index] for index in order): c for exponents, c in poly.terms()}
        return Term(tuple(sorted(self.names)), ring(len(order)).from_dict(terms))

    def component(self, continuum: Continuum) -> Component:
        values: dict[str, Term] = {}
        equations = [self.term(poly) for poly in continuum.system.polys]
        for index, top, bottom in reversed(continuum.system.steps):
            value = self.term(top).replace(values) / self.term(bottom).replace(values)
            if index < len(self.unknowns):
                values[self.names[index]] = value
            else:
                equations.append((symbol(self.names[index]) - value).numerator)
        member = _AlgebraicSolution(self.unknowns, continuum.member)
        return Component(continuum.dimension, values, tuple(filter(None, equations)), member)


def solution_set(
    equations: Sequence[Term],
    unknowns: Sequence[str],
    nonzero: Sequence[Term] = (),
    positive: Sequence[Term] = (),
    budget: Budget | None = None,
) -> SolutionSet:
    """The real solutions at which no denominator or term of `nonzero` vanishes, and those of `positive` are positive.

    The terms are rational in the unknowns, with algebraic coefficients. Of any others nothing is found.
    """
    terms = [*equations, *nonzero, *positive]
    if not is_algebraic(terms) or not all(each.symbols.issubset(unknowns) for each in terms):
        return SolutionSet((), (), complete=False)
    code = _Encoding(unknowns, terms)
    zero, avoided, above = ([code.parts(each) for each in group] for group in (equations, nonzero, positive))
    pinned = [code.relations(name) for name in code.atoms]
    signed = [code.position[each.names[0]] for each in positive if each.is_generator]
    signed += [code.position[name] for name in code.atoms if ATOMS[name].function == "radical"]
    radicands = [code.parts(argument) for name in code.atoms for argument in ATOMS[name].arguments]
    solver = Elimination(
        signed,
        [top * bottom for each, (top, bottom) in zip(positive, above, strict=True) if not each.is_generator]
        + [between for _, between in pinned],
        budget or Budget(WORK),
    )
    try:
        solver.solve(
            len(code.names),
            [top for top, _ in zero + pinned],
            [top for top, _ in avoided] + [bottom for _, bottom in zero + avoided + radicands],
        )
        complete = True
    except Exhausted:
        complete = False
    points = tuple(_AlgebraicSolution(code.unknowns, point) for point in solver.points)
    return SolutionSet(points, tuple(map(code.component, solver.continua)), complete)


def _position(point: dict[str, Term]) -> list[float]:
    return [*map(approximate, point.values())]


def real_solutions(
    equations: Sequence[Term], unknowns: Sequence[str], nonzero: Sequence[Term] = ()
) -> list[dict[str, Term]] | None:
    """All real solutions at which no term of `nonzero` vanishes, in increasing order.

    Each coordinate is a rational, or a polynomial in one algebraic atom per point. None if there are infinitely
    many, if a coefficient is not algebraic, or if the work exceeds its bound.
    """
    found = solution_set(equations, unknowns, nonzero)
    if not found.complete or found.components:
        return None
    points = [values for point in found.points if (values := point.exact()) is not None]
    if len(points) < len(found.points):
        return None
    return sorted(points, key=_position)


def short_solutions(
    equations: Sequence[Term], unknowns: Sequence[str], nonzero: Sequence[Term], positive: Sequence[Term]
) -> list[dict[str, Term]]:
    """Those isolated solutions that are cheap to compute with, in increasing order. There may be others."""
    found = solution_set(equations, unknowns, nonzero, positive).points
    points = (point.exact(_LONGEST // 16) for point in found if isinstance(point, _AlgebraicSolution))
    return sorted(filter(None, points), key=_position)
