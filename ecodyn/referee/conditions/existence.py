"""Proposals for `exists`, `unique`, `absent` and `count`."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.algebra.formula import FALSE, TRUE, ZER, Formula, Literal, all_of, any_of, vanish
from ecodyn.algebra.term import symbol
from ecodyn.dynamics.triangular import Triangular, split, triangular
from ecodyn.referee.conditions.pasting import NEVER
from ecodyn.referee.conditions.phrasebook import length
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.shortening import without_roots
from ecodyn.theorems.counting import counting_condition, ranges

# Exact case distinctions are worked out only where the generic solution has at most this many terms.
_BY_CASES = 24
_LONGEST = 400


def proposals(question: Question) -> Iterator[Proposal]:
    goal, setting = question.goal, question.setting
    stated, wanted = goal.statement, ranges(goal)
    if all(least for least, _ in wanted) and not setting.allows(stated.formula):
        yield Proposal(NEVER)
    found = triangular(stated.formula & goal.hypotheses, stated.unknowns)
    if found and not any(each.free for each in found) and wanted in ([(1, None)], [(1, 1)], [(0, 0)]):
        somewhere = any_of(_fits(question, each) for each in found if setting.allows(_fits(question, each)))
        if length(somewhere) <= 10 * _LONGEST:
            simplest = setting.simplest(without_roots(setting, setting.simplest(somewhere)))
            yield question.proposal(~simplest if wanted == [(0, 0)] else simplest)
    if len(found) <= 8 and all(each.size <= _BY_CASES and len(each.equations) <= 1 for each in found):
        yield from _by_cases(question)
    if wanted == [(1, None)]:
        yield from _with_root(question)


def _fits(question: Question, solution: Triangular) -> Formula:
    """Where a solution meets the inequalities. Its free unknowns are left in."""
    stated = question.goal.statement
    parts = split(stated.formula & question.goal.hypotheses, stated.unknowns)
    rest = (parts[1].formula if parts else FALSE) & solution.real & vanish(*solution.equations)
    return question.setting.known.simplify(rest.substitute(solution.closed))


def _by_cases(question: Question) -> Iterator[Proposal]:
    setting, unknowns = question.setting, question.goal.statement.unknowns
    exact = setting.known.simplify(counting_condition(question.goal))
    if exact.symbols.isdisjoint(unknowns) and len(list(exact.literals())) <= 24 and length(exact) <= _LONGEST:
        yield question.proposal(setting.simplest(exact))
        return
    if ranges(question.goal) == [(1, None)]:
        yield question.proposal(TRUE)
    cases = (case for case in exact.disjuncts if case.symbols.isdisjoint(unknowns) and length(case) <= _LONGEST)
    for case in sorted(cases, key=length)[:6]:
        generic = all_of(p for p in case.conjuncts if not isinstance(p, Literal) or p.signs != ZER) == case
        if generic and setting.allows(case):
            yield question.proposal(setting.simplest(case), necessary=False)
            return


def rooted(question: Question, name: str) -> list[tuple[str, Formula]]:
    """For each coordinate, shortest first: that the symbol is this coordinate of a solution."""
    stated, options = question.goal.statement, []
    for unknown in stated.unknowns if len(stated.unknowns) <= 6 else ():
        found = triangular(stated.formula & question.goal.hypotheses, stated.unknowns, unknown)
        if len(found) == 1 and found[0].free == (unknown,):
            options.append((unknown, _fits(question, found[0]).substitute({unknown: symbol(name)})))
    return sorted(options, key=lambda option: length(option[1]))


def _with_root(question: Question) -> Iterator[Proposal]:
    """A symbol of the claim stands for one coordinate, and the others follow from it."""
    for name in question.claim.for_all[:1]:
        for _, formula in rooted(question, name)[:2]:
            if length(formula) <= 10 * _LONGEST:
                yield question.proposal(question.setting.simplest(formula), necessary=False)
