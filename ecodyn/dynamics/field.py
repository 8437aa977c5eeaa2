"""A vector field on its state space."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from ecodyn.algebra.calculus import Substitution, Values, derivative
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, nonnegative, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, dot
from ecodyn.algebra.term import ATOMS, ZERO, Term, Undefined, symbol, total
from ecodyn.dynamics.expressions import Reader
from ecodyn.errors import InputError
from ecodyn.model.model import Model, Scenario


@dataclass(frozen=True)
class Field:
    """dx/dt = rates. The state space holds the states that are non-negative (except in `real`) and meet the totals."""

    variables: tuple[str, ...]
    rates: Vector
    defined: Formula  # where the rates, as they were written, have a value
    real: frozenset[str] = frozenset()
    totals: Vector = ()  # linear in the variables, and zero on the state space

    @cached_property
    def state(self) -> Vector:
        return tuple(map(symbol, self.variables))

    @cached_property
    def signed(self) -> tuple[str, ...]:
        """The variables that cannot be negative."""
        return tuple(name for name in self.variables if name not in self.real)

    def rate(self, variable: str) -> Term:
        return self.rates[self.variables.index(variable)]

    def at(self, point: Sequence[Term]) -> dict[str, Term]:
        return dict(zip(self.variables, point, strict=True))

    @cached_property
    def space(self) -> Formula:
        return nonnegative(*map(symbol, self.signed)) & vanish(*self.totals)

    @cached_property
    def interior(self) -> Formula:
        return self.open_face(self.variables)

    def open_face(self, present: Collection[str]) -> Formula:
        """The states at which these variables are positive and the others are zero (real ones are free)."""
        signs = ((positive if name in present else vanish)(symbol(name)) for name in self.signed)
        return all_of(signs) & vanish(*self.totals)

    def regular(self, lipschitz: bool = False) -> Formula:
        """The states near which the field is analytic, or at least Lipschitz."""
        return self.defined & smooth(self.rates, self.variables, lipschitz)

    @cached_property
    def lipschitz(self) -> Formula:
        """The states near which the field is Lipschitz on the state space, so that solutions are unique."""
        corners = self.regular(lipschitz=True)
        return corners if corners == self.defined else corners | self.differentiable

    def per_capita(self, variable: str) -> Term:
        return self.rate(variable) / symbol(variable)

    def rests(self, point: Sequence[Term]) -> Formula:
        """The point is an equilibrium in the state space."""
        return (self.space & self.defined & vanish(*self.rates)).substitute(self.at(point))

    def ddt(self, function: Term) -> Term:
        """The derivative along solutions."""
        return dot([derivative(function, name) for name in self.variables], self.rates)

    @cached_property
    def eliminated(self) -> dict[str, Term]:
        """The variables that the totals determine (the last free one of each), in terms of the others."""
        solved: dict[str, Term] = {}
        for relation in self.totals:
            relation = relation.replace(solved)
            if names := [name for name in self.variables if name in relation.names]:
                constant, slope = relation.coefficients(names[-1])
                value = {names[-1]: -constant / slope}
                solved = {name: each.replace(value) for name, each in solved.items()} | value
        return solved

    @cached_property
    def reduced(self) -> Field:
        """The field in the variables that the totals leave free. Its `space` omits the signs of the others."""
        if not self.totals:
            return self
        put = Substitution(self.eliminated)
        free = tuple(name for name in self.variables if name not in self.eliminated)
        return Field(free, tuple(put(self.rate(name)) for name in free), self.defined.transform(put), self.real)

    @cached_property
    def jacobian(self) -> Matrix:
        """Of the reduced field."""
        field = self.reduced
        return tuple(tuple(_cancel_roots(derivative(rate, n)) for n in field.variables) for rate in field.rates)

    @cached_property
    def differentiable(self) -> Formula:
        """The states near which the field is C¹ on the state space: x^(3/2) is, at x = 0, and sqrt(x) is not."""
        if not any(rate.atoms for rate in self.rates):
            return self.defined
        entries = (_cancel_roots(derivative(rate, name)) for rate in self.rates for name in self.variables)
        return self.defined & smooth([*self.rates, *entries], self.variables, edges=self.signed)

    def divergence(self, multiplier: Term) -> Term:
        """div(B f), of the reduced field."""
        field, multiplier = self.reduced, Substitution(self.eliminated)(multiplier)
        return total(derivative(multiplier * field.rate(name), name) for name in field.variables)

    def substitute(self, values: Values) -> Field:
        put = Substitution(values)
        try:
            rates, totals = tuple(map(put, self.rates)), tuple(map(put, self.totals))
        except Undefined:
            return Field(self.variables, (ZERO,) * len(self.variables), FALSE, self.real)
        return Field(self.variables, rates, self.defined.transform(put), self.real, totals)

    def on(self, present: Collection[str]) -> Field:
        """The subsystem of these variables, with the others held at zero."""
        kept = tuple(name for name in self.variables if name in present)
        if kept == self.variables:
            return self
        part = Field(kept, tuple(map(self.rate, kept)), self.defined, self.real.intersection(kept), self.totals)
        return part.substitute({name: ZERO for name in self.variables if name not in present})

    def invariance(self, present: Collection[str]) -> Formula:
        """Where the rates of all other variables vanish identically when those variables are zero."""
        absent = {name: ZERO for name in self.variables if name not in present}
        try:
            rates = [Substitution(absent)(self.rate(name)).numerator for name in absent]
        except Undefined:
            return FALSE
        return all_of(vanish(*rate.collect(self.moving(rate)).values()) for rate in rates)

    def is_invariant(self, present: Collection[str]) -> bool:
        return self.invariance(present) == TRUE

    def stays_absent(self, *names: str) -> bool:
        """Whether these variables stay 0 once all of them are."""
        return self.is_invariant([name for name in self.variables if name not in names])

    def moving(self, each: Term) -> list[str]:
        """The generators of a term that depend on the state."""
        return [name for name in each.names if not symbol(name).symbols.isdisjoint(self.variables)]


def _cancel_roots(each: Term) -> Term:
    """x/sqrt(x) becomes sqrt(x), which has a value at 0."""
    for name in each.denominator.atoms:
        atom = ATOMS[name]
        if atom.function == "radical" and atom.arguments[0].is_generator and not atom.arguments[0].atoms:
            each = each.replace({atom.arguments[0].names[0]: symbol(name) ** atom.data[0]})
    return each


def vector_field(model: Model, values: Values) -> Field:
    """The model's field, with these parameters given their values."""
    reader = Reader(model, {name: value for name, value in values.items() if name not in model.equations})
    rates = [reader.expanded(equation) for equation in model.equations.values()]
    sides = [[reader.expanded(side).value for side in relation.operands] for relation in model.totals]
    return Field(
        model.variables,
        tuple(rate.value for rate in rates),
        all_of(rate.defined for rate in rates),
        frozenset(name for name in model.variables if model.domains[name] == "real"),
        tuple(left - right for left, right in sides),
    )


def scenario_numbers(model: Model, scenario: Scenario) -> tuple[dict[str, Term], dict[str, Term]]:
    """The exact values and the exact start."""

    def exact(name: str, node: object) -> Term:
        value, defined = Reader(model, {}).expanded(node)  # type: ignore[arg-type]
        if defined == FALSE:
            raise InputError(f"the value of {name} is undefined", "Give it a real number.", model.path)
        return value

    values, initial = ({n: exact(n, node) for n, node in part.items()} for part in (scenario.values, scenario.initial))
    return values, initial
