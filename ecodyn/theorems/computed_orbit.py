"""What rests on floating-point integration. The orbit itself is taken on trust; what is said of it is checked."""

from __future__ import annotations

from ecodyn.algebra.formula import TRUE, Formula, all_of, compare
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import symbol
from ecodyn.decide.steps import require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Bounded, Converges, GloballyStable, LimSup, NoCycles, Persistent

Box = tuple[Vector, Vector]


def _numbers_only(goal: Goal, start: Vector) -> None:
    require(goal.symbols <= set(goal.field.variables), "an orbit can be computed only at fixed values")
    require(len(start) == len(goal.field.variables) and not any(each.symbols for each in start), "not a state")


def in_box(goal: Goal, box: Box) -> Formula:
    ends = zip(goal.field.variables, *box, strict=True)
    return all_of(compare(low, "<=", symbol(name)) & compare(symbol(name), "<=", high) for name, low, high in ends)


def _says(goal: Goal, *, seen: str, **_: object) -> str:
    return f"the computed orbit {seen}"


@theorem("Numerical integration", Converges, holds=None, numerical=True, says=_says)
def computed_limit(goal: Goal[Converges], *, box: Box, seen: str) -> list[Goal]:
    """Two integrators agree that the claim's variables settle in this box, all or none of which fits the claim."""
    _numbers_only(goal, goal.statement.start)
    inside, target = in_box(goal, box), goal.statement.target
    return [goal.that(inside.implies(target if goal.holds else ~target))]


@theorem("Numerical integration", Converges, holds=False, numerical=True, says=_says)
def computed_motion(goal: Goal[Converges], *, seen: str) -> list[Goal]:
    """Two integrators agree that one of the claim's variables does not settle."""
    _numbers_only(goal, goal.statement.start)
    return []


@theorem(
    "A computed orbit", GloballyStable, Persistent, NoCycles, Bounded, LimSup, holds=False, numerical=True, says=_says
)
def computed_orbit(goal: Goal, *, start: Vector, seen: str) -> list[Goal]:
    """Two integrators agree on a solution that contradicts the statement."""
    _numbers_only(goal, start)
    field = goal.field
    allowed = field.space if isinstance(goal.statement, Bounded | LimSup) else field.interior
    return [
        goal.that(
            (allowed & getattr(goal.statement, "within", TRUE)).substitute(field.at(start)), "the start is allowed"
        )
    ]
