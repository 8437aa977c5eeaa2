"""Obligations: which hypotheses to use for one, and what is remembered of earlier ones."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import islice

from ecodyn.algebra.calculus import all_atoms, substitute
from ecodyn.algebra.formula import FALSE, ZER, Formula, Literal, all_of
from ecodyn.algebra.functions import elementary
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import ATOMS, Term, term
from ecodyn.decide.purify import INCREASING
from ecodyn.decide.refute import refute, unfolded_size
from ecodyn.decide.satisfy import Point, plausible, satisfy, solutions
from ecodyn.decide.steps import Evidence
from ecodyn.decide.turns import give_way
from ecodyn.theorems.goals import Goal, Proof
from ecodyn.theorems.logic import arithmetic, counterexamples
from ecodyn.theorems.statements import Holds


@lru_cache(maxsize=2048)
def example(formula: Formula, effort: int) -> Point | None:
    """A solution of the formula, if one is found."""
    found = example(formula, effort - 1) if effort else None
    return satisfy(formula, effort) if found is None else found


@lru_cache(maxsize=4096)
def seems_solvable(formula: Formula, effort: int) -> bool:
    return (effort > 0 and seems_solvable(formula, effort - 1)) or plausible(formula, effort)


@lru_cache(maxsize=4096)
def contradiction(formula: Formula, effort: int) -> Evidence | None:
    """Evidence that the formula has no solution, if some is found."""
    found = contradiction(formula, effort - 1) if effort else None
    if found or (effort and seems_solvable(formula, effort - 1)):
        return found
    give_way()
    anchors = _anchors(formula) if effort else ()
    return refute(formula, effort, lambda: seems_solvable(formula, effort), anchors)


def _anchors(formula: Formula) -> tuple[Term, ...]:
    """Where the equations alone have isolated solutions: the values of exp, log and the like just beside them."""
    atoms = [
        ATOMS[name] for name in all_atoms(formula.terms()) if ATOMS[name].function in INCREASING and ATOMS[name].symbols
    ]
    equations = [part for part in formula.conjuncts if any(each.signs == ZER for each in part.literals())]
    if not 0 < len(atoms) <= 2 or len(formula.symbols) > len(equations):
        return ()
    signs = (part for part in formula.conjuncts if isinstance(part, Literal) and part.factors[0].is_generator)
    points = islice(solutions(all_of([*equations, *signs]), 0, sorted(formula.symbols)), 3)
    values = [(atom, approximate(substitute(atom.arguments[0], point))) for point in points for atom in atoms]
    sides = ((atom, Fraction(f"{value * (1 + way * 2e-9):.11g}")) for atom, value in values for way in (-1, 1))
    return tuple(elementary(atom.function, term(value)) for atom, value in sides if value > 0 or atom.function != "log")


@lru_cache(maxsize=1024)
def _owners(symbols: frozenset[str]) -> frozenset[str]:
    """The equilibria whose coordinates are among these symbols."""
    return frozenset(name.rpartition(".")[0] for name in symbols) - {""}


def _selections(goal: Goal[Holds]) -> Iterator[tuple[int, ...]]:
    """Hypotheses to leave out: all but the plainest; then huge ones, and those about other equilibria."""
    parts = goal.hypotheses.conjuncts

    def owners(formula: Formula) -> frozenset[str]:
        return _owners(formula.symbols)

    own = owners(goal.statement.formula)
    groups = sorted({owners(part) - own for part in parts} - {frozenset()}, key=lambda each: (len(each), sorted(each)))
    pairs = [a | b for a in groups for b in groups if len(a | b) == 2] if goal.statement.formula == FALSE else []

    def basic(part: Formula) -> bool:
        defining = owners(part) and any(each.signs == ZER for each in part.literals()) and not unfolded_size(part)
        return owners(part) <= own and bool(defining or sum(each.size for each in part.terms()) <= 4)

    if extra := tuple(k for k, part in enumerate(parts) if not basic(part)):
        yield extra
    if huge := tuple(k for k, part in enumerate(parts) if not owners(part) <= own or unfolded_size(part) > 2000):
        yield huge
    for kept in dict.fromkeys([frozenset(), *groups, *pairs]):
        if unused := tuple(k for k, part in enumerate(parts) if not owners(part) <= own | kept):
            yield unused
    yield ()


def calculate(goal: Goal[Holds], effort: int) -> Proof | None:
    selections = list(dict.fromkeys(_selections(goal)))
    for level in range(effort + 1):
        for position, unused in enumerate(selections):
            if evidence := contradiction(counterexamples(goal, unused), level):
                return Proof(arithmetic.name, {"evidence": evidence, "unused": unused})
            if (
                position == 0
                and unused
                and goal.statement.formula != FALSE
                and seems_solvable(counterexamples(goal), level)
            ):
                return None
    return None
