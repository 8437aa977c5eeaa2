"""Names that a model does not use yet, and names for repeated subexpressions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from ecodyn.dynamics.readable import weight
from ecodyn.model import syntax
from ecodyn.model.model import Model
from ecodyn.model.rewrite import with_children
from ecodyn.model.spelling import skeleton

# A subexpression is named if that saves the reader this many names and numbers.
_SAVING = 6
_MOST_NAMES = 9


def _taken(model: Model) -> set[str]:
    return set(map(skeleton, (*model.domains, *model.definitions, *model.equilibria)))


def fresh(model: Model, *wishes: str) -> str:
    """The first of these names that is free, else the first with a number."""
    taken = _taken(model)
    return next(name for name in chain(wishes, (f"{wishes[0]}{k}" for k in count(1))) if skeleton(name) not in taken)


def free_letters(model: Model, wishes: str) -> Iterator[str]:
    """Letters that give a free name with any number after them."""
    stems = {name.rstrip("0123456789") for name in _taken(model) if name[-1:].isdigit()}
    return (stem for size in count(1) for letter in wishes if (stem := letter * size) not in stems)


def abbreviate(
    nodes: Sequence[syntax.Node], names: Iterable[str]
) -> tuple[list[syntax.Node], list[tuple[str, syntax.Node]]]:
    """The nodes with repeated sums and functions named, and what each name stands for."""
    pieces, labels = list(nodes), list[str]()
    for name, _ in zip(names, range(_MOST_NAMES), strict=False):
        parts = (part for piece in pieces for part in syntax.walk(piece) if _can_be_named(part))
        savings = {part: (n - 1) * weight(part) - n for part, n in Counter(parts).items() if n > 1}
        best = max(savings, key=savings.__getitem__, default=None)
        if best is None or savings[best] < _SAVING:
            break
        pieces = [*(_replaced(piece, best, syntax.Name(name)) for piece in pieces), best]
        labels.append(name)
    return pieces[: len(nodes)], list(zip(labels, pieces[len(nodes) :], strict=True))


def _can_be_named(node: syntax.Node) -> bool:
    return (isinstance(node, syntax.Sum) and weight(node) > 2) or (
        isinstance(node, syntax.Call) and node.function in syntax.ELEMENTARY
    )


def _replaced(node: syntax.Node, old: syntax.Node, new: syntax.Node) -> syntax.Node:
    return new if node == old else with_children(node, [_replaced(child, old, new) for child in syntax.children(node)])
