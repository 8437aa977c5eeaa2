"""What was tried for a claim that stays undecided, and what would help."""

from __future__ import annotations

from itertools import islice

from ecodyn.criteria.prover import Prover
from ecodyn.decide.satisfy import scattered
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.referee.decide import Search
from ecodyn.theorems.claims import quantified, read
from ecodyn.theorems.goals import THEOREMS, Goal

_SAMPLES = 5


def open_goal(search: Search) -> Goal | None:
    """The first direction of the claim that was not proved."""
    directions = search.reading.directions if search.reading else ()
    return next((goal for index, goal in enumerate(directions) if index not in search.proved), None)


def theorems_tried(goal: Goal) -> list[str]:
    suited = (
        t for t in THEOREMS.values() if isinstance(goal.statement, t.statements) and t.holds in (None, goal.holds)
    )
    return sorted({each.title for each in suited})


def agreement(search: Search, goal: Goal) -> tuple[int, int]:
    """At how many sampled values the statement could be proved, and how many were tried."""
    names = quantified(search.model, search.claim)
    index = search.reading.directions.index(goal) if search.reading else 0
    points = list(islice(scattered(goal.hypotheses, names), _SAMPLES)) if names else []
    agreed = 0
    for point in points:
        try:
            own = read(search.model, search.claim, {name: point[name] for name in names}).directions[index]
            agreed += Prover(0).prove(own) is not None
        except (Invalid, Unsupported):
            continue
    return agreed, len(points)


def shortfall(search: Search) -> str:
    """One sentence, without its capital and its full stop."""
    if search.obstacle:
        return f"{search.obstacle}, and {len(search.tried)} samples did not refute the claim"
    if not search.satisfiable:
        return "the hypotheses were shown neither to be satisfiable nor to be contradictory"
    goal = open_goal(search)
    if goal is None:
        return "the claim uses a derivative that was not shown to exist"
    agreed, tried = agreement(search, goal)
    samples = f"; it was proved at {agreed} of {tried} sampled parameter sets" if tried else ""
    return f"no counterexample was found, and no proof by: {', '.join(theorems_tried(goal))}{samples}"


def advice(search: Search) -> list[str]:
    """What a user can do about an undecided claim."""
    claim = search.claim
    if search.obstacle:
        return [f"Write the condition out as inequalities: {search.obstacle}."]
    if not search.satisfiable:
        return ["Add a `scenario` at which the hypotheses hold, or leave out those that the statement does not need."]
    tips = [
        "Fix some parameters with a `scenario`, or narrow the claim with `if`: smaller problems are easier to decide."
    ]
    if claim.kind in ("stable", "unstable"):
        tips.append("Make the conditions strict, so that no eigenvalue lies on the imaginary axis.")
    if claim.kind in ("globally_stable", "no_cycles", "persistent"):
        tips.append("State the steps of the published proof (`lyapunov`, `dulac`, `limsup`) as claims of their own.")
        tips.append("Decide the faces first, with `on`, and look for cycles with `ecodyn sweep`.")
    if claim.kind == "holds":
        tips.append("Split the condition into its parts, or into the steps of its derivation.")
    return tips
