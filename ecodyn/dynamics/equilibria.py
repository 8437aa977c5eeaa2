"""Every equilibrium of a field whose parameters are all fixed, face by face."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose
from typing import Literal

from ecodyn.algebra.calculus import Substitution, Values
from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import FALSE, Formula, all_of, compare
from ecodyn.algebra.integer_polynomials import Budget, Exhausted
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.reals import approximate, sign
from ecodyn.algebra.sign_cases import Case, evident_sign, sign_cases
from ecodyn.algebra.solve import WORK, Solution, solution_set
from ecodyn.algebra.term import ZERO, Term, Undefined, factor, symbol
from ecodyn.algebra.transcendental import solve_case
from ecodyn.dynamics.expressions import Reader
from ecodyn.dynamics.face_search import candidate_faces
from ecodyn.dynamics.families import Family, family, outermost
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.linearisation import Stability, linearise, sharp_box
from ecodyn.model.model import Model

Face = tuple[str, ...]
Entry = Literal["0", "+", "any"] | Term


@dataclass(frozen=True)
class Equilibrium:
    coordinates: tuple[float, ...]
    exact: Vector | None  # closed terms, where there are such of a bearable size
    eigenvalues: tuple[complex, ...]  # of the reduced field, rightmost first; none where it is not differentiable
    stability: Stability | None  # proved, or None
    certified: bool  # proved to be an equilibrium; otherwise floating point only suggests it


@dataclass(frozen=True)
class Equilibria:
    points: tuple[Equilibrium, ...]  # the end of a family on a smaller face is among them
    families: tuple[Family, ...]
    singular: tuple[Vector, ...]  # points where a rate is 0/0, which are no equilibria
    complete: bool  # it is proved that there is no other equilibrium


def find_equilibria(
    field: Field, starts: Sequence[Sequence[Term | float]] = (), pattern: Sequence[Entry] | None = None
) -> Equilibria:
    """The equilibria in the state space, or only those that fit a pattern such as `["+"] * n`.

    Where exact methods leave a face open it is searched numerically, also from the end of the orbit of each start.
    Raises `InputError` if there are too many faces.
    """
    wanted: Sequence[Entry] = pattern or ["any"] * len(field.variables)
    entries = dict(zip(field.variables, wanted, strict=True))
    absent, present = ([name for name, entry in entries.items() if entry == kind] for kind in "0+")
    condition = field.defined & defined(*field.rates) & all_of(map(_fits, entries, entries.values()))
    budget = Budget(4 * WORK)
    points: list[Equilibrium] = []
    families: list[Family] = []
    singular: list[Vector] = []
    unsettled: list[Face] = []
    for face in candidate_faces(field, absent, present) if field.defined != FALSE else ():
        complete, found = True, []
        try:
            for case in _cases(field, face, condition, budget):
                solutions = solve_case(case, budget)
                complete &= solutions.complete
                found += [_equilibrium(field, face, point, True) for point in solutions.points]
                families += [family(field, face, case, each, pattern is None) for each in solutions.components]
        except Exhausted:
            complete = False
        points += sorted(found, key=lambda point: point.coordinates)
        unsettled += [] if complete else [face]
        singular += [point for point in _singular(field, face) if point not in singular]
    if unsettled:
        from ecodyn.dynamics.numerical_equilibria import same_point, search  # NumPy is slow to import

        begins = [[approximate(x) if isinstance(x, Term) else float(x) for x in start] for start in starts]
        for face, solution, certified in search(field, unsettled, begins):
            point = _equilibrium(field, face, solution, certified)
            known = any(same_point(point.coordinates, p.coordinates, 1e-12 if certified else 1e-4) for p in points)
            if not known and fits(point, wanted):
                points.append(point)
    return Equilibria(tuple(points), outermost(field, families), tuple(singular), not unsettled)


def _fits(name: str, entry: Entry) -> Formula:
    if isinstance(entry, Term):
        return compare(symbol(name), "==", entry)
    return all_of(()) if entry == "any" else compare(symbol(name), ">" if entry == "+" else "==")


def _zeros(field: Field, face: Face) -> dict[str, Term]:
    return {name: ZERO for name in field.variables if name not in face}


def _cases(field: Field, face: Face, condition: Formula, budget: Budget) -> Iterator[Case]:
    put = Substitution(_zeros(field, face))
    try:
        equations = tuple(filter(None, map(put, (*field.rates, *field.totals))))
    except Undefined:
        return iter(())
    signed = tuple(symbol(name) for name in face if name not in field.real)
    return sign_cases(Case(face, equations, (), signed), condition.transform(put), budget)


def _equilibrium(field: Field, face: Face, solution: Solution, certified: bool) -> Equilibrium:
    box, exact = sharp_box(solution), solution.exact()
    known = _zeros(field, face) | {name: value for name, value in (exact or {}).items() if name in face}
    eigenvalues, stability = linearise(field, solution, known)
    return Equilibrium(
        tuple(float(box[name].mid()) if name in face and box[name] != 0 else 0.0 for name in field.variables),
        tuple(known[name] for name in field.variables) if certified and exact is not None else None,
        eigenvalues,
        stability if certified else None,
        certified,
    )


def _singular(field: Field, face: Face) -> Iterator[Vector]:
    """The isolated points of a face at which every numerator vanishes, and so does some denominator."""
    zeros = _zeros(field, face)
    if not face:
        if field.defined.substitute(zeros) == FALSE and field.space.substitute(zeros) != FALSE:
            yield tuple(zeros.values())
        return
    put, signed = Substitution(zeros), [name for name in face if name not in field.real]
    try:
        poles = {part: put(part) for rate in field.rates for part, _ in factor(rate.denominator)[1]}
        poles = {part: pole for part, pole in poles.items() if not evident_sign(pole, set(signed))}
        equations = [put(each.numerator) for each in (*field.rates, *field.totals)] if poles else []
    except Undefined:
        return
    for pole in poles.values():
        for point in solution_set([*equations, pole], face, (), [*map(symbol, signed)], Budget(WORK // 200)).points:
            if exact := point.exact():
                yield tuple((zeros | exact)[name] for name in field.variables)


def pattern_at(model: Model, values: Values, name: str) -> list[Entry] | None:
    """A named pattern with its formulas evaluated. None if one of them is undefined at these values."""
    entries: list[Entry] = []
    for entry in model.equilibria[name]:
        if isinstance(entry, str):
            entries.append(entry)
            continue
        value, domain = Reader(model, values).expanded(entry)
        if domain == FALSE:
            return None
        entries.append(value)
    return entries


def fits(point: Equilibrium, pattern: Sequence[Entry]) -> bool:
    """Exactly for an exact point, and otherwise to twelve digits."""

    def agrees(index: int, entry: Entry) -> bool:
        x = point.coordinates[index]
        if not isinstance(entry, Term):
            found = sign(point.exact[index]) if point.exact else (x > 0) - (x < 0)
            return entry == "any" or found == (entry == "+")
        if not isclose(x, approximate(entry), rel_tol=1e-12):
            return False
        return not (point.exact and sign(point.exact[index] - entry))

    return all(agrees(index, entry) for index, entry in enumerate(pattern))


def name_of(model: Model, values: Values, point: Equilibrium) -> str | None:
    """The named pattern that fits: the one with the fewest `any`, and of those the first."""
    fitting = [name for name in model.equilibria if (p := pattern_at(model, values, name)) and fits(point, p)]
    return min(fitting, key=lambda name: model.equilibria[name].count("any"), default=None)
