"""Findings as parts of sentences."""

from __future__ import annotations

from ecodyn.analysis.records import Existence, FixedPoint
from ecodyn.model import syntax
from ecodyn.model.document import Block, Line, Paragraph
from ecodyn.referee.conditions.region import Region

_LINKS = {"iff": "exactly when ", "exact": "exactly when ", "sufficient": "if ", "necessary": "only if "}


def when(region: Region, condition: syntax.Node | None = None) -> Line:
    """Such as "for all parameters". `condition` is the region's own, in another form."""
    if region.extent in ("always", "never"):
        return ("for all parameters" if region.extent == "always" else "for no parameters",)
    aside = (" (cases of equality aside)",) if region.extent == "exact" else ()
    return (_LINKS[region.extent], condition or region.condition, *aside)


def stability(region: Region, what: str, condition: syntax.Node | None = None) -> Line:
    """What follows the name of an equilibrium, with the full stop."""
    plain = {"always": f" is {what} wherever it exists.", "never": f" is never {what}."}
    return (plain[region.extent],) if region.extent in plain else (f" is {what} ", *when(region, condition), ".")


def other_existence(exists: Existence, name: str) -> Line:
    """What is known where no exact condition is."""
    if exists.root:
        variable, signs = exists.root
        plain = isinstance(signs, syntax.Comparison) and signs.relations == ("==",)
        root = ("exactly when its equation has a positive root ", syntax.Coordinate(name, variable))
        return root if plain else (*root, " with ", signs)
    return ("for some parameters",) if exists.example is not None else ()


def decimals(point: FixedPoint) -> str:
    return f"({', '.join(f'{x:.6g}' for x in point.coordinates)})"


def unfinished(detail: str, what: str = "this part") -> list[Block]:
    advice = " A longer --timeout may find more." if "time" in detail else ""
    return [Paragraph((f"Not finished: {what} {detail}.{advice}",))] if detail else []
