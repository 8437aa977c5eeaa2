"""The evidence for one obligation, told as a calculation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from itertools import islice

from ecodyn.algebra.calculus import Values, substitute
from ecodyn.algebra.formula import FALSE, POS, RELATIONS, TRUE, ZER, Formula, product_sign
from ecodyn.algebra.term import Term, Undefined, product, symbol, total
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


def _substituted(system: Constraints, evidence: Evidence) -> Values:
    """The values that a step puts for symbols, if it is of that kind."""
    seen: dict[str, Term] = {}
    spy = copy(system)
    spy.substitute = lambda values, extra=TRUE: seen.update(values)  # type: ignore[method-assign,misc]
    if evidence.step in ("solve", "shift", "rescale", "between"):
        STEPS[evidence.step](spy, *evidence.arguments)
    return seen


def _closing(system: Constraints, values: Values) -> Line:
    """The relation that the substitution makes plainly false."""
    signs = system.signs_alone().substitute(values) or Constraints()
    new = sorted(frozenset().union(*(value.symbols for value in values.values())) - system.formula.symbols)
    signs = signs.add(product_sign([symbol(name) for name in new[:1]], POS)) or signs
    for poly, own in sorted(system.relations.items(), key=lambda item: -item[0].size):
        with suppress(Undefined):
            value = substitute(poly, values)
            if value and signs.simplify(product_sign((value,), own)) == FALSE:
                return (" Then ", shown(value), f" would be {RELATIONS[own]} 0, which the signs of its terms rule out.")
    return (" The signs of the terms then contradict the remaining conditions.",)


def _step(system: Constraints, evidence: Evidence) -> Line:
    step, x = evidence.step, evidence.arguments
    if values := _substituted(system, evidence):
        ((name, value),) = values.items()
        verb = "An equation gives " if step == "solve" else "Put "
        line = (verb, shown(symbol(name)), " = ", shown(value), ".")
        return line + (() if evidence.cases else _closing(system, values))
    match step:
        case "split":
            return (f"Take the {len(system.clauses[x[0]].disjuncts)} possibilities in turn.",)
        case "cases":
            return ("Distinguish whether ", shown(product_sign((x[0],), x[1])), ".")
        case "solve":
            return ("Reduce the powers of ", shown(symbol(x[1])), " by ", shown(product_sign((x[0],), ZER)), ".")
        case "project":
            return ("Eliminate ", shown(symbol(x[0])), ": each of its lower bounds is below each upper bound.")
        case "squares":
            squares = syntax.Sum(tuple(expression(a * h**2) for a, h in x[1:]))
            rest = x[0] - total(a * h**2 for a, h in x[1:])
            form = squares if sum(a.size + h.size for a, h in x[1:]) <= _TERMS else f"{len(x) - 1} squares"
            return ("Complete the squares: ", shown(x[0]), " is ", form, *((" plus ", shown(rest)) if rest else ()), ".")
        case "means":
            first = total(x[1][1:]), sum(part.content for part in x[1][1:]) * x[1][0]
            more = f", and {len(x) - 2} more of the kind" if len(x) > 2 else ""
            return ("By AM–GM, ", shown(first[0]), " ≥ ", shown(first[1]), f"{more}; these cover every negative term of ", shown(x[0]), ".")
        case "add_up":
            return (f"Add up {len(x)} multiples of the conditions: ", shown(total(map(product, x))), " would not be negative.")
        case "cells":
            return ("Check each real root of the polynomials in ", shown(symbol(x[0])), ", and each interval between the roots.")
        case "finite":
            return ("The equations have finitely many real solutions; check each.",)
    return ("Z3 finds no solution of what is left. This step is taken on trust.",)


def _lines(system: Constraints, evidence: Evidence, case: str) -> Iterator[Line]:
    yield (f"Case {case}: " if case else "", *_step(system, evidence))
    if evidence.step != Z3:
        open_cases = list(filter(None, STEPS[evidence.step](system, *evidence.arguments)))
        for k, (own, item) in enumerate(zip(open_cases, evidence.cases, strict=True), start=1):
            label = f"{case}.{k}".lstrip(".") if len(open_cases) > 1 else case
            lines = _lines(own, item, label)
            first = next(lines)
            yield first if len(open_cases) > 1 else ("", *first[1:])
            yield from lines


def essence(formula: Formula, known: Formula) -> Formula:
    """A formula without what the signs of the symbols settle anyway; but not if they settle all of it."""
    signs = constraints(known)
    plain = formula if signs is None else signs.simplify(formula)
    return formula if plain in (TRUE, FALSE) else plain


def calculation(counterexamples: Formula, evidence: Evidence) -> list[Block]:
    """Nothing, if the signs of the terms decide at once."""
    system = start(counterexamples, *evidence.arguments)
    if system is None:
        return []
    lines = list(islice(_lines(system, evidence.cases[0], ""), _LINES))
    rest = sum(1 for _ in evidence.walk()) - 1 - len(lines)
    lines[0] = ("Suppose not. ", *lines[0])
    return [Paragraph(tuple(part for part in line if part)) for line in lines + [(f"{rest:,} more steps of these kinds close the other cases.",)] * (rest > 0)]
