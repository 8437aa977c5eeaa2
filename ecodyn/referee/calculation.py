"""The evidence for one obligation, told as a calculation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from ecodyn.algebra.calculus import Values, substitute
from ecodyn.algebra.formula import FALSE, NEG, RELATIONS, TRUE, ZER, Formula, Literal, all_of, product_sign
from ecodyn.algebra.term import Term, product, symbol, total
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.steps import STEPS, Z3, Evidence, start
from ecodyn.dynamics.readable import condition, expression
from ecodyn.model import syntax
from ecodyn.model.document import Block, Line, Paragraph

# Larger terms are described by their size, and longer calculations cut short; the certificate has them whole.
_TERMS, _LINES = 40, 14


def shown(value: Term | Formula) -> str | syntax.Node:
    terms = [value] if isinstance(value, Term) else value.terms()
    size = sum(each.size + sum(map(len, each.atoms)) // 12 for each in terms)
    if size > _TERMS * (1 if isinstance(value, Term) else 2):
        return f"({'an expression' if isinstance(value, Term) else 'a condition'} of about {size:,} terms)"
    return expression(value) if isinstance(value, Term) else condition(value)


class _Spy(Constraints):
    """Notes what a step does to a system, in place of doing it."""

    def __init__(self, system: Constraints) -> None:
        self.__dict__.update(system.__dict__)
        self.values: dict[str, Term] = {}
        self.added = TRUE

    def substitute(self, values: Values, extra: Formula = TRUE) -> None:
        self.values.update(values)

    def add(self, formula: Formula) -> None:
        self.added = formula

    def without(self, polys: Iterable[Term]) -> Constraints:
        return self


def _closing(system: Constraints, values: Values) -> Line:
    """The relation that the substitution makes plainly false."""
    for poly, own in sorted(system.relations.items(), key=lambda item: -item[0].size):
        others = system.without([poly]).substitute(values)
        if others is None or poly.symbols.isdisjoint(values):
            continue
        value, signs = substitute(poly, values), others.signs_alone()
        if not value and not own & ZER:
            return (" Then ", shown(Literal((poly,), own)), " fails, for its two sides are equal.")
        upright = not any(signs.signs(symbol(name)) & NEG for name in value.symbols - system.formula.symbols)
        if upright and not signs.signs(value) & own:
            return (" Then ", shown(value), f" would be {RELATIONS[own]} 0, which the signs of its terms rule out.")
    return (" The conditions then contradict each other.",)


def _step(system: Constraints, evidence: Evidence) -> Line:
    step, x = evidence.step, evidence.arguments
    spy = _Spy(system)
    if step in ("solve", "shift", "rescale", "between", "project"):
        STEPS[step](spy, *x)
    if values := spy.values:
        ((name, value),) = values.items()
        verb = "An equation gives " if step == "solve" else "Put "
        line = (verb, shown(symbol(name)), " = ", shown(value), ".")
        return line + (() if evidence.cases else _closing(system, values))
    match step:
        case "split":
            if not evidence.cases:
                return ("Each of the possibilities contradicts the signs of the terms.",)
            return ("Take the possibilities in turn.",) if len(evidence.cases) > 1 else ()
        case "cases":
            return ("Distinguish whether ", shown(product_sign((x[0],), x[1])), ".")
        case "solve":
            return ("Reduce the powers of ", shown(symbol(x[1])), " by ", shown(product_sign((x[0],), ZER)), ".")
        case "project":
            signs = system.signs_alone()
            if false := [part for part in spy.added.conjuncts if signs.simplify(part) == FALSE != part]:
                return ("The bounds on ", shown(symbol(x[0])), " need ", shown(false[0]), ", which is impossible.")
            if not evidence.cases:
                return ("The bounds on ", shown(symbol(x[0])), " contradict each other.")
            gap = signs.simplify(spy.added)
            return ("The bounds on ", shown(symbol(x[0])), " need ", shown(gap), ".") if gap != TRUE else ()
        case "squares":
            squares = syntax.Sum(tuple(expression(a * h**2) for a, h in x[1:]))
            rest = x[0] - total(a * h**2 for a, h in x[1:])
            form = squares if sum(a.size + h.size for a, h in x[1:]) <= _TERMS else f"{len(x) - 1} squares"
            return (
                "Complete the squares: ",
                shown(x[0]),
                " is ",
                form,
                *((" plus ", shown(rest)) if rest else ()),
                ".",
            )
        case "means":
            first = total(x[1][1:]), sum(part.content for part in x[1][1:]) * x[1][0]
            more = f", and {len(x) - 2} more of the kind" if len(x) > 2 else ""
            return (
                "By AM–GM, ",
                shown(first[0]),
                " ≥ ",
                shown(first[1]),
                f"{more}; these cover every negative term of ",
                shown(x[0]),
                ".",
            )
        case "weighted_means":
            mean = product(symbol(name) ** k for name, k in zip(x[1], x[2], strict=True))
            return (
                "Collect ",
                shown(x[0]),
                f" by powers of {', '.join(x[1])}. By weighted AM–GM it is not negative, provided that ",
                shown(mean),
                " is the geometric mean of the other monomials, with their coefficients as weights. Check that proviso"
                " and the case of equality.",
            )
        case "add_up":
            return (
                f"Add up {len(x)} multiples of the conditions: ",
                shown(total(map(product, x))),
                " would not be negative.",
            )
        case "cells":
            return (
                "Check each real root of the polynomials in ",
                shown(symbol(x[0])),
                ", and each interval between the roots.",
            )
        case "finite":
            return ("The equations have finitely many real solutions; check each.",)
    return ("Z3 finds no solution of what is left. This step is taken on trust.",)


def _lines(system: Constraints, evidence: Evidence, case: str) -> Iterator[Line]:
    yield _step(system, evidence)
    if evidence.step != Z3:
        open_cases = list(filter(None, STEPS[evidence.step](system, *evidence.arguments)))
        for k, (own, item) in enumerate(zip(open_cases, evidence.cases, strict=True), start=1):
            if len(open_cases) == 1:
                yield from _lines(own, item, case)
                continue
            new = all_of(part for part in own.formula.conjuncts if part not in system.formula.conjuncts)
            yield (f"Case {case}{k}", *((": ", shown(new)) if len(new.conjuncts) in (1, 2) else ()), ".")
            yield from _lines(own, item, f"{case}{k}.")


def essence(formula: Formula, known: Formula) -> Formula:
    """A formula without what the signs in `known` settle anyway."""
    signs = constraints(known)
    return formula if signs is None else signs.simplify(formula)


def calculation(counterexamples: Formula, evidence: Evidence) -> list[Block]:
    """Nothing, if the signs of the terms decide at once."""
    system = start(counterexamples, *evidence.arguments)
    if system is None:
        return []
    lines = list(islice(filter(None, _lines(system, evidence.cases[0], "")), _LINES + 1))
    if len(lines) > _LINES:
        lines[-1] = (f"And so on: the certificate has all {sum(1 for _ in evidence.walk()) - 1:,} steps.",)
    lines[0] = ("Suppose not. ", *lines[0])
    return [Paragraph(line) for line in lines]
