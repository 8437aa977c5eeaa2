"""Stability at a simple zero eigenvalue, and along a set of equilibria."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from ecodyn.algebra.calculus import Substitution, derivative, substitute
from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.matrices import Vector, apply, determinant, dot, multiply, transpose
from ecodyn.algebra.term import ZERO, Term, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.field import Field
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.linearisation import asks_attraction, factors, jacobian, regular_equilibrium
from ecodyn.theorems.statements import Stable, Unstable

_S = "\0s"


def centre(goal: Goal) -> Vector:
    """The equilibrium, in the variables of the reduced system."""
    values = goal.field.at(goal.statement.at.point)
    return tuple(values[name] for name in goal.field.reduced.variables)


def taylor(field: Field, origin: Vector, curve: Sequence[Vector], order: int) -> list[Vector]:
    """The coefficients of s, s², … in f(origin + curve[0] s + curve[1] s² + …)."""
    s = symbol(_S)
    path = [x + total(vector[i] * s**k for k, vector in enumerate(curve, start=1)) for i, x in enumerate(origin)]
    return list(zip(*(_series(rate, order) for rate in map(Substitution(field.at(path)), field.rates)), strict=True))


def _series(function: Term, order: int) -> list[Term]:
    """The coefficients of s, s², … For a quotient of polynomials, long division is far quicker than derivatives."""
    found: list[Term] = []
    if any(_S in symbol(name).symbols for name in function.atoms):
        for k in range(1, order + 1):
            function = derivative(function, _S)
            found.append(substitute(function, {_S: ZERO}) / factorial(k))
        return found
    top, bottom = (part.coefficients(_S) + [ZERO] * order for part in (function.numerator, function.denominator))
    for k in range(order + 1):
        found.append((top[k] - total(c * bottom[k - j] for j, c in enumerate(found))) / bottom[0])
    return found[1:]


def walls(goal: Goal, direction: Vector) -> list[tuple[Term, Term]]:
    """For each variable that cannot be negative, its value at the equilibrium and its slope along a direction."""
    field, values = goal.field, goal.field.at(goal.statement.at.point)
    forms = ((name, field.eliminated.get(name, symbol(name))) for name in field.signed)
    return [(values[name], dot([form.partial(x) for x in field.reduced.variables], direction)) for name, form in forms]


def points_inwards(goal: Goal, direction: Vector) -> Formula:
    return all_of(positive(value) | nonnegative(slope) for value, slope in walls(goal, direction))


def keeps_signs(field: Field) -> Formula:
    """No rate is negative where its variable is zero, so that solutions stay in the state space."""
    inside = field.space & field.defined
    return all_of((inside & vanish(symbol(name))).implies(nonnegative(field.rate(name))) for name in field.signed)


def zeros_and_decay(goal: Goal, zeros: Sequence[int]) -> Formula:
    """Factor k of the characteristic polynomial has the root 0 just zeros[k] times, and all other roots are stable."""
    parts = []
    for own, count in zip(factors(goal), zeros, strict=True):
        require(0 <= count <= len(own), "no such multiplicity")
        rest = own[: len(own) - count]
        parts += [vanish(*own[len(rest) :]), spectrum.hurwitz(rest) if rest else TRUE]
    return all_of(parts)


def _constants(goal: Goal, vectors: Sequence[Vector]) -> Formula:
    require(all(len(each) == len(goal.field.reduced.variables) for each in vectors), "a vector of the wrong length")
    entries = [entry for each in vectors for entry in each]
    goal.require_constant(*entries)
    require(all(_S not in entry.symbols for entry in entries), "a reserved name")
    return defined(*entries)


def leading_coefficient(goal: Goal, curve: Sequence[Vector], left: Vector) -> tuple[Formula, Term]:
    """That the field along the curve vanishes to the curve's order, and its next coefficient in the null direction."""
    *lower, first = taylor(goal.field.reduced, centre(goal), curve, len(curve) + 1)
    return vanish(*(entry for each in lower for entry in each)), dot(left, first)


def _says(goal: Goal, **_: object) -> str:
    return f"at a zero eigenvalue, the flow on the centre manifold leads {'back' if asks_attraction(goal) else 'away'}"


@theorem("The centre manifold", Stable, Unstable, holds=None, says=_says)
def centre_manifold(goal: Goal, *, zeros: tuple[int, ...], curve: tuple[Vector, ...], left: Vector) -> list[Goal]:
    """Let 0 be a simple eigenvalue, with right and left vectors v and w, w·v > 0, and let the others be stable. If
    along a curve x(s) = E + v s + … the field starts with a term F s^k, the flow on the centre manifold is
    ds/dt = c s^k + …, where c has the sign of w·F. The equilibrium repels if c > 0 and the side s > 0 is in the state
    space. It attracts if c < 0 and either k is odd or solutions cannot reach the side s < 0.
    """
    require(sum(zeros) == 1 and 1 <= len(curve) <= 6, "the zero eigenvalue must be simple")
    null = vanish(*apply(transpose(jacobian(goal)), left)) & positive(dot(left, curve[0]))
    flat, coefficient = leading_coefficient(goal, curve, left)
    odd = TRUE if len(curve) % 2 == 0 else FALSE
    premises = [
        regular_equilibrium(goal, analytic=True),
        goal.that(zeros_and_decay(goal, zeros), "0 is a simple eigenvalue, and the others are stable"),
        goal.that(_constants(goal, [*curve, left]) & null & flat, "the curve follows the centre manifold"),
    ]
    if not asks_attraction(goal):
        side = odd | points_inwards(goal, curve[0])
        return [*premises, goal.that(positive(coefficient) & side, "the flow on it leads away, into the state space")]
    premises.append(goal.that(positive(-coefficient), "the flow on it leads back"))
    if odd == FALSE:
        barred = any_of(vanish(value) & positive(slope) for value, slope in walls(goal, curve[0]))
        premises.append(goal.that(barred & keeps_signs(goal.field), "its other side is outside the state space"))
    return premises


@theorem(
    "A continuum of equilibria",
    Stable,
    Unstable,
    holds=False,
    says=lambda goal, **_: "its neighbours along a line are equilibria too",
)
def flat_of_equilibria(goal: Goal, *, zeros: tuple[int, ...], directions: tuple[Vector, ...]) -> list[Goal]:
    """An equilibrium on a line of equilibria does not attract its neighbours. If a line or plane of equilibria accounts
    for all zero eigenvalues and the others are stable, each of its points is Lyapunov stable.
    """
    require(directions, "no direction")
    field, names = goal.field.reduced, [f"s'{k}" for k in range(len(directions))]
    require(all(entry.symbols.isdisjoint(names) for each in directions for entry in each), "a reserved name")
    require(goal.symbols.isdisjoint(names), "a reserved name")
    path = [x + dot([symbol(n) for n in names], [d[i] for d in directions]) for i, x in enumerate(centre(goal))]
    rests = vanish(*(Substitution(field.at(path))(rate).numerator for rate in field.rates))
    spans = nonzero(determinant(multiply(directions, transpose(directions))))
    if isinstance(goal.statement, Stable):
        last = goal.that(points_inwards(goal, directions[0]), "they lie in the state space")
    else:
        require(sum(zeros) == len(directions), "the dimensions differ")
        last = goal.that(zeros_and_decay(goal, zeros), "the other eigenvalues are stable")
    flat = goal.that(_constants(goal, directions) & spans & rests, "the points in these directions are equilibria")
    return [regular_equilibrium(goal, analytic=True), flat, last]
