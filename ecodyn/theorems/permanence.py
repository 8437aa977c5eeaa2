"""Existence and uniqueness of an equilibrium that has no formula, from what solutions do."""

from __future__ import annotations

from ecodyn.algebra.formula import Formula, positive, vanish
from ecodyn.algebra.term import ATOMS, symbol
from ecodyn.decide.steps import require
from ecodyn.dynamics.linear import Equilibrium
from ecodyn.theorems.attractor import on_attractor
from ecodyn.theorems.counting import ranges
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.statements import Count, GloballyStable, Settles


@theorem(
    "An equilibrium from persistence",
    Count,
    holds=None,
    says=lambda goal, **_: "solutions on its face are bounded and persist, which forces an equilibrium there",
)
def permanence(goal: Goal[Count], *, present: tuple[str, ...], facts: Formula) -> list[Goal]:
    """A dissipative system in which all variables persist uniformly has a positive equilibrium (Hutson, Hofbauer)."""
    field, stated = goal.field, goal.statement
    require(any(least <= 1 and most is None for least, most in ranges(goal)), "more than existence is needed")
    require(stated.formula.symbols & set(field.variables) <= set(stated.unknowns) <= set(field.variables), "not states")
    face = field.on(present)
    within = Goal(face, goal.hypotheses, stated)
    absent = vanish(*(symbol(name) for name in field.variables if name not in present))
    return [
        within.about(Settles(face.interior, facts), "positive solutions settle where these facts hold"),
        within.that(on_attractor(within, facts).implies(positive(*map(symbol, face.signed))), "all variables persist"),
        some_state(within, face.interior, "there are positive states"),
        goal.that(
            (absent & face.interior & face.rests(face.state)).implies(stated.formula), "such an equilibrium fits"
        ),
    ]


@theorem(
    "Uniqueness from global stability",
    Count,
    holds=None,
    says=lambda goal, **_: "any such equilibrium attracts all positive solutions on its face, so there is no second",
)
def sole_attractor(goal: Goal[Count], *, point: tuple[str, ...]) -> list[Goal]:
    """Of two positive equilibria, neither attracts the other. So if each is globally stable, there is at most one."""
    stated = goal.statement
    require(any(least <= 0 and (most is None or most >= 1) for least, most in ranges(goal)), "more is needed")
    require(stated.formula.symbols & set(goal.field.variables) <= set(stated.unknowns), "not states")
    face = goal.field.on(stated.unknowns)
    require(set(face.variables) == set(stated.unknowns), "not states")
    require(len(set(point)) == len(point) == len(face.variables), "not one name for each variable")
    require(goal.symbols.isdisjoint(point) and not ATOMS.keys() & point, "the names are not new")
    resting = face.interior & face.rests(face.state)
    at = Equilibrium(tuple(map(symbol, point)), frozenset(face.signed))
    return [
        goal.that(stated.formula.implies(resting), "what is counted are positive equilibria of one face"),
        Goal(face, goal.hypotheses & at.conditions(face), GloballyStable(at), label="each attracts the whole face"),
    ]
