"""Where a term has a value, and where it is smooth."""

from __future__ import annotations

from collections.abc import Collection

from ecodyn.algebra.formula import TRUE, Formula, all_of, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.term import ATOMS, Atom, Term


def defined(*terms: Term) -> Formula:
    """No denominator is zero, and each function is applied inside its domain."""
    return smooth(terms, ())


def guarded(formula: Formula) -> Formula:
    """The formula, where all its terms have a value. Unlike a bare formula, it is always true or false."""
    return formula & defined(*formula.terms())


def smooth(
    terms: Collection[Term], variables: Collection[str], lipschitz: bool = False, edges: Collection[str] = ()
) -> Formula:
    """The terms are defined, and analytic in the variables near the point.

    With `lipschitz`, Lipschitz continuity is enough, so `abs`, `min` and `max` may have their corners.
    Roots and powers of the non-negative variables in `edges` need only be continuous, so they may be taken at 0.
    """
    parts = []
    for each in terms:
        parts.append(TRUE if each.is_polynomial else nonzero(each.denominator))
        parts.extend(
            _smooth_atom(ATOMS[name], variables, lipschitz, edges) for name in each.atoms if ATOMS[name].symbols
        )
    return all_of(parts)


def _smooth_atom(atom: Atom, variables: Collection[str], lipschitz: bool, edges: Collection[str]) -> Formula:
    x = atom.arguments
    moves = not atom.symbols.isdisjoint(variables)
    if atom.function == "where":
        test, then, otherwise = (smooth((argument,), variables, lipschitz, edges) for argument in x)
        taken = positive(x[0]) if not x[0].symbols.isdisjoint(variables) else nonnegative(x[0])
        return test & (taken & then | positive(-x[0]) & otherwise)
    inside = smooth(x, variables, lipschitz, edges)
    if atom.function in ("radical", "power") and x[0].is_generator and x[0].names[0] in edges:
        moves = False
    match atom.function:
        case "log":
            return inside & positive(x[0])
        case "radical":
            return inside & (positive(x[0]) if moves else nonnegative(x[0]))
        case "power":
            return inside & (positive(x[0]) if moves else positive(x[0]) | vanish(x[0]) & positive(x[1]))
        case "abs" if moves and not lipschitz:
            return inside & nonzero(x[0])
        case "min" | "max" if moves and not lipschitz:
            return inside & nonzero(x[0] - x[1])
    return inside
