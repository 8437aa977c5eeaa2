"""How many solutions a formula has: existence, uniqueness and counts of equilibria."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import ANY as ANY_SIGN
from ecodyn.algebra.formula import FALSE, RELATIONS, SIGNS, TRUE, Formula, all_of, any_of, nonzero, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term, symbol
from ecodyn.decide.branches import at_least, at_most, branches
from ecodyn.decide.steps import require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Count

Range = tuple[int, int | None]


def ranges(goal: Goal[Count]) -> list[Range]:
    """The numbers of solutions that would show the goal, as (least, most)."""
    require(goal.hypotheses.symbols.isdisjoint(goal.statement.unknowns), "the hypotheses mention an unknown")
    n, relation = goal.statement.number, goal.statement.relation
    relation = relation if goal.holds else RELATIONS[ANY_SIGN & ~SIGNS[relation]]
    options: dict[str, list[Range]] = {
        "<": [(0, n - 1)], "<=": [(0, n)], "==": [(n, n)], ">=": [(n, None)], ">": [(n + 1, None)],
        "!=": [(0, n - 1), (n + 1, None)],
    }  # fmt: skip
    return [(least, most) for least, most in options[relation] if most is None or most >= 0]


def _bounded(goal: Goal[Count], relation: str, number: int, label: str, formula: Formula = TRUE) -> Goal[Count]:
    own = replace(goal.statement, formula=goal.statement.formula & formula, relation=relation, number=number)
    return goal.about(own, label)


def _require_enough(goal: Goal[Count], least: int) -> None:
    require(any(low <= least and most is None for low, most in ranges(goal)), "more than a lower bound is needed")


def _says(goal: Goal[Count], **_: object) -> str:
    least, most = ranges(goal)[0] if len(ranges(goal)) == 1 else (-1, None)
    if least < 0:
        return f"the number of solutions, found exactly, is not {goal.statement.number}"
    amount = (
        "no"
        if most == 0
        else f"exactly {least}"
        if least == most
        else f"at most {most}"
        if most
        else f"at least {least}"
    )
    return f"solved exactly, the equations have {amount} such solution{'' if (most or least) <= 1 else 's'}"


@theorem("Solving by cases", Count, holds=None, says=_says)
def solve_exactly(goal: Goal[Count]) -> list[Goal]:
    """The equations are solved exactly, with a case for each coefficient that may vanish, and solutions counted."""
    return [goal.that(counting_condition(goal), "the solutions are as many as stated")]


def counting_condition(goal: Goal[Count]) -> Formula:
    found = branches(goal.statement.formula, goal.statement.unknowns, goal.domain)
    require(sum(branch.condition != TRUE for branch in found) <= 16 or goal.statement.number <= 1, "too many cases")
    return any_of(
        at_least(found, least) & (TRUE if most is None else at_most(found, most)) for least, most in ranges(goal)
    )


@theorem("Two bounds", Count, holds=None)
def squeeze(goal: Goal[Count], *, least: int, most: int | None) -> list[Goal]:
    """There are at least so many solutions, and at most so many."""
    inside = (low <= least and (high is None or (most is not None and most <= high)) for low, high in ranges(goal))
    require(any(inside), "the bounds do not show the statement")
    lower = [_bounded(goal, ">=", least, f"there are at least {least}")] if least else []
    return lower + ([_bounded(goal, "<=", most, f"there are at most {most}")] if most is not None else [])


@theorem("Counting in two parts", Count, holds=None)
def partition(goal: Goal[Count], *, part: Formula, number: int) -> list[Goal]:
    """A bound on the solutions that meet a condition, and one on those that do not, add up."""
    require(goal.holds and goal.statement.relation in ("<=", "==", ">="), "bounds of this kind do not add up")
    require(0 <= number <= goal.statement.number, "not a part of the whole")
    relation, rest = goal.statement.relation, goal.statement.number - number
    return [
        _bounded(goal, relation, number, "in the first part", part),
        _bounded(goal, relation, rest, "in the rest", ~part),
    ]


@theorem("Examples", Count, holds=None)
def examples(goal: Goal[Count], *, points: tuple[Vector, ...]) -> list[Goal]:
    """These points are solutions, and are distinct."""
    unknowns, formula = goal.statement.unknowns, goal.statement.formula
    _require_enough(goal, len(points))
    require(all(each.symbols.isdisjoint(unknowns) for point in points for each in point), "a point is not constant")
    solve = (defined(*point) & formula.substitute(dict(zip(unknowns, point, strict=True))) for point in points)
    return [goal.that(all_of(solve) & _distinct(points), "the point given satisfies the equations and all conditions")]


def _distinct(points: tuple[Vector, ...]) -> Formula:
    return all_of(any_of(nonzero(a - b) for a, b in zip(p, q, strict=True)) for p, q in combinations(points, 2))


@theorem("A solution with one coordinate given", Count, holds=None)
def fix_coordinate(goal: Goal[Count], *, unknown: str, value: Term) -> list[Goal]:
    """A solution at which an unknown has a given value is a solution."""
    _require_enough(goal, 1)
    return [_bounded(goal, ">=", 1, "there is such a solution", vanish(symbol(unknown) - value))]


def copies(goal: Goal[Count], number: int) -> Formula:
    """That many distinct solutions, in unknowns of their own."""
    unknowns, formula = goal.statement.unknowns, goal.statement.formula
    primes = "'" * (1 + max(name.count("'") for name in ("", *goal.symbols)))
    points = tuple(tuple(symbol(name + primes * k) for name in unknowns) for k in range(number))
    solve = all_of(formula.substitute(dict(zip(unknowns, point, strict=True))) for point in points)
    return solve & _distinct(points) if unknowns or number < 2 else FALSE


@theorem("No room for more", Count, holds=None)
def no_more(goal: Goal[Count], *, most: int) -> list[Goal]:
    """One solution more than stated leads to a contradiction."""
    require(0 <= most <= 4, "too many solutions to compare")
    require(any(low == 0 and high is not None and most <= high for low, high in ranges(goal)), "not an upper bound")
    return [goal.that(~copies(goal, most + 1), "no further solution exists" if most else "no solution exists")]
