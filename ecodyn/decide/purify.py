"""Removes atoms from a formula: each becomes a new symbol, with true statements about it.

Every solution of the formula extends to one of the result, so a contradiction in the result is one in the formula.
For radicals, abs, min, max and piecewise terms nothing is lost.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from itertools import combinations, count

from ecodyn.algebra.calculus import all_atoms
from ecodyn.algebra.formula import TRUE, Formula, all_of, any_of, compare, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.functions import pi
from ecodyn.algebra.term import ATOMS, ONE, Atom, Term, symbol

ALGEBRAIC = frozenset({"radical", "abs", "min", "max", "where"})
INCREASING = ("exp", "log", "tanh", "atan")


def fresh(stem: str, taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}_{number}") not in taken)


def purify(
    formula: Formula, only: Callable[[Atom], bool] = bool, anchors: Sequence[Term] = ()
) -> tuple[Formula, dict[str, Term]]:
    """The formula without atoms (or without some of them), and the symbol that stands for each.

    Constants such as sqrt(2) stay. A `let` becomes a symbol about which nothing is known. The `anchors` are constants
    such as exp(1/2), with which the functions in the formula are compared too.
    """
    names = [n for n in all_atoms([*formula.terms(), *anchors], through_lets=False) if only(ATOMS[n])]
    taken, symbols = set(formula.symbols), dict[str, Term]()
    for name in names:
        if ATOMS[name].symbols:
            taken.add(new := fresh("s", taken))
            symbols[name] = symbol(new)
    if not symbols:
        return formula, symbols
    atoms = [
        (symbols.get(name, symbol(name)), ATOMS[name], [each.replace(symbols) for each in ATOMS[name].arguments])
        for name in names
        if ATOMS[name].function not in ("let", "zero")
    ]
    facts = [_has_value(x).implies(_fact(s, atom, x)) for s, atom, x in atoms if atom.symbols]
    pairs = [
        _has_value(x + y).implies(_pair(s, first, x, t, second, y))
        for (s, first, x), (t, second, y) in combinations(atoms, 2)
        if first.symbols or second.symbols
    ]
    return all_of([formula.transform(lambda each: each.replace(symbols)), *facts, *pairs]), symbols


def _has_value(arguments: list[Term]) -> Formula:
    return nonzero(*(argument.denominator for argument in arguments))


def _alike(first: Term, second: Term) -> Formula:
    """The two have the same sign."""
    return any_of(compare(first, relation) & compare(second, relation) for relation in ("<", "==", ">"))


def _fact(s: Term, atom: Atom, x: list[Term]) -> Formula:
    match atom.function:
        case "radical":
            return nonnegative(s) & nonnegative(x[0]).implies(vanish(s ** atom.data[0] - x[0]))
        case "abs":
            return nonnegative(x[0]) & vanish(s - x[0]) | positive(-x[0]) & vanish(s + x[0])
        case "min" | "max" | "where":
            test, then, otherwise = x if len(x) == 3 else ((x[0] - x[1]) * (1 if atom.function == "max" else -1), *x)
            return nonnegative(test) & vanish(s - then) | positive(-test) & vanish(s - otherwise)
        case "exp":
            return positive(s) & (vanish(x[0], s - 1) | nonzero(x[0]) & positive(s - 1 - x[0], 1 - s * (1 - x[0])))
        case "log":
            return positive(x[0]).implies(_log_bounds(s, x[0]))
        case "power":
            grows = positive(x[0]).implies(positive(s) & _alike(s - 1, x[1] * (x[0] - 1)))
            return nonnegative(s) & grows & vanish(x[0]).implies(vanish(s))
        case "sin":
            return nonnegative(1 - s, 1 + s) & _alike(x[0] - s, x[0]) & _alike(x[0] + s, x[0])
        case "cos":
            return nonnegative(1 - s, 1 + s, s - 1 + x[0] ** 2 / 2)
    limit = ONE if atom.function == "tanh" else pi() / 2
    return positive(limit - s, limit + s) & any_of(
        [positive(x[0], s, x[0] - s), vanish(x[0], s), positive(-x[0], -s, s - x[0])]
    )


def _log_bounds(logarithm: Term, argument: Term) -> Formula:
    """1 − 1/t < log t < t − 1, except at t = 1."""
    strict = nonzero(argument - 1) & positive(argument - 1 - logarithm, logarithm - 1 + 1 / argument)
    return vanish(argument - 1, logarithm) | strict


def _pair(s: Term, first: Atom, x: list[Term], t: Term, second: Atom, y: list[Term]) -> Formula:
    function = first.function
    if {function, second.function} == {"sin", "cos"} and x == y:
        return vanish(s**2 + t**2 - 1)
    if function != second.function:
        return TRUE
    apart = first.symbols and second.symbols and first.symbols.isdisjoint(second.symbols)
    if apart and function in INCREASING and not (x[0].is_generator and y[0].is_generator):
        return TRUE  # unrelated arguments: a fact about them would only multiply the cases
    if function == "log":
        return positive(x[0], y[0]).implies(_log_bounds(s - t, x[0] / y[0]))
    if function == "exp" and (ratio := (x[0] / y[0]).rational) is not None and ratio.numerator * ratio.denominator < 50:
        return vanish(s**ratio.denominator - t**ratio.numerator)
    if function in INCREASING:
        return _alike(s - t, x[0] - y[0])
    if function == "power" and x[0] == y[0]:
        gap = (x[1] - y[1]).rational
        whole = gap is not None and gap.denominator == 1 and abs(gap) < 50
        exact = vanish(s - t * x[0] ** int(gap or 0)) if whole else _alike(s - t, (x[1] - y[1]) * (x[0] - 1))
        return positive(x[0]).implies(exact)
    if function == "power" and x[1] == y[1]:
        return positive(x[0], y[0]).implies(_alike(s - t, x[1] * (x[0] - y[0])))
    return vanish(x[0] - y[0]).implies(vanish(s - t)) if function in ("sin", "cos") else TRUE
