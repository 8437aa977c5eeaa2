"""The left sides of equations, in the ways that people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from ecodyn.errors import InputError
from ecodyn.model import limits, values
from ecodyn.model.located import Group, Item, Text, as_list, as_pairs, at
from ecodyn.model.spelling import is_name, lowered_digits, plain, quote

_TIME = r"(?:t|τ|\\tau)"
_FORMS = [
    rf"d(.+)/d{_TIME}",
    rf"d/d{_TIME}(.+)",
    rf"\\[dt]?frac\{{d(.+)\}}\{{d{_TIME}\}}",
    rf"\\[dt]?frac\{{d\}}\{{d{_TIME}\}}(.+)",
    rf"\{{d(.+)\\overd{_TIME}\}}",
    r"([^']+)'(_[^']+)?",
    r"\\dot(.+)",
]


class Equation(NamedTuple):
    variable: str
    line: int
    body: Item
    latex: bool


def list_equations(item: Item) -> list[Equation]:
    """From a mapping, or from lines like `dx/dt = ...`."""
    if isinstance(item, Group) and item.mapping:
        pairs = as_pairs(item, "`equations`")
    else:
        pairs = [pair for entry in as_list(item, "`equations`") for pair in _written_out(entry)]
    with at(item.line):
        limits.check_counts(len(pairs), 0)
    return [Equation(_variable(key), key.line, body, "\\" in key.value) for key, body in pairs]


def derivative_of(left: str, known: Collection[str] = ()) -> str | None:
    """The variable, if the text is the first derivative of one with respect to time."""
    if len(left) > 200:
        return None
    letters = unicodedata.normalize("NFD", plain(left))
    text = unicodedata.normalize("NFC", letters.replace("\u0307", "'", 1))
    text = re.sub(r"\\(?:mathrm|text|operatorname) *\{ *d *\}|\{ *\\rm +d *\}", "d", text)
    text = re.sub(r"\^ *(?:\{ *(?:\\prime|') *\}|\\prime)", "'", text)
    text = re.sub(r"\\left|\\right|\\displaystyle|\\[,;! ]|[$&]|(?<!\w) +| +(?!\w)|(?<=d) +|(?<=\\over) +", "", text)
    text = re.sub(rf"\({_TIME}\)", "", text).strip()
    for form in _FORMS:
        if match := re.fullmatch(form, text):
            name = re.sub(r"^\((.*)\)$", r"\1", "".join(match.groups("")).strip())
            if re.search(r"[\\{]", name):
                name = _from_latex(name, known)
            if is_name(name := lowered_digits(name, known)):
                return name
    return None


def _from_latex(name: str, known: Collection[str]) -> str:
    from ecodyn.model.latex_formula import from_latex

    try:
        return from_latex(name, {*known, *re.findall(r"(?<![\\A-Za-z])[A-Za-z]+", name)[:1]}, [])
    except InputError:
        return ""


def _written_out(item: Item) -> list[tuple[Text, Item]]:
    if isinstance(item, Group):
        return as_pairs(item, "an equation")
    pairs: list[tuple[Text, Item]] = []
    for offset, row in enumerate(values.source_text(item, "an equation").split("\n"), start=item.style == "|"):
        line = item.line + offset
        limits.check_counts(len(pairs), 0)
        left, sign, right = row.partition("=")
        if sign and "=" not in re.sub("[<>=!]=", "", right) and derivative_of(left):
            pairs.append((Text(line, left), Text(line, right.strip().removesuffix("\\\\").rstrip(",; "))))
        elif row.strip():
            fix = "Write each as `x: formula` on a line of its own, with a space after the colon."
            raise InputError(f"{quote(row.strip())} is not one differential equation", fix, line=line)
    return pairs


def _variable(key: Text) -> str:
    text = values.source_text(key, "a variable")
    if variable := derivative_of(text):
        return values.read_name(Text(key.line, variable))
    if re.search(r"['/(]|\\d+ot|frac|\u0308", unicodedata.normalize("NFD", plain(text))):
        fix = "Write `x`, `dx/dt` or `x'`. An equation of higher order needs a variable for each derivative."
        raise InputError(f"{quote(text)} does not name a first derivative", fix, line=key.line)
    return values.read_name(key)
