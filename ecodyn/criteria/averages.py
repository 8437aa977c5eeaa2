"""Functions h that may make a growth rate plus dh/dt positive on a face, and so its average on every cycle there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, permutations

import numpy as np

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.floats import Samples
from ecodyn.algebra.functions import elementary
from ecodyn.algebra.matrices import Vector, dot, nullspace
from ecodyn.algebra.term import ZERO, Term, product, symbol, total
from ecodyn.criteria.integrals import denominators, linear_relations
from ecodyn.theorems.goals import Goal
from ecodyn.theorems.statements import Recurrent

_SAMPLES = 6000


def _bases(goal: Goal, present: Sequence[str], put: Substitution) -> Iterator[list[Term]]:
    """Ever richer families, built from the variables and the field's denominators."""
    field = goal.field
    state = [symbol(name) for name in present]
    below = denominators(field, map(put, field.rates))
    logs = [
        elementary("log", each) for each in dict.fromkeys([*(symbol(n) for n in present if n in field.signed), *below])
    ]
    yield [*logs, *state]
    pieces = [*state, *(1 / each for each in below)]
    yield [*logs, *pieces, *map(product, combinations_with_replacement(pieces, 2))]


def stationary_averages(goal: Goal[Recurrent], present: Sequence[str], point: Vector) -> Iterator[Term]:
    """h that leaves a function of one variable, stationary at the face's equilibrium.

    If that is its minimum, no cycle has a lower average than the equilibrium: this is Jensen's inequality.
    """
    field = goal.field
    put, at = (
        Substitution({name: ZERO for name in field.variables if name not in present}),
        Substitution(field.at(point)),
    )
    basis = [*(elementary("log", symbol(name)) for name in present if name in field.signed), *map(symbol, present)]
    terms = [*(put(field.ddt(each)) for each in basis), put(goal.statement.mean or ZERO)]
    for gone, kept in permutations(present):
        free = linear_relations([derivative(each, gone) for each in terms], field.variables)
        if len(free) < 2 or free[-1][-1] != 1:
            continue
        left = [dot(each, terms) for each in free]
        common = product(dict.fromkeys(each.denominator for each in left))
        degree = max((each * common).degree(kept) for each in left)
        # A second free weight goes to cancelling the fastest growth.
        rows = [
            [at(derivative(each, kept)) for each in left],
            [
                [*(each * common).coefficients(kept), ZERO][min(degree, (each * common).degree(kept) + 1)]
                for each in left
            ],
        ]
        for count in dict.fromkeys([min(2, len(free) - 1), 1]):
            if (weights := nullspace(rows[:count], len(free))) and weights[-1][-1] == 1:
                yield dot(weights[-1], [dot(each[:-1], basis) for each in free])


def fitted_averages(goal: Goal[Recurrent], present: Sequence[str]) -> Iterator[Term]:
    """At fixed parameters, by a linear programme on samples."""
    from scipy.optimize import linprog

    field, random = goal.field, np.random.default_rng(0)
    put = Substitution({name: ZERO for name in field.variables if name not in present})
    shape = (len(present), 8 * _SAMPLES)
    powers = np.choose(random.integers(3, size=shape), [random.uniform(-s, s, shape) for s in (1, 2.5, 7)])
    region = goal.statement.region.transform(put)
    inside = Samples(dict(zip(present, 10**powers, strict=True)), shape[1]).margin(region) > 0
    values = 10 ** powers[:, inside][:, :_SAMPLES]
    if goal.statement.mean is None or values.shape[1] < 100:
        return
    samples = Samples(dict(zip(present, values, strict=True)), values.shape[1])
    mean = samples.value(put(goal.statement.mean))
    for basis in _bases(goal, present, put):
        columns = np.array([samples.value(put(field.ddt(each))) for each in basis]).T
        size = 1 + np.abs(columns).max(axis=1) * 1e-3
        # The largest margin t with mean + columns·c >= t, relative to the size of the terms far out.
        matrix = np.hstack([-columns / size[:, None], np.ones((len(size), 1))])
        found = linprog([0] * len(basis) + [-1], matrix, mean / size, bounds=[(-100, 100)] * len(basis) + [(0, 1)])
        if found.status == 0 and found.x[-1] > 1e-9:
            for digits in (2, 3, 5, 8):
                rounded = [Fraction(f"{c:.{digits}g}") if abs(c) > 1e-10 else Fraction(0) for c in found.x[:-1]]
                if (mean + columns @ np.array(rounded, dtype=float) > 0).all():
                    yield total(c * each for c, each in zip(rounded, basis, strict=True))
                    break
