"""What can recur in a region. Each theorem narrows the region, until the conclusion holds in what is left."""

from __future__ import annotations

from dataclasses import replace

from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import FALSE, Formula, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term, symbol
from ecodyn.decide.steps import require
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import stays_in_space
from ecodyn.theorems.statements import NoCycles, Recurrent


def narrowed(goal: Goal[Recurrent], learned: Formula, label: str = "what is left") -> Goal[Recurrent]:
    return goal.about(replace(goal.statement, region=goal.statement.region & learned), label)


def throughout(goal: Goal[Recurrent], formula: Formula, label: str = "") -> Goal:
    return goal.that(goal.statement.region.implies(formula), label)


@theorem("No cycles", NoCycles, says=lambda goal: "nothing but equilibria can recur among the positive states")
def only_equilibria(goal: Goal[NoCycles]) -> list[Goal]:
    """A periodic orbit is recurrent, so there is none where every recurrent orbit is an equilibrium."""
    field = goal.field
    region = field.interior & goal.statement.within & field.defined
    return [
        goal.that(region.implies(field.lipschitz), "the field is Lipschitz"),
        goal.about(Recurrent(region, vanish(*field.rates)), "only equilibria recur"),
    ]


@theorem("Inspection", Recurrent)
def inspection(goal: Goal[Recurrent]) -> list[Goal]:
    """What holds at every state of a region holds along every orbit in it."""
    stated = goal.statement
    enough = stated.conclusion if stated.mean is None else positive(stated.mean)
    return [
        throughout(goal, enough, "nothing else is left" if stated.mean is None else "the growth rate is positive there")
    ]


@theorem("Face by face", Recurrent)
def faces(goal: Goal[Recurrent], *, name: str) -> list[Goal]:
    """A variable that is 0 at some time was 0 at all earlier times. On a recurrent orbit it is always 0, or never."""
    field, x = goal.field, symbol(name)
    require(name in field.signed, "the variable may be negative")
    return [
        stays_in_space(goal),
        throughout(goal, field.space & field.lipschitz),
        narrowed(goal, vanish(x) & vanish(field.rate(name)), f"where {name} is 0"),
        narrowed(goal, positive(x), f"where {name} is positive"),
    ]


def constant_along(goal: Goal, zeros: Vector) -> Formula:
    return vanish(*zeros) & vanish(*map(goal.field.ddt, zeros))


@theorem("LaSalle's principle", Recurrent)
def monotone(goal: Goal[Recurrent], *, function: Term, zeros: Vector, wider: Formula | None = None) -> list[Goal]:
    """A function V that never rises is constant on a recurrent orbit. All that dV/dt = 0 forces to vanish then vanishes
    along the whole orbit, and so does its derivative.
    """
    field = goal.field
    change = field.ddt(function)
    falls = positive(-change) | vanish(change) & vanish(*zeros)
    regular = smooth([function, *zeros], field.variables)
    region = goal.statement.region if wider is None else wider
    steps = [
        throughout(goal, regular & region, "V is smooth"),
        goal.that(region.implies(falls), "V falls except where these vanish"),
    ]
    learned = constant_along(goal, zeros)
    return steps if learned == FALSE else [*steps, narrowed(goal, learned)]


@theorem("Invariance", Recurrent)
def differentiate(goal: Goal[Recurrent], *, zeros: Vector) -> list[Goal]:
    """What is 0 all along an orbit has the derivative 0 along it."""
    known = vanish(*zeros) & smooth(zeros, goal.field.variables)
    return [throughout(goal, known, "these vanish"), narrowed(goal, constant_along(goal, zeros))]


@theorem("Time averages", Recurrent)
def time_average(goal: Goal[Recurrent], *, function: Term, least: Term | None = None) -> list[Goal]:
    """A derivative dh/dt averages to 0 along a recurrent orbit, so it may be added to any quantity to be averaged."""
    mean = goal.statement.mean
    require(mean is not None, "nothing is averaged")
    shifted, regular = goal.field.ddt(function) + (mean or 0), smooth([function], goal.field.variables)
    if least is None:
        return [throughout(goal, regular & positive(shifted), "the growth rate plus dh/dt is positive")]
    return [
        throughout(
            goal,
            regular & nonnegative(shifted - least),
            "the growth rate plus dh/dt is at least its value at the equilibrium",
        ),
        throughout(goal, defined(least) & positive(least), "that value is positive"),
    ]
