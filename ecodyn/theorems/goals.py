"""Goals, the theorems that reduce them to other goals, and proofs as trees of theorems."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from ecodyn.algebra.calculus import Substitution, Values
from ecodyn.algebra.domain import guarded
from ecodyn.algebra.formula import Formula, all_of
from ecodyn.algebra.formula import Literal as Sign
from ecodyn.algebra.term import Term
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.steps import Z3, Evidence, require
from ecodyn.dynamics.field import Field
from ecodyn.theorems.statements import Holds

S = TypeVar("S")
T = TypeVar("T")
Trust = Literal["exact", "z3", "integration"]


@dataclass(frozen=True)
class Goal(Generic[S]):
    """For all values of the symbols that meet the hypotheses, the statement about the field is true (or false).

    The hypotheses never mention the field's variables. `label` says in words what a premise is for.
    """

    field: Field
    hypotheses: Formula
    statement: S
    holds: bool = True
    label: str = dataclasses.field(default="", compare=False)

    def about(self, statement: T, label: str = "", holds: bool = True, on: Field | None = None) -> Goal[T]:
        """Another goal under the same hypotheses."""
        return Goal(on or self.field, self.hypotheses, statement, holds, label)

    def that(self, formula: Formula, label: str = "") -> Goal[Holds]:
        """The obligation that a formula holds for all values of its symbols, state variables included."""
        return self.about(Holds(formula), label)

    def assuming(self, formula: Formula, label: str = "") -> Goal[S]:
        self.require_constant(formula)
        return replace(self, hypotheses=self.hypotheses & formula, label=label)

    def negated(self) -> Goal[S]:
        return replace(self, holds=not self.holds)

    def substitute(self, values: Values) -> Goal[S]:
        statement = _transform(self.statement, Substitution(values))
        return replace(
            self,
            field=self.field.substitute(values),
            hypotheses=self.hypotheses.substitute(values),
            statement=statement,
        )

    def require_constant(self, *values: Term | Formula) -> None:
        """For a theorem's arguments: they must not depend on the state."""
        require(
            all(each.symbols.isdisjoint(self.field.variables) for each in values), "an argument depends on the state"
        )

    @cached_property
    def domain(self) -> Formula:
        """The hypotheses that give the sign of one symbol."""
        parts = self.hypotheses.conjuncts
        return all_of(
            p
            for p in parts
            if isinstance(p, Sign) and len(p.factors) == 1 and p.factors[0].is_generator and not p.factors[0].atoms
        )

    @cached_property
    def known(self) -> Constraints:
        """What `domain` says, for reading off signs."""
        return constraints(self.domain) or Constraints()

    @cached_property
    def symbols(self) -> frozenset[str]:
        """Every symbol in the goal."""
        found = set(self.field.variables)

        def note(each: Term) -> Term:
            found.update(each.symbols)
            return each

        _transform((self.field, self.hypotheses, self.statement), note)
        return frozenset(found)


def _transform(value: Any, change: Callable[[Term], Term]) -> Any:
    if isinstance(value, Term):
        return change(value)
    if isinstance(value, Formula):
        return value.transform(change)
    if isinstance(value, tuple):
        return tuple(_transform(part, change) for part in value)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{each.name: _transform(getattr(value, each.name), change) for each in fields(value)})
    return value


def _says_where_defined(formula: Formula) -> bool:
    """Otherwise log(a) > 0 and log(a) <= 0 would pass for all the cases, and both be impossible at a = 0."""
    return not any(each.atoms for each in formula.terms()) or guarded(formula) == formula


@dataclass(frozen=True)
class Theorem:
    """`reduce(goal, **arguments)` gives premises that together imply the goal, or raises `Invalid`.

    The arguments come from a search or from a certificate, so a theorem trusts none of them.
    """

    name: str
    title: str
    statements: tuple[type, ...]  # none: it applies to any
    holds: bool | None  # whether it proves its statements or their negations; None for both
    reduce: Callable[..., list[Goal]]
    numerical: bool = False
    # What it found, as a clause for a reader. By default, what its last premise says.
    says: Callable[..., str] | None = None

    def premises(self, goal: Goal, arguments: Mapping[str, Any]) -> list[Goal]:
        require(not self.statements or isinstance(goal.statement, self.statements), "a theorem about something else")
        require(self.holds in (None, goal.holds), "a theorem that shows the opposite")
        formulas = (each for each in arguments.values() if isinstance(each, Formula))
        require(all(map(_says_where_defined, formulas)), "a condition may have no value")
        return self.reduce(goal, **arguments)

    def finding(self, goal: Goal, arguments: Mapping[str, Any]) -> str:
        if self.says:
            return self.says(goal, **arguments)
        premises = [] if self.name == "arithmetic" else self.premises(goal, arguments)
        return premises[-1].label if premises else goal.label or self.title.lower()


THEOREMS: dict[str, Theorem] = {}


def theorem(
    title: str,
    *statements: type,
    holds: bool | None = True,
    numerical: bool = False,
    says: Callable[..., str] | None = None,
) -> Callable[[Callable[..., list[Goal]]], Theorem]:
    """Registers a theorem. Its function's name is stored in certificates, and its docstring is shown to readers."""

    def register(reduce: Callable[..., list[Goal]]) -> Theorem:
        name = reduce.__name__
        assert name not in THEOREMS, name
        THEOREMS[name] = Theorem(name, title, statements, holds, reduce, numerical, says)
        return THEOREMS[name]

    return register


@dataclass(frozen=True, eq=False)
class Proof:
    """Arguments are terms, formulas, evidence, text, integers, booleans, None, and tuples of these."""

    theorem: str
    arguments: Mapping[str, Any]
    premises: tuple[Proof, ...] = ()

    def walk(self) -> Iterator[Proof]:
        yield self
        for premise in self.premises:
            yield from premise.walk()

    @property
    def rests_on(self) -> Trust:
        if any(THEOREMS[step.theorem].numerical for step in self.walk()):
            return "integration"
        evidence = (each for step in self.walk() for each in step.arguments.values() if isinstance(each, Evidence))
        return "z3" if any(item.step == Z3 for each in evidence for item in each.walk()) else "exact"


def check_proof(goal: Goal, proof: Proof) -> None:
    """Raises `Invalid` unless the proof shows the goal. Every premise is derived from the goal anew."""
    require(proof.theorem in THEOREMS, f"there is no theorem {proof.theorem}")
    premises = THEOREMS[proof.theorem].premises(goal, proof.arguments)
    require(len(premises) == len(proof.premises), f"a premise of {proof.theorem} has no proof")
    for premise, own in zip(premises, proof.premises, strict=True):
        check_proof(premise, own)
