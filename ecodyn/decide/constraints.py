"""A conjunction in normal form, and the signs that can be read off it without any search."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import pairwise

from ecodyn.algebra.calculus import Substitution, Values
from ecodyn.algebra.formula import (
    ANY,
    FALSE,
    NEG,
    POS,
    TRUE,
    ZER,
    Formula,
    Literal,
    all_of,
    any_of,
    flip,
    mask,
    times,
    vanish,
)
from ecodyn.algebra.reals import sign
from ecodyn.algebra.term import ATOMS, ZERO, Term, factor, order, symbol


def square(signs: int) -> int:
    return signs & ZER | (POS if signs & (NEG | POS) else 0)


def plus(first: int, second: int) -> int:
    """The signs that a sum can have."""
    either = (first | second) & (NEG | POS)
    return either | (ZER if first & second & ZER or first & flip(second) & (NEG | POS) else 0)


@lru_cache(maxsize=1 << 13)
def _termwise(poly: Term, masks: tuple[int, ...]) -> int:
    """The signs that a polynomial can have, to judge by its terms, when its generators have these signs."""
    loose = [(index, signs) for index, signs in enumerate(masks) if signs != POS]
    result = ZER
    for position, coefficient in enumerate(poly.num.coeffs()):
        signs = POS if coefficient > 0 else NEG
        exponents = poly.num.monomial(position) if loose else ()
        for index, own in loose:
            if exponents[index]:
                signs = times(signs, own if exponents[index] % 2 else square(own))
        if (result := plus(result, signs)) == ANY:
            break
    return result


@lru_cache(maxsize=1 << 12)
def _telescoped(poly: Term) -> tuple[Term, Term] | None:
    """For a² − ab + b² and its kin, which arise from factoring a³ + b³: the cofactor a + b, and the product."""
    coefficients = poly.num.coeffs()
    if len(coefficients) not in (3, 5, 7) or any(a * b > 0 for a, b in pairwise(coefficients)):
        return None
    pair = poly.num.context().from_dict({poly.num.monomial(i): abs(coefficients[i]) for i in (0, 1)})
    cofactor = Term(poly.names, pair / pair.term_content())
    return cofactor, cofactor * poly


@lru_cache(maxsize=1 << 12)
def _bounds(fact: Term, signs: int) -> tuple[tuple[str, Term, int], ...]:
    """A fact with two terms, such as q < 1 or r > τ, as (symbol, bound, signs of symbol − bound)."""
    found = []
    for name in fact.names if not fact.atoms else ():
        constant, slope, *higher = fact.coefficients(name)
        if not higher and slope.rational:
            found.append((name, -constant / slope, signs if slope.rational > 0 else flip(signs)))
    return tuple(found)


@lru_cache(maxsize=1 << 13)
def _about(poly: Term, name: str, bound: Term) -> tuple[Term, Term, Term]:
    """Of a polynomial that is linear in a symbol: its value at 0, its slope, and its value at the bound."""
    constant, slope = poly.coefficients(name)
    return constant, slope, constant + slope * bound


@lru_cache(maxsize=256)
def _memory(small: frozenset[tuple[Term, int]]) -> tuple[dict[Term, int], list[tuple[str, Term, int]]]:
    """For all systems with these facts of one or two terms: the signs read off so far, and their simple bounds."""
    pairs = sorted((fact for fact in small if fact[0].size == 2), key=lambda fact: order(fact[0]))
    return {}, [bound for fact in pairs for bound in _bounds(*fact)]


class Constraints:
    """`facts` gives the signs of irreducible polynomials; `clauses` holds all that is not of that form.

    Instances are never changed. Each operation returns an equivalent system, or None if that is plainly contradictory.
    """

    def __init__(self) -> None:
        self.facts: dict[Term, int] = {}
        self.clauses: tuple[Formula, ...] = ()
        self._shared: tuple[dict[Term, int], list[tuple[str, Term, int]]] | None = None  # see `_memory`
        self.solved: tuple[tuple[str, Term], ...] = ()  # the substitutions made so far, oldest first

    @cached_property
    def terms(self) -> list[Term]:
        return list(dict.fromkeys([*self.relations, *(each for clause in self.clauses for each in clause.terms())]))

    @cached_property
    def formula(self) -> Formula:
        return all_of([*(Literal((poly,), signs) for poly, signs in self.facts.items()), *self.clauses])

    @property
    def relations(self) -> dict[Term, int]:
        """The facts that say more than the sign of one symbol."""
        return {poly: signs for poly, signs in self.facts.items() if not poly.is_generator or poly.atoms}

    @property
    def equations(self) -> list[Term]:
        return [poly for poly, signs in self.facts.items() if signs == ZER]

    def _generator(self, name: str) -> int:
        signs = self.facts.get(symbol(name), ANY)
        if (atom := ATOMS.get(name)) is None:
            return signs
        if not atom.symbols:
            return ANY if (found := sign(symbol(name))) is None else mask(found)
        if atom.function in ("radical", "power"):
            return signs & (POS if self.signs(atom.arguments[0]) == POS else ZER | POS)
        if atom.function == "let":
            return signs & self.signs(atom.arguments[0])
        return signs & {"exp": POS, "abs": ZER | POS}.get(atom.function, ANY)

    def evident(self, poly: Term) -> int:
        """The signs that a polynomial can have, from the signs of its generators alone."""
        signs = _termwise(poly, tuple(map(self._generator, poly.names)))
        if signs == ANY and not all(ATOMS[name].symbols for name in poly.atoms):
            free = [name for name in poly.names if name not in ATOMS or ATOMS[name].symbols]
            # Irrational coefficients: each is a real number with one sign.
            signs = ZER
            for exponents, coefficient in poly.collect(free).items():
                part = ANY if (found := sign(coefficient)) is None else mask(found)
                for name, exponent in zip(free, exponents, strict=True):
                    if exponent:
                        part = times(part, self._generator(name) if exponent % 2 else square(self._generator(name)))
                signs = plus(signs, part)
        return signs

    def _bounded(self, poly: Term) -> int:
        """`evident`, helped by a cofactor, or by one simple bound on a symbol in which the polynomial is linear."""
        if poly.is_generator:
            return self._generator(poly.names[0])
        if self._shared is None:
            self._shared = _memory(frozenset(fact for fact in self.facts.items() if fact[0].size <= 2))
        seen, bounds = self._shared
        if (signs := seen.get(poly)) is not None:
            return signs
        signs = self.evident(poly)
        if signs & (NEG | POS) == NEG | POS and 1 < poly.size <= 24:
            if (pair := _telescoped(poly)) and self.evident(pair[0]) == POS:
                signs &= self.evident(pair[1])
            inside = frozenset().union(*(ATOMS[name].symbols for name in poly.atoms))
            for name, bound, gap in bounds:
                if name in poly.names and name not in inside and poly.degree(name) == 1:
                    at_zero, slope, at_bound = map(self.evident, _about(poly, name, bound))
                    signs &= plus(at_bound, times(slope, gap))
                    if not gap & POS and self.evident(bound) == POS:
                        signs &= plus(times(at_zero, flip(gap)), times(at_bound, self._generator(name)))
        if not poly.atoms and poly.size < 300 and len(seen) < 1000:
            seen[poly] = signs
        return signs

    def _irreducible(self, poly: Term) -> int:
        return self.facts.get(poly, ANY) & self._bounded(poly)

    def _note(self, poly: Term, signs: int | None) -> None:
        """Set or remove a fact, while the system is being settled."""
        if poly.size <= 2 and self.facts.get(poly) != signs:
            self._shared = None
        if signs is None:
            del self.facts[poly]
        else:
            self.facts[poly] = signs

    def signs(self, each: Term) -> int:
        """The signs that a term can have here. ANY if it may have no value."""
        if each.size > 12 and each.is_polynomial and (found := self.evident(each)) in (NEG, POS):
            return found
        scale, parts = factor(each)
        result = mask(scale.numerator)
        for part, exponent in parts:
            signs = self._irreducible(part)
            if exponent < 0 and signs & ZER:
                return ANY
            result = times(result, signs if exponent % 2 else square(signs))
        return result

    def simplify(self, formula: Formula) -> Formula:
        """An equivalent formula, given the facts."""
        return formula.map(self._literal)

    def _literal(self, literal: Literal) -> Formula:
        wanted, possible, rest, zeros = literal.signs, POS, [], []
        for poly in literal.factors:
            signs = self._irreducible(poly)
            possible = times(possible, signs)
            if signs & NEG and signs & POS:
                rest.append(poly)
                continue
            wanted = flip(wanted) if signs & NEG else wanted
            if signs & ZER:
                zeros.append(Literal((poly,), ZER))
        if not possible & literal.signs:
            return FALSE
        if not possible & ~literal.signs:
            return TRUE
        core = Literal(tuple(rest), wanted) if rest else TRUE if wanted & POS else FALSE
        return core | any_of(zeros) if wanted & ZER else core & ~any_of(zeros)

    def add(self, formula: Formula) -> Constraints | None:
        return _settle(dict(self.facts), [*formula.conjuncts, *self.clauses], self.solved)

    def without(self, polys: Iterable[Term]) -> Constraints:
        """The weaker system that lacks these facts."""
        weaker, dropped = Constraints(), set(polys)
        weaker.facts = {poly: signs for poly, signs in self.facts.items() if poly not in dropped}
        weaker.clauses, weaker.solved = self.clauses, self.solved
        return weaker

    def signs_alone(self) -> Constraints:
        """The weaker system that keeps only the signs of symbols."""
        weaker = self.without(self.relations)
        weaker.clauses = ()
        return weaker

    def substitute(self, values: Values, extra: Formula = TRUE) -> Constraints | None:
        """Put values, which must be defined wherever the system holds, for symbols. `extra` is then added."""
        put = Substitution(values)
        kept = {poly: signs for poly, signs in self.facts.items() if poly.symbols.isdisjoint(values)}
        moved = [Literal((poly,), signs) for poly, signs in self.facts.items() if poly not in kept]
        changed = (part if part.symbols.isdisjoint(values) else part.transform(put) for part in (*moved, *self.clauses))
        return _settle(kept, [extra, *changed], (*self.solved, *values.items()))

    def resolve(self, each: Term) -> Term:
        """The term after the substitutions made so far."""
        for name, value in self.solved:
            if name in each.symbols:
                each = Substitution({name: value})(each)
        return each


def constraints(formula: Formula) -> Constraints | None:
    return Constraints().add(formula)


def is_strict_bound(formula: Formula) -> bool:
    """Whether it is as simple as x > 0 or q < 1."""
    return isinstance(formula, Literal) and formula.signs in (NEG, POS) and _simplicity(formula) < 3


def _simplicity(formula: Formula) -> int:
    return min(formula.factors[0].size, 3) if isinstance(formula, Literal) and len(formula.factors) == 1 else 3


def _settle(facts: dict[Term, int], pending: list[Formula], solved: tuple) -> Constraints | None:
    system = Constraints()
    system.facts, system.solved = facts, solved
    learned = True
    while learned:
        learned = signed = False
        clauses: dict[Formula, None] = {}
        # The signs of symbols go first, and then simple bounds, since all else is simplified by them.
        for formula in sorted((c for p in pending for c in p.conjuncts), key=_simplicity):
            for part in system.simplify(formula).conjuncts:
                if part == FALSE:
                    return None
                if not isinstance(part, Literal) or len(part.factors) > 1:
                    clauses[part] = None
                    continue
                poly = part.factors[0]
                system._note(poly, part.signs & system._irreducible(poly))
                if not facts[poly]:
                    return None
                learned, signed = True, signed or poly.size <= 2
        pending = list(all_of(clauses).conjuncts)
        learned = learned or len(pending) < len(clauses) or pending == [FALSE]
        for poly, signs in system.relations.items():
            if poly.is_generator or not (signed or signs == ZER):
                continue
            evident = system.evident(poly)
            if not system._bounded(poly) & signs:
                return None
            system._note(poly, evident & signs)
            if not evident & ~signs and not poly.atoms:
                system._note(poly, None)
            elif facts[poly] == ZER and _termwise(poly, tuple(map(system._generator, poly.names))) != ANY:
                # Terms of one sign add up to zero only if each is zero.
                system._note(poly, None)
                pending += [any_of(vanish(symbol(name)) for name in powers) for _, powers in poly.monomials()]
                learned = True
    system.clauses = tuple(pending)
    zeros = {p.names[0]: ZERO for p, signs in facts.items() if signs == ZER and p.is_generator and not p.atoms}
    return system.substitute(zeros) if zeros else system
