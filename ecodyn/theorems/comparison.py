"""Bounds by comparison with a linear equation, and their failure."""

from __future__ import annotations

from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import TRUE, ZER, Formula, all_of, compare, nonnegative, positive
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term, symbol
from ecodyn.decide.steps import require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.nagumo import is_linear, require_no_jumps, stays_in_space
from ecodyn.theorems.statements import Bounded, Invariant, LimSup, Settles


def _pulled_back(goal: Goal, function: Term, bound: Term, rate: Term, region: Formula, throughout: bool) -> Goal:
    field = goal.field
    goal.require_constant(bound, rate)
    inside = region & field.defined
    pull = compare(field.ddt(function), "<=", rate * (bound - function))
    above = TRUE if throughout else positive(function - bound)
    holds = inside.implies(smooth([function], field.variables)) & (inside & above).implies(pull)
    return goal.that(
        defined(bound, rate) & positive(rate) & holds, "dW/dt <= c (M - W) wherever W is above the bound M"
    )


@theorem("Comparison with a linear equation", LimSup)
def linear_comparison(goal: Goal[LimSup], *, rate: Term, throughout: bool, confined: bool) -> list[Goal]:
    """If dW/dt <= c (M − W) wherever W > M, for some c > 0, then lim sup W <= M."""
    stated, field = goal.statement, goal.field
    region = field.space if confined else TRUE
    has_value = goal.that((region & field.defined).implies(stated.defined), "W and M are defined")
    pull = _pulled_back(goal, stated.function, stated.bound, rate, region, throughout)
    return [*[stays_in_space(goal)] * confined, has_value, pull]


@theorem("Comparison with a linear equation", Bounded)
def bounded_by_comparison(
    goal: Goal[Bounded], *, function: Term, bound: Term, rate: Term, known: tuple[str, ...]
) -> list[Goal]:
    """A sum W of non-negative variables with positive weights is bounded if dW/dt <= c (M − W) wherever W > M."""
    field = goal.field
    names = field.moving(function)
    require(is_linear(field, function) and set(names) <= set(field.signed), "not a sum of non-negative variables")
    require(set(goal.statement.variables) <= {*names, *known}, "a variable is left out")
    earlier = (
        [goal.about(Bounded(known, goal.statement.uniform), f"bounded already: {', '.join(known)}")] if known else []
    )
    weights = goal.that(positive(*(function.partial(name) for name in names)), "the weights are positive")
    return [*earlier, stays_in_space(goal), weights, _pulled_back(goal, function, bound, rate, field.space, False)]


@theorem("Shrinking boxes", Bounded)
def shrinking_boxes(goal: Goal[Bounded], *, corner: Vector) -> list[Goal]:
    """If the field points into the box [0, λ c] through all its upper sides, for every λ >= 1, then every solution ends
    in the box [0, c].
    """
    field = goal.field
    require(not field.real, "a variable may be negative")
    goal.require_constant(*corner)
    scaled = [x / value for x, value in zip(field.state, corner, strict=True)]
    sides = (nonnegative(own - 1, *(own - other for other in scaled)) for own in scaled)
    inward = all_of(
        side.implies(field.lipschitz & positive(-rate)) for side, rate in zip(sides, field.rates, strict=True)
    )
    return [
        stays_in_space(goal),
        goal.that(
            defined(*corner) & positive(*corner) & field.space.implies(inward), "the field points into every large box"
        ),
    ]


@theorem("A bound on the attractor", LimSup)
def attractor_bound(goal: Goal[LimSup], *, facts: Formula) -> list[Goal]:
    """The lim sup of a continuous function is its largest value on the limit set."""
    stated, field = goal.statement, goal.field
    goal.require_constant(stated.bound)
    below = (
        stated.defined
        & smooth([stated.function], field.variables, lipschitz=True)
        & compare(stated.function, "<=", stated.bound)
    )
    return [
        goal.about(Settles(field.space & field.defined, facts), "all solutions settle where these facts hold"),
        goal.that((field.space & field.defined & facts).implies(below), "the bound holds on the limit sets"),
    ]


def excess(goal: Goal[LimSup]) -> Formula:
    stated = goal.statement
    return goal.field.rests(goal.field.state) & stated.defined & positive(stated.function - stated.bound)


@theorem("An equilibrium above the bound", LimSup, holds=False)
def constant_excess(goal: Goal[LimSup]) -> list[Goal]:
    """An equilibrium is a solution, on which the function is constant."""
    return [some_state(goal, excess(goal), "the function exceeds the bound at this equilibrium")]


@theorem(
    "An unbounded direction",
    Bounded,
    holds=False,
    says=lambda goal, name, **_: f"{name} grows without bound from this state",
)
def escape(goal: Goal[Bounded], *, name: str, region: Formula, speed: Term) -> list[Goal]:
    """A variable that grows at least at a fixed positive speed throughout an invariant region is unbounded, unless the
    solution ends first; and it cannot end while all that still moves is bounded and the field is Lipschitz.
    """
    field = goal.field
    require(name in goal.statement.variables, "not one of the variables")
    require(all(each.signs & ZER for each in region.literals()), "the region must be closed")
    require_no_jumps(field, region)
    goal.require_constant(speed)
    inside = field.space & region
    # A solution can end only by blow-up, which must be that of a variable of the claim.
    others = [x for x in field.variables if x not in goal.statement.variables]
    quiet = nonnegative(*(-field.rate(x) * symbol(x) for x in others))
    growth = field.lipschitz & compare(field.rate(name), ">=", speed) & quiet
    return [
        some_state(goal, inside, "the region is not empty"),
        goal.about(Invariant(region), "the region is invariant"),
        goal.that(defined(speed) & positive(speed) & inside.implies(growth), "the variable grows throughout it"),
    ]
