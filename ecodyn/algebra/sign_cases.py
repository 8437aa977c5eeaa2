"""Equations with corners, radicals and conditions, as disjoint cases that have only equations and strict signs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import FALSE, NEG, POS, TRUE, ZER, Formula, Literal, compare, flip, positive, vanish
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.reals import sign
from ecodyn.algebra.term import ATOMS, ONE, ZERO, Term, Undefined, product, symbol

# A higher root, as in x^2.37, would give polynomials of a vast degree. It stays, and is treated like exp or log.
_HIGHEST_ROOT = 20


@dataclass(frozen=True)
class Case:
    """The `equations` vanish, no term of `nonzero` does, and those of `positive` are positive."""

    unknowns: tuple[str, ...]
    equations: tuple[Term, ...]
    nonzero: tuple[Term, ...] = ()
    positive: tuple[Term, ...] = ()

    @property
    def signed(self) -> frozenset[str]:
        """The generators that are said to be positive."""
        return frozenset(each.names[0] for each in self.positive if each.is_generator)


def evident_sign(poly: Term, signed: Set[str]) -> int | None:
    """The sign of a polynomial whose terms all agree, where the generators in `signed` are positive."""
    if not poly.symbols:
        return sign(poly)
    coefficients = poly.num.coeffs()
    if min(coefficients) < 0 < max(coefficients):
        return None
    free = [index for index, name in enumerate(poly.names) if not is_positive(name, signed)]
    rows = [[exponents[index] for index in free] for exponents in poly.num.monoms()]
    if any(e % 2 for row in rows for e in row) or all(map(any, rows)):
        return None
    return 1 if coefficients[0] > 0 else -1


def is_positive(name: str, signed: Set[str] = frozenset()) -> bool:
    """Whether a generator is plainly positive where those in `signed` are."""
    if name in signed or (atom := ATOMS.get(name)) is None:
        return name in signed
    if not atom.symbols:
        return sign(symbol(name)) == 1
    if atom.function in ("radical", "power"):
        return all(
            evident_sign(part, signed) == 1 for part in (atom.arguments[0].numerator, atom.arguments[0].denominator)
        )
    return atom.function == "exp"


def simplified(formula: Formula, signed: Set[str]) -> Formula:
    """An equivalent formula where the generators in `signed` are positive."""

    def shorten(literal: Literal) -> Formula:
        signs, kept = literal.signs, []
        for each in literal.factors:
            if not (found := evident_sign(each, signed)):
                kept.append(each)
            elif found < 0:
                signs = flip(signs)
        return Literal(tuple(kept), signs) if kept else TRUE if signs & POS else FALSE

    return formula.map(shorten)


def corner(name: str) -> tuple[Term, Term, Term] | None:
    """For an atom defined by cases: a test, the value where it is at least zero, and the value elsewhere."""
    x = ATOMS[name].arguments
    match ATOMS[name].function:
        case "abs":
            return x[0], x[0], -x[0]
        case "max":
            return x[0] - x[1], x[0], x[1]
        case "min":
            return x[0] - x[1], x[1], x[0]
        case "where":
            return x[0], x[1], x[2]
    return None


def _next_atom(terms: Iterable[Term]) -> str | None:
    """A corner or radical whose test or radicand holds no other. Branches wait until they are taken."""
    for name in (name for each in terms for name in each.atoms if ATOMS[name].symbols):
        atom = ATOMS[name]
        inner = _next_atom(atom.arguments[:1] if atom.function == "where" else atom.arguments)
        if inner or (atom.function == "radical" and atom.data[0] <= _HIGHEST_ROOT) or corner(name):
            return inner or name
    return None


def sign_cases(case: Case, condition: Formula, budget: Budget) -> Iterator[Case]:
    """The solutions of `case` that meet `condition`, which must imply that the equations are defined.

    The inequalities of `case` hold no corner or radical. Each low radical becomes a further positive unknown.
    """
    budget.spend(30_000)
    condition = simplified(condition, case.signed)
    if condition == FALSE:
        return
    if name := _next_atom([*case.equations, *condition.terms()]):
        for extended, value, holds in _values_of(name, case):
            put = Substitution({name: value}, unfold=True)
            try:
                equations = tuple(map(put, extended.equations))
            except Undefined:
                continue
            yield from sign_cases(replace(extended, equations=equations), condition.transform(put) & holds, budget)
        return
    settled = [part for part in condition.conjuncts if isinstance(part, Literal) and _is_strict(part.signs)]
    if open_parts := [part for part in condition.conjuncts if part not in settled]:
        known = {part.factors for part in settled if part.signs != NEG | POS}
        factors = next((each.factors for each in open_parts[0].literals() if each.factors in known), None)
        factors = factors or next(open_parts[0].literals()).factors
        for signs in (POS, ZER, NEG):
            decided = condition.map(lambda each, s=signs: _given(each, factors, s))  # type: ignore[misc]
            yield from sign_cases(case, decided & Literal(factors, signs), budget)
        return
    for literal in settled:
        if literal.signs == NEG | POS:
            case = replace(case, nonzero=(*case.nonzero, *literal.factors))
        elif literal.signs == ZER:
            case = replace(case, equations=(*case.equations, product(literal.factors)))
        else:
            whole = product(literal.factors)
            case = replace(case, positive=(*case.positive, whole if literal.signs == POS else -whole))
    yield case


def _is_strict(signs: int) -> bool:
    return signs == ZER or not signs & ZER


def _given(literal: Literal, factors: tuple[Term, ...], signs: int) -> Formula:
    return literal if literal.factors != factors else TRUE if literal.signs & signs else FALSE


def _values_of(name: str, case: Case) -> list[tuple[Case, Term, Formula]]:
    """Where an atom has no value, the condition fails or does not depend on it, so any value will do."""
    if branches := corner(name):
        test, then, otherwise = branches
        taken = compare(test, ">=")
        return [(case, then, taken), (case, otherwise, ~taken)]
    (radicand,), (degree,) = ATOMS[name].arguments, ATOMS[name].data
    root = symbol(f"#{len(case.unknowns)}")
    lifted = Case(
        (*case.unknowns, *root.names), (*case.equations, root**degree - radicand), case.nonzero, (*case.positive, root)
    )
    return [(lifted, root, positive(radicand)), (case, ZERO, vanish(radicand)), (case, ONE, ~compare(radicand, ">="))]
