"""Formulas: signs of polynomials, joined by and and or."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ecodyn.algebra.calculus import Substitution, Values
from ecodyn.algebra.reals import sign
from ecodyn.algebra.term import Operand, Term, Undefined, factor, order, term

# A set of signs is a bit mask.
NEG, ZER, POS = 1, 2, 4
ANY = NEG | ZER | POS
SIGNS = {"<": NEG, "<=": NEG | ZER, "==": ZER, "!=": NEG | POS, ">=": ZER | POS, ">": POS}
RELATIONS = {signs: relation for relation, signs in SIGNS.items()}


def flip(signs: int) -> int:
    return signs & ZER | (POS if signs & NEG else 0) | (NEG if signs & POS else 0)


def times(first: int, second: int) -> int:
    """The signs that a product can have."""
    return (second if first & POS else 0) | (flip(second) if first & NEG else 0) | (ZER if first & ZER else 0)


def mask(number: int) -> int:
    """The set that holds the sign of this number alone."""
    return POS if number > 0 else NEG if number < 0 else ZER


class Formula:
    # If it was made by `implies`: the two sides, for telling it to a reader. They take no part in comparisons.
    sides: tuple[Formula, Formula] | None = None

    def __and__(self, other: Formula) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula) -> Formula:
        return any_of((self, other))

    def __invert__(self) -> Formula:
        raise NotImplementedError

    def implies(self, other: Formula) -> Formula:
        if self == TRUE:
            return other
        either = ~self | other
        if not isinstance(either, Some):
            return either
        whole = Some(either.parts)
        whole.__dict__["sides"] = (self, other)
        return whole

    def literals(self) -> Iterator[Literal]:
        raise NotImplementedError

    def map(self, change: Callable[[Literal], Formula]) -> Formula:
        """The formula with each literal changed."""
        raise NotImplementedError

    def terms(self) -> list[Term]:
        """The distinct polynomials, in the order in which they first appear."""
        raise NotImplementedError

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(each.symbols for each in self.terms()))

    @property
    def conjuncts(self) -> tuple[Formula, ...]:
        return self.parts if isinstance(self, All) else (self,)

    @property
    def disjuncts(self) -> tuple[Formula, ...]:
        return self.parts if isinstance(self, Some) else (self,)

    def substitute(self, values: Values) -> Formula:
        return self.transform(Substitution(values)) if not self.symbols.isdisjoint(values) else self

    def unfold(self) -> Formula:
        return self.transform(Substitution({}, unfold=True))

    def transform(self, change: Callable[[Term], Term]) -> Formula:
        """The formula with each polynomial changed.

        A literal whose atom loses its value becomes false. Any truth value would do, since a formula states
        elsewhere that its atoms are defined.
        """

        def changed(literal: Literal) -> Formula:
            try:
                factors = tuple(change(each) for each in literal.factors)
            except Undefined:
                return FALSE
            return literal if factors == literal.factors else product_sign(factors, literal.signs)

        return self.map(changed)


@dataclass(frozen=True)
class Literal(Formula):
    """The product of distinct irreducible polynomials has one of these signs."""

    factors: tuple[Term, ...]
    signs: int

    def __invert__(self) -> Formula:
        return Literal(self.factors, ANY & ~self.signs)

    def literals(self) -> Iterator[Literal]:
        yield self

    def map(self, change: Callable[[Literal], Formula]) -> Formula:
        return change(self)

    def terms(self) -> list[Term]:
        return list(self.factors)

    def __str__(self) -> str:
        wrap = len(self.factors) > 1
        return (
            "*".join(f"({f})" if wrap and f.size > 1 else str(f) for f in self.factors) + f" {RELATIONS[self.signs]} 0"
        )


@dataclass(frozen=True)
class _Junction(Formula):
    parts: tuple[Formula, ...]

    @cached_property
    def _hash(self) -> int:
        return hash(self.parts)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), (self.parts,)  # without the hash, which differs between processes

    def literals(self) -> Iterator[Literal]:
        for part in self.parts:
            yield from part.literals()

    @cached_property
    def _terms(self) -> dict[Term, None]:
        return dict.fromkeys(each for part in self.parts for each in part.terms())

    def terms(self) -> list[Term]:
        return list(self._terms)


class All(_Junction):
    def __invert__(self) -> Formula:
        return Some(tuple(~part for part in self.parts))

    def map(self, change: Callable[[Literal], Formula]) -> Formula:
        return all_of(part.map(change) for part in self.parts)

    def __str__(self) -> str:
        return " and ".join(f"({p})" if isinstance(p, Some) else str(p) for p in self.parts) or "0 == 0"


class Some(_Junction):
    def __invert__(self) -> Formula:
        return All(tuple(~part for part in self.parts))

    def map(self, change: Callable[[Literal], Formula]) -> Formula:
        return any_of(part.map(change) for part in self.parts)

    def __str__(self) -> str:
        return " or ".join(map(str, self.parts)) or "0 != 0"


TRUE: Formula = All(())
FALSE: Formula = Some(())


def _join(formulas: Iterable[Formula], conjunction: bool) -> Formula:
    absorbing = FALSE if conjunction else TRUE
    parts: dict[object, Formula] = {}
    for formula in formulas:
        for part in formula.conjuncts if conjunction else formula.disjuncts:
            key = part.factors if isinstance(part, Literal) else part
            if isinstance(part, Literal) and isinstance(earlier := parts.get(key), Literal):
                signs = part.signs & earlier.signs if conjunction else part.signs | earlier.signs
                part = Literal(part.factors, signs) if signs not in (0, ANY) else absorbing
            if type(part) is type(absorbing) and part == absorbing:
                return absorbing
            parts[key] = part
    found = tuple(parts.values())
    return found[0] if len(found) == 1 else All(found) if conjunction else Some(found)


def all_of(formulas: Iterable[Formula]) -> Formula:
    return _join(formulas, conjunction=True)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return _join(formulas, conjunction=False)


def product_sign(terms: Iterable[Term], signs: int) -> Formula:
    """The terms have non-zero denominators, and their product has one of these signs."""
    exponents: dict[Term, int] = {}
    guards: list[Formula] = []
    zero = False
    for each in terms:
        scale, parts = factor(each) if each.symbols or not each.is_polynomial else (1, ((each, 1),))
        for part, exponent in parts:
            found = None if part.symbols else sign(part)
            if found is None:
                exponents[part] = exponents.get(part, 0) + abs(exponent)
                if exponent < 0:
                    guards.append(Literal((part,), NEG | POS))
            elif found == 0 and exponent < 0:
                return FALSE
            else:
                scale *= found ** abs(exponent)
        zero = zero or not scale
        signs = flip(signs) if scale < 0 else signs
    if zero:
        return all_of(guards) if signs & ZER else FALSE
    return all_of([*guards, _powers_sign(exponents, signs)])


def _powers_sign(exponents: dict[Term, int], signs: int) -> Formula:
    ordered = signs & (NEG | POS) in (NEG, POS)
    odd = tuple(sorted((part for part, exponent in exponents.items() if ordered and exponent % 2), key=order))
    core = Literal(odd, signs) if odd else TRUE if signs & POS else FALSE
    vanishing = any_of(Literal((part,), ZER) for part in exponents if part not in odd)
    return core | vanishing if signs & ZER else core & ~vanishing


def compare(left: Operand, relation: str, right: Operand = 0) -> Formula:
    """`left relation right`, which is false where the difference has a zero denominator."""
    return _sign_of(term(left) - right if right else term(left), SIGNS[relation])


@lru_cache(maxsize=1 << 12)
def _sign_of(each: Term, signs: int) -> Formula:
    return product_sign((each,), signs)


def positive(*terms: Term) -> Formula:
    return all_of(compare(each, ">") for each in terms)


def nonnegative(*terms: Term) -> Formula:
    return all_of(compare(each, ">=") for each in terms)


def nonzero(*terms: Term) -> Formula:
    return all_of(compare(each, "!=") for each in terms)


def vanish(*terms: Term) -> Formula:
    return all_of(compare(each, "==") for each in terms)
