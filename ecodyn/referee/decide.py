"""The search for a claim's verdict: for a contradiction in its hypotheses, a counterexample and a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from math import inf
from time import process_time

import ecodyn.criteria.catalogue  # noqa: F401
from ecodyn.algebra.formula import TRUE, Formula
from ecodyn.algebra.term import ONE
from ecodyn.criteria.arithmetic import contradiction, example
from ecodyn.criteria.logic import finitely_many_solutions
from ecodyn.criteria.prover import EFFORTS, Prover
from ecodyn.decide.satisfy import Point, scattered, solutions
from ecodyn.decide.steps import Invalid
from ecodyn.decide.turns import TurnOver, turn
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.model.model import Claim, Model
from ecodyn.theorems.claims import Reading, claim_scope, quantified, read, setting
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.statements import Everywhere
from ecodyn.theorems.verdicts import Decision, faithfulness, impossibility, may_verify, obligations

# By effort: how many solutions of one lead are tried as counterexamples.
_TRIALS = (1, 4, 8)
_FIRST_TURN = 0.4  # seconds
_LAST_WORD = 2.0  # seconds, for a proof to overrule a computed orbit


@dataclass
class Search:
    """The search for one claim's verdict. After a failure its fields say how far it got."""

    model: Model
    claim: Claim
    reading: Reading | None = None
    obstacle: str = ""  # why the claim could not be put into exact form
    satisfiable: bool = False
    proved: dict[int, Proof] = field(default_factory=dict)
    tried: dict[tuple, int] = field(default_factory=dict)  # candidate counterexamples, and the effort spent on each

    def run(self, efforts: tuple[int, ...] = EFFORTS, refute: bool = True) -> Decision | None:
        try:
            self.reading = reading = read(self.model, self.claim, {})
        except Unsupported as error:
            self.obstacle = str(error)
            return next(filter(None, self._counterexamples(efforts if refute else ())), None)
        # A contradiction most often lies in a few of the hypotheses, and is then cheaper to find than a rare example.
        emptiness = [impossibility(reading), *faithfulness(reading)]
        for effort in efforts:
            with suppress(TurnOver), turn(_FIRST_TURN):
                if effort == 1 and (proofs := _prove_all(Prover(effort), emptiness)):
                    return Decision("vacuous", proofs)
            if (point := example(reading.possible, effort)) is not None:
                self.satisfiable = True
                return self._take_turns(reading, point, efforts, efforts if refute else ())
            with suppress(TurnOver), turn(_FIRST_TURN if effort == 0 < efforts[-1] else inf):
                if proofs := _prove_all(Prover(effort), emptiness):
                    return Decision("vacuous", proofs)
        return None

    def _take_turns(
        self, reading: Reading, point: Point, proving: Sequence[int], refuting: Sequence[int]
    ) -> Decision | None:
        goals, pending = [*reading.directions, *faithfulness(reading)], list(proving)
        if found := next(filter(None, self._counterexamples(refuting[:1])), None):
            return found
        refuter: Iterator[Decision | None] | None = self._counterexamples(refuting[1:])
        seconds = _FIRST_TURN
        while pending or refuter:
            with suppress(TurnOver), turn(seconds if refuter else inf):
                while pending:
                    if self._prove(goals, Prover(pending[0])):
                        return Decision("verified", tuple(self.proved[k] for k in range(len(goals))), point)
                    del pending[0]
            end = process_time() + (seconds if pending else inf)
            for found in refuter or ():
                if found:
                    return found
                if process_time() > end:
                    break
            else:
                refuter = None
            seconds *= 2
        return None

    def _holds_at(self, refutation: Decision) -> bool:
        """Whether the claim is soon proved at the values of a computed orbit. A proof outranks the orbit."""
        with suppress(TurnOver, Invalid, Unsupported), turn(_LAST_WORD):
            return Prover(1).prove(obligations(self.model, self.claim, refutation)[0].negated()) is not None
        return False

    def _prove(self, goals: list[Goal], prover: Prover) -> bool:
        for index, goal in enumerate(goals):
            if index not in self.proved and (found := prover.prove(goal)) and may_verify(self.claim, found):
                self.proved[index] = found
        return len(self.proved) == len(goals)

    def _counterexamples(self, efforts: Sequence[int]) -> Iterator[Decision | None]:
        """A refutation, or None for each step of the search that found none."""
        names = quantified(self.model, self.claim)
        for effort in efforts:
            for candidate in self._candidates(effort):
                seconds, found = _FIRST_TURN, None
                while candidate:
                    with suppress(TurnOver), turn(seconds):
                        found = self._try(candidate[0], dict.fromkeys(names, ONE) | candidate[1], effort)
                        break
                    seconds *= 2
                    yield None
                yield found

    def _try(self, index: int, point: Point, effort: int) -> Decision | None:
        key = (index, *point.items())
        if self.tried.get(key, -1) >= effort:
            return None
        names = quantified(self.model, self.claim)
        prover = Prover(effort, point if point.keys() - set(names) else None)
        movable = [name for name in self.model.parameters if name in names and self.claim.kind == "no_cycles"]
        for nearby in (*(movable if prover.hint and effort else ()), None):
            draft = Decision("refuted", (), point, index, nearby)
            with suppress(Invalid, Unsupported):
                if proofs := _prove_all(prover, obligations(self.model, self.claim, draft)):
                    found = replace(draft, proofs=proofs)
                    if found.rests_on != "integration" or not self._holds_at(found):
                        return found
        self.tried[key] = effort
        return None

    def _candidates(self, effort: int) -> Iterator[tuple[int, Point] | None]:
        if self.reading is None:
            # With numbers for the parameters, the claim may still be read.
            claim = self.claim
            sides = sum(each is not None for each in (claim.if_, claim.only_if, claim.iff, claim.iff))
            assumed = setting(claim_scope(self.model, claim, {}), claim)
            for point in islice(scattered(assumed), 8 * (effort + 1)):
                yield from ((index, point) for index in range(max(sides, 1)))
            return
        for index, goal in enumerate(self.reading.directions):
            if (points := finitely_many_solutions(goal)) is not None and not isinstance(goal.statement, Everywhere):
                yield from ((index, point) for point in points)
                continue
            for lead in _or_anywhere(Prover(effort).leads(goal.negated())):
                if index in self.proved:
                    break
                formula = lead & goal.hypotheses
                impossible = effort and example(formula, 0) is None and contradiction(formula, effort - 1)
                if not impossible and (first := example(formula, effort)) is not None:
                    others = (
                        point
                        for point in chain(islice(scattered(formula, simple=True), 5), solutions(formula, effort))
                        if point != first
                    )
                    yield from ((index, point) for point in islice(chain([first], others), _TRIALS[effort]))
                yield None


def _or_anywhere(leads: Iterator[Formula]) -> Iterator[Formula]:
    """The leads, or with none at all, any point."""
    first = next(leads, None)
    return chain([TRUE if first is None else first], leads)


def _prove_all(prover: Prover, goals: list[Goal]) -> tuple[Proof, ...] | None:
    proofs = []
    for goal in goals:
        if (found := prover.prove(goal)) is None:
            return None
        proofs.append(found)
    return tuple(proofs)
