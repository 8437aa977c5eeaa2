"""The search for a proof: criteria are tried in turn, and each proposes a theorem and its arguments."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from ecodyn.algebra.domain import guarded
from ecodyn.algebra.formula import FALSE, TRUE, Formula
from ecodyn.algebra.term import Undefined
from ecodyn.criteria.arithmetic import calculate, example, seems_solvable
from ecodyn.decide.satisfy import Point
from ecodyn.decide.steps import Invalid
from ecodyn.theorems.goals import Goal, Proof, Theorem
from ecodyn.theorems.logic import absurd, by_cases
from ecodyn.theorems.statements import Holds

# Effort 0 reads off signs and takes the first chart; 1 searches and solves linear programmes; 2 also asks Z3.
EFFORTS = (0, 1, 2)
Search = TypeVar("Search", bound=Callable[..., Any])


@dataclass(frozen=True)
class _Entry:
    search: Callable[..., Any]
    statements: tuple[type, ...]
    holds: bool | None
    rank: int
    effort: int

    def suits(self, goal: Goal, effort: int) -> bool:
        kind = not self.statements or isinstance(goal.statement, self.statements)
        return kind and self.holds in (None, goal.holds) and self.effort <= effort


_CRITERIA: list[_Entry] = []
_LEADS: list[_Entry] = []


def _registrar(entries: list[_Entry]) -> Callable[..., Callable[[Search], Search]]:
    def decorator(
        *statements: type, holds: bool | None = True, rank: int = 50, effort: int = 0
    ) -> Callable[[Search], Search]:
        def register(search: Search) -> Search:
            entries.append(_Entry(search, statements, holds, rank, effort))
            entries.sort(key=lambda entry: (entry.rank, entry.search.__name__))
            return search

        return register

    return decorator


# `search(goal, prover) -> Proof | None`, tried in order of rank, from the given effort on.
criterion = _registrar(_CRITERIA)
# `search(goal, prover) -> Iterable[Formula]`: conditions under which the goal is likely to be provable. Their solutions
# are tried as counterexamples to a claim that says the opposite. They may use the state and symbols of their own.
lead = _registrar(_LEADS)

# Lemmas. A goal holds its hypotheses, so a proof is reused only under the very same ones.
_LEMMAS: OrderedDict[tuple[Goal, int], Proof | None] = OrderedDict()


class Prover:
    """`hint` holds the values at which a counterexample was found, those of the state too."""

    def __init__(self, effort: int, hint: Point | None = None) -> None:
        self.effort, self.hint = effort, hint or {}

    def prove(self, goal: Goal) -> Proof | None:
        if isinstance(goal.statement, Holds):
            return calculate(goal, self.effort)
        if self.hint:
            return self._search(goal)
        key = (goal, self.effort)
        if key not in _LEMMAS:
            _LEMMAS[key] = (Prover(self.effort - 1).prove(goal) if self.effort else None) or self._search(goal)
            if len(_LEMMAS) > 2048:
                _LEMMAS.popitem(last=False)
        return _LEMMAS[key]

    def _search(self, goal: Goal) -> Proof | None:
        for entry in _CRITERIA:
            if entry.suits(goal, self.effort):
                try:
                    if found := entry.search(goal, self):
                        return found
                except (Undefined, Invalid):
                    continue
        return None

    def apply(self, goal: Goal, theorem: Theorem, *using: Proof | None, **arguments: Any) -> Proof | None:
        """The proof by this theorem, if its premises can be proved. `using` gives proofs of the first few."""
        try:
            premises = theorem.premises(goal, arguments)
        except (Undefined, Invalid):
            return None
        proofs = []
        for index, premise in enumerate(premises):
            found = (using[index] if index < len(using) else None) or self.prove(premise)
            if found is None:
                return None
            proofs.append(found)
        return Proof(theorem.name, arguments, tuple(proofs))

    def first(self, goal: Goal, options: Iterable[tuple[Theorem, dict[str, Any]]]) -> Proof | None:
        """The first of these theorems, each with its arguments, that proves the goal."""
        return next(filter(None, (self.apply(goal, theorem, **arguments) for theorem, arguments in options)), None)

    def shows(self, goal: Goal, formula: Formula) -> bool:
        """Whether a formula can be proved under the goal's hypotheses."""
        return self.prove(goal.that(formula)) is not None

    def example(self, goal: Goal, formula: Formula = TRUE) -> Point | None:
        """A solution of the goal's hypotheses and the formula."""
        return example(formula & goal.hypotheses, self.effort)

    def seems_possible(self, goal: Goal, formula: Formula) -> bool:
        """Whether floats suggest a solution of the goal's hypotheses and the formula."""
        return seems_solvable(formula & goal.hypotheses, self.effort)

    def leads(self, goal: Goal) -> Iterator[Formula]:
        for entry in _LEADS:
            if entry.suits(goal, self.effort):
                try:
                    yield from entry.search(goal, self)
                except (Undefined, Invalid):
                    continue

    def cover(self, goal: Goal, regions: Iterable[tuple[Formula, Callable[[Goal], Proof | None]]]) -> Proof | None:
        """A proof by cases: each region of the parameters comes with its own way to prove the goal."""
        steps: list[tuple[Formula, Proof]] = []
        found = None
        for region, attempt in regions:
            condition = guarded(region)
            if self.shows(goal, condition):
                if found := attempt(goal):
                    break
            elif not self.shows(goal, ~condition) and (own := attempt(goal.assuming(condition))):
                steps.append((condition, own))
                goal = goal.assuming(~condition)
        if found is None and self.shows(goal, FALSE):
            found = self.apply(goal, absurd)
        for condition, own in reversed(steps):
            found = found and Proof(by_cases.name, {"condition": condition}, (own, found))
        return found
