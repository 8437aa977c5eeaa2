"""Equilibria on the faces that exact methods leave open: guessed in floats, and certified in balls where possible."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import isclose

from flint import ctx

from ecodyn.algebra.formula import TRUE, Formula, positive
from ecodyn.algebra.krawczyk import SquareSystem, holds_on
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.solve import Solution
from ecodyn.algebra.term import symbol, term
from ecodyn.algebra.transcendental import Enclosed, Extended
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.newton import newton, orbit_end

Face = tuple[str, ...]

_MOST_FACES = 32
# More uncertified points than this are samples of a continuum, and only those that orbits reach are of interest.
_MOST_DOUBTFUL = 6


def same_point(first: Sequence[float], second: Sequence[float], tolerance: float) -> bool:
    return all(isclose(a, b, rel_tol=tolerance, abs_tol=1e-8 * tolerance) for a, b in zip(first, second, strict=True))


def search(
    field: Field, faces: Sequence[Face], starts: Sequence[Sequence[float]]
) -> Iterator[tuple[Face, Solution, bool]]:
    """Points on these faces, each with whether it is certified. One equilibrium may come more than once."""
    ends = [field.at([term(Fraction(x)) for x in orbit_end(field, start)]) for start in starts]
    for face in faces[-_MOST_FACES:]:
        part = field.on(face)
        reduced, system = part.reduced, SquareSystem(part.reduced.rates, part.reduced.variables)
        if not reduced.variables:
            continue
        reached = newton(reduced, [[approximate(end[name]) for name in reduced.variables] for end in ends], False)
        guesses: list[list[float]] = []
        for guess in reached + newton(reduced, (), True):
            if not any(same_point(guess, other, 1e-5) for other in guesses):
                guesses.append(guess)
        doubtful, invariant = [], field.is_invariant(face)
        for guess in guesses:
            if (short := _short_point(field, part, guess)) is not None:
                doubtful.append((guess, short, True))
            elif root := system.certify(guess):
                point = Extended(Enclosed(root), part.eliminated)
                with ctx.workprec(256):
                    if invariant and holds_on(_inside(part), point.box()):
                        yield face, point, True
            elif invariant:
                values = dict(zip(reduced.variables, (term(Fraction(x)) for x in guess), strict=True))
                point = Extended(Extended(None, values), part.eliminated)
                if holds_on(_inside(part), point.box()):
                    doubtful.append((guess, point, False))
        for guess, found, exact in doubtful:
            if exact or len(doubtful) <= _MOST_DOUBTFUL or guess in reached:
                yield face, found, exact


def _inside(part: Field) -> Formula:
    return positive(*map(symbol, part.signed)) & part.defined


def _short_point(field: Field, part: Field, guess: Sequence[float]) -> Solution | None:
    """The guess as short rationals, if those are exactly an equilibrium of the face. It need not be simple."""
    short = [Fraction(x).limit_denominator(1000) for x in guess]
    if not all(isclose(x, value, rel_tol=1e-7, abs_tol=1e-7) for x, value in zip(guess, short, strict=True)):
        return None
    point = Extended(Extended(None, part.reduced.at([*map(term, short)])), part.eliminated)
    values = point.exact() or {}
    state = [values.get(name, term(0)) for name in field.variables]
    return point if field.rests(state) & _inside(part).substitute(values) == TRUE else None
