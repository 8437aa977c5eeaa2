"""Which equilibria a model can have, and what to call them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count, groupby
from string import ascii_lowercase

from ecodyn.algebra.formula import FALSE, ZER, Formula, all_of, any_of, vanish
from ecodyn.algebra.reals import simplest_between
from ecodyn.algebra.term import Term, symbol, term
from ecodyn.analysis.naming import fresh
from ecodyn.analysis.records import FixedPoint, Subject, Survey
from ecodyn.criteria.arithmetic import contradiction, example
from ecodyn.dynamics.equilibria import Equilibrium, find_equilibria, name_of, pattern_at
from ecodyn.dynamics.face_search import candidate_faces
from ecodyn.dynamics.readable import condition, expression, length
from ecodyn.dynamics.scope import Scope
from ecodyn.dynamics.triangular import Triangular
from ecodyn.errors import InputError
from ecodyn.model import syntax
from ecodyn.model.model import Model, Pattern
from ecodyn.referee.conditions.phrasebook import Phrasebook
from ecodyn.referee.conditions.setting import Setting, setting_of
from ecodyn.referee.conditions.shortening import solutions

INTERIOR = "interior"
# Each face takes a second or so, and a screen.
MOST_FACES = 40
_MOST_CANDIDATES = 256
_LONGEST_PATTERN = 60
_TRIAL = "E"


def with_subjects(survey: Survey, model: Model, values: Mapping[str, Term], only: str | None) -> Survey:
    """`model` is the file as it was written. Its names are kept for the equilibria that they fit."""
    roster = _Roster(survey.model, model, values)
    try:
        if set(model.parameters) <= set(values):
            complete = roster.add_points(only)
        elif only is not None:
            complete = roster.add_named(only)
        else:
            complete = roster.add_faces()
    except InputError:
        size = sum(model.domains[name] != "real" for name in model.variables)
        narrower = f"Ask for one with --equilibrium NAME, or with --equilibrium {INTERIOR} for the positive ones."
        return replace(survey, remarks=(f"{size} variables give up to 2^{size} faces, too many to list. {narrower}",))
    named = [name for name in model.equilibria if only in (None, name) and name not in roster.patterns]
    return replace(
        survey,
        model=replace(survey.model, equilibria=roster.patterns),
        subjects=_in_order(roster.subjects),
        complete=complete and only is None and roster.unless == FALSE,
        unless=condition(roster.unless) if complete and roster.unless != FALSE else None,
        absent=tuple(name for name in named if _is_absent(Scope(model, values), name)),
        remarks=tuple(roster.remarks),
    )


def _in_order(subjects: Sequence[Subject]) -> tuple[Subject, ...]:
    """By their numbers if all names have one, else face by face."""
    numbers = {each.name: int(found[0]) for each in subjects if (found := re.search("[0-9]{1,9}", each.name))}
    if len(numbers) < len(subjects):
        return tuple(subjects)
    return tuple(sorted(subjects, key=lambda each: (each.special, numbers[each.name])))


def _is_absent(scope: Scope, name: str, effort: int = 0) -> bool:
    return contradiction(scope.admissible & scope.fits(name), effort) is not None


def _exceptions(setting: Setting, solution: Triangular) -> Formula | None:
    """For a formula that always has a value: the special parameters at which it may not be the only solution."""
    doubtful = [part for part in solution.generic.conjuncts if not setting.shows(part)]
    if not doubtful or any(setting.known.signs(value.denominator) & ZER for value in solution.values.values()):
        return None
    if not setting.shows(all_of(doubtful).implies(solution.formula)) or setting.shows(solution.formula):
        return None
    return ~all_of(doubtful)


class _Roster:
    def __init__(self, plain: Model, file: Model, values: Mapping[str, Term]) -> None:
        self.plain, self.file, self.values = plain, file, values
        self.patterns: dict[str, Pattern] = {}
        self.subjects: list[Subject] = []
        self.remarks: list[str] = []
        self.unless = FALSE

    def face_pattern(self, face: Sequence[str]) -> Pattern:
        domains = self.plain.domains
        return tuple("any" if domains[v] == "real" else "+" if v in face else "0" for v in self.plain.variables)

    def trial(self, pattern: Pattern) -> Scope:
        return Scope(replace(self.plain, equilibria={_TRIAL: pattern}), self.values)

    def new_name(self) -> str:
        everything = replace(self.file, equilibria={**self.file.equilibria, **self.patterns})
        names = (f"E{k}" for k in count(len(self.subjects)))
        return next(name for name in names if fresh(everything, name) == name)

    def add(self, name: str | None, pattern: Pattern, **fields: object) -> None:
        name = name or self.new_name()
        self.patterns[name] = pattern
        zero = ("0", syntax.Number(Fraction(0)))
        present = tuple(v for v, entry in zip(self.plain.variables, pattern, strict=True) if entry not in zero)
        self.subjects.append(Subject(name, present, **fields))  # type: ignore[arg-type]

    def add_named(self, name: str) -> bool:
        if name not in self.file.equilibria:
            self.add_face(self.plain.variables, self.face_pattern(self.plain.variables))
        elif not _is_absent(Scope(self.file, self.values), name):
            self.add(name, self.file.equilibria[name])
        return False

    def add_faces(self) -> bool:
        faces = candidate_faces(Scope(self.plain, self.values).whole)
        if len(faces) <= _MOST_CANDIDATES:
            faces = [face for face in faces if not self.is_empty(self.face_pattern(face))]
        if len(faces) > MOST_FACES:
            raise InputError("too many faces", "")
        special = [face for face in faces if self.is_special(self.face_pattern(face))]
        for face in (*(face for face in faces if face not in special), *special):
            self.add_face(face, self.face_pattern(face))
        return True

    def is_empty(self, pattern: Pattern) -> bool:
        scope = self.trial(pattern)
        if _is_absent(scope, _TRIAL):
            return True
        return example(scope.admissible & scope.fits(_TRIAL), 0) is None and _is_absent(scope, _TRIAL, 1)

    def is_special(self, pattern: Pattern) -> bool:
        scope = self.trial(pattern)
        setting = setting_of(scope.admissible & scope.fits(_TRIAL))
        assumed = setting_of(scope.admissible).known.equations
        ties = [each for each in setting.known.equations if "." not in "".join(each.symbols) and each not in assumed]
        return bool(ties) or not solutions(setting)

    def add_face(self, face: Sequence[str], pattern: Pattern) -> None:
        """One subject for each formula, if the face has several short ones that cover it. Else one for the face."""
        scope = self.trial(pattern)
        setting = setting_of(scope.admissible & scope.fits(_TRIAL))
        found = solutions(setting)
        closed = [{name.split(".")[1]: value for name, value in each.closed.items()} for each in found if not each.free]
        own = next((name for name, each in self.file.equilibria.items() if each == pattern), None)
        if len(found) == len(closed) == 1:
            own = own or self.file_name(face, closed[0])
        short = all(sum(map(length, point.values())) <= _LONGEST_PATTERN for point in closed)
        cases = (vanish(*(symbol(name) - value for name, value in each.closed.items())) & each.real for each in found)
        if not (len(found) == len(closed) > 1 and short and setting.shows(any_of(cases))):
            alone = len(found) == len(closed) == 1 and short and not found[0].roots
            if alone and (special := _exceptions(setting, found[0])):
                self.add(own, self.formulas(scope, setting, closed[0]))
                self.unless |= special
            else:
                self.add(own, pattern, special=self.is_special(pattern))
            return
        stem = own or self.new_name()
        for letter, point in zip(ascii_lowercase, closed, strict=False):
            self.add(
                self.file_name(face, point) or fresh(self.file, stem + letter), self.formulas(scope, setting, point)
            )

    def formulas(self, scope: Scope, setting: Setting, point: Mapping[str, Term]) -> Pattern:
        phrasebook = Phrasebook(scope, setting)
        return tuple(
            phrasebook.expression(point[v], apart=False) if point.get(v) else "0" for v in self.plain.variables
        )

    def file_name(self, face: Sequence[str], point: Mapping[str, Term]) -> str | None:
        """The name of a pattern in the file whose formulas give this point."""
        scope = Scope(self.file, self.values)
        for name, pattern in self.file.equilibria.items():
            entries = dict(zip(self.file.variables, pattern, strict=True))
            formulas = {v: scope.coordinate(name, v) for v, entry in entries.items() if entry not in ("+", "any")}
            if name not in self.patterns and all(v in face for v, entry in entries.items() if entry == "+"):
                same = vanish(*(value - point.get(v, term(0)) for v, value in formulas.items()))
                real = scope.fits(name, scope.trial(name)) if not scope.unknowns(name) else scope.admissible
                if any(formulas.values()) and setting_of(scope.admissible & real).shows(same):
                    return name
        return None

    def add_points(self, only: str | None) -> bool:
        """Every parameter has a value, so each equilibrium is a subject of its own."""
        pattern: Sequence | None = None
        if only is not None:
            named = only in self.file.equilibria
            pattern = pattern_at(self.file, self.values, only) if named else self.face_pattern(self.plain.variables)
            if pattern is None:
                return False
        found = find_equilibria(Scope(self.plain, self.values).whole, (), pattern)
        for _, group in groupby(sorted(found.points, key=_position), key=lambda point: _position(point)[:2]):
            self.add_group(list(group))
        if found.families:
            self.remarks.append("There is also a continuum of equilibria, which `ecodyn equilibria` describes.")
        if not found.complete:
            self.remarks.append("There may be other equilibria: part of the search was numerical.")
        return found.complete and not found.families

    def add_group(self, points: Sequence[Equilibrium]) -> None:
        variables = self.plain.variables
        pattern = self.face_pattern([v for v, x in zip(variables, points[0].coordinates, strict=True) if x])
        stem = name_of(self.file, self.values, points[0]) or self.new_name()
        for index, point in enumerate(points):
            name = fresh(self.file, f"{stem}{_letters(index)}") if len(points) > 1 else stem
            name = self.new_name() if name in self.patterns else name
            exact = tuple(map(expression, point.exact)) if point.exact else None
            record = FixedPoint(point.coordinates, exact, point.eigenvalues, point.stability, point.certified)
            self.add(name, pattern, given=_apart(name, variables, point, points), point=record)


def _letters(index: int) -> str:
    return ascii_lowercase[index % 26] * (1 + index // 26)


def _position(point: Equilibrium) -> tuple[int, list[bool], tuple[float, ...]]:
    return sum(map(bool, point.coordinates)), [not x for x in point.coordinates], point.coordinates


def _apart(
    name: str, variables: Sequence[str], point: Equilibrium, points: Sequence[Equilibrium]
) -> syntax.Condition | None:
    """Bounds that tell an equilibrium from the others on its face."""

    def bounds() -> Iterator[syntax.Condition]:
        for other in (each for each in points if each is not point):
            pairs = zip(variables, map(Fraction, point.coordinates), map(Fraction, other.coordinates), strict=True)
            variable, own, its = max(pairs, key=lambda pair: abs(pair[1] - pair[2]))
            if own != its:
                cut = simplest_between(*sorted(((3 * own + its) / 4, (own + 3 * its) / 4)))
                sides = syntax.Coordinate(name, variable), expression(term(cut))
                yield syntax.Comparison(sides, ("<" if own < its else ">",))

    parts = tuple(dict.fromkeys(bounds()))
    return syntax.And(parts) if len(parts) > 1 else next(iter(parts), None)
