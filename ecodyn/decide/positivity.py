"""Linear programmes that propose sums of hypotheses, and groups for AM–GM. Floats propose; `steps` decides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from operator import add, sub
from typing import Any

import numpy as np

from ecodyn.algebra.formula import NEG, POS, ZER
from ecodyn.algebra.term import Names, Term, fraction, generators, product, symbol, term
from ecodyn.decide.constraints import Constraints

Exponents = tuple[int, ...]
Sparse = dict[Exponents, Fraction]
_COLUMNS = 1500


def _sparse(poly: Term, names: Names) -> Sparse:
    return {tuple(map(int, exponents)): fraction(c) for exponents, c in poly.lifted(names)[0].terms()}


def _monomial(exponents: Sequence[int], names: Names) -> Term:
    return product(symbol(name) ** int(e) for name, e in zip(names, exponents, strict=True) if e)


def linear_programme(
    columns: Sequence[dict[Any, Fraction]], upper: dict[Any, Fraction], equal: dict[Any, Fraction]
) -> list[Fraction] | None:
    """Rationals x >= 0 for which each row of Σ x_k column_k is its value in `equal`, or else at most that in `upper`.

    Rows that are in neither have the bound 0. The solution is exact.
    """
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    rows = list(dict.fromkeys([*equal, *upper, *(row for column in columns for row in column)]))
    index, right = {row: i for i, row in enumerate(rows)}, {**upper, **equal}
    entries = [(index[row], k, c) for k, column in enumerate(columns) for row, c in column.items()]
    numbers = (*right.values(), *(entry[2] for entry in entries))
    if not entries or any(abs(each.numerator) > 10**15 * each.denominator for each in numbers):
        return None
    i, k, values = zip(*entries, strict=True)
    matrix = csr_array(([c.numerator / c.denominator for c in values], (i, k)), (len(rows), len(columns)))
    bound = [float(right.get(row, 0)) for row in rows]
    cut = len(equal)
    found = linprog(
        np.ones(len(columns)), matrix[cut:], bound[cut:], matrix[:cut] if cut else None, bound[:cut] or None,
        method="highs-ds", options={"maxiter": 20000},
    )  # fmt: skip
    if found.status != 0:
        return None
    for denominator in (12, 10**3, 10**6, 10**9):
        x = [Fraction(float(value)).limit_denominator(denominator) if value > 0 else Fraction(0) for value in found.x]
        sums = dict.fromkeys(rows, Fraction(0))
        for weight, column in zip(x, columns, strict=True):
            for row, c in column.items() if weight else ():
                sums[row] += weight * c
        if all(sums[row] == right[row] if row in equal else sums[row] <= right.get(row, 0) for row in rows):
            return x
    return None


def _all_positive(system: Constraints, poly: Term) -> bool:
    return all(system.signs(symbol(name)) == POS for name in poly.names)


def mean_groups(system: Constraints, poly: Term) -> list[tuple[Term, ...]] | None:
    """Groups that cover each negative term of a polynomial by AM–GM with some of its positive terms."""
    if not _all_positive(system, poly):
        return None
    terms = _sparse(poly, poly.names)
    gains, losses = [e for e, c in terms.items() if c > 0], [e for e, c in terms.items() if c < 0]
    points, pairs = np.array(gains).reshape(len(gains), len(poly.names)), []
    for loss in losses:
        # Only terms on the same face of the Newton polytope can have this one as a mean.
        offsets, usable = points - loss, np.ones(len(gains), dtype=bool)
        while usable.any():
            lopsided = (offsets[usable] > 0).any(axis=0) != (offsets[usable] < 0).any(axis=0)
            if not lopsided.any():
                break
            usable &= ~offsets[:, lopsided].any(axis=1)
        pairs += [(loss, gains[i]) for i in np.flatnonzero(usable)]
        if not usable.any() or len(pairs) > 20 * _COLUMNS:
            return None
    columns: list[dict[Any, Fraction]] = [
        {gain: Fraction(1), (loss, "sum"): Fraction(1)}
        | {(loss, i): Fraction(a - b) for i, (a, b) in enumerate(zip(gain, loss, strict=True)) if a != b}
        for loss, gain in pairs
    ]
    equal = {row: Fraction(0) for column in columns for row in list(column)[2:]}
    equal |= {(loss, "sum"): -terms[loss] for loss in losses}
    weights = linear_programme(columns, {gain: terms[gain] for gain in gains}, equal)
    if weights is None:
        return None
    groups = {loss: [_monomial(loss, poly.names)] for loss in losses}
    for (loss, gain), weight in zip(pairs, weights, strict=True):
        if weight:
            groups[loss].append(weight * _monomial(gain, poly.names))
    return [tuple(group) for group in groups.values()]


def _oriented(system: Constraints) -> Iterator[Term]:
    """Polynomials in positive symbols that are known not to be negative."""
    for poly, signs in system.relations.items():
        if _all_positive(system, poly):
            yield from (way * poly for way, other in ((1, NEG), (-1, POS)) if not signs & other)


def cancelling_sums(system: Constraints) -> Iterator[list[tuple[Term, ...]]]:
    """Sums of the largest fact and of monomial multiples of the others, in which no term is positive."""
    known = sorted(_oriented(system), key=lambda poly: -poly.size)
    if len(known) < 2:
        return
    names = generators(known)
    for target in [poly for poly in known if system.signs(poly) != ZER][:2]:
        others = [poly for poly in known if poly != target]
        small = [poly for poly in others if poly.size <= 6 and system.signs(poly) != ZER]
        pairs = list(combinations_with_replacement(small, 2))
        singles = [(poly,) for poly in others]
        for family in (singles, singles + pairs) if pairs else (singles,):
            if found := _cancel(target, family, names):
                yield found


def _cancel(target: Term, family: Sequence[tuple[Term, ...]], names: Names) -> list[tuple[Term, ...]] | None:
    goal, expanded = _sparse(target, names), [_sparse(product(factors), names) for factors in family]
    columns: dict[tuple[int, Exponents], Sparse] = {}
    uncancelled = [e for e, c in goal.items() if c > 0]
    seen = set(uncancelled)
    for _ in range(2):
        shifts: dict[tuple[int, Exponents], None] = {}
        for k, poly in enumerate(expanded):
            for loss in (e for e, c in poly.items() if c < 0):
                shifts.update(((k, tuple(map(sub, gain, loss))), None) for gain in uncancelled)
                if len(columns) + len(shifts) > _COLUMNS:
                    return None
        added = {(k, by): {tuple(map(add, e, by)): c for e, c in expanded[k].items()} for k, by in shifts}
        columns |= added
        weights = linear_programme(list(columns.values()), {e: -c for e, c in goal.items()}, {})
        if weights is not None:
            used = [(w, k, offset) for w, (k, offset) in zip(weights, columns, strict=True) if w]
            return [(target,), *((term(w) * _monomial(offset, names), *family[k]) for w, k, offset in used)]
        uncancelled = sorted({e for column in added.values() for e, c in column.items() if c > 0} - seen)
        seen.update(uncancelled)
    return None
