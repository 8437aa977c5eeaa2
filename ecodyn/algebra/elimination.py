"""The real solutions of polynomial equations and strict inequalities, as points and continua.

Each step replaces a system by systems whose solutions together are exactly its own, so none is lost.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain

from flint import fmpq_poly, fmpz_mpoly_vec, fmpz_poly

from ecodyn.algebra.descartes import isolate_roots
from ecodyn.algebra.groebner import Shape, groebner, is_finite, shape
from ecodyn.algebra.integer_polynomials import (
    Budget,
    Exhausted,
    Poly,
    definite,
    dense,
    eliminant,
    integer_ring,
    irreducible,
    powers,
    pseudo_remainder,
    sparse,
    substituted,
    variables,
)
from ecodyn.algebra.open_cells import border, samples
from ecodyn.algebra.points import NumberField, Point, Step

# What a Gröbner basis may cost while there is another way forward.
_TRIAL = 300_000


@dataclass(frozen=True)
class System:
    unknowns: tuple[int, ...]
    equations: tuple[tuple[Poly, ...], ...] = ()  # each as its irreducible factors
    nonzero: tuple[Poly, ...] = ()  # irreducible
    steps: tuple[Step, ...] = ()
    tried: bool = False  # a Gröbner basis did not settle it

    def vanishing(self, *polys: Poly) -> System:
        return replace(self, equations=(*self.equations, *(tuple(irreducible(poly)) for poly in polys if poly)))

    def avoiding(self, *polys: Poly) -> System:
        nonzero = list(self.nonzero)
        for poly in polys:
            if not poly:
                return replace(self, equations=((),))
            nonzero.extend(part for part in irreducible(poly) if part not in nonzero)
        return replace(self, nonzero=tuple(nonzero))

    def without(self, poly: Poly) -> System:
        return replace(self, equations=tuple(parts for parts in self.equations if parts != (poly,)))

    @property
    def polys(self) -> list[Poly]:
        """The equations that have one factor."""
        return [parts[0] for parts in self.equations if len(parts) == 1]


@dataclass(frozen=True)
class Continuum:
    """The solutions of a triangular system, which have this real dimension."""

    system: System
    dimension: int
    member: Point


class Elimination:
    """Finds the solutions at which the variables in `positive` and the polynomials in `above` are positive."""

    def __init__(self, positive: Iterable[int], above: Sequence[Poly], budget: Budget) -> None:
        self.positive, self.above, self.budget = frozenset(positive), above, budget
        self.points: list[Point] = []
        self.continua: list[Continuum] = []

    def solve(self, size: int, equations: Sequence[Poly], nonzero: Sequence[Poly]) -> None:
        """Fills `points` and `continua`. After `Exhausted` they hold true solutions, but perhaps not all."""
        self.above = [*map(integer_ring(size).gen, sorted(self.positive)), *self.above]
        self._run(System(tuple(range(size))).vanishing(*equations).avoiding(*nonzero, *self.above))

    def _run(self, system: System) -> None:
        pending = [system]
        while pending:
            self.budget.spend(2000 + 1000 * len(pending[-1].equations))
            if tidy := self._tidy(pending.pop()):
                pending.extend(reversed(self._advance(tidy)))

    def _never_zero(self, part: Poly, system: System) -> bool:
        return part in system.nonzero or definite(part, self.positive)

    def _tidy(self, system: System) -> System | None:
        """Without the factors that cannot vanish. None if an equation has no other."""
        equations: list[tuple[Poly, ...]] = []
        for parts in system.equations:
            parts = tuple(part for part in parts if not self._never_zero(part, system))
            if not parts:
                return None
            if parts not in equations:
                equations.append(parts)
        single = [parts[0] for parts in equations if len(parts) == 1]
        kept = tuple(parts for parts in equations if len(parts) == 1 or not any(part in single for part in parts))
        return replace(system, equations=kept)

    def _advance(self, system: System) -> list[System]:
        polys, size = system.polys, len(system.unknowns)
        if not size:
            return self._collect(system, _root_of(fmpz_poly([0, 1])))
        if linear := [poly for poly in polys if poly.total_degree() == 1]:
            poly = min(linear, key=len)
            return self._eliminate(system, poly, min(reversed(variables(poly)), key=lambda i: _degree(polys, i)))
        if products := [parts for parts in system.equations if len(parts) > 1]:
            parts = min(products, key=len)
            rest = replace(system, equations=tuple(each for each in system.equations if each is not parts))
            return [
                replace(rest, equations=(*rest.equations, (part,)), nonzero=(*rest.nonzero, *parts[:k]), tried=False)
                for k, part in enumerate(parts)
            ]
        if size == 1 and polys:
            # Distinct irreducible polynomials in one variable share no root.
            index = system.unknowns[0]
            return self._collect(system, _root_of(dense(polys[0], index), index)) if len(polys) == 1 else []
        if (reduced := self._modulo_univariate(system)) is not None:
            return reduced
        pivot, may_be_finite = self._pivot(system), len(polys) >= size and not system.tried
        if pivot:
            poly, index = pivot
            swells = size > 3 and len(variables(poly)) > 2 and sum(p.degrees()[index] > 0 for p in polys) > 1
            if swells and may_be_finite and self._by_trial_basis(system):
                return []
            return self._eliminate(system, poly, index)
        if may_be_finite:
            if size == 2 and all(len(variables(poly)) == 2 for poly in polys):
                return self._by_resultant(system)
            if self._by_basis(system) or self._by_basis(system, saturate=True):
                return []
        return self._triangulate(replace(system, tried=True))

    def _modulo_univariate(self, system: System) -> list[System] | None:
        """Lowers the other equations' degrees by an equation in one variable, if that changes any."""
        for relation in system.polys:
            if len(used := variables(relation)) > 1:
                continue
            index = used[0]
            if not isolate_roots(dense(relation, index), self.budget):
                return []
            others = [poly for poly in system.polys if poly is not relation]
            if any(variables(poly) == used for poly in others):
                return []
            if high := [poly for poly in others if poly.degrees()[index] >= relation.total_degree()]:
                divisor = fmpz_mpoly_vec([relation], relation.context())
                for poly in high:
                    system = system.without(poly).vanishing(poly.reduction_primitive_part(divisor))
                return [system]
        return None

    def _pivot(self, system: System) -> tuple[Poly, int] | None:
        """The equation, linear in one variable, that promises the least growth."""
        polys = system.polys
        # Staying with the variables of the last step keeps a chain in one variable from end to end.
        recent = {index for step in system.steps[-1:] for poly in step[1:] for index in variables(poly)}
        options = []
        for position, poly in enumerate(polys):
            used, others = variables(poly), polys[:position] + polys[position + 1 :]
            for index in used:
                if poly.degrees()[index] == 1:
                    slope, degree = poly.derivative(index), _degree(others, index)
                    splits = len(used) > 2 and not all(self._never_zero(p, system) for p in irreducible(slope))
                    moves = recent.isdisjoint(used) or index in recent
                    cost = (len(used) > 2, splits, degree > 0, moves and len(used) == 2, degree * len(poly), len(slope))
                    options.append((cost, -index, position))
        if not options:
            return None
        _, index, position = min(options)
        return polys[position], -index

    def _eliminate(self, system: System, poly: Poly, index: int) -> list[System]:
        """The cases of slope * x + constant = 0: x is their quotient, or both vanish."""
        (constant, slope), rest = powers(poly, index), system.without(poly)

        def put(part: Poly) -> Poly:
            return substituted(part, index, -constant, slope, self.budget)

        equations = []
        for parts in rest.equations:
            images = [put(part) for part in parts if part.degrees()[index]]
            if all(images):
                factors = [part for part in parts if not part.degrees()[index]]
                for image in images:
                    factors.extend(part for part in irreducible(image) if part not in factors)
                equations.append(tuple(factors))
        solved = System(
            tuple(other for other in system.unknowns if other != index),
            tuple(equations),
            tuple(part for part in system.nonzero if not part.degrees()[index]),
            (*system.steps, Step(index, -constant, slope)),
        )
        cases = [solved.avoiding(slope, *(put(part) for part in system.nonzero if part.degrees()[index]))]
        # The two are coprime, so in one variable they have no common zero.
        if not slope.is_constant() and len(variables(poly)) > 2:
            cases.append(replace(rest, tried=False).vanishing(slope, constant))
        return cases

    def _collect(self, system: System, root: Shape, check: Sequence[Poly] = ()) -> list[System]:
        """Keeps the real points of one number field that meet the inequalities and the equations in `check`."""
        field = NumberField(root, system.steps)
        # The steps divide by products of `nonzero`, so those come first. Conjugate points share their zeros.
        if (points := field.real_points(self.budget)) and all(map(points[0].sign, system.nonzero)):
            points = [point for point in points if all(point.sign(poly) > 0 for poly in self.above)]
            if points and not any(map(points[0].sign, check)):
                self.points.extend(points)
        return []

    def _by_resultant(self, system: System) -> list[System]:
        """Two curves meet over the roots of their resultant, where a linear subresultant gives the other variable."""
        first, second, *others = sorted(system.polys, key=len)
        y, x = sorted(system.unknowns, key=lambda index: first.degrees()[index] + second.degrees()[index])
        roots = dense(eliminant(first, second, y, self.budget), x)
        linear = _linear_subresultant(first, second, y, self.budget)
        constant, slope = powers(linear, y) if linear else (linear, linear)
        doubtful = dense(slope, x) * dense(powers(first, y)[-1].gcd(powers(second, y)[-1]), x)
        cases = []
        for minimal, _ in roots.factor()[1]:
            relation = sparse(minimal, first.context().gen(x))
            if self._never_zero(relation, system):
                continue
            if doubtful.gcd(minimal).degree() > 0:
                cases.append(system.vanishing(relation))
            else:
                self._collect(
                    replace(system, steps=(*system.steps, Step(y, -constant, slope))), _root_of(minimal, x), others
                )
        return cases

    def _by_trial_basis(self, system: System) -> bool:
        self.budget.spend(_TRIAL)
        try:
            basis = groebner(system.polys, Budget(_TRIAL))
        except Exhausted:
            return False
        return self._from_basis(system, basis, system.unknowns)

    def _by_basis(self, system: System, saturate: bool = False) -> bool:
        polys, unknowns = system.polys, system.unknowns
        if saturate:
            # Rabinowitsch: p is not zero exactly where p w = 1 has a solution.
            size = polys[0].context().nvars() - 1
            nonzero = [poly for poly in system.nonzero if len(variables(poly)) < 3 or len(poly) < 50]
            wider, same = integer_ring(size + len(nonzero)), {index: index for index in range(size)}
            polys = [poly.project_to_context(wider, same) for poly in polys]
            polys += [p.project_to_context(wider, same) * wider.gen(size + k) - 1 for k, p in enumerate(nonzero)]
            unknowns += tuple(range(size, size + len(nonzero)))
        return self._from_basis(system, groebner(polys, self.budget), unknowns)

    def _from_basis(self, system: System, basis: list[Poly], unknowns: Sequence[int]) -> bool:
        """Collects the solutions, if the complex ones are finitely many."""
        if basis[0].is_constant():
            return True
        if not is_finite(basis, unknowns):
            return False
        whole = shape(basis, unknowns, self.budget)
        for minimal, _ in whole.roots.factor()[1]:
            self._collect(system, whole._replace(roots=minimal))
        return True

    def _triangulate(self, system: System) -> list[System]:
        """One step of Euclid's algorithm towards equations that each have a main variable of their own."""
        core, triangle = system.polys, []
        while own := [(i, p) for p in core for i in variables(p) if sum(q.degrees()[i] > 0 for q in core) == 1]:
            triangle.append(min(own, key=lambda pair: (len(powers(pair[1], pair[0])[-1]), -pair[0])))
            core.remove(triangle[-1][1])
        divisors = triangle
        if core:
            index = max(index for poly in core for index in variables(poly))
            low, high, *_ = sorted((p for p in core if p.degrees()[index]), key=lambda p: (p.degrees()[index], len(p)))
            divisors = [(index, low)]
        for main, poly in divisors:
            *lower, lead = powers(poly, main)
            if not all(self._never_zero(part, system) for part in irreducible(lead)):
                tail = poly - lead * poly.context().gen(main) ** len(lower)
                return [system.avoiding(lead), replace(system, tried=False).without(poly).vanishing(lead, tail)]
        if core:
            return [system.without(high).vanishing(pseudo_remainder(high, low, index, self.budget))]
        if len(triangle) < len(system.unknowns):
            return self._real_part(system, triangle)
        leads = tuple(part for main, poly in triangle for part in irreducible(powers(poly, main)[-1]))
        if not self._by_basis(system.avoiding(*leads), saturate=True):
            raise Exhausted
        return []

    def _real_part(self, system: System, triangle: list[tuple[int, Poly]]) -> list[System]:
        """A real solution at which no equation has a multiple root lies on a continuum, by the implicit function
        theorem, and then there is one over some open cell. Failing that, only the multiple roots are left."""
        free = [index for index in system.unknowns if index not in dict(triangle)]
        slopes = [poly.derivative(index) for index, poly in triangle]
        regular, system = system.avoiding(*slopes), replace(system, tried=False)

        def cells() -> Iterable[dict[int, Fraction]]:
            walls = [poly for poly in system.nonzero if len(poly) == 1 or not definite(poly, self.positive)]
            yield from samples(border(triangle, walls, self.budget), free, self.positive, self.budget)

        generators = integer_ring(len(system.unknowns) + len(system.steps)).gens()
        for sample in chain([dict.fromkeys(free, Fraction(1))], cells()):
            fibre = Elimination(self.positive, self.above, self.budget)
            fixed = [value.denominator * generators[index] - value.numerator for index, value in sample.items()]
            fibre._run(replace(regular, tried=False).vanishing(*fixed))
            if fibre.points:
                self.continua.append(Continuum(system, len(free), fibre.points[0]))
                # An isolated point of a hypersurface is singular, and deserves its own entry.
                if len(triangle) == 1 and len(used := variables(poly := triangle[0][1])) > 1:
                    return [system.vanishing(*map(poly.derivative, used))]
                return []
        return [system.avoiding(*slopes[:k]).vanishing(slope) for k, slope in enumerate(slopes)]


def _root_of(minimal: fmpz_poly, *indices: int) -> Shape:
    """These unknowns are the root itself."""
    return Shape(minimal, dict.fromkeys(indices, fmpq_poly([0, 1])), fmpq_poly([1]))


def _degree(polys: Sequence[Poly], index: int) -> int:
    return max((poly.degrees()[index] for poly in polys), default=0)


def _linear_subresultant(first: Poly, second: Poly, index: int, budget: Budget) -> Poly:
    """The member of degree 1 in Collins's remainder sequence, which lies in the ideal of the two; else zero."""
    if first.degrees()[index] < second.degrees()[index]:
        first, second = second, first
    lead = scale = first**0
    while second.degrees()[index] > 1:
        gap = int(first.degrees()[index] - second.degrees()[index])
        first, second = second, pseudo_remainder(first, second, index, budget) / (lead * scale**gap)
        lead = powers(first, index)[-1]
        scale = lead**gap / scale ** (gap - 1) if gap else scale
    return second if second.degrees()[index] == 1 else 0 * second
