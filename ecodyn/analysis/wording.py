"""The pieces of sentences that the sections share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ecodyn.analysis.naming import abbreviate, free_letters
from ecodyn.analysis.records import Existence, FixedPoint
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, Paragraph
from ecodyn.model.model import Model
from ecodyn.referee.conditions.region import Region

_LINKS = {"iff": "exactly when ", "exact": "exactly when ", "sufficient": "if ", "necessary": "only if "}


def listed(items: Iterable[Line], separator: str = ", ") -> Line:
    return tuple(part for item in items for part in (separator, *item))[1:]


def names(variables: Iterable[str]) -> Line:
    return listed((syntax.Name(name),) for name in variables)


def assigned(values: dict[str, syntax.Expression]) -> Line:
    return listed((syntax.Name(name), " = ", value) for name, value in values.items())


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


class Abbreviations:
    """Names the repeated subexpressions of what is shown together."""

    def __init__(self, model: Model, nodes: Sequence[syntax.Node], full: bool = False) -> None:
        letter = next(free_letters(model, "ugqn"))
        labels = (f"{letter}{k}" for k in count(1))
        short, self.meanings = (list(nodes), []) if full else abbreviate(nodes, labels)
        self._short = dict(zip(nodes, short, strict=True))

    def __call__(self, node: syntax.Node) -> syntax.Expression:
        return self._short.get(node, node)  # type: ignore[return-value]

    def blocks(self) -> Iterator[Block]:
        if self.meanings:
            yield Paragraph(("where",))
            yield from (Display(value, (syntax.Name(name),)) for name, value in self.meanings)
