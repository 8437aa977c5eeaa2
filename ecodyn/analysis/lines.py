"""Lists and formulas as they are laid out in every section."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ecodyn.analysis.naming import abbreviate, free_letters
from ecodyn.dynamics.readable import weight
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph
from ecodyn.model.model import Model

# The names and numbers in the longest formula that is printed by default.
_LONGEST = 250


def listed(items: Iterable[Line], separator: str = ", ") -> Line:
    return tuple(part for item in items for part in (separator, *item))[1:]


def names(variables: Iterable[str]) -> Line:
    return listed((syntax.Name(name),) for name in variables)


def assigned(values: dict[str, syntax.Expression]) -> Line:
    return listed((syntax.Name(name), " = ", value) for name, value in values.items())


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


def within_reason(blocks: Iterable[Block], full: bool) -> Iterator[Block]:
    """With a sentence in place of each formula that would fill the screen."""
    for block in blocks:
        if isinstance(block, Display | MatrixDisplay) and not full:
            nodes = [block.value] if isinstance(block, Display) else [entry for row in block.rows for entry in row]
            if any(weight(node) > _LONGEST for node in nodes):
                block = Paragraph((*(block.label or ("This",)), " is too long to print: see --full."))
        yield block
