"""The steps worth trying on a system, each with a guess of its cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from math import log2
from typing import Any, NamedTuple

from ecodyn.algebra.formula import ANY, NEG, POS, ZER, Literal, times
from ecodyn.algebra.term import ATOMS, ZERO, Term, factor, symbol
from ecodyn.decide.constraints import Constraints

# No step is proposed whose result is expected to have more terms than this.
_LARGEST = 60_000


class Move(NamedTuple):
    cost: float
    step: str
    arguments: tuple[Any, ...]


def pivots(poly: Term, degree: int = 1) -> list[str]:
    """The symbols in which a polynomial has this degree, and that are inside none of its atoms."""
    inside = frozenset().union(*(ATOMS[name].symbols for name in poly.atoms))
    degrees = zip(poly.names, poly.num.degrees(), strict=True)
    return [name for name, own in degrees if own == degree and name not in ATOMS and name not in inside]


@lru_cache(maxsize=1 << 12)
def root(poly: Term, name: str) -> Term:
    """The value of a symbol at which a polynomial that is linear in it vanishes."""
    constant, slope = poly.coefficients(name)
    return -constant / slope


def keeps_sign(system: Constraints, poly: Term, name: str) -> bool:
    """Whether solving for the symbol leaves no inequality behind."""
    return not system.signs(root(poly, name)) & ~system.signs(symbol(name))


def _growth(polys: list[Term], name: str, size: int) -> float:
    """About how many terms the polynomials have once a term of this size is put for the symbol."""
    return sum(poly.size * min(size, 40) ** (0.8 * poly.degree(name)) for poly in polys if name in poly.names)


def _undecided_factor(system: Constraints, each: Term, unwanted: int) -> Term | None:
    parts = (part for part, _ in factor(each)[1])
    return next((part for part in parts if system.signs(part) & unwanted == unwanted), None)


def free_projection(system: Constraints) -> Move | None:
    """A symbol that can be projected away with nothing lost, and with fewer relations left."""
    in_clauses = frozenset().union(*(clause.symbols for clause in system.clauses))
    relations = system.relations
    for name in sorted({name for poly in relations for name in poly.symbols} - in_clauses):
        own = {poly: signs for poly, signs in system.facts.items() if name in poly.symbols}
        if any(poly.degree(name) != 1 or signs in (ZER, NEG | POS) or poly.size > 300 for poly, signs in own.items()):
            continue
        sides = [times(system.signs(poly.coefficients(name)[1]), signs & ~ZER) for poly, signs in own.items()]
        lower, upper = sides.count(POS), sides.count(NEG)
        if lower + upper == len(own) and lower * upper <= sum(poly in relations for poly in own):
            return Move(0, "project", (name,))
    return None


def logistic_unit(system: Constraints) -> Move | None:
    """In r x (1 − x/K), K = r u leaves r x − x²/u, so that the equation can be solved for r without a case split."""
    for poly in system.equations:
        for name in pivots(poly):
            constant, slope = poly.coefficients(name)
            for other in pivots(constant) if constant.size == 1 < slope.size else ():
                own = symbol(other)
                mixed = len({c > 0 for c in poly.partial(other).num.coeffs()}) > 1
                if slope.degree(other) == 1 and mixed and system.signs(own) == POS == system.signs(symbol(name)):
                    # Elsewhere too the symbol must stand only beside its unit, or the change would raise degrees.
                    rest = (each.coefficients(name)[0] for each in system.equations if name in each.names)
                    if all(not part.coefficients(other)[0] for part in rest):
                        return Move(0, "rescale", (name, own))
    return None


def moves(system: Constraints) -> list[Move]:
    polys = system.terms
    found: list[Move] = []
    for poly, signs in system.relations.items():
        others = [other for other in polys if other != poly]
        if signs == ZER:
            found += _for_equation(system, poly, others)
        elif signs != NEG | POS:
            found += _for_inequality(system, poly, signs, others)
        elif poly.size <= 8:
            found.append(Move(9, "cases", (poly, POS)))
    products = [clause for clause in system.clauses if isinstance(clause, Literal)]
    shared = Counter(each for clause in products for each in clause.factors)
    for poly in sorted(shared, key=lambda each: (each.size, -shared[each]))[:2]:
        found.append(Move(1.5 + log2(poly.size) / 2, "cases", (poly, POS)))
    disjunctions = [index for index, clause in enumerate(system.clauses) if not isinstance(clause, Literal)]
    found += [Move(2.5 + 3 * rank, "split", (index,)) for rank, index in enumerate(disjunctions[:3])]
    used = sorted({name for poly in system.relations for name in poly.symbols})
    for name in used:
        signs = system.signs(symbol(name))
        if signs & NEG and signs & POS:
            found.append(Move(8.5, "cases", (symbol(name), POS)))
        elif signs & ZER:
            found.append(Move(8, "cases", (symbol(name), ZER)))
    return sorted({move[1:]: move for move in sorted(found, key=lambda m: -m.cost)}.values(), key=lambda m: m.cost)


def _for_equation(system: Constraints, poly: Term, others: list[Term]) -> Iterator[Move]:
    for name in pivots(poly):
        growth = _growth(others, name, poly.size)
        if growth > _LARGEST:
            continue
        slope = poly.coefficients(name)[1]
        cost = log2(2 + growth) / 8
        if system.signs(slope) & ZER:
            yield Move(4 + cost, "cases", (_undecided_factor(system, slope, ZER), ZER))
        else:
            yield Move(cost + (0 if keeps_sign(system, poly, name) else 1.2), "solve", (poly, name))
    for name in sorted(poly.symbols):
        degree = poly.degree(name)
        # Long division makes roughly this many terms, and factoring them cannot be interrupted.
        work = sum(other.size * poly.size * max(0, other.degree(name) - degree + 1) for other in others)
        if degree > 1 and 0 < work <= _LARGEST and not system.signs(poly.coefficients(name)[-1]) & ZER:
            yield Move(4.5 + log2(2 + _growth(others, name, poly.size)) / 8, "solve", (poly, name))
    yield from _vertices(system, poly, others)


def _for_inequality(system: Constraints, poly: Term, signs: int, others: list[Term]) -> Iterator[Move]:
    for name in pivots(poly):
        if poly.size > 400 or (growth := _growth(others, name, poly.size + 1)) > _LARGEST:
            continue
        slope = poly.coefficients(name)[1]
        cost = 2 + log2(2 + growth) / 8 + log2(poly.size) / 4
        side, own = times(system.signs(slope), signs & ~ZER), system.signs(symbol(name))
        if side not in (POS, NEG):
            unsigned = _undecided_factor(system, slope, NEG | POS)
            test = (unsigned, POS) if unsigned else (_undecided_factor(system, slope, ZER), ZER)
            yield Move(cost + 3.5, "cases", test)
            continue
        bound = root(poly, name)
        place = system.signs(bound)
        if own == ANY or own & (NEG | POS) == side:
            # The bound and the symbol's own sign point the same way: the stronger of them becomes the origin.
            unsigned = _undecided_factor(system, bound, NEG | POS) if own != ANY else None
            yield Move(
                cost + (2.2 if unsigned else -1.8 if poly.size <= 3 else -0.3),
                "shift",
                (name, bound, 1 if side == POS else -1),
            )
            if unsigned:
                yield Move(cost + 2, "cases", (unsigned, POS))
        elif own & NEG and own & POS:
            continue
        elif not signs & ZER:
            yield Move(cost + (0.3 if place & own == place else 1.3), "between", (name, ZERO, bound))
        elif not own & ZER:
            yield Move(cost + (0.3 if place & own == place else 1.3), "between", (name, bound, ZERO))
        else:
            yield Move(cost + 1, "cases", (poly, ZER))
    yield from _vertices(system, poly, others)


def _vertices(system: Constraints, poly: Term, others: list[Term]) -> Iterator[Move]:
    """Completing the square, where that leaves the bulk of the terms with one sign."""
    signs = system.facts[poly]
    for name in pivots(poly, 2) if poly.size <= 600 else ():
        _, middle, lead = poly.coefficients(name)
        opens = system.signs(lead)
        if middle and opens in (POS, NEG) and not signs & opens and _growth(others, name, poly.size) < _LARGEST / 10:
            vertex = -middle / (2 * lead)
            if system.signs(vertex) | system.signs(symbol(name)) != ANY or system.signs(vertex) == ANY:
                yield Move(5.5 + log2(poly.size) / 4 + log2(vertex.size) / 4, "shift", (name, vertex, 1))
            elif system.signs(symbol(name)) & NEG and system.signs(symbol(name)) & POS:
                yield Move(5.5 + log2(poly.size) / 4, "shift", (name, vertex, 1))


def completed_squares(system: Constraints, poly: Term) -> list[tuple[Term, Term]] | None:
    """Squares a h², completed one symbol at a time, that leave of a polynomial nothing that can be negative."""
    found: list[tuple[Term, Term]] = []
    rest = poly
    while system.signs(rest) & NEG if found else True:
        options = []
        for name in pivots(rest, 2):
            if name not in rest.denominator.symbols:
                _, middle, lead = rest.coefficients(name)
                convex = system.evident(lead.numerator) in (POS, NEG) and system.signs(lead) == POS
                if (
                    convex
                    and times(system.evident(middle.numerator), system.signs(symbol(name) * middle.denominator)) & NEG
                ):
                    options.append(((offset := middle / lead).size, name, lead, offset))
        if not options or rest.size > 4 * poly.size + 40 or len(found) > 12:
            return None
        _, name, lead, offset = min(options, key=lambda option: option[:2])
        base = symbol(name) + offset / 2
        found.append((lead, base))
        rest -= lead * base**2
    return found


def difficulty(system: Constraints) -> float:
    """A guess at how far a system is from one whose signs can be read off."""
    score = 0.0
    for poly, signs in system.relations.items():
        negatives = sum(c < 0 for c in poly.num.coeffs())
        against = (negatives if signs & NEG else poly.size - negatives) / poly.size
        weight = 2.0 if signs == ZER else 0.2 if signs == NEG | POS else 1.0 + min(against, 0.5)
        score += weight + log2(poly.size) / 4
    return score + sum(0.5 + sum(1.3 + log2(poly.size) / 4 for poly in clause.terms()) for clause in system.clauses)
