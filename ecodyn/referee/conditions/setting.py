"""Hypotheses, and the shortest form of a condition under them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np

from ecodyn.algebra.floats import Samples
from ecodyn.algebra.formula import FALSE, NEG, POS, TRUE, Formula, Literal, all_of, flip, positive, product_sign
from ecodyn.algebra.term import ATOMS, Term
from ecodyn.criteria.arithmetic import contradiction, seems_solvable
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.referee.conditions.cloud import cloud

# In terms: the prover is not asked about formulas above the first size, and not asked to work hard above the second.
_PROVABLE, _SMALL = 700, 30


def expanded_size(each: Term | Formula) -> int:
    """A bound on the number of terms, once long terms that were left wrapped are multiplied out."""
    if isinstance(each, Formula):
        return sum(map(expanded_size, each.terms()))
    wrapped = {name: expanded_size(ATOMS[name].arguments[0]) for name in each.atoms if ATOMS[name].function == "let"}
    if not wrapped:
        return each.size
    size = 0
    for _, powers in each.monomials():
        part = 1
        for name, exponent in powers.items():
            part *= wrapped.get(name, 1) ** exponent
        size += part
    return size


class Setting:
    """Sampled solutions of the hypotheses settle most false guesses, so that the prover sees mainly true ones."""

    def __init__(self, hypotheses: Formula) -> None:
        self.hypotheses = hypotheses
        self.known = constraints(hypotheses) or Constraints()
        self._answers: dict[Formula, bool] = {}

    @cached_property
    def _cloud(self) -> Samples:
        values = cloud(self.hypotheses)
        return Samples(values, min(map(len, values.values()), default=1))

    def _samples(self, symbols: Iterable[str]) -> Samples:
        """A symbol that the hypotheses leave free is 1."""
        for name in symbols:
            self._cloud.values.setdefault(name, np.ones(self._cloud.count))
        return self._cloud

    def seen(self, formula: Formula) -> bool:
        """Whether the formula seems to hold at one of the samples."""
        return self._cloud.count > 0 and bool((self._samples(formula.symbols).margin(formula) > 1e-7).any())

    def apparent_sign(self, each: Term) -> int:
        """The sign that a term has at all the samples, or 0."""
        values = self._samples(each.symbols).value(each) if self._cloud.count else np.zeros(1)
        return 1 if (values > 0).all() else -1 if (values < 0).all() else 0

    def allows(self, formula: Formula, effort: int = 0) -> bool:
        """Whether the formula seems to hold somewhere. A guide for the search, and no proof."""
        formula = self.known.simplify(formula)
        if formula == FALSE or self.seen(formula):
            return formula != FALSE
        return seems_solvable(formula & self.hypotheses, effort)

    def shows(self, formula: Formula) -> bool:
        """Whether the formula can be proved with little work."""
        formula = self.known.simplify(formula)
        if formula in (TRUE, FALSE):
            return formula == TRUE
        if formula not in self._answers:
            size, against = expanded_size(formula), ~formula & self.hypotheses
            self._answers[formula] = (
                size <= _PROVABLE
                and not self.seen(~formula)
                and (
                    contradiction(against, 0) is not None
                    or (not self.allows(~formula) and size <= _SMALL and contradiction(against, 1) is not None)
                )
            )
        return self._answers[formula]

    def simplest(self, formula: Formula, context: Formula = TRUE) -> Formula:
        """An equivalent formula where `context` holds, without parts that others imply or factors of known sign."""
        formula = self.known.simplify(formula)
        if formula in (TRUE, FALSE):
            return formula
        if isinstance(formula, Literal):
            return self._literal(formula, context)
        if len(formula.disjuncts) > 1:
            return ~self.simplest(~formula, context)
        parts = list(formula.conjuncts)
        for index in sorted(range(len(parts)), key=lambda index: _removal_order(parts[index])):
            others = (part for k, part in enumerate(parts) if k != index and expanded_size(part) <= 4 * _SMALL)
            parts[index] = self.simplest(parts[index], context & all_of(others))
        return self._merged(all_of(parts), context)

    def _literal(self, literal: Literal, context: Formula) -> Formula:
        if self.shows(context.implies(literal)):
            return TRUE
        if self.shows(context.implies(~literal)):
            return FALSE
        signs, factors = literal.signs, list(literal.factors)
        for poly in literal.factors if len(factors) > 1 else ():
            way = next((way for way in (1, -1) if self.shows(context.implies(positive(way * poly)))), 0)
            if way:
                factors.remove(poly)
                signs = signs if way > 0 else flip(signs)
        return product_sign(factors, signs)

    def _merged(self, formula: Formula, context: Formula) -> Formula:
        """a c > 0 and b c > 0 give a b > 0, which may be all that they say."""
        products = [p for p in formula.conjuncts if isinstance(p, Literal) and p.signs in (POS, NEG) and p.factors[1:]]
        for first, second in combinations(products[:3], 2):
            if set(first.factors) & set(second.factors):
                unshared = [f for f in first.factors + second.factors if (f in first.factors) != (f in second.factors)]
                merged = product_sign(unshared, POS if first.signs == second.signs else NEG)
                shorter = all_of([merged, *(part for part in formula.conjuncts if part not in (first, second))])
                if self.shows((context & shorter).implies(first & second)):
                    return shorter
        return formula


def _removal_order(part: Formula) -> tuple[bool, int]:
    return not (isinstance(part, Literal) and part.signs == NEG | POS), -expanded_size(part)


@lru_cache(maxsize=64)
def setting_of(hypotheses: Formula) -> Setting:
    """Shared, so that the claims about one equilibrium share their samples and their answers."""
    return Setting(hypotheses)
