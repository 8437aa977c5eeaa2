"""Natural units. With x = x* u, the derivative of a Volterra function falls into monomials that AM–GM can group."""

from __future__ import annotations

from collections.abc import Callable

from ecodyn.algebra.formula import NEG, POS, Formula, Literal
from ecodyn.algebra.term import Term, symbol
from ecodyn.decide.constraints import Constraints
from ecodyn.decide.steps import STEPS, Evidence, Invalid

Units = tuple[tuple[str, Term], ...]
Close = Callable[[Constraints], Evidence | None]


def units(formula: Formula) -> Units:
    """State variables, each with its value at the one equilibrium that stands beside it in a polynomial."""
    pairs = {
        (variable, name)
        for each in formula.terms()
        for name in each.names
        if "." in name and (variable := name.rpartition(".")[2]) in each.names
    }
    return tuple((x, symbol(name)) for x, name in sorted(pairs)) if len(dict(pairs)) == len(pairs) else ()


def in_units(system: Constraints, units: Units, close: Close) -> Evidence | None:
    """Evidence that rescales two or more symbols, and leaves the rest to `close`."""
    path = [(name, unit) for name, unit in units if system.signs(unit) == POS == system.signs(symbol(name))]
    scaled: Constraints | None = system if len(path) > 1 else None
    for arguments in path:
        scaled = scaled and STEPS["rescale"](scaled, *arguments)[0]
    if scaled is None:
        return None
    ratios = tuple(sorted(scaled.formula.symbols - system.formula.symbols))
    found = _by_weights(scaled, ratios, close) or close(scaled)
    for arguments in reversed(path):
        found = found and Evidence("rescale", arguments, (found,))
    return found


def _all(step: str, arguments: tuple, system: Constraints, close: Close) -> Evidence | None:
    cases = []
    for case in filter(None, STEPS[step](system, *arguments)):
        if (own := close(case)) is None:
            return None
        cases.append(own)
    return Evidence(step, arguments, tuple(cases))


def _by_weights(system: Constraints, ratios: tuple[str, ...], close: Close, split: bool = True) -> Evidence | None:
    """One use of AM–GM on the longest polynomial, whose longest coefficient is taken to be that of the mean."""
    poly = max(system.terms, key=lambda each: each.size, default=None)
    if poly is None or poly.atoms or len(set(ratios).intersection(poly.names)) < 2:
        return None
    if poly not in system.facts:
        holding = (k for k, each in enumerate(system.clauses) if poly in each.terms() and not isinstance(each, Literal))
        if not split or (index := next(holding, None)) is None:
            return None
        return _all("split", (index,), system, lambda case: _by_weights(case, ratios, close, False))
    mean, weight = max(poly.collect(ratios).items(), key=lambda item: item[1].size)
    way = system.facts[poly] & (NEG | POS) or (NEG if weight.num.leading_coefficient() < 0 else POS)
    try:
        return _all("weighted_means", (poly if way == NEG else -poly, ratios, mean), system, close)
    except Invalid:
        return None
