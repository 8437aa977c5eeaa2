"""Proposals for `stable`, `unstable`, `saddle` and `hopf`."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ecodyn.algebra.formula import FALSE, TRUE, Formula, Literal, all_of, any_of, positive
from ecodyn.algebra.matrices import blocks
from ecodyn.algebra.term import Term
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import characteristic, folded
from ecodyn.dynamics.readable import weight
from ecodyn.model import syntax
from ecodyn.referee.conditions.pasting import NEVER, ZERO, joined
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.setting import expanded_size
from ecodyn.referee.conditions.shortening import coordinates, generic, solutions
from ecodyn.theorems.linearisation import (
    factors,
    instability_condition,
    jacobian,
    spectral_condition,
    stability_condition,
)
from ecodyn.theorems.statements import Hopf, Saddle, Stable

# A polynomial is multiplied out up to this many terms, and printed up to this many.
_EXPANDABLE, _PRINTABLE = 2500, 24
# The names and numbers in the longest comparison that is preferred to `hurwitz(E, k) > 0`.
_READABLE = 60
# Beyond this many variables in one block, even the coefficients of the characteristic polynomial are too long.
LARGEST_BLOCK = 5


def proposals(question: Question) -> Iterator[Proposal]:
    goal, setting = question.goal, question.setting
    if max(map(len, blocks(jacobian(goal))), default=0) > LARGEST_BLOCK and goal.hypotheses.symbols:
        return
    if isinstance(goal.statement, Saddle | Hopf):
        whole = possible = spectral_condition(goal)
    elif isinstance(goal.statement, Stable):
        whole = possible = stability_condition(goal)
    else:
        whole, possible = generic(~stability_condition(goal)), instability_condition(goal)
    if not setting.allows(possible):
        yield Proposal(NEVER)
        if not setting.allows(possible, 1):
            # With eigenvalues on the imaginary axis throughout, the statement may also hold always.
            yield question.proposal(TRUE)
            yield from _only_in_special_cases(question)
            return
    yield from map(question.proposal, explicit(question, whole))
    if isinstance(goal.statement, Stable):
        yield from _self_limitation(question)
    if not isinstance(goal.statement, Saddle) and len(jacobian(goal)) <= LARGEST_BLOCK + 1:
        yield _by_minors(question)


def explicit(question: Question, formula: Formula) -> list[Formula]:
    """The forms of a condition on the eigenvalues that are short enough to print, the best first."""
    if _needs_long_polynomial(question, formula):
        return []
    plain = question.setting.simplest(_expanded(formula))
    forms = dict.fromkeys((question.shortest(plain), plain)) if _is_printable(plain, 3) else {}
    return [each for each in forms if _is_printable(each) and _is_readable(question.phrasebook.condition(each))]


def _only_in_special_cases(question: Question) -> Iterator[Proposal]:
    """It may hold where the equilibrium's formulas break down, as in a continuum."""
    for solution in solutions(question.setting)[:1]:
        special = any_of(~part for part in solution.generic.conjuncts if question.setting.allows(~part, 1))
        if special != FALSE and not coordinates(special):
            yield Proposal(question.phrasebook.condition(special), sufficient=False)


def _needs_long_polynomial(question: Question, formula: Formula) -> bool:
    """Whether a polynomial that is too long to print seems to matter. Floats tell that without expanding it."""
    formula = ~formula if len(formula.disjuncts) > 1 else formula
    parts = formula.conjuncts
    long = [part for part in parts if isinstance(part, Literal) and expanded_size(part) > 4 * _PRINTABLE]
    return bool(long) and question.setting.allows(~all_of(long) & all_of(p for p in parts if p not in long), 1)


def _expanded(formula: Formula) -> Formula:
    return formula.map(lambda literal: literal.unfold() if expanded_size(literal) <= _EXPANDABLE else literal)


def _is_printable(formula: Formula, allowance: int = 1) -> bool:
    return all(expanded_size(each) <= allowance * _PRINTABLE for each in formula.terms())


def _is_readable(node: syntax.Condition) -> bool:
    return all(weight(part) <= _READABLE for part in syntax.walk(node) if isinstance(part, syntax.Comparison))


def _self_limitation(question: Question) -> Iterator[Proposal]:
    """In a food web without loops, negative diagonal entries are enough."""
    setting, matrix = question.setting, jacobian(question.goal)
    diagonal = [row[i] for i, row in enumerate(matrix) if row[i]]
    if all(entry.size <= 3 * _PRINTABLE for entry in diagonal):
        damped = positive(*(-entry for entry in diagonal))
        if setting.allows(damped) and not setting.allows(damped & ~stability_condition(question.goal), 1):
            found = question.proposal(question.shortest(setting.simplest(damped)), necessary=False)
            if _is_readable(found.condition):
                yield found


def operator(function: str, name: str, order: int, relation: str) -> syntax.Comparison:
    call = syntax.Call(function, (syntax.EquilibriumName(name), syntax.Number(Fraction(order))))
    return syntax.Comparison((call, ZERO), (relation,))


def _always_positive(question: Question, each: Term) -> bool:
    return not question.setting.allows(positive(-each)) and question.setting.shows(_expanded(positive(each)))


def _by_minors(question: Question) -> Proposal:
    """Liénard and Chipart's test in the words of the file format, less the parts that always hold."""
    goal, name = question.goal, question.claim.equilibrium or ""
    a = characteristic(jacobian(goal))
    tests = [("coeff", k, each) for k, each in enumerate(folded(a), start=1)]
    tests += [("hurwitz", k, spectrum.minor(a, k)) for k in reversed(range(len(a) - 1, 1, -2))]
    if len(factors(goal)) == 1:
        tests = [test for test in tests if not _always_positive(question, test[2])]
    if isinstance(goal.statement, Hopf):
        critical = operator("hurwitz", name, len(a) - 1, "==")
        return Proposal(joined([*(operator(f, name, k, ">") for f, k, _ in tests if f == "coeff"), critical]), False)
    stable = isinstance(goal.statement, Stable)
    return Proposal(joined([operator(f, name, k, ">" if stable else "<") for f, k, _ in tests], stable))
