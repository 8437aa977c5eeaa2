"""The left sides of equations, in the ways that people write them."""

from __future__ import annotations

import re
import unicodedata

from ecodyn.errors import InputError
from ecodyn.model import values
from ecodyn.model.located import Group, Item, Text, as_list, as_pairs
from ecodyn.model.spelling import plain, quote

_DERIVATIVE = re.compile(r"d *(\w+) */ *d *[tτ]|d */ *dt *\(? *(\w+) *\)?|(\w+) *'|(\w+)")


def list_equations(item: Item) -> list[tuple[str, int, Item]]:
    """The variable, line and right side of each equation: from a mapping, or from lines like `dx/dt = ...`."""
    if isinstance(item, Group) and item.mapping:
        pairs = as_pairs(item, "`equations`")
    else:
        pairs = [pair for entry in as_list(item, "`equations`") for pair in _written_out(entry)]
    return [(_variable(key), key.line, body) for key, body in pairs]


def _written_out(item: Item) -> list[tuple[Text, Item]]:
    if isinstance(item, Group):
        return as_pairs(item, "an equation")
    pairs: list[tuple[Text, Item]] = []
    for offset, row in enumerate(values.source_text(item, "an equation").split("\n"), start=item.style == "|"):
        line = item.line + offset
        left, sign, right = row.partition("=")
        if sign and "=" not in re.sub("[<>=!]=", "", right) and not re.fullmatch(r"\s*\w+\s*", left):
            pairs.append((Text(line, left), Text(line, right.strip().rstrip(",;"))))
        elif row.strip():
            fix = "Write each as `x: formula` on a line of its own, with a space after the colon."
            raise InputError(f"{quote(row.strip())} is not one differential equation", fix, line=line)
    return pairs


def _variable(key: Text) -> str:
    text = plain(values.source_text(key, "a variable")).strip()
    letters = unicodedata.normalize("NFD", text)
    text = unicodedata.normalize("NFC", letters.replace("\u0307", "", 1))
    match = _DERIVATIVE.fullmatch(text.replace("(t)", "").strip())
    if not match:
        fix = "Write `x`, `dx/dt` or `x'`. An equation of higher order needs a variable for each derivative."
        raise InputError(f"{quote(text)} does not name a first derivative", fix, line=key.line)
    return values.read_name(Text(key.line, match[match.lastindex or 0]))
