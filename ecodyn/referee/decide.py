"""The search for a claim's verdict: for a counterexample, a proof and a contradiction in turn, with rising effort."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import ecodyn.criteria.catalogue  # noqa: F401
from ecodyn.algebra.formula import TRUE, Formula
from ecodyn.algebra.term import ONE
from ecodyn.criteria.prover import EFFORTS, Prover, example
from ecodyn.decide.satisfy import Point, solutions
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.model.model import Claim, Model
from ecodyn.theorems.claims import Reading, claim_scope, quantified, read, setting
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.verdicts import Decision, faithfulness, impossibility, obligations

# By effort: how many solutions of one lead are tried as counterexamples.
_TRIALS = (1, 4, 8)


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
            self.reading = read(self.model, self.claim, {})
        except Unsupported as error:
            self.obstacle = str(error)
        for effort in efforts:
            if found := (self.counterexample(effort) if refute else None) or self.proof(effort):
                return found
        return None

    def proof(self, effort: int) -> Decision | None:
        reading, prover = self.reading, Prover(effort)
        if reading is None:
            return None
        point = example(reading.possible, effort)
        if point is None:
            if proofs := _prove_all(prover, [impossibility(reading), *faithfulness(reading)]):
                return Decision("vacuous", proofs)
            return None
        self.satisfiable = True
        for index, goal in enumerate([*reading.directions, *faithfulness(reading)]):
            if index not in self.proved:
                if (found := prover.prove(goal)) is None:
                    return None
                self.proved[index] = found
        return Decision("verified", tuple(self.proved.values()), point)

    def counterexample(self, effort: int) -> Decision | None:
        names = quantified(self.model, self.claim)
        for index, point in self._candidates(effort):
            point = dict.fromkeys(names, ONE) | point
            key = (index, *point.items())
            if self.tried.get(key, -1) >= effort:
                continue
            self.tried[key] = effort
            try:
                goals = obligations(self.model, self.claim, Decision("refuted", (), point, index))
            except (Invalid, Unsupported):
                continue
            hint = point if point.keys() - set(names) else None
            if proofs := _prove_all(Prover(effort, hint), goals):
                return Decision("refuted", proofs, point, index)
        return None

    def _candidates(self, effort: int) -> Iterator[tuple[int, Point]]:
        if self.reading is None:
            # With numbers for the parameters, the claim may still be read.
            sides = sum(
                each is not None for each in (self.claim.if_, self.claim.only_if, self.claim.iff, self.claim.iff)
            )
            assumed = setting(claim_scope(self.model, self.claim, {}), self.claim)
            for point in islice(solutions(assumed, effort), 4 * _TRIALS[effort]):
                yield from ((index, point) for index in range(max(sides, 1)))
            return
        for index, goal in enumerate(self.reading.directions):
            if index not in self.proved:
                leads = Prover(effort).leads(goal.negated())
                for lead in _or_anywhere(leads):
                    formula = lead & goal.hypotheses
                    if (first := example(formula, effort)) is not None:
                        others = (point for point in solutions(formula, effort) if point != first)
                        yield from ((index, point) for point in islice(chain([first], others), _TRIALS[effort]))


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
