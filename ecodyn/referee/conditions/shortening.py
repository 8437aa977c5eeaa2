"""A condition on an equilibrium, rewritten with the help of the equations that the equilibrium solves."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import FALSE, NEG, POS, TRUE, ZER, Formula, Literal, all_of, nonnegative, vanish
from ecodyn.algebra.radicals import rationalise
from ecodyn.algebra.term import Term, product
from ecodyn.criteria.arithmetic import seems_solvable
from ecodyn.decide.moves import pivots
from ecodyn.dynamics.triangular import Triangular, split, triangular
from ecodyn.referee.conditions.phrasebook import length
from ecodyn.referee.conditions.setting import Setting

# A condition in the parameters alone is preferred up to this length, or to twice that of the shortest other form.
_SHORT = 24
_REWRITABLE = 40


def coordinates(formula: Formula) -> tuple[str, ...]:
    return tuple(sorted(name for name in formula.symbols if "." in name))


def solutions(setting: Setting) -> list[Triangular]:
    """The generic solutions for the coordinates in the hypotheses, without those that seem never to occur."""
    unknowns = coordinates(setting.hypotheses)
    found, parts = triangular(setting.hypotheses, unknowns), split(setting.hypotheses, unknowns)
    if len(found) < 2 or parts is None:
        return list(found)
    signs = parts[1].formula
    return [s for s in found if seems_solvable(signs.substitute(s.closed) & s.real & vanish(*s.equations), 1)]


def generic(formula: Formula) -> Formula:
    """The formula as it is wherever none of its polynomials vanishes, with strict inequalities only."""
    settled = {ZER: FALSE, NEG | POS: TRUE}
    return formula.map(lambda each: settled.get(each.signs) or Literal(each.factors, each.signs & ~ZER))


def shortest(setting: Setting, formula: Formula, weight: Callable[[Formula], int] = length) -> Formula:
    """A proposal only: the formulas for the coordinates may fail for special parameters."""
    found = solutions(setting)
    parts = split(setting.hypotheses, coordinates(setting.hypotheses))

    def rewritten(literal: Literal) -> Formula:
        if sum(poly.size for poly in literal.factors) > _REWRITABLE:
            return literal
        if not coordinates(literal):
            return without_roots(setting, literal)
        forms = [literal, *_forms(setting, literal, found, parts[0] if parts else [])]
        promising = sorted(dict.fromkeys(forms), key=length)
        explicit = [form for form in promising if not coordinates(form) and length(form) <= 10 * _SHORT]
        best = min(map(setting.simplest, promising[:2]), key=length)
        plain = min(map(setting.simplest, explicit[:1]), key=length, default=best)
        return plain if plain == best or weight(plain) <= max(_SHORT, 2 * weight(best)) else best

    changed = formula.map(rewritten)
    return formula if changed == formula else setting.simplest(changed)


def _forms(
    setting: Setting, literal: Literal, found: Sequence[Triangular], equations: Sequence[Term]
) -> Iterator[Formula]:
    def put(values: dict[str, Term]) -> Formula:
        changed = setting.known.simplify(literal.transform(Substitution(values)))
        # The denominators of the coordinates are not zero where the equilibrium exists.
        guards = [p for p in changed.conjuncts if isinstance(p, Literal) and p.signs == NEG | POS != literal.signs]
        return all_of(part for part in changed.conjuncts if part not in guards or not setting.shows(part))

    if len(found) == 1:
        (solution,) = found
        yield put({name: value for name, value in solution.values.items() if "." not in "".join(value.symbols)})
        if solution.size <= _REWRITABLE:
            yield put(solution.values)
            if solution.roots and not solution.free:
                yield without_roots(setting, put(solution.closed))
    poly = product(literal.factors)
    for equation in equations if poly.size <= 12 else ():
        for name in pivots(equation) if equation.size <= 8 else ():
            constant, slope = equation.coefficients(name)
            if name in poly.names and not setting.known.signs(slope) & ZER:
                yield put({name: -constant / slope})


def without_roots(setting: Setting, formula: Formula) -> Formula:
    """With square roots squared away, where that leaves a single comparison."""

    def signs(radicand: Term) -> int:
        return POS | ZER if setting.shows(nonnegative(radicand)) else NEG

    squared = rationalise(formula, signs, setting.known.simplify)
    return min(squared, formula, key=length)
