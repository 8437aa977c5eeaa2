"""Theorems of logic, which apply to goals of every kind."""

from __future__ import annotations

from dataclasses import replace

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of
from ecodyn.algebra.term import ATOMS, Term
from ecodyn.decide.branches import branches
from ecodyn.decide.steps import Evidence, check, require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.statements import Count, Everywhere, Holds


def counterexamples(goal: Goal[Holds], unused: tuple[int, ...] = ()) -> Formula:
    """The hypotheses, but for some that are not needed, with the negation of the formula."""
    return all_of([~goal.statement.formula, *(p for k, p in enumerate(goal.hypotheses.conjuncts) if k not in unused)])


@theorem("Exact arithmetic", Holds)
def arithmetic(goal: Goal[Holds], *, evidence: Evidence, unused: tuple[int, ...]) -> list[Goal]:
    """The hypotheses and the negation of the formula have no real solution."""
    check(counterexamples(goal, unused), evidence)
    return []


@theorem("Contradictory hypotheses", holds=None)
def absurd(goal: Goal) -> list[Goal]:
    """Everything follows from hypotheses that cannot hold."""
    return [goal.that(FALSE, "this case cannot occur")]


@theorem("Two cases", holds=None)
def by_cases(goal: Goal, *, condition: Formula) -> list[Goal]:
    """What holds where a condition does, and where it does not, holds everywhere."""
    require(condition.symbols.isdisjoint(bound_symbols(goal)), "the condition mentions an unknown")
    return [goal.assuming(condition, "where the condition holds"), goal.assuming(~condition, "where it does not")]


@theorem("A lemma", holds=None)
def weaken(goal: Goal, *, hypotheses: Formula) -> list[Goal]:
    """What holds under weaker hypotheses holds under these."""
    goal.require_constant(hypotheses)
    require(hypotheses.symbols.isdisjoint(bound_symbols(goal)), "the hypotheses mention an unknown")
    return [
        goal.that(hypotheses, "the lemma's hypotheses hold"),
        replace(goal, hypotheses=hypotheses, label="the lemma"),
    ]


@theorem("Naming a solution", holds=None)
def obtain(goal: Goal, *, names: tuple[str, ...], values: tuple[Term, ...], formula: Formula) -> list[Goal]:
    """If some values satisfy a formula, new symbols may be assumed to satisfy it."""
    require(len(set(names)) == len(names) and goal.symbols.isdisjoint(names), "the names are not new")
    require(formula.symbols.union(names).isdisjoint(bound_symbols(goal)), "the formula mentions an unknown")
    require(
        all(each.symbols.isdisjoint(names) for each in values) and not ATOMS.keys() & names, "not values of symbols"
    )
    goal.require_constant(*values)
    solves = defined(*values) & formula.substitute(dict(zip(names, values, strict=True)))
    return [goal.that(solves, "such values exist"), goal.assuming(formula, "with these names")]


def bound_symbols(goal: Goal) -> tuple[str, ...]:
    return goal.statement.unknowns if isinstance(goal.statement, Count) else ()


def finitely_many(goal: Goal) -> list[dict[str, Term]] | None:
    """The solutions of the hypotheses, if they are finitely many numbers."""
    unknowns = tuple(sorted(goal.hypotheses.symbols))
    found = branches(goal.hypotheses, unknowns)
    if not unknowns or any(b.kind != "one" or any(each.symbols for each in b.point) for b in found):
        return None
    return [dict(zip(unknowns, branch.point, strict=True)) for branch in found]


@theorem("Each solution in turn", holds=None)
def each_solution(goal: Goal) -> list[Goal]:
    """The hypotheses have finitely many solutions, found exactly, and the goal holds at each."""
    points = finitely_many(goal)
    require(points is not None, "the solutions are not shown to be finitely many")
    return [replace(goal.substitute(point), label=f"solution {k}") for k, point in enumerate(points or (), start=1)]


def formulas(goal: Goal, names: tuple[str, ...]) -> list[tuple[dict[str, Term], Formula]] | None:
    """The values that the hypotheses allow these symbols, each with its condition, if all have formulas."""
    own = all_of(
        part
        for part in goal.hypotheses.conjuncts
        if not part.symbols.isdisjoint(names) and not any(map(has_let, part.terms()))
    )
    found = branches(own, names, all_of(part for part in goal.domain.conjuncts if part.symbols.isdisjoint(names)))
    if any(
        b.kind != "one"
        or not b.condition.symbols.union(*(x.symbols for x in b.point)) <= goal.symbols - {*names}
        or b.implicit != TRUE
        for b in found
    ):
        return None
    return [(dict(zip(names, branch.point, strict=True)), branch.condition) for branch in found]


def has_let(each: Term) -> bool:
    return any(ATOMS[name].function == "let" for name in all_atoms([each]))


@theorem("Each solution in turn", holds=None)
def each_formula(goal: Goal, *, names: tuple[str, ...]) -> list[Goal]:
    """The hypotheses are solved exactly for some symbols, and the goal holds with each formula put in."""
    require(set(names) <= goal.hypotheses.symbols and len(set(names)) == len(names), "not symbols of the hypotheses")
    require(set(names).isdisjoint([*goal.field.variables, *bound_symbols(goal)]), "not constants")
    found = formulas(goal, names)
    require(found is not None, "not all solutions have formulas")
    return [
        goal.substitute(point).assuming(condition, f"solution {k}")
        for k, (point, condition) in enumerate(found or (), 1)
    ]


@theorem("Direct calculation", Everywhere, holds=None)
def pointwise(goal: Goal[Everywhere]) -> list[Goal]:
    """A condition holds at every state, or there is a state at which it fails."""
    region, formula, faithful = goal.statement.region, goal.statement.formula, goal.statement.faithful
    if goal.holds:
        return [
            goal.that(region.implies(formula & faithful), "the condition follows from the hypotheses by exact algebra")
        ]
    return [some_state(goal, all_of([region, faithful, ~formula]), "the condition fails")]


def some_state(goal: Goal, formula: Formula, label: str) -> Goal:
    """The premise that some state satisfies the formula."""
    if formula.symbols.isdisjoint(goal.field.variables):
        return goal.that(formula, label)
    return goal.about(Count(goal.field.variables, formula, ">=", 1), label)
