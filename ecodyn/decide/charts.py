"""Charts: random ways to parametrise part of a formula's solutions, so that samples meet its equations exactly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from random import Random

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.formula import FALSE, NEG, POS, ZER, Formula, Literal, all_of, nonzero, vanish
from ecodyn.algebra.functions import invert
from ecodyn.algebra.solve import is_algebraic
from ecodyn.algebra.term import ATOMS, Term, Undefined, symbol
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.moves import keeps_sign, moves, pivots, root
from ecodyn.decide.purify import ALGEBRAIC, purify
from ecodyn.decide.steps import STEPS, Invalid

# Larger polynomials are only evaluated, never substituted into.
_SMALL = 150


@dataclass(frozen=True)
class Chart:
    system: Constraints  # in the free symbols
    solved: tuple[tuple[str, Term], ...]  # the others, each in terms of those after it
    rest: Formula  # in the original symbols


def _is_small(formula: Formula) -> bool:
    terms = formula.terms()
    return all(each.size <= _SMALL for each in terms) and all(ATOMS[n].function != "let" for n in all_atoms(terms))


def _has_equation(formula: Formula) -> bool:
    return any(literal.signs == ZER for literal in formula.literals())


def _branch(formula: Formula, random: Random, edge: float, known: Constraints) -> Formula:
    """A stronger formula, with a choice made at each disjunction that has an equation.

    With probability `edge`, a weak inequality is taken at equality.
    """
    if isinstance(formula, Literal):
        if formula.signs & ZER and formula.signs != ZER and random.random() < edge:
            return Literal((random.choice(formula.factors),), ZER)
        return formula
    if len(formula.disjuncts) == 1:
        return all_of(_branch(part, random, edge, known) for part in formula.conjuncts)
    if not formula.disjuncts or not (_has_equation(formula) or random.random() < 0.5):
        return formula
    possible = [part for part in formula.disjuncts if known.simplify(part) != FALSE] or formula.disjuncts
    weights = [0.4 + edge if _has_equation(part) else 1 for part in possible]
    return _branch(random.choices(possible, weights)[0], random, edge, known)


def chart(known: Constraints, seed: int, edge: float, slacks: float) -> Chart | None:
    """None if the choices made are contradictory. Each inequality gets a slack with probability `slacks`."""
    chosen = _branch(known.formula, Random(seed), edge, known)
    equations = all_of(part for part in chosen.conjuncts if _has_equation(part) and _is_small(part))
    if any(ATOMS[name].function in ALGEBRAIC and ATOMS[name].symbols for name in all_atoms(equations.terms())):
        pure = purify(all_of(filter(_is_small, chosen.conjuncts)), lambda atom: atom.function in ALGEBRAIC)[0]
        chosen = pure & all_of(part for part in chosen.conjuncts if not _is_small(part))
    # Without slacks, inequalities are only evaluated. The chart is then one that many formulas share.
    used = [part for part in chosen.conjuncts if _is_small(part) and (slacks or _has_equation(part) or _is_plain(part))]
    system = _parametrise(all_of(used), seed, edge, slacks)
    if system is None:
        return None
    return Chart(system, (*known.solved, *system.solved), all_of(part for part in chosen.conjuncts if part not in used))


def _is_plain(formula: Formula) -> bool:
    return isinstance(formula, Literal) and sum(each.size for each in formula.factors) <= 2


@lru_cache(maxsize=256)
def _parametrise(formula: Formula, seed: int, edge: float, slacks: float) -> Constraints | None:
    system, random = constraints(formula), Random(seed)
    for _ in range(60):
        try:
            after = system and _advance(system, random, edge, slacks)
        except (Undefined, Invalid):
            return None
        if after is system:
            break
        system = after
    return system


def _advance(system: Constraints, random: Random, edge: float, slacks: float) -> Constraints | None:
    for clause in system.clauses:
        if _has_equation(clause):
            return system.add(_branch(clause, random, edge, system))
    used = frozenset().union(*(each.symbols for each in system.equations))
    if 0 < len(used) <= len(system.equations) and is_algebraic(system.equations):
        return system  # finitely many solutions, which the exact solver finds best from the equations as they are
    if pivot := _pivot(system, random):
        poly, name = pivot
        constant, slope = poly.coefficients(name)
        generic = system.add(nonzero(slope))
        if generic is None or (system.signs(slope) & ZER and random.random() < edge / 3):
            return system.add(vanish(slope, constant) if generic is None else vanish(slope))
        return generic.substitute({name: root(poly, name)}) if name in generic.formula.symbols else generic
    for poly in system.equations:
        if (inverted := _invert(poly)) is not None:
            return system.without([poly]).add(inverted)
    if (
        not system.equations
        and slacks
        and random.random() < slacks
        and sum(poly.size for poly in system.relations) < 4 * _SMALL
    ):
        linear = [
            m for m in moves(system) if m.step == "between" or (m.step == "shift" and _is_slack(system, m.arguments))
        ]
        if linear:
            move = linear[min(int(random.expovariate(0.5)), len(linear) - 1)]
            return STEPS[move.step](system, *move.arguments)[0]
    return system


def _pivot(system: Constraints, random: Random) -> tuple[Term, str] | None:
    """The equation and the symbol to solve for: one that is little used and has a short slope, with some chance."""
    options, relations = [], system.relations
    for poly in system.equations:
        for name in pivots(poly) if poly.size <= 4 * _SMALL else ():
            load = sum(other.degree(name) * (3 if signs == ZER else 0.2) for other, signs in relations.items())
            slope = poly.num.derivative(poly.names.index(name))
            options.append((load + len(slope) / 2 + 3 * random.random(), poly, name))
    options.sort(key=lambda option: option[0])
    # A solution whose sign is right by itself is worth a somewhat higher score.
    near = [option[1:] for option in options if option[0] < options[0][0] + 2]
    return next((each for each in near if keeps_sign(system, *each)), near[0]) if near else None


def _is_slack(system: Constraints, arguments: tuple) -> bool:
    return system.signs(symbol(arguments[0]) - arguments[1]) & (NEG | POS) != NEG | POS


def _invert(equation: Term) -> Formula | None:
    """An equation that is linear in one exp or log, as an equation for that function's argument."""
    for name in equation.atoms:
        if ATOMS[name].symbols and equation.degree(name) == 1 and ATOMS[name].function != "power":
            constant, slope = equation.coefficients(name)
            if not ATOMS[name].symbols <= constant.symbols | slope.symbols:
                found = invert(name, -constant / slope)
                if found is not None:
                    return vanish(found)
    return None
