"""Searches that apply to goals of every kind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import TRUE, ZER, Formula, Literal, all_of
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import ZERO, Term, symbol
from ecodyn.criteria.prover import Prover, criterion, lead
from ecodyn.decide.constraints import constraints
from ecodyn.decide.moves import moves, pivots
from ecodyn.decide.refute import unfolded_size
from ecodyn.decide.steps import solve
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.logic import each_formula, each_solution, finitely_many, formulas, pointwise, weaken
from ecodyn.theorems.statements import Bounded, Count, Everywhere, Invariant, Settles


def finitely_many_solutions(goal: Goal) -> list[dict[str, Term]] | None:
    """The solutions of the hypotheses, if these fix every symbol of the goal, as under a scenario."""
    system = constraints(goal.hypotheses)
    if system is None or not goal.symbols.difference(goal.field.variables) <= goal.hypotheses.symbols:
        return None
    equations = [part for part in system.formula.conjuncts if any(each.signs == ZER for each in part.literals())]
    return finitely_many(goal) if len(equations) + len(system.solved) >= len(goal.hypotheses.symbols) else None


@criterion(holds=None, rank=0)
def finite_hypotheses(goal: Goal, prover: Prover) -> Proof | None:
    """Each solution is then a goal about numbers."""
    if isinstance(goal.statement, Everywhere | Count) or finitely_many_solutions(goal) is None:
        return None
    return prover.apply(goal, each_solution)


@criterion(holds=None, rank=1)
def few_parameters(goal: Goal, prover: Prover) -> Proof | None:
    """A chart needs a parameter for each equation. With fewer, the equilibrium's formulas serve better."""
    names = tuple(sorted(name for name in goal.hypotheses.symbols if "." in name))
    if isinstance(goal.statement, Count | Settles) or not 0 < len(parameters(goal)) < len(names) <= 4:
        return None
    found = formulas(goal, names)
    plain = found and not any(value.atoms for point, _ in found for value in point.values())
    return prover.apply(goal, each_formula, names=names) if plain else None


@criterion(Everywhere, holds=None)
def direct(goal: Goal[Everywhere], prover: Prover) -> Proof | None:
    return prover.apply(goal, pointwise)


@lead(Everywhere, holds=None)
def pointwise_lead(goal: Goal[Everywhere], prover: Prover) -> Iterator[Formula]:
    stated = goal.statement
    if not goal.holds:
        yield ~stated.formula & stated.region & stated.faithful
    else:
        yield stated.formula & stated.region


@lru_cache(maxsize=256)
def chart(hypotheses: Formula) -> Substitution:
    """Values for some symbols that follow from the equations among the hypotheses, in terms of the other symbols.

    A search uses it to see identities that hold only under the hypotheses.
    """
    system = constraints(all_of(part.unfold() for part in hypotheses.conjuncts if unfolded_size(part) < 3000))
    while system is not None:
        solvable = (m for m in moves(system) if m.step == "solve" and m.arguments[1] in pivots(m.arguments[0]))
        if (move := next(solvable, None)) is None:
            return Substitution({name: system.resolve(symbol(name)) for name, _ in system.solved}, unfold=True)
        (system,) = solve(system, *move.arguments)
    return Substitution({}, unfold=True)


def named_points(goal: Goal, variables: Sequence[str]) -> list[Vector]:
    """The equilibria whose coordinates, such as `E.x`, are in the hypotheses. A coordinate that is not there is 0."""
    known = goal.hypotheses.symbols
    owners = sorted({name.rpartition(".")[0] for name in known} - {""})
    return [
        tuple(symbol(f"{owner}.{name}") if f"{owner}.{name}" in known else ZERO for name in variables)
        for owner in owners
    ]


def parameters(goal: Goal) -> list[Term]:
    """The symbols of the field that are not its variables."""
    field = goal.field
    names = field.defined.symbols.union(*(each.symbols for each in (*field.rates, *field.totals)))
    return [symbol(name) for name in sorted(names.difference(field.variables))]


@criterion(Bounded, Invariant, Settles, rank=-10)
def as_lemma(goal: Goal, prover: Prover) -> Proof | None:
    """Under the plainest hypotheses first, where the proof is easier and serves other claims too."""
    own = frozenset(each.names[0] for each in parameters(goal))
    if not Goal(goal.field, TRUE, goal.statement).symbols <= own.union(goal.field.variables):
        return None
    parts = [part for part in goal.hypotheses.conjuncts if isinstance(part, Literal) and part.symbols <= own]
    lean = all_of(part for part in parts if sum(each.size for each in part.factors) <= 2 and part.signs != ZER)
    return None if lean == goal.hypotheses else prover.apply(goal, weaken, hypotheses=lean)
