"""A claim as a sentence with mathematics in it."""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt

from ecodyn.model.document import Line
from ecodyn.model.model import Claim, Model, Pair
from ecodyn.model.syntax import Call, Comparison, EquilibriumName, Expression, Name, Node

EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
_OF_AN_EQUILIBRIUM = {
    "exists": " exists",
    "absent": " does not exist",
    "unique": " exists and is unique",
    "stable": " is locally asymptotically stable",
    "unstable": " is unstable",
    "saddle": " is a hyperbolic saddle",
    "globally_stable": " is globally asymptotically stable",
    "hopf": " has one simple pair of imaginary eigenvalues, and no other on the axis",
}
_COUNTS = {"==": "exactly", "!=": "not", "<": "less than", "<=": "at most", ">": "more than", ">=": "at least"}


def joined(lines: Iterable[Line], separator: str = ", ") -> Line:
    return tuple(part for line in lines for part in (separator, *line))[1:]


def equation(left: Expression, right: Expression) -> Comparison:
    return Comparison((left, right), ("==",))


def statement(claim: Claim) -> Line:
    line: list[str | Node] = [*_core(claim)]
    if claim.within:
        line += [" within ", claim.within]
    for words, condition in (("if", claim.if_), ("only if", claim.only_if), ("if and only if", claim.iff)):
        if condition:
            line += [f", {words} ", condition]
    if claim.given:
        line += [", given ", claim.given]
    if claim.for_all:
        line += [", for all positive ", *_names(claim.for_all)]
    if claim.on:
        line += [", in the subsystem of ", *_names(claim.on)]
    if claim.scenario:
        line += [f", at the values of {claim.scenario}"]
    return (*line, ".")


def _names(names: Iterable[str]) -> Line:
    return joined((Name(name),) for name in names)


def _entry(entry: Expression | Pair | None) -> Line:
    return ("·",) if entry is None else (entry.re, " ± i (", entry.im, ")") if isinstance(entry, Pair) else (entry,)


def _core(claim: Claim) -> Line:
    name = EquilibriumName(claim.equilibrium or "")
    given = [(index, _entry(entry)) for index, entry in enumerate(claim.entries) if entry is not None]
    point = ("(", *joined(map(_entry, claim.entries)), ")")
    function: Line = (claim.function,) if claim.function else ()
    value: Line = (claim.value,) if claim.value else ()
    match claim.kind:
        case "count":
            relation, number = claim.count or ("==", 0)
            which: Line = (" that fit ", name) if claim.equilibrium else ()
            return ("The number of equilibria", *which, f" is {_COUNTS[relation]} {number}")
        case "equilibrium":
            return (name, " is the point ", *point)
        case "jacobian":
            size = isqrt(len(claim.entries))
            digits = len(str(size))
            entries = (
                (Name(f"J_{i // size + 1:0{digits}}{i % size + 1:0{digits}}"), EQUALS, *line) for i, line in given
            )
            return ("The Jacobian", *((" at ", name) if claim.equilibrium else ()), " has ", *joined(entries))
        case "charpoly":
            return ("The characteristic polynomial at ", name, " has, after its leading 1, the coefficients ", *point)
        case "eigenvalues":
            return ("The eigenvalues at ", name, " include ", *joined(line for _, line in given))
        case "holds" if claim.condition:
            return (claim.condition,)
        case "lyapunov":
            return (*function, " is a Lyapunov function at ", name)
        case "dulac":
            return (*function, " is a Dulac multiplier")
        case "no_cycles":
            return ("There is no positive periodic orbit",)
        case "invariant":
            return ("Solutions stay non-negative", *((" and keep ", claim.condition) if claim.condition else ()))
        case "bounded":
            return ("Every solution is bounded", *((" in ", *_names(claim.variables)) if claim.variables else ()))
        case "limsup":
            return ("The lim sup of ", *function, " is at most ", *value)
        case "persistent":
            return (
                "The system is uniformly persistent",
                *((" in ", *_names(claim.variables)) if claim.variables else ()),
            )
        case "converges":
            return ("The solution tends to ", *((name,) if claim.equilibrium else point))
        case "r0":
            return ("The basic reproduction number at ", name, " is ", *value)
    return (name, _OF_AN_EQUILIBRIUM[claim.kind])


def system(model: Model) -> list[Comparison]:
    """The differential equations."""
    return [equation(Call("ddt", (Name(name),)), rate) for name, rate in model.equations.items()]
