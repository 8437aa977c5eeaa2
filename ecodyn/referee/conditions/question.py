"""A claim as a goal, with what the proposals for it start from."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from ecodyn.algebra.formula import Formula
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model
from ecodyn.referee.conditions.phrasebook import Phrasebook
from ecodyn.referee.conditions.setting import setting_of
from ecodyn.referee.conditions.shortening import shortest
from ecodyn.theorems.claims import named_equilibria, read


class Proposal(NamedTuple):
    condition: syntax.Condition
    # Which directions are worth trying.
    necessary: bool = True
    sufficient: bool = True


class Question:
    """Raises `Unsupported` if the claim has no exact form."""

    def __init__(self, model: Model, claim: Claim) -> None:
        self.model, self.claim = model, claim
        reading = read(model, claim, {})
        self.scope, self.goal = reading.scope, reading.directions[0]
        self.setting = setting_of(self.goal.hypotheses)

    @cached_property
    def phrasebook(self) -> Phrasebook:
        return Phrasebook(self.scope, self.setting, named_equilibria(self.model, self.claim))

    def proposal(self, formula: Formula, necessary: bool = True) -> Proposal:
        return Proposal(self.phrasebook.condition(formula), necessary)

    def shortest(self, formula: Formula) -> Formula:
        return shortest(self.setting, formula, self.phrasebook.weight)
