"""The right value of a claim's `equals`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from ecodyn.algebra.calculus import Substitution, unfold
from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import nonnegative
from ecodyn.algebra.functions import extreme, radical
from ecodyn.algebra.matrices import Vector, blocks, charpoly, submatrix
from ecodyn.algebra.radicals import square_root
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import Term, symbol
from ecodyn.decide.moves import pivots
from ecodyn.dynamics import readable
from ecodyn.dynamics.equilibria import find_equilibria, pattern_at
from ecodyn.dynamics.linear import characteristic_factors
from ecodyn.dynamics.triangular import split
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model, Pair
from ecodyn.model.rewrite import substitute
from ecodyn.model.uses import claim_nodes, coordinates_used
from ecodyn.referee.conditions.pasting import retyped_value, verified
from ecodyn.referee.conditions.question import Question
from ecodyn.referee.conditions.setting import expanded_size, setting_of
from ecodyn.referee.conditions.shortening import coordinates, solutions
from ecodyn.theorems.claims import stated, true_entries
from ecodyn.theorems.eigenvalues import matches, next_generation, radius_polynomial
from ecodyn.theorems.statements import SpectralRadius

Entry = syntax.Expression | Pair | None
KINDS = ("equilibrium", "jacobian", "charpoly", "eigenvalues", "r0")
# The names and numbers in the longest value that is offered.
_LONGEST = 700


def right_values(model: Model, claim: Claim) -> Claim | None:
    """The claim with `equals` put right, once that is verified. Entries that were right stay as they were written."""
    values = _Values(Question(model, claim))
    for proposal in values.proposals():
        typed = [values.retyped(entry) for entry in proposal]
        if all(new is not None or old is None for new, old in zip(typed, proposal, strict=True)):
            if claim.kind == "r0":
                mended = replace(claim, value=typed[0] if not isinstance(typed[0], Pair) else None)
            else:
                mended = replace(claim, entries=tuple(typed))
            if verified(model, mended):
                return mended
    return None


def decimal(value: float) -> syntax.Expression:
    digits = Decimal(f"{abs(value):.5e}")
    number = syntax.Number(Fraction(digits), Fraction(10) ** int(digits.as_tuple().exponent))
    return syntax.Negative(number) if value < 0 else number


class _Values:
    def __init__(self, question: Question) -> None:
        self.question, self.claim, self.scope, self.setting = question, question.claim, question.scope, question.setting
        if self.claim.kind == "equilibrium" and self.claim.equilibrium:
            self.setting = setting_of(question.goal.hypotheses & self.scope.fits(self.claim.equilibrium))
        self.numeric = self.claim.scenario is not None and set(question.model.parameters) <= set(self.scope.values)

    def retyped(self, entry: Entry) -> Entry:
        if isinstance(entry, Pair):
            re, im = (retyped_value(self.question.model, self.claim, part) for part in (entry.re, entry.im))
            return Pair(re, im) if re and im else None
        if entry is None or entry in self.claim.entries:
            return entry
        return retyped_value(self.question.model, self.claim, entry) if readable.weight(entry) <= _LONGEST else None

    def written(self, value: Term) -> syntax.Expression:
        value = unfold(value)
        if self.claim.scenario and not value.symbols and len(str(value)) > 12:
            return decimal(approximate(value))
        return self.question.phrasebook.expression(value, apart=self.claim.kind == "jacobian")

    def points(self) -> list[dict[str, Term]]:
        """Values for the coordinates: the exact numbers under a scenario, else formulas where there are any."""
        name, model = self.claim.equilibrium, self.question.model
        if self.numeric and name:
            found = find_equilibria(self.scope.whole, (), pattern_at(model, self.scope.values, name))
            names = [f"{name}.{variable}" for variable in model.variables]
            return [dict(zip(names, each.exact, strict=True)) for each in found.points if each.exact]
        short = [each for each in solutions(self.setting) if each.size <= 100][:2]
        short = [each for each in short if not self.setting.allows(~defined(*each.values.values()))]
        if self.claim.kind == "equilibrium" and name in coordinates_used(model, claim_nodes(self.claim)):
            return [*self.relations(), *(each.closed for each in short)]
        return [each.closed for each in short] + [{}] * (self.claim.kind != "equilibrium")

    def relations(self) -> Iterator[dict[str, Term]]:
        """Each coordinate in terms of the others, by the shortest equation that is linear in it."""
        names = coordinates(self.setting.hypotheses)
        equations = (split(self.setting.hypotheses, names) or ([], None))[0]
        linear = [(name, each.coefficients(name)) for each in equations for name in pivots(each) if name in names]
        longest_first = sorted(linear, key=lambda pair: -readable.length(pair[1][0] / pair[1][1]))
        yield {name: -constant / slope for name, (constant, slope) in longest_first}

    def proposals(self) -> Iterator[Sequence[Entry]]:
        kind = self.claim.kind
        for point in self.points():
            put = Substitution(point, unfold=True)
            if kind == "r0":
                if (radius := spectral_radius(self.question.goal.statement)) is not None:
                    yield [self.written(put(radius))]
            elif kind == "eigenvalues":
                yield self.eigenvalues(put)
            else:
                entries = self.entries(put)
                # A coordinate that is given as itself corrects nothing.
                if kind != "equilibrium" or not any(isinstance(entry, syntax.Coordinate) for entry in entries):
                    yield entries

    def entries(self, put: Substitution) -> list[Entry]:
        claim, found = self.claim, list[Entry]()
        for index, (true, entry) in enumerate(zip(true_entries(self.scope, claim), claim.entries, strict=True)):
            if entry is not None and not isinstance(entry, Pair):
                match, domain = stated(self.scope, claim, entry)
                wrong = ~(domain & matches(true, match))
                if self.setting.allows(wrong if claim.equilibrium else wrong & self.scope.field.interior):
                    entry = min(self.forms(index, true, put), key=readable.weight)
            found.append(entry)
        return found

    def forms(self, index: int, true: Term, put: Substitution) -> Iterator[syntax.Expression]:
        name = self.claim.equilibrium
        if self.numeric or self.claim.kind == "equilibrium":
            yield self.written(put(true))
            return
        options = [true]
        if name and self.claim.kind == "jacobian":
            options.append([entry for row in self.scope.jacobian(name) for entry in row][index])
        if name and self.claim.kind == "charpoly":
            yield self.coefficient(name, index)
        short = [each for each in options if expanded_size(each) <= 80 or self.claim.kind == "jacobian"]
        yield from map(self.written, [*(put(each) for each in short if each.size <= 30), *short])

    def coefficient(self, name: str, index: int) -> syntax.Expression:
        """A sum of products of the Jacobian's entries, which is often shorter than its expansion."""
        matrix, nodes = self.scope.jacobian(name), dict[str, syntax.Expression]()

        def letter(entry: Term) -> Term:
            way = -1 if readable.is_negative(entry) else 1
            if entry.size > 1 or not entry.is_polynomial:
                nodes[f"_{len(nodes):03}"] = self.written(way * entry)
                return way * symbol(f"_{len(nodes) - 1:03}")
            return entry

        lettered = tuple(tuple(map(letter, row)) for row in matrix)
        return readable.flattened(substitute(readable.expression(charpoly(lettered)[index]), nodes))

    def eigenvalues(self, put: Substitution) -> list[Entry]:
        """All that have a formula, or under a scenario all of them."""
        found = list[Entry]()
        for coefficients in characteristic_factors(self.scope.jacobian(self.claim.equilibrium or "")):
            a = tuple(map(put, coefficients))
            if len(a) == 1:
                found.append(self.written(-a[0]))
            elif self.claim.scenario and not any(each.symbols for each in a):
                found += _decimal_roots(a)
            elif len(a) == 2:
                middle, square = -a[0] / 2, a[0] ** 2 / 4 - a[1]
                if self.setting.shows(nonnegative(square)):
                    found += [self.written(middle + way * square_root(square)) for way in (1, -1)]
                elif self.setting.shows(nonnegative(-square)):
                    found.append(Pair(self.written(middle), self.written(square_root(-square))))
        return found or list(self.claim.entries)


def spectral_radius(statement: SpectralRadius) -> Term | None:
    """The formula for a non-negative next-generation matrix, if each of its blocks has at most two non-zero roots."""
    matrix, radii = next_generation(statement)[0], []
    for block in blocks(matrix):
        a = radius_polynomial(submatrix(matrix, block))
        if len(a) > 2:
            return None
        radii.append(-a[0] if len(a) == 1 else (radical(a[0] ** 2 - 4 * a[1]) - a[0]) / 2 if a[0] else radical(-a[1]))
    return reduce(lambda first, second: extreme("max", first, second), [each for each in radii if each] or radii[:1])


def _decimal_roots(coefficients: Vector) -> list[Entry]:
    import numpy as np

    roots = sorted(np.roots([1.0, *map(approximate, coefficients)]), key=lambda z: -z.real)
    return [Pair(decimal(z.real), decimal(z.imag)) if z.imag else decimal(z.real) for z in roots if z.imag >= 0]
