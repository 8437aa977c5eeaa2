"""Global stability."""

from __future__ import annotations

from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import Formula, all_of, positive, vanish
from ecodyn.algebra.functions import elementary
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import Term, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.linear import Equilibrium
from ecodyn.theorems.attractor import on_attractor
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import stays_in_space
from ecodyn.theorems.recurrence import constant_along, narrowed, throughout
from ecodyn.theorems.statements import GloballyStable, Persistent, Recurrent, Settles, Stable

VOLTERRA, LINEAR, SQUARE = "volterra", "linear", "square"


def is_at(field: Field, point: Vector) -> Formula:
    return vanish(*(x - value for x, value in zip(field.state, point, strict=True)))


@theorem(
    "Limit sets and local stability",
    GloballyStable,
    says=lambda goal, **_: (
        "the equilibrium is stable, positive solutions are bounded, and nothing else recurs where they settle"
    ),
)
def only_recurrence(goal: Goal[GloballyStable], *, facts: Formula) -> list[Goal]:
    """Every compact limit set contains a recurrent orbit. If the equilibrium is the only one that it can contain, each
    solution comes arbitrarily close to the equilibrium, and if that is asymptotically stable, tends to it.
    """
    field, at = goal.field, goal.statement.at
    return [
        goal.about(Stable(at), "the equilibrium is locally stable"),
        goal.about(
            Settles(field.interior & goal.statement.within, facts), "positive solutions settle where these facts hold"
        ),
        goal.about(Recurrent(on_attractor(goal, facts), is_at(field, at.point)), "nothing else recurs there"),
    ]


def summand(kind: str, form: Term, value: Term) -> Term:
    """A function of a linear form that is least where the form has this value."""
    if kind == VOLTERRA:
        return form - value - value * elementary("log", form / value)
    return form if kind == LINEAR else (form - value) ** 2 / 2


def separable(field: Field, at: Equilibrium, kinds: tuple[str, ...], weights: Vector) -> tuple[Term, Formula, Formula]:
    """Σ weight × summand; the states at which it is finite; and when it is zero at the equilibrium alone, with compact
    sublevel sets.
    """
    parts = list(zip(field.variables, kinds, weights, at.point, strict=True))
    require(
        all(kind == SQUARE or (kind in (VOLTERRA, LINEAR) and n in field.signed) for n, kind, _, _ in parts),
        "no such summand",
    )
    function = total(w * summand(kind, symbol(name), value) for name, kind, w, value in parts)
    shape = all_of(positive(e) if kind == VOLTERRA else vanish(e) for _, kind, _, e in parts if kind != SQUARE)
    finite = field.space & positive(*(symbol(name) for name, kind, _, _ in parts if kind == VOLTERRA))
    return function, finite, defined(*weights, *at.point) & positive(*weights) & shape & at.conditions(field)


@theorem(
    "Lyapunov–LaSalle",
    GloballyStable,
    Stable,
    says=lambda goal, **_: "a Lyapunov function falls along every positive solution but the equilibrium",
)
def lyapunov_lasalle(goal: Goal, *, kinds: tuple[str, ...], weights: Vector, zeros: Vector) -> list[Goal]:
    """Let V be a sum, with positive weights, of terms x − x* − x* log(x/x*), x (where x* = 0) and (x − x*)²/2. If
    dV/dt <= 0, and only the equilibrium can recur where dV/dt = 0, it is stable and attracts every positive solution.
    """
    field, at = goal.field, goal.statement.at
    goal.require_constant(*weights, *at.point)
    require(all(each.is_polynomial or not field.moving(each.denominator) for each in zeros), "not polynomials")
    require(all(set(field.moving(each)) <= set(field.variables) for each in zeros), "not polynomials")
    function, finite, proper = separable(field, at, kinds, weights)
    change, proper = field.ddt(function), proper & defined(*zeros)
    falls = finite.implies(positive(-change) | vanish(change) & vanish(*zeros))
    return [
        goal.that(proper & finite.implies(field.lipschitz), "V is positive definite, with compact sublevel sets"),
        stays_in_space(goal),
        goal.that(falls, "V falls except where these vanish"),
        goal.about(
            Recurrent(finite & field.lipschitz & constant_along(goal, zeros), is_at(field, at.point)),
            "nothing else recurs there",
        ),
    ]


@theorem("A face's global attractor", Recurrent)
def attracted(goal: Goal[Recurrent], *, present: tuple[str, ...], point: Vector) -> list[Goal]:
    """Nothing else recurs in an open face whose equilibrium attracts all of it."""
    field, face = goal.field, goal.field.on(present)
    at = Equilibrium(point, frozenset(name for name in face.signed if field.at(point)[name])).on(field, face.variables)
    absent = [name for name in field.variables if name not in present]
    goal.require_constant(*point)
    inside = field.open_face(present) & vanish(*map(symbol, absent), *(field.at(point)[name] for name in absent))
    return [
        throughout(goal, inside & defined(*point), "the region lies in this face"),
        goal.about(GloballyStable(at), "the face's equilibrium attracts it", on=face),
        narrowed(goal, is_at(field, point)),
    ]


@theorem(
    "Global stability",
    Persistent,
    says=lambda goal, **_: "all positive solutions tend to an equilibrium at which they are positive",
)
def persists_at_equilibrium(goal: Goal[Persistent], *, point: Vector) -> list[Goal]:
    """Variables that are positive at a globally stable equilibrium persist uniformly."""
    goal.require_constant(*point)
    at = Equilibrium(point, frozenset(name for name in goal.field.signed if goal.field.at(point)[name]))
    present = positive(*(goal.field.at(point)[name] for name in goal.statement.variables))
    return [
        goal.that(defined(*point) & present, "they are positive at the equilibrium"),
        goal.about(GloballyStable(at), "it is globally stable"),
    ]
