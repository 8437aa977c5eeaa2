"""Stability where eigenvalues lie on the imaginary axis: the parameters are divided by what happens there."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ecodyn.algebra.domain import guarded
from ecodyn.algebra.formula import Formula, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, dot, nullspace, solve_linear, transpose
from ecodyn.algebra.term import ONE, ZERO
from ecodyn.criteria.integrals import first_integrals
from ecodyn.criteria.linearisation import hyperbolic
from ecodyn.criteria.logic import chart, finite_hypotheses
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.dynamics import spectrum
from ecodyn.theorems.centre_manifold import centre, centre_manifold, flat_of_equilibria, taylor
from ecodyn.theorems.first_integral import first_integral, invariant_face
from ecodyn.theorems.first_lyapunov import first_lyapunov, linear_centre
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.linearisation import (
    asks_attraction,
    factors,
    instability_condition,
    jacobian,
    stability_condition,
)
from ecodyn.theorems.logic import absurd, by_cases
from ecodyn.theorems.statements import Stable, Unstable

Attempt = Callable[[Goal], Proof | None]
Regions = Iterator[tuple[Formula, Attempt]]
_HIGHEST_ORDER = 5
# Taylor expansions about longer matrices than this, in terms, would take minutes.
_LONGEST = 160


def _length(rows: Sequence[Vector]) -> int:
    return sum(entry.size for row in rows for entry in row if entry.symbols)


def _opposite(goal: Goal) -> Formula:
    return instability_condition(goal) if asks_attraction(goal) else stability_condition(goal)


def _on_axis(goal: Goal) -> Iterator[tuple[Formula, Callable[[Goal, Prover], Proof | None]]]:
    """The ways in which a factor can have roots on the axis, each with the search that suits it."""
    for own in factors(goal):
        yield vanish(own[-1]), _at_zero
    for index, own in enumerate(factors(goal)):
        if len(own) > 1:
            yield vanish(spectrum.minor(own, len(own) - 1)), partial(_at_pair, index=index)


@criterion(Stable, Unstable, holds=None, rank=60)
def on_the_axis(goal: Goal, prover: Prover) -> Proof | None:
    if prover.seems_possible(goal, _opposite(goal)):
        return None

    def regions() -> Regions:
        clear = stability_condition(goal) if asks_attraction(goal) else instability_condition(goal)
        yield clear, lambda own: hyperbolic(own, prover)
        for condition, search in _on_axis(goal):
            yield condition, partial(_where, condition=guarded(condition), prover=prover, search=search)

    return prover.cover(goal, regions())


def _where(goal: Goal, condition: Formula, prover: Prover, search: Callable[..., Proof | None]) -> Proof | None:
    """The hypotheses may only imply the equation. It is then added to them, so that it can be solved."""
    own = goal.assuming(condition)
    if (found := _critical(goal, prover, search)) or own == goal:
        return found
    found = _critical(own, prover, search)
    rest = found and prover.apply(goal.assuming(~condition), absurd)
    return rest and prover.apply(goal, by_cases, found, rest, condition=condition)


def _critical(goal: Goal, prover: Prover, search: Callable[[Goal, Prover], Proof | None]) -> Proof | None:
    return finite_hypotheses(goal, prover) or search(goal, prover) or _conserved(goal, prover) or _on_face(goal, prover)


@lead(Stable, Unstable, holds=None, rank=60)
def axis_leads(goal: Goal, prover: Prover) -> Iterator[Formula]:
    allowed = ~_opposite(goal)
    if prover.effort:
        conditions = [condition for condition, _ in _on_axis(goal)]
        yield from (condition & allowed for condition in conditions)
        # Two zeros at once are where lines and planes of equilibria hide.
        yield from (vanish(*own[-2:]) & allowed for own in factors(goal) if len(own) > 1)


def _matrix(goal: Goal) -> Matrix:
    return tuple(tuple(map(chart(goal.hypotheses), row)) for row in jacobian(goal))


def _zeros(goal: Goal, prover: Prover) -> tuple[int, ...]:
    """How often each factor has the root 0."""

    def count(own: Vector) -> int:
        return next((k for k, each in enumerate(reversed(own)) if not prover.shows(goal, vanish(each))), len(own))

    return tuple(map(count, factors(goal)))


def _at_zero(goal: Goal, prover: Prover) -> Proof | None:
    zeros, matrix = _zeros(goal, prover), _matrix(goal)
    size = len(matrix)
    if size == 1:
        matrix = ((ZERO,),)  # also where the equation that makes it zero could not be solved
    if _length(matrix) > _LONGEST:
        return None
    kernel = nullspace(matrix, size)
    if _length(kernel) > _LONGEST / 2:
        return None
    if not goal.holds:
        lines = [(tuple(way * each for each in vector),) for vector in kernel for way in (1, -1)]
        for directions in lines if isinstance(goal.statement, Stable) else [tuple(kernel)]:
            if found := prover.apply(goal, flat_of_equilibria, zeros=zeros, directions=directions):
                return found
    cokernel = nullspace(transpose(matrix), size)
    if sum(zeros) != 1 or len(kernel) != 1 or len(cokernel) != 1:
        return None
    for right in _scalings(goal, kernel[0]):
        left = tuple(each / dot(cokernel[0], right) for each in cokernel[0])
        if found := _along(goal, prover, zeros, (right,), left):
            return found
    return None


def _scalings(goal: Goal, vector: Vector) -> list[Vector]:
    """The null vector with a 1 for a variable that is absent, if it has one there; else with either sign."""
    for name, value, entry in zip(goal.field.reduced.variables, centre(goal), vector, strict=True):
        if entry and name in goal.field.signed and not chart(goal.hypotheses)(value):
            return [tuple(each / entry for each in vector)]
    return [vector, tuple(-each for each in vector)]


def _along(goal: Goal, prover: Prover, zeros: tuple[int, ...], curve: tuple[Vector, ...], left: Vector) -> Proof | None:
    """By the first term of the flow on the centre manifold; where that vanishes, by the next."""
    if _length(curve) > _LONGEST:
        return None
    last = tuple(map(chart(goal.hypotheses), taylor(goal.field.reduced, centre(goal), curve, len(curve) + 1)[-1]))
    coefficient = dot(left, last)

    def decided(own: Goal, way: int) -> Proof | None:
        turned = tuple(tuple(each * way**k for each in vector) for k, vector in enumerate(curve, start=1))
        return prover.apply(own, centre_manifold, zeros=zeros, curve=turned, left=tuple(way * each for each in left))

    def flat(own: Goal) -> Proof | None:
        if own.hypotheses != goal.hypotheses and len(curve) == 1:
            return _critical(own, prover, _at_zero)
        matrix = _matrix(own) if len(left) > 1 else ((ZERO,),)
        bordered = tuple(
            tuple(e + v * w for e, w in zip(row, left, strict=True)) for row, v in zip(matrix, curve[0], strict=True)
        )
        step = solve_linear(bordered, [-each for each in last]) if len(left) > 1 else (ZERO,)
        return _along(own, prover, zeros, (*curve, step), left) if step and len(curve) < _HIGHEST_ORDER - 1 else None

    wanted = -coefficient if asks_attraction(goal) else coefficient
    regions: list[tuple[Formula, Attempt]] = [(positive(wanted), partial(decided, way=1))]
    if len(curve) % 2:
        regions.append((positive(-wanted), partial(decided, way=-1)))
    return prover.cover(goal, [*regions, (vanish(coefficient), flat)])


def _at_pair(goal: Goal, prover: Prover, index: int) -> Proof | None:
    own = factors(goal)[index]
    n = len(own)
    ratio = spectrum.minor(own, n - 3) / spectrum.minor(own, n - 2) if n > 3 else ONE
    frequency = chart(goal.hypotheses)(own[1] if n <= 3 else own[-1] * ratio)
    if not goal.holds and (found := prover.apply(goal, linear_centre, index=index, frequency=frequency)):
        return found
    size = len(goal.field.reduced.variables)
    if _length(_matrix(goal)) > _LONGEST / 4 or size > (
        6 if not goal.hypotheses.symbols else 3 if prover.effort == 2 else 2
    ):
        return None
    attempts = (
        prover.apply(goal, first_lyapunov, index=index, frequency=frequency, row=k, column=k) for k in range(size)
    )
    return next(filter(None, attempts), None)


def _conserved(goal: Goal, prover: Prover) -> Proof | None:
    if goal.holds:
        return None
    for function in first_integrals(goal):
        for way in (1,) if isinstance(goal.statement, Stable) else (1, -1):
            if found := prover.apply(goal, first_integral, function=way * function):
                return found
    return None


def _on_face(goal: Goal, prover: Prover) -> Proof | None:
    values = goal.field.at(goal.statement.at.point)
    present = tuple(name for name in goal.field.variables if values[name] or name in goal.field.real)
    return prover.apply(goal, invariant_face, present=present)
