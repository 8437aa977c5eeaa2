"""An initial value problem, prepared so that integration respects the faces of the state space."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import FALSE
from ecodyn.algebra.reals import approximate, sign
from ecodyn.algebra.term import ATOMS, ZERO, Term, Undefined, symbol, term
from ecodyn.dynamics.field import Field
from ecodyn.errors import InputError
from ecodyn.numerics.flow import Array, Flow, Mask

Number = float | Fraction | Term
Start = Sequence[Number] | Mapping[str, Number]

# A variable that starts at 0 and is fed at once starts this far below the least other one, to have a logarithm.
_SEED = 1e-18


class Problem:
    """A field with no free parameter, and a start.

    `flow` leaves out the variables that stay at 0, and those that stay proportional to another.
    """

    def __init__(self, field: Field, start: Start, logarithms: bool = True) -> None:
        if free := frozenset().union(*(rate.symbols for rate in field.rates)).difference(field.variables):
            raise InputError(f"no value for {', '.join(sorted(free))}", "An orbit needs a value for every parameter.")
        values = [start[name] for name in field.variables] if isinstance(start, Mapping) else list(start)
        exact = field.at([value if isinstance(value, Term) else term(Fraction(value)) for value in values])
        self.variables = field.variables
        self.start = np.array([approximate(value) for value in exact.values()])
        self.defined = field.defined.substitute(exact) != FALSE
        speeds = {name: _value(field.rate(name), exact) for name in field.variables}
        self.at_rest = self.defined and all(speed == 0 for speed in speeds.values())
        self.signed = field.signed

        field = _steadied(field)
        held = held_at_zero(field, [name for name, value in exact.items() if not value])
        field = field.on([name for name in field.variables if name not in held])
        tied = _proportional(field, exact, speeds)
        kept, put = tuple(name for name in field.variables if name not in tied), Substitution(tied)
        rates = tuple(put(field.rate(name)) for name in kept)
        self.field = Field(kept, rates, field.defined.transform(put), field.real.intersection(kept))
        multiples = [ZERO if name in held else tied.get(name, symbol(name)) for name in self.variables]
        self._sources = [kept.index(min(each.symbols)) if each else 0 for each in multiples]
        self._factors = np.array([approximate(each.partial(min(each.symbols))) if each else 0.0 for each in multiples])
        x = np.array([approximate(exact[name]) for name in kept])
        begins = dict(zip(self.field.variables, x, strict=True))
        floored = _never_negative(self.field, [name for name in self.field.signed if begins[name] >= 0])
        logged = [name for name in floored if logarithms and _never_zero(self.field, name, begins[name] > 0)]
        self.flow = Flow(self.field.variables, self.field.rates, logged, floored)
        least = np.abs(x[x != 0]).min(initial=1.0)
        self.origin = self.flow.coordinates(np.where(self.flow.logged & (x == 0), max(_SEED * least, 1e-300), x))
        # The size of each coordinate, below which errors are measured absolutely.
        self.units = np.where(self.flow.logged, 1.0, 1e-2 * np.where(x == 0, least, np.minimum(np.abs(x), 1.0)))

    @cached_property
    def plain(self) -> Flow:
        """The moving variables in their own coordinates."""
        return Flow(self.field.variables, self.field.rates)

    def embed(self, x: Array) -> Array:
        """From the moving variables to all of them, along the last axis."""
        return np.where(self._factors == 0, 0.0, x[..., self._sources] * self._factors)

    def names(self, mask: Mask) -> tuple[str, ...]:
        """The variables that move with the chosen ones of `flow`."""
        return tuple(
            name for name, chosen in zip(self.variables, self.embed(mask.astype(float)), strict=True) if chosen
        )


def _value(each: Term, values: Mapping[str, Term]) -> Term | None:
    try:
        return Substitution(values)(each)
    except Undefined:
        return None


def _steadied(field: Field) -> Field:
    """The same field on the level set of its totals, and one that does not amplify a drift away from that set."""
    drifts = (field.ddt(relation) / relation for relation in field.totals if relation)
    if all(not drift.symbols and sign(drift) in (0, -1) for drift in drifts):
        return field
    return Field(field.variables, tuple(map(Substitution(field.eliminated), field.rates)), field.defined, field.real)


def held_at_zero(field: Field, zeros: list[str]) -> list[str]:
    """The largest set of these variables whose common face is invariant."""
    while fed := [name for name in zeros if _value(field.rate(name), dict.fromkeys(zeros, ZERO)) != 0]:
        zeros = [name for name in zeros if name not in fed]
    return zeros


def _proportional(field: Field, start: Mapping[str, Term], speeds: Mapping[str, Term | None]) -> dict[str, Term]:
    """The variables that stay a fixed multiple of another, each as that multiple.

    A symmetric start may lie on a saddle's stable manifold, and rounding would push the orbit off it.
    """
    growth = {n: speed / start[n] for n in field.variables if start[n] and (speed := speeds[n]) is not None}
    keys: dict[str, object] = {name: (rate, name in field.real) for name, rate in growth.items()}
    while True:
        leaders = {name: next(other for other in keys if keys[other] == key) for name, key in keys.items()}
        tied = {n: symbol(leader) * start[n] / start[leader] for n, leader in leaders.items() if n != leader}
        if not tied:
            return {}
        rates = {name: _value(field.rate(name) / symbol(name), tied) for name in keys}
        if None in rates.values():
            return {}
        if all(rates[name] == rates[leader] for name, leader in leaders.items()):
            return tied
        keys = {name: (leader, rates[name]) for name, leader in leaders.items()}


def _never_negative(field: Field, names: list[str]) -> list[str]:
    """The largest set of these variables whose rates plainly point inwards on their faces."""
    inflows = {name: _value(field.rate(name), {name: ZERO}) for name in names}

    def inwards(name: str) -> bool:
        inflow = inflows[name]
        return _divides(name, field.rate(name)) if inflow is None else _plainly_nonnegative(inflow, names)

    while outwards := [name for name in names if not inwards(name)]:
        names = [name for name in names if name not in outwards]
    return names


def _plainly_nonnegative(each: Term, names: Collection[str]) -> bool:
    if not each.symbols:
        return sign(each) in (0, 1)

    def generator(name: str) -> bool:
        if name not in ATOMS:
            return name in names
        atom = ATOMS[name]
        return atom.function in ("exp", "radical", "power", "abs") or (not atom.symbols and sign(symbol(name)) == 1)

    monomials = [*each.numerator.monomials(), *each.denominator.monomials()]
    return all(c > 0 and all(e % 2 == 0 or generator(n) for n, e in powers.items()) for c, powers in monomials)


def _divides(name: str, rate: Term) -> bool:
    return all(name in powers for _, powers in rate.monomials())


def _never_zero(field: Field, name: str, positive: bool) -> bool:
    """Whether a variable that cannot be negative is positive at all later times. A root, as in -sqrt(x), may end it."""
    rate = field.rate(name)
    if _divides(name, rate):
        return positive
    return not any(ATOMS[atom].symbols for each in field.rates for atom in each.atoms)
