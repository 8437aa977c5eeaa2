"""The search for evidence that a formula has no solution.

Charts, slacks and case splits are tried depth first, best guess first, with ever more departures from that guess.
Work is counted in terms handled, so that the outcome does not depend on the machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.formula import NEG, POS, ZER, Formula, Literal
from ecodyn.algebra.term import ATOMS, Term
from ecodyn.decide import smt
from ecodyn.decide.bisection import bisect, suits_bisection
from ecodyn.decide.constraints import Constraints
from ecodyn.decide.moves import Move, completed_squares, difficulty, free_projection, logistic_unit, moves
from ecodyn.decide.steps import STEPS, Z3, Evidence, Invalid, start
from ecodyn.decide.turns import give_way
from ecodyn.decide.units import in_units, units

# By effort: the work allowed, and the number of terms that unfolding may be expected to give.
_WORK = (12_000, 120_000, 600_000)
_UNFOLDED = (1e4, 1e6, 1e8)
_BOXES = (0, 300, 1500)
_GLANCE = 1500
_Z3_WORK = 2_000_000
# How many steps in a row may fail to make a system simpler than it has been.
_PATIENCE = 3

Option = tuple[Move, list[Constraints]]


class _Stop(Exception):
    """The work is used up."""


class _Solvable(Exception):
    """The system has a solution, so there is nothing to find."""


class _Search:
    def __init__(self, programmes: bool) -> None:
        self.work, self.programmes = 0, programmes
        self.failed: dict[Formula, int] = {}
        self.proved: dict[Formula, Evidence] = {}
        self.ranked: dict[Formula, list[Option]] = {}
        self.departed = False

    def spend(self, amount: int) -> None:
        give_way(1.0)
        self.work -= amount
        if self.work < 0:
            raise _Stop

    def take(self, system: Constraints, move: Move) -> list[Constraints] | None:
        try:
            cases = [case for case in STEPS[move.step](system, *move.arguments) if case is not None]
        except Invalid:
            return None
        fresh = (poly.size + 25 for case in cases for poly in case.terms if poly not in system.facts)
        self.work -= 100 + sum(fresh)
        return cases

    def run(self, system: Constraints, work: int) -> Evidence | None:
        self.work, self.failed = work, {}
        try:
            for departures in range(8):
                self.departed = False
                if (found := self.close(system, departures, difficulty(system), 0)) or not self.departed:
                    return found
        except _Stop:
            pass
        return None

    def close(self, system: Constraints, departures: int, best: float, stalled: int) -> Evidence | None:
        key = system.formula
        if key in self.proved:
            return self.proved[key]
        if not system.relations and not system.clauses:
            raise _Solvable
        if self.failed.get(key, -1) >= departures or stalled > _PATIENCE + departures:
            self.departed = True
            return None
        self.failed[key] = departures
        if key not in self.ranked:
            self.ranked[key] = self.rank(system)
        for rank, (move, cases) in enumerate(self.ranked[key]):
            penalty = (rank + 1) // 2
            if penalty > departures:
                self.departed = True
                break
            closed = []
            for case in cases:
                own = difficulty(case)
                progress = own < best - 0.15 or move.step in (
                    "solve",
                    "rescale",
                    "split",
                    "finite",
                    "cells",
                    "means",
                    "squares",
                )
                found = self.close(
                    case, departures - penalty, own if progress else best, 0 if progress else stalled + 1
                )
                if found is None:
                    break
                closed.append(found)
            else:
                self.proved[key] = Evidence(move.step, move.arguments, tuple(closed))
                return self.proved[key]
        return None

    def rank(self, system: Constraints) -> list[Option]:
        """The moves, best first, each with its cases."""
        self.spend(40 * len(system.terms))
        for move in _forced(system):
            if (cases := self.take(system, move)) is not None:
                return [(move, cases)]
        tried, candidates = [], moves(system)
        size = sum(poly.size for poly in system.relations)
        for move in candidates[: 6 if size < 300 else 3]:
            self.spend(0)
            if (cases := self.take(system, move)) is None:
                continue
            if not cases:
                return [(move, cases)]
            tried.append((move.cost / 2 + max(map(difficulty, cases)) + 0.3 * len(cases), move, cases))
        for move in self.certificates(system, any(each.step == "solve" for each in candidates)):
            if (cases := self.take(system, move)) is None:
                continue
            # Of squares and means, the case of equality may be left.
            if not cases or (move.step != "add_up" and not any(_keeps(case, move.arguments[0]) for case in cases)):
                return [(move, cases)]
        return [(move, cases) for _, move, cases in sorted(tried, key=lambda item: item[0])]

    def certificates(self, system: Constraints, solvable: bool) -> Iterator[Move]:
        """Proposals: one relation is a sum of squares or of means, or several add up to a contradiction."""
        large = sorted(system.relations.items(), key=lambda item: -item[0].size)
        bounded = [poly if signs & NEG else -poly for poly, signs in large if signs & (NEG | POS) in (NEG, POS)]
        for poly in (each for each in bounded[:2] if 2 < each.size < 3000):
            self.spend(poly.size // 2)
            if squares := completed_squares(system, poly):
                yield Move(0, "squares", (poly, *squares))
            elif not solvable and (self.programmes or poly.size < 200):
                from ecodyn.decide.positivity import mean_groups

                if groups := mean_groups(system, poly):
                    yield Move(0, "means", (poly, *groups))
        size = sum(poly.size for poly in system.relations)
        if self.programmes and not solvable and len(system.relations) > 1 and size < 150 and not system.clauses:
            from ecodyn.decide.positivity import cancelling_sums

            self.spend(10_000 + 200 * size)
            for summands in cancelling_sums(system):
                yield Move(0, "add_up", tuple(summands))


def _keeps(case: Constraints, poly: Term) -> bool:
    return any(case.facts.get(each, ZER) != ZER for each in (poly, -poly))


def _forced(system: Constraints) -> Iterator[Move]:
    """Moves that lose nothing and need no alternative."""
    equations = system.equations
    unknowns = frozenset().union(*(each.symbols for each in equations))
    alone = [each.names[0] for each in equations if len(each.names) == 1 and each.symbols]
    used = {name for each in system.terms if not each.is_generator for name in each.names}
    if len(used) == 1 and not used <= ATOMS.keys():
        alone += used
    if len(equations) > 1 and 0 < len(unknowns) <= len(equations):
        yield Move(0, "finite", tuple(equations))
    yield from (Move(0, "cells", (name,)) for name in alone)
    if move := free_projection(system) or logistic_unit(system):
        yield move


def _divide(system: Constraints, effort: int, splits: list[int]) -> Evidence | None:
    """Split the first clause before searching, so that each of its cases has the whole budget."""
    clause = system.clauses[0] if system.clauses else None
    if found := _Search(False).run(system, _WORK[0] // (3 if clause else 1)):
        return found
    if clause is None or isinstance(clause, Literal) or splits[0] < len(clause.disjuncts):
        if suits_bisection(system) and (found := bisect(system, [_BOXES[effort]])):
            return found
        small = effort == 2 and len(system.formula.symbols) <= 4
        return (
            (_by_z3(system) if small else None)
            or _Search(True).run(system, _WORK[effort])
            or (_by_z3(system) if effort == 2 and not small else None)
        )
    splits[0] -= len(clause.disjuncts)
    cases = []
    for case in filter(None, STEPS["split"](system, 0)):
        if (own := _divide(case, effort, splits)) is None:
            return None
        cases.append(own)
    return Evidence("split", (0,), tuple(cases))


def _part(effort: int, system: Constraints) -> Evidence | None:
    """For a case of a guessed argument: a solution here shows only that the guess was wrong."""
    try:
        return _divide(system, effort, [40])
    except _Solvable:
        return None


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
    return move.step == "solve" and move.arguments[0].degree(move.arguments[1]) == 1


def unfolded_size(formula: Formula) -> float:
    """A rough upper bound on the number of terms that unfolding gives; 0 if there is nothing to unfold."""
    sizes: dict[str, float] = {}

    def size(each: Term) -> float:
        if not each.atoms:
            return each.size
        total = 0.0
        for _, powers in each.monomials():
            part = 1.0
            for name, exponent in powers.items():
                part = min(part * sizes.get(name, 1) ** min(exponent, 15), 1e15)
            total += part
        return min(total, 1e15)

    for name in all_atoms(formula.terms()):
        if ATOMS[name].function == "let":
            sizes[name] = size(ATOMS[name].arguments[0])
    return sum(map(size, formula.terms())) if sizes else 0


def refute(
    formula: Formula,
    effort: int,
    solvable: Callable[[], bool] = bool,
    anchors: tuple[Term, ...] = (),
) -> Evidence | None:
    """Evidence that the formula has no solution. Effort is 0, 1 or 2; Z3 is asked only at 2.

    `solvable` is asked once the cheapest attempts have failed, and ends the search if it knows of a solution.
    """
    size = unfolded_size(formula)
    # With large terms left folded the problem is weaker but small, and often enough.
    roots = [name for name in all_atoms(formula.terms()) if ATOMS[name].data == (2,) and ATOMS[name].symbols]
    # One root, that no equation holds, is easier squared away than kept as a symbol.
    lone = len(roots) == 1 and not any(
        roots[0] in each.names for x in formula.literals() if x.signs == ZER for each in x.factors
    )
    for unfold in [0] * bool(size) + [2] * (lone and size < 500) + [1] * (size < _UNFOLDED[effort]):
        if unfold and size and solvable():
            return None
        system = start(formula, unfold, *anchors)
        if system is None:
            return Evidence("start", (unfold, *anchors))
        try:
            search = _Search(False)
            found = None if effort else search.run(system, _GLANCE)
            if not found and solvable():
                return None
            if not found and unfold and effort < 2:
                found = in_units(system, units(formula), partial(_part, effort))
            found = found or (_divide(system, effort, [12]) if effort and unfold else search.run(system, _WORK[0]))
        except _Solvable:
            continue
        if found:
            return Evidence("start", (unfold, *anchors), (found,))
    return None
