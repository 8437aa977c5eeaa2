"""The search for conserved quantities."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement

from ecodyn.algebra.functions import elementary
from ecodyn.algebra.matrices import Vector, dot, nullspace
from ecodyn.algebra.term import ATOMS, ONE, ZERO, Term, factor, product, symbol, total
from ecodyn.criteria.logic import chart
from ecodyn.dynamics.field import Field
from ecodyn.theorems.goals import Goal


def linear_relations(terms: Sequence[Term], variables: Sequence[str]) -> list[Vector]:
    """A basis of the constants c with Σ c_k terms_k = 0 identically in the variables."""
    common = ONE
    for each in terms:
        common *= (each * common).denominator
    cleared = [each * common for each in terms]
    used = {name for each in cleared for name in each.names}
    moving = sorted(n for n in used if n in variables or (n in ATOMS and not ATOMS[n].symbols.isdisjoint(variables)))
    columns = [each.collect(moving) for each in cleared]
    rows = sorted({row for column in columns for row in column})
    return nullspace([[column.get(row, ZERO) for column in columns] for row in rows], len(terms))


def denominators(field: Field, rates: Iterable[Term]) -> list[Term]:
    """The factors of the rates' denominators that depend on the state, each with the sign that is likely positive.

    Factoring fixes a sign by the order of the names, which may turn m + (1 - q)*y into its negative.
    """
    found = []
    for part in dict.fromkeys(p for rate in rates for p, _ in factor(rate.denominator)[1] if field.moving(p)):
        near_origin = part.replace({name: ONE / (1000 if name in field.variables else 2) for name in part.names})
        found.append(-part if (near_origin.rational or 0) < 0 else part)
    return found


def first_integrals(goal: Goal) -> list[Term]:
    """Conserved sums of monomials of degree up to two and of logarithms: of the variables, their total, and the
    field's denominators.
    """
    field, put = goal.field.reduced, chart(goal.hypotheses)
    state = field.state
    positives = [symbol(name) for name in field.signed]
    arguments = dict.fromkeys(
        [
            *positives,
            *filter(field.moving, map(put, goal.field.eliminated.values())),
            *([total(positives)] if len(positives) > 1 else []),
            *denominators(field, field.rates),
        ]
    )
    basis = [*state, *(elementary("log", each) for each in arguments)]
    if len(state) <= 4:
        basis += map(product, combinations_with_replacement(state, 2))
    found = [dot(weights, basis) for weights in linear_relations([put(field.ddt(b)) for b in basis], field.variables)]
    return [each.numerator if not each.denominator.symbols & {*field.variables} else each for each in found]
