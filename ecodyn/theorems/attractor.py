"""Facts about the compact invariant set K in which solutions settle. Each theorem adds to the facts `before`."""

from __future__ import annotations

from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import TRUE, Formula, all_of, compare, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term, symbol
from ecodyn.decide.steps import require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import closure, is_linear, stays_in_space
from ecodyn.theorems.statements import Bounded, Invariant, Settles


def on_attractor(goal: Goal, facts: Formula) -> Formula:
    """What is known of each state of K."""
    return goal.field.space & goal.field.lipschitz & facts


def refine(goal: Goal[Settles], before: Formula, learned: Formula, *premises: Goal) -> list[Goal]:
    """The premises of a theorem that shows `learned` of K."""
    earlier = goal.about(Settles(goal.statement.starts, before), "what is known so far")
    together = (on_attractor(goal, before) & learned).implies(goal.statement.facts)
    return [earlier, *([] if goal.statement.facts == before & learned else [goal.that(together)]), *premises]


@theorem("Dissipativity", Settles)
def dissipative(goal: Goal[Settles], *, floor: tuple[Term, Term] | None) -> list[Goal]:
    """Solutions that are uniformly bounded in the long run settle in a compact invariant set. If a linear function P
    grows wherever 0 < P <= ε, then P is positive on that set, and the field may be singular where P is 0.
    """
    field, starts = goal.field, goal.statement.starts
    premises: list[Goal] = [
        goal.about(Bounded(field.variables, True), "solutions are uniformly bounded"),
        stays_in_space(goal),
    ]
    away = TRUE
    if floor is not None:
        function, level = floor
        goal.require_constant(level)
        require(is_linear(field, function), "the function must be linear")
        away = positive(function)
        rises = (field.space & away & compare(function, "<=", level)).implies(positive(field.ddt(function)))
        premises.append(
            goal.that(
                defined(level, function) & positive(level) & starts.implies(away) & rises, "P grows while it is small"
            )
        )
    regular = starts.implies(field.space) & (field.space & away).implies(field.lipschitz & goal.statement.facts)
    return [*premises, goal.that(regular, "the field is Lipschitz")]


@theorem("An invariant region of starts", Settles)
def trapped(goal: Goal[Settles], *, before: Formula, region: Formula) -> list[Goal]:
    """Solutions that start in an invariant region have their limit sets in its closure."""
    continuous = on_attractor(goal, before).implies(smooth(region.terms(), goal.field.variables, lipschitz=True))
    inside = goal.that(goal.statement.starts.implies(region) & continuous, "the starts lie in the region")
    return refine(goal, before, closure(region), inside, goal.about(Invariant(region), "the region is invariant"))


@theorem("The maximum on an invariant set", Settles)
def extremum(goal: Goal[Settles], *, before: Formula, functions: Vector) -> list[Goal]:
    """Where the largest of some smooth functions is greatest on a compact invariant set, that function's derivative
    along solutions is zero. So if it is never zero where the function is positive and the largest, all are <= 0.
    """
    field, known = goal.field, on_attractor(goal, before)
    premises = [goal.that(known.implies(smooth(functions, field.variables)), "the functions are smooth")]
    for function in functions:
        top = positive(function) & nonnegative(*(function - other for other in functions))
        premises.append(goal.that((known & top).implies(nonzero(field.ddt(function))), "it cannot rest above 0"))
    return refine(goal, before, nonnegative(*(-function for function in functions)), *premises)


@theorem("Inflow", Settles)
def inflow(goal: Goal[Settles], *, before: Formula, names: tuple[str, ...]) -> list[Goal]:
    """On an invariant set in the state space, a variable that is 0 is at its minimum, so its rate is 0 too."""
    field = goal.field
    resting = all_of(vanish(symbol(name)).implies(vanish(field.rate(name))) for name in field.signed)
    learned = positive(*map(symbol, names))
    return refine(
        goal,
        before,
        learned,
        goal.that((on_attractor(goal, before) & resting).implies(learned), "it is fed wherever it is 0"),
    )
