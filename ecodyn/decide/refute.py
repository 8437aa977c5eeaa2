"""The search for evidence that a formula has no solution.

Charts, slacks and case splits are tried depth first, best guess first, with ever more departures from that guess.
Work is counted in terms handled, so that the outcome does not depend on the machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.formula import NEG, POS, Formula, Literal
from ecodyn.algebra.term import ATOMS, Term
from ecodyn.decide import smt
from ecodyn.decide.constraints import Constraints
from ecodyn.decide.moves import Move, difficulty, free_projection, moves
from ecodyn.decide.steps import STEPS, Z3, Evidence, Invalid, start

# By effort.
_WORK = (30_000, 250_000, 1_500_000)
_GLANCE = 3000
_Z3_WORK = 3_000_000
_DEPTH = 60


class _Stop(Exception):
    """The work is used up."""


class _Solvable(Exception):
    """The system has a solution, so there is nothing to find."""


class _Search:
    def __init__(self, work: int, programmes: bool) -> None:
        self.work, self.programmes = work, programmes
        self.failed: dict[Formula, int] = {}
        self.proved: dict[Formula, Evidence] = {}
        self.ranked: dict[Formula, list[tuple[Move, list[Constraints]]]] = {}
        self.departed = False

    def spend(self, amount: int) -> None:
        self.work -= amount
        if self.work < 0:
            raise _Stop

    def take(self, system: Constraints, move: Move) -> list[Constraints] | None:
        try:
            cases = [case for case in STEPS[move.step](system, *move.arguments) if case is not None]
        except Invalid:
            return None
        fresh = (poly.size + 20 for case in cases for poly in case.formula.terms() if poly not in system.facts)
        self.spend(100 + sum(fresh))
        return cases

    def run(self, system: Constraints) -> Evidence | None:
        try:
            for departures in range(8):
                self.departed = False
                if (found := self.close(system, departures, 0)) or not self.departed:
                    return found
        except _Stop:
            pass
        return None

    def close(self, system: Constraints, departures: int, depth: int) -> Evidence | None:
        key = system.formula
        if key in self.proved:
            return self.proved[key]
        if not system.relations and not system.clauses:
            raise _Solvable
        if self.failed.get(key, -1) >= departures or depth > _DEPTH:
            self.departed = True
            return None
        self.failed[key] = departures
        if key not in self.ranked:
            self.ranked[key] = self.rank(system, depth)
        for rank, (move, cases) in enumerate(self.ranked[key]):
            penalty = (rank + 1) // 2
            if penalty > departures:
                self.departed = True
                break
            closed = []
            for case in cases:
                if (found := self.close(case, departures - penalty, depth + 1)) is None:
                    break
                closed.append(found)
            else:
                self.proved[key] = Evidence(move.step, move.arguments, tuple(closed))
                return self.proved[key]
        return None

    def rank(self, system: Constraints, depth: int) -> list[tuple[Move, list[Constraints]]]:
        """The moves, best first, each with its cases."""
        for move in _forced(system):
            if (cases := self.take(system, move)) is not None:
                return [(move, cases)]
        self.spend(30 * len(system.relations))
        tried = []
        size = sum(poly.size for poly in system.relations)
        for move in moves(system)[: 8 if size < 400 else 4]:
            if (cases := self.take(system, move)) is None:
                continue
            if not cases:
                return [(move, cases)]
            tried.append((move.cost / 2 + max(map(difficulty, cases)) + 0.3 * len(cases), move, cases))
        if self.programmes and not system.equations:
            for move in self.proposals(system):
                if (cases := self.take(system, move)) is not None and (not cases or move.step == "means"):
                    return [(move, cases)]
        return [(move, cases) for _, move, cases in sorted(tried, key=lambda item: item[0])]

    def proposals(self, system: Constraints) -> Iterator[Move]:
        from ecodyn.decide.positivity import cancelling_sums, mean_groups

        for poly, signs in system.relations.items():
            if poly.size > 2 and signs != NEG | POS:
                self.spend(poly.size // 2)
                oriented = poly if signs & NEG else -poly
                if groups := mean_groups(system, oriented):
                    yield Move(0, "means", (oriented, *groups))
        size = sum(poly.size for poly in system.relations)
        if len(system.relations) > 1 and size < 400 and not system.clauses:
            self.spend(2000 + 40 * size)
            yield from (Move(0, "add_up", tuple(summands)) for summands in cancelling_sums(system))


def _forced(system: Constraints) -> Iterator[Move]:
    """Moves that lose nothing and need no alternative."""
    equations = system.equations
    unknowns = frozenset().union(*(each.symbols for each in equations))
    terms = [*system.relations, *(each for clause in system.clauses for each in clause.terms())]
    alone = [each.names[0] for each in equations if len(each.names) == 1 and each.symbols]
    if len(used := {name for each in terms for name in each.names}) == 1 and not used <= ATOMS.keys():
        alone += used
    if len(equations) > 1 and 0 < len(unknowns) <= len(equations):
        yield Move(0, "finite", tuple(equations))
    yield from (Move(0, "cells", (name,)) for name in alone)
    if move := free_projection(system):
        yield move


def _divide(system: Constraints, effort: int, solver: bool, budget: list[int]) -> Evidence | None:
    """Split the first clause before searching, so that each of its cases has the whole budget."""
    budget[0] -= 1
    clause = system.clauses[0] if system.clauses else None
    if clause is not None and not isinstance(clause, Literal) and budget[0] >= len(clause.disjuncts):
        if found := _Search(_WORK[0] // 4, False).run(system):
            return found
        cases = []
        for case in STEPS["split"](system, 0):
            if case is not None:
                cases.append(_divide(case, effort, solver, budget))
                if cases[-1] is None:
                    return None
        return Evidence("split", (0,), tuple(filter(None, cases)))
    if effort and (found := _Search(_WORK[effort - 1], False).run(system)):
        return found
    return _Search(_WORK[effort], effort > 0).run(system) or (_by_z3(system) if solver else None)


def _by_z3(system: Constraints) -> Evidence | None:
    """Z3, on the system with its linear equations solved, and then on the system as it is."""
    path: list[Move] = []
    reduced = system
    while move := free_projection(reduced) or next((m for m in moves(reduced) if _is_chart(m)), None):
        (after,) = STEPS[move.step](reduced, *move.arguments)
        if after is None:
            break
        path.append(move)
        reduced = after
    for steps, candidate in [(path, reduced)] + [([], system)] * bool(path):
        answer = smt.decide(candidate.formula, _Z3_WORK)
        if answer is False:
            found = Evidence(Z3)
            for move in reversed(steps):
                found = Evidence(move.step, move.arguments, (found,))
            return found
        if answer is not None:
            raise _Solvable
    return None


def _is_chart(move: Move) -> bool:
    arguments: Any = move.arguments
    return move.step == "solve" and isinstance(arguments[0], Term) and arguments[0].degree(arguments[1]) == 1


def _unfolded_size(formula: Formula) -> float:
    """A rough upper bound on the number of terms that unfolding gives."""
    sizes: dict[str, float] = {}

    def size(each: Term) -> float:
        if not each.atoms:
            return each.size
        total = 0.0
        for _, powers in each.monomials():
            part = 1.0
            for name, exponent in powers.items():
                part *= sizes.get(name, 1) ** min(exponent, 20)
            total += part
        return min(total, 1e15)

    for name in all_atoms(formula.terms()):
        if ATOMS[name].function == "let":
            sizes[name] = size(ATOMS[name].arguments[0])
    return sum(map(size, formula.terms())) if sizes else 0


def refute(formula: Formula, effort: int, solvable: Callable[[], bool] = bool) -> Evidence | None:
    """Evidence that the formula has no solution. Effort is 0, 1 or 2; Z3 is asked only at 2.

    `solvable` is asked once the cheapest attempts have failed, and ends the search if it knows of a solution.
    """
    if start(formula, False) is None:
        return Evidence("start", (False,))
    size = _unfolded_size(formula)
    # With large terms left folded the problem is weaker but small, and often enough.
    attempts = [(False, 0)] * bool(size) + [(True, effort)] * (size < (3e4, 3e6, 1e8)[effort])
    for unfold, level in attempts:
        system = start(formula, unfold)
        if system is None:
            return Evidence("start", (unfold,))
        try:
            found = None if effort else _Search(_GLANCE, False).run(system)
            if not found and solvable():
                return None
            found = found or (
                _divide(system, level, level == 2, [12]) if level else _Search(_WORK[0], False).run(system)
            )
        except _Solvable:
            continue
        if found:
            return Evidence("start", (unfold,), (found,))
    return None
