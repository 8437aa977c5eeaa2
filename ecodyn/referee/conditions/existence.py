"""Proposals for `exists`, `unique`, `absent` and `count`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, vanish
from ecodyn.algebra.term import symbol
from ecodyn.criteria.substitution import crossings, curves
from ecodyn.decide.satisfy import scattered
from ecodyn.dynamics.triangular import Triangular, split, triangular
from ecodyn.model.syntax import Condition
from ecodyn.referee.conditions.pasting import ALWAYS, NEVER
from ecodyn.referee.conditions.phrasebook import length
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.shortening import generic, without_roots
from ecodyn.theorems.counting import counting_condition, ranges

# Exact case distinctions are worked out only where the generic solution has at most this many terms.
_BY_CASES = 16
_LONGEST = 400
_SAMPLES = 16


def proposals(question: Question) -> Iterator[Proposal]:
    goal, setting = question.goal, question.setting
    stated, wanted = goal.statement, ranges(goal)
    if all(least for least, _ in wanted) and not setting.allows(stated.formula, 1):
        yield Proposal(NEVER)
    found = triangular(stated.formula & goal.hypotheses, stated.unknowns)
    if found and not any(each.free for each in found) and wanted in ([(1, None)], [(1, 1)], [(0, 0)]):
        somewhere = any_of(_fits(question, each) for each in found if setting.allows(_fits(question, each)))
        if length(somewhere) <= 2 * _LONGEST:
            simplest = setting.simplest(without_roots(setting, setting.simplest(somewhere)))
            yield question.proposal(~simplest if wanted == [(0, 0)] else simplest)
    if len(found) <= 8 and all(each.size <= _BY_CASES and len(each.equations) <= 1 for each in found):
        yield from _by_cases(question)
    if wanted == [(1, None)]:
        for name in question.claim.for_all[:1]:
            yield from (Proposal(each, necessary=False) for _, each in islice(rooted(question, name), 2))
        yield from _by_change_of_sign(question)
        if _seems_everywhere(question):
            yield Proposal(ALWAYS)


def _fits(question: Question, solution: Triangular) -> Formula:
    """Where a solution meets the inequalities. Its free unknowns are left in."""
    stated = question.goal.statement
    parts = split(stated.formula & question.goal.hypotheses, stated.unknowns)
    rest = (parts[1].formula if parts else FALSE) & solution.real & vanish(*solution.equations)
    return question.setting.known.simplify(rest.substitute(solution.closed))


def _by_cases(question: Question) -> Iterator[Proposal]:
    setting, unknowns = question.setting, question.goal.statement.unknowns
    exact = setting.known.simplify(counting_condition(question.goal))
    for formula in (generic(exact), exact) if setting.allows(generic(exact)) else (exact,):
        if formula.symbols.isdisjoint(unknowns) and len(list(formula.literals())) <= 16 and length(formula) <= _LONGEST:
            simplest = setting.simplest(formula)
            yield from [Proposal(ALWAYS)] * (generic(simplest) == TRUE)
            yield question.proposal(simplest)


def _seems_everywhere(question: Question) -> bool:
    """Whether there is a solution at each of some sampled parameters."""
    goal = question.goal
    if len(goal.statement.unknowns) > 3 or any(each.size > 30 for each in goal.statement.formula.terms()):
        return False
    samples = islice(scattered(goal.hypotheses, sorted(goal.symbols.difference(goal.field.variables))), _SAMPLES // 2)
    return all(question.setting.allows(goal.statement.formula.substitute(sample)) for sample in samples)


def rooted(question: Question, name: str) -> Iterator[tuple[str, Condition]]:
    """For each coordinate that determines the others: that the symbol is this coordinate of a solution."""
    for curve in curves(question.goal):
        formula = _fits(question, curve).substitute({curve.free[0]: symbol(name)})
        if length(formula) <= 10 * _LONGEST:
            equation = vanish(curve.equations[0].replace({curve.free[0]: symbol(name)}))
            signs = all_of(part for part in formula.conjuncts if part not in equation.conjuncts)
            yield curve.free[0], question.phrasebook.condition(equation & question.setting.simplest(signs))


def _by_change_of_sign(question: Question) -> Iterator[Proposal]:
    """In effect, that each of the two equilibria at the ends of a curve can be invaded."""
    goal, setting = question.goal, question.setting
    if not curves(goal):
        return
    samples = islice(scattered(goal.hypotheses & goal.statement.formula), _SAMPLES)
    parameters = ({n: value for n, value in sample.items() if n not in goal.statement.unknowns} for sample in samples)
    found = Counter(each.condition for sample in parameters for each in crossings(goal, sample))
    for condition in sorted(found, key=lambda each: length(each) / found[each])[:1]:
        yield question.proposal(setting.simplest(condition), necessary=False)
