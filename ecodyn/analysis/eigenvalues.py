"""The Jacobian at an equilibrium, its characteristic polynomial in factors, and their Hurwitz determinants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from ecodyn.algebra.calculus import Substitution, unfold
from ecodyn.algebra.formula import positive
from ecodyn.algebra.matrices import Matrix, Vector, blocks, charpoly, submatrix
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ZERO, Term, symbol, term
from ecodyn.analysis.naming import free_letters, fresh
from ecodyn.analysis.records import Factor, Linearisation, Location, Quantity, Sign, Subject, Survey
from ecodyn.dynamics import readable, spectrum
from ecodyn.dynamics.linear import block_factors, hurwitz_minor
from ecodyn.model import syntax
from ecodyn.referee.conditions.question import Question
from ecodyn.referee.conditions.setting import expanded_size
from ecodyn.referee.conditions.shortening import solutions
from ecodyn.referee.conditions.spectral import LARGEST_BLOCK
from ecodyn.theorems.claims import claim_scope
from ecodyn.theorems.linearisation import jacobian

# The names and numbers in the longest coefficient that is written out by default.
_SHORT = 24
# The terms in the longest one that is written in the Jacobian's entries.
_LETTERED = 12
# The terms in the longest polynomial that is multiplied out: by default, to find its sign, and with `full`.
_WRITTEN, _SIGNED, _FULL = 40, 2500, 2_000_000


def linearisation(survey: Survey, subject: Subject, question: Question, place: Location, full: bool) -> Linearisation:
    """Raises `Undefined` where the Jacobian has no value."""
    return _Writer(survey, subject, question, place, full).linearisation()


def rounded_linearisation(survey: Survey, subject: Subject) -> Linearisation:
    """To six digits, at fixed values."""
    assert subject.point is not None
    field = claim_scope(survey.model, survey.claim("stable"), {}).field
    at = Substitution(field.at([term(Fraction(x)) for x in subject.point.coordinates]))
    entries = [[approximate(at(entry)) for entry in row] for row in field.jacobian]
    noise = 1e-12 * max(abs(entry) for row in entries for entry in row)
    matrix = tuple(tuple(term(Fraction(entry if abs(entry) > noise else 0)) for entry in row) for row in entries)
    letter, h = next(free_letters(survey.model, "abc")), next(free_letters(survey.model, "HD"))
    a = charpoly(matrix)
    coefficients = tuple(Quantity(f"{letter}{k}", _rounded(each)) for k, each in enumerate(a, start=1))
    orders = range(2, len(a)) if len(a) <= LARGEST_BLOCK else ()
    minors = tuple(Quantity(f"{h}{k}", _rounded(hurwitz_minor(a, k))) for k in orders)
    factor = Factor(survey.variables, False, None, coefficients, minors)
    rows = tuple(tuple(map(_rounded, row)) for row in matrix)
    return Linearisation(rows, next(free_letters(survey.model, "JA")), _product(survey, [factor]), (factor,))


def _rounded(value: Term) -> syntax.Expression:
    digits = Decimal(f"{abs(approximate(value)):.6g}")
    places = int(digits.as_tuple().exponent)
    number = syntax.Number(Fraction(digits), Fraction(10) ** places if places else None)
    return syntax.Negative(number) if approximate(value) < 0 else number


def _product(survey: Survey, factors: Sequence[Factor]) -> syntax.Expression:
    unknown = syntax.Name(fresh(survey.model, "λ", "z", "s", "ζ"))
    parts: list[syntax.Expression] = []
    for each in factors:
        if each.eigenvalue:
            parts.append(syntax.Sum((unknown, syntax.Negative(syntax.Name(each.eigenvalue.name)))))
            continue
        degree = len(each.coefficients)
        powers = [
            unknown if k == 1 else syntax.Power(unknown, syntax.Number(Fraction(k))) for k in range(degree, 0, -1)
        ]
        names = [syntax.Name(coefficient.name) for coefficient in each.coefficients]
        parts.append(syntax.Sum((powers[0], *map(syntax.Product, zip(names, powers[1:], strict=False)), names[-1])))
    return syntax.Product(tuple(parts)) if len(parts) > 1 else parts[0]


class _Writer:
    def __init__(self, survey: Survey, subject: Subject, question: Question, place: Location, full: bool) -> None:
        self.survey, self.subject, self.question, self.full = survey, subject, question, full
        self.matrix = jacobian(question.goal)
        self.letter, self.minor = next(free_letters(survey.model, "JA")), next(free_letters(survey.model, "HD"))
        self.letters = free_letters(survey.model, "abcdpq")
        self.roots = (f"{stem}{k}" for stem in free_letters(survey.model, "λζ") for k in range(1, 1000))
        # The formulas for the coordinates may be used only if they were proved without exception.
        proved = solutions(question.setting) if place.claims and place.proviso is None else []
        self.put = Substitution(proved[0].values if proved and proved[0].size <= 60 else {})

    def forms(self, each: Term) -> list[Term]:
        """With the coordinates' formulas put in and without, unless one is far longer."""
        each = unfold(each)
        both = dict.fromkeys([self.put(each), each] if each.size <= _WRITTEN else [each])
        return [form for form in both if readable.length(form) <= 2 * min(map(readable.length, both)) + 2]

    def written(self, each: Term) -> syntax.Expression:
        return min(map(self.question.phrasebook.expression, self.forms(each)), key=readable.weight)

    def sign(self, each: Term) -> Sign:
        if expanded_size(each) > _SIGNED:
            return None
        each, setting = unfold(each), self.question.setting
        if not each or (each.size <= _WRITTEN and not self.put(each)):
            return "zero"
        return "positive" if setting.shows(positive(each)) else "negative" if setting.shows(positive(-each)) else None

    def quantity(self, name: str, value: Term, otherwise: Term | None) -> Quantity:
        """The value written out if it is short enough, else its form in other names."""
        if expanded_size(value) <= (_FULL if self.full else _WRITTEN):
            hopeless = (
                not self.full and otherwise is not None and min(map(readable.length, self.forms(value))) > 4 * _SHORT
            )
            node = None if hopeless else self.written(value)
            if node and (self.full or otherwise is None or readable.weight(node) <= _SHORT):
                return Quantity(name, node, self.sign(value))
        short = otherwise is not None and otherwise.size <= _LETTERED
        return Quantity(name, readable.expression(otherwise) if short and otherwise else None, self.sign(value))

    def linearisation(self) -> Linearisation:
        rows = tuple(tuple(map(self.written, row)) for row in self.matrix)
        found = Linearisation(rows, self.letter, None, ())
        parts = blocks(self.matrix)
        if not parts or max(map(len, parts)) > LARGEST_BLOCK:
            return found
        factors = sorted((each for block in parts for each in self.factors(block)), key=lambda f: len(f.coefficients))
        return replace(found, polynomial=_product(self.survey, factors), factors=tuple(factors))

    def lettered(self, block: Sequence[int]) -> Matrix:
        gap = "_" if len(self.matrix) > 9 else ""
        return tuple(
            tuple(symbol(f"{self.letter}{i + 1}{gap}{j + 1}") if self.matrix[i][j] else ZERO for j in block)
            for i in block
        )

    def factors(self, block: Sequence[int]) -> Iterator[Factor]:
        variables = tuple(self.survey.variables[index] for index in block)
        invading = set(variables).isdisjoint({*self.subject.present, *self.question.goal.field.real})
        found = block_factors(submatrix(self.matrix, block))
        for a in found:
            if len(a) == 1:
                eigenvalue = Quantity(next(self.roots), self.written(-a[0]), self.sign(-a[0]))
                yield Factor(variables, invading, eigenvalue)
            else:
                by_entries = charpoly(self.lettered(block)) if len(found) == 1 else None
                yield Factor(variables, invading, None, *self.hurwitz(a, by_entries))

    def hurwitz(self, a: Vector, by_entries: Vector | None) -> tuple[tuple[Quantity, ...], tuple[Quantity, ...]]:
        letter = next(self.letters)
        names = [f"{letter}{k}" for k in range(1, len(a) + 1)]
        coefficients = map(self.quantity, names, a, by_entries or [None] * len(a))
        symbols = tuple(map(symbol, names))
        minors = (
            self.quantity(f"{self.minor}{k}", spectrum.minor(a, k), hurwitz_minor(symbols, k)) for k in range(2, len(a))
        )
        return tuple(coefficients), tuple(minors)
