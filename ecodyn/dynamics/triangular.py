"""Equations solved as one would on paper: one unknown after another, for generic values of the parameters.

The results are proposals. `branches` is exhaustive and therefore long; these are short, and the prover checks them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import NEG, POS, TRUE, ZER, Formula, Literal, all_of, nonnegative, nonzero, vanish
from ecodyn.algebra.functions import radical
from ecodyn.algebra.radicals import square_root
from ecodyn.algebra.term import Term, Undefined, factor, product, symbol
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.moves import pivots

_LARGEST = 300
_MOST_SOLUTIONS = 8


@dataclass(frozen=True)
class Triangular:
    """`values` are in the parameters, the `free` unknowns and the `roots`; each root is in those before it."""

    free: tuple[str, ...]
    equations: tuple[Term, ...]  # what is left for the free unknowns
    values: dict[str, Term] = field(default_factory=dict)
    roots: dict[str, Term] = field(default_factory=dict)
    generic: Formula = TRUE  # nothing that was divided by is zero
    real: Formula = TRUE  # the roots are real

    @property
    def closed(self) -> dict[str, Term]:
        """Every solved unknown, with the roots written out."""
        found: dict[str, Term] = {}
        for name, value in (self.roots | self.values).items():
            found[name] = Substitution(found)(value)
        return found

    @property
    def formula(self) -> Formula:
        solved = (symbol(name) - value for name, value in (self.roots | self.values).items())
        return self.real & vanish(*solved, *self.equations)

    @property
    def size(self) -> int:
        return sum(each.size for each in (*self.values.values(), *self.roots.values(), *self.equations))


def _is_equation(part: Formula) -> bool:
    return all(isinstance(each, Literal) and each.signs == ZER for each in part.disjuncts)


def split(formula: Formula, unknowns: Sequence[str]) -> tuple[list[Term], Constraints] | None:
    """The equations in the unknowns, less factors that cannot vanish, and the rest. None if plainly contradictory."""
    system = constraints(formula)
    if system is None:
        return None
    parts = system.formula.conjuncts
    own = [part for part in parts if _is_equation(part) and not part.symbols.isdisjoint(unknowns)]
    zeros = [symbol(name) for name, _ in system.solved if name in unknowns]
    rest = constraints(all_of(part for part in parts if part not in own)) or Constraints()
    return [*zeros, *(product(part.terms()) for part in own)], rest


@lru_cache(maxsize=128)
def triangular(formula: Formula, unknowns: tuple[str, ...], last: str | None = None) -> tuple[Triangular, ...]:
    """The generic solutions. With `last`, that unknown is left free, and the others are written in terms of it."""
    if (found := split(formula, unknowns)) is None:
        return ()
    start = Triangular(unknowns, tuple(found[0]))

    def solved(kept: str | None) -> tuple[Triangular, ...]:
        try:
            solutions = tuple(
                s for _, s in zip(range(_MOST_SOLUTIONS + 1), _solve(start, found[1], kept), strict=False)
            )
        except Undefined:
            return (start,)
        return solutions if len(solutions) <= _MOST_SOLUTIONS else (start,)

    best = solved(last)
    if last is None and len(unknowns) <= 6 and any(each.equations for each in best):
        return min([best, *map(solved, unknowns)], key=_difficulty)
    return best


def _difficulty(solutions: Sequence[Triangular]) -> tuple[int, int]:
    return max((len(each.equations) for each in solutions), default=0), sum(each.size for each in solutions)


def _solve(state: Triangular, known: Constraints, last: str | None) -> Iterator[Triangular]:
    equations: list[Term] = []
    for index, equation in enumerate(state.equations):
        if not equation:
            continue
        parts = [part for part, exponent in factor(equation)[1] if exponent > 0 and known.signs(part) & ZER]
        moving = [part for part in parts if not part.symbols.isdisjoint(state.free)]
        state = replace(state, generic=state.generic & nonzero(*(part for part in parts if part not in moving)))
        if len(moving) != 1:
            for part in moving:
                others = (*equations, part, *state.equations[index + 1 :])
                yield from _solve(replace(state, equations=others), known, last)
            return
        equations += [part for part in moving if part not in equations]
    state = replace(state, equations=tuple(equations))
    for equation, name in _pivots(state, known, last):
        rest = replace(
            state,
            free=tuple(each for each in state.free if each != name),
            equations=tuple(each for each in equations if each != equation),
        )
        parts = equation.coefficients(name)
        rest = replace(rest, generic=rest.generic & known.simplify(nonzero(parts[-1])))
        if len(parts) == 3:
            for root, real in _roots(parts, known, known.signs(symbol(name)) == POS):
                yield from _solve(replace(rest, roots=rest.roots | {name: root}, real=rest.real & real), known, last)
            return
        value = {name: -parts[0] / parts[1]}
        if any(each.size * parts[0].size ** each.degree(name) > 100 * _LARGEST for each in rest.equations):
            continue
        put = Substitution(value)
        after = tuple(put(each).numerator for each in rest.equations)
        if all(each.size <= _LARGEST for each in after):
            if (narrower := known.substitute(value)) is not None:
                values = {other: put(each) for other, each in rest.values.items()} | value
                rest = replace(rest, equations=after, values=values)
                yield from _solve(rest, narrower, last)
            return
    yield state


def _pivots(state: Triangular, known: Constraints, last: str | None) -> list[tuple[Term, str]]:
    """Equations in few unknowns come first. A quadratic is solved only for the one unknown that it has."""
    options = []
    for equation in state.equations:
        own = equation.symbols.intersection(state.free)
        for degree in (1, 2) if len(own) == 1 else (1,):
            for name in pivots(equation, degree):
                if name in own and name != last:
                    lead = equation.coefficients(name)[-1]
                    curved = max(equation.degree(other) for other in own)
                    doubtful = bool(known.signs(lead) & ZER)
                    rank = (len(own) > 1, degree, doubtful and len(own) > 2, len(own), curved, doubtful, equation.size)
                    options.append((rank, equation, name))
    return [option[1:] for option in sorted(options, key=lambda option: option[0])]


def _roots(parts: Sequence[Term], known: Constraints, positive: bool) -> list[tuple[Term, Formula]]:
    """A quadratic's roots, the smaller first where that is evident, each with the condition that it is real."""
    c, b, a = parts
    if not b:
        root = radical(-c / a)
        return [(each, known.simplify(nonnegative(-c / a))) for each in ([root] if positive else [-root, root])]
    discriminant = b * b - 4 * a * c
    if known.signs(discriminant) == NEG:
        return []
    middle, gap = -b / (2 * a), square_root(discriminant) / (2 * a)
    roots = [middle + gap, middle - gap] if not known.signs(gap) & POS else [middle - gap, middle + gap]
    if positive and known.signs(a * c) == NEG and known.signs(gap) & (NEG | POS) != NEG | POS:
        return [(roots[1], TRUE)]
    return [(root, known.simplify(nonnegative(discriminant))) for root in roots]
