"""Boundedness by a weighted sum whose weights are powers of a small number."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ecodyn.algebra.domain import defined
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import ATOMS, Term, symbol, total
from ecodyn.decide.steps import require
from ecodyn.dynamics.field import Field
from ecodyn.theorems.goals import Goal, theorem
from ecodyn.theorems.nagumo import stays_in_space
from ecodyn.theorems.statements import Bounded

Exponents = tuple[int, ...]
# A monomial that may grow; a monomial with a negative coefficient, or None; and a monomial of the denominator.
Cover = tuple[Exponents, Exponents | None, Exponents]
_DELTA = "\0δ"


@dataclass(frozen=True)
class Balance:
    """dW/dt + cW as a quotient of polynomials in the state. Each coefficient above is a series in δ."""

    generators: tuple[str, ...]
    above: dict[Exponents, list[Term]]
    below: dict[Exponents, Term]
    real: tuple[bool, ...]
    variables: tuple[str, ...]

    def is_even(self, exponents: Exponents) -> bool:
        """The monomial cannot be negative."""
        return not any(e % 2 for e, real in zip(exponents, self.real, strict=True) if real)

    def outgrown(self, name: str) -> str:
        """The variable x if the generator is exp(c x), which for c > 0 outgrows every power of x."""
        atom = ATOMS.get(name)
        names = [each for each in self.variables if atom and atom.function == "exp" and each in atom.symbols]
        slope = atom.arguments[0] / symbol(names[0]) if atom and names else None
        return names[0] if slope is not None and slope.symbols.isdisjoint(self.variables) else ""

    def covers(self, cover: Cover, capped: Sequence[str], floored: Sequence[str]) -> bool:
        """Whether, by Young's inequality, the monomial is below ε times the second plus a multiple of the third.

        A bounded generator may have a higher power in the first, and one that is at least 1 a lower power.
        """
        target, loss, base = cover
        spare = [name for name, t, b in zip(self.generators, target, base, strict=True) if t < b and name in floored]
        capped = [*capped, *(self.outgrown(name) for name in spare if loss is None)]
        low, high = Fraction(0), Fraction(1 if loss else 0)
        for name, t, a, b in zip(self.generators, target, loss or base, base, strict=True):
            # The mean exponent is b + λ (a − b), with 0 <= λ < 1.
            for way in [1] * (name not in floored) + [-1] * (name not in capped):
                slope, room = way * (a - b), way * (t - b)
                if slope == 0 and room < 0:
                    return False
                low = max(low, Fraction(room, slope)) if slope < 0 else low
                high = min(high, Fraction(room, slope)) if slope > 0 else high
        return low <= high and low < 1


def balance(field: Field, names: Sequence[str], weights: Vector, levels: Sequence[int], uniform: bool) -> Balance:
    delta = symbol(_DELTA)
    parts = zip(names, weights, levels, strict=True)
    function = total(w * delta**level * symbol(name) ** (2 if name in field.real else 1) for name, w, level in parts)
    change = field.ddt(function) + (delta ** (max(levels) + 1) * function if uniform else 0)
    generators = tuple(field.moving(change))
    below = change.denominator.collect(generators)
    scale = below[min(below)]
    above = {e: (c * scale).coefficients(_DELTA) for e, c in change.numerator.collect(generators).items()}
    return Balance(
        generators,
        above,
        {e: c * scale for e, c in below.items()},
        tuple(n in field.real for n in generators),
        field.variables,
    )


def eventually_negative(series: Sequence[Term], strict: bool) -> Formula:
    """A polynomial in δ is negative (or zero) for all small δ > 0."""
    result = FALSE if strict else TRUE
    for coefficient in filter(None, reversed(series)):
        result = positive(-coefficient) | vanish(coefficient) & result
    return result


def _says(goal: Goal, *, names: tuple[str, ...], known: tuple[str, ...], covers: object, **_: object) -> str:
    what = f"a weighted sum W of {', '.join(names)}" if len(names) > 1 else f"W = {names[0]}"
    what = f"with {', '.join(known)} bounded, {what}" if known else what
    return f"{what} obeys dW/dt + cW <= M" if covers is not None else f"{what} does not grow"


@theorem("A weighted sum", Bounded, says=_says)
def weighted_sum(
    goal: Goal[Bounded],
    *,
    names: tuple[str, ...],
    weights: Vector,
    levels: tuple[int, ...],
    known: tuple[str, ...],
    large: tuple[int, ...],
    covers: tuple[Cover, ...] | None,
) -> list[Goal]:
    """Let W = Σ w δ^k x with positive weights (x² for a variable of either sign), and δ and c small enough. If each
    term of dW/dt + cW is negative or is outgrown by negative ones while the variables already known to be bounded stay
    so, then dW/dt + cW <= M for some M, and W is bounded, in the long run by M/c. If dW/dt <= 0, W is bounded by its
    initial value.
    """
    field, uniform = goal.field, covers is not None
    require(
        set(goal.statement.variables) <= {*names, *known} and set(names) <= set(field.variables),
        "a variable is left out",
    )
    require(
        (uniform or not goal.statement.uniform) and all(0 <= level <= 40 for level in levels), "not a uniform bound"
    )
    require(set(known) <= set(field.variables) and all(_DELTA not in each.symbols for each in weights), "not variables")
    goal.require_constant(*weights)
    terms = balance(field, names, weights, levels, uniform)
    floored = [terms.generators[index] for index in large]
    covered = {cover[0] for cover in covers or ()}
    signs = [defined(*weights), positive(*weights, terms.below[min(terms.below)]), nonnegative(*terms.below.values())]
    require(all(map(terms.is_even, terms.below)), "the denominator may be negative")
    for exponents, series in terms.above.items():
        if exponents not in covered:
            signs.append(eventually_negative(series, strict=False) if terms.is_even(exponents) else vanish(*series))
    for target, loss, base in covers or ():
        require(terms.covers((target, loss, base), known, floored), "a term is not outgrown")
        require(loss is None or (loss not in covered and terms.is_even(loss)), "not a negative term")
        signs += [positive(terms.below[base]), eventually_negative(terms.above[loss], strict=True) if loss else TRUE]
    signs += [positive(ATOMS[n].arguments[0].partial(x)) for n in floored if (x := terms.outgrown(n))]
    atoms = nonnegative(*(symbol(name) for name in terms.generators if name not in field.variables))
    sizes = (field.space & field.defined).implies(atoms & nonnegative(*(symbol(name) - 1 for name in floored)))
    earlier = (
        [goal.about(Bounded(known, goal.statement.uniform), f"bounded already: {', '.join(known)}")] if known else []
    )
    return [
        *earlier,
        stays_in_space(goal),
        goal.that(all_of(signs) & sizes, "each term of dW/dt + cW is negative, or is outgrown"),
    ]
