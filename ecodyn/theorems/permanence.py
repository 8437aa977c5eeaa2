"""Existence of an equilibrium that has no formula."""

from __future__ import annotations

from ecodyn.algebra.formula import Formula, positive, vanish
from ecodyn.algebra.term import symbol
from ecodyn.decide.steps import require
from ecodyn.theorems.attractor import on_attractor
from ecodyn.theorems.counting import ranges
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.logic import some_state
from ecodyn.theorems.statements import Count, Settles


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
