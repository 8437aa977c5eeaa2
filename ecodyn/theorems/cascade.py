"""Stability of a system in which some variables drive the others, and feel nothing of them."""

from __future__ import annotations

from ecodyn.algebra.formula import all_of
from ecodyn.algebra.matrices import submatrix
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import characteristic_factors
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.linearisation import jacobian, regular_equilibrium
from ecodyn.theorems.statements import Stable


@theorem("A cascade", Stable, says=lambda goal, **_: "it is stable in the variables that drive the rest, which follow")
def cascade(goal: Goal[Stable], *, drivers: tuple[str, ...]) -> list[Goal]:
    """Let the rates of some variables depend on those variables alone. If the equilibrium is asymptotically stable in
    that subsystem, and the Jacobian's block for the other variables is stable, it is asymptotically stable.
    """
    field, at = goal.field, goal.statement.at
    driven = [i for i, name in enumerate(field.variables) if name not in drivers]
    require(0 < len(driven) < len(field.variables) and not field.totals, "no such subsystem")
    own = field.on(drivers)
    require(all(field.rate(name) == own.rate(name) for name in own.variables), "the others act on the drivers")
    follows = all_of(map(spectrum.hurwitz, characteristic_factors(submatrix(jacobian(goal), driven))))
    return [
        regular_equilibrium(goal, analytic=True),
        goal.that(follows, "the block of the other variables is stable"),
        goal.about(Stable(at.on(field, own.variables)), "in the driving subsystem", on=own),
    ]
