"""Names and formulas read from YAML nodes, with their lines on any error or doubt."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import TypeVar

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.located import Item, Text, as_list, as_text, at, duplicate
from ecodyn.model.parse import read_condition, read_expression
from ecodyn.model.spelling import KEYWORDS, is_name, lowered_digits, plain, quote, suggest
from ecodyn.model.syntax import And, Condition, Expression
from ecodyn.model.tokens import Scope

Parsed = TypeVar("Parsed")
# What `\beta`, `\tau`, `\nu` and the like turn into between double quotes.
_ESCAPED = re.compile("[\a\b\t\n\v\f\r\x1b\x85\u2028\u2029][a-z]")


def source_text(item: Item, what: str) -> str:
    text = as_text(item, what)
    if isinstance(item, Text) and item.style == '"' and _ESCAPED.search(text):
        cause = "between double quotes, YAML reads a backslash as an escape"
        raise InputError(cause, "Put LaTeX in single quotes.", line=item.line)
    return text


def read_name(item: Item, known: Collection[str] = ()) -> str:
    with at(item.line):
        limits.check_length(written := source_text(item, "a name"))
        text = plain(written).strip()
    name = lowered_digits(text, known)
    if re.search(r"[\\{]", text):
        from ecodyn.model.latex_formula import from_latex

        with at(item.line):
            name = from_latex(text, known, [])
    if not is_name(name) or name in KEYWORDS:
        fix = "A name is a letter and then letters, digits or `_`, other than `and`, `or` and `not`."
        if "=" in text or ":" in text:
            fix = "Values go under `scenarios`, as `name: value` with a space after the colon."
        raise InputError(f"{quote(text)} is not a name", fix, line=item.line)
    return name


def read_known(item: Item, known: Collection[str], what: str) -> str:
    name = read_name(item, known)
    if name not in known:
        raise InputError(f"unknown {what} {quote(name)}", suggest(name, known), line=item.line)
    return name


def name_items(item: Item, what: str) -> list[Item]:
    """The entries of `[a, b]`, or of the plain text `a, b`."""
    if isinstance(item, Text) and "," in item.value:
        return [Text(item.line, part, item.style) for part in item.value.split(",")]
    return as_list(item, what)


def read_names(item: Item, key: str, known: Collection[str] | None = None, what: str = "variable") -> tuple[str, ...]:
    """Distinct names, which must be among `known` if that is given."""
    lines: dict[str, int] = {}
    for entry in name_items(item, f"`{key}`"):
        name = read_name(entry) if known is None else read_known(entry, known, what)
        if name in lines:
            raise duplicate(f"{quote(name)} in `{key}`", lines[name], entry.line)
        lines[name] = entry.line
    return tuple(lines)


def is_word(item: Item, word: str, declared: Collection[str] = ()) -> bool:
    """Whether the item is this word of the format, which yields to a declared name only in another letter case."""
    if not isinstance(item, Text):
        return False
    text = item.value.strip()
    return text == word or (text.lower() == word and text not in declared)


def expression(item: Item, scope: Scope) -> Expression:
    return _formula(read_expression, item, scope)


def conditions(item: Item, scope: Scope, key: str) -> list[Condition]:
    return [_formula(read_condition, entry, scope) for entry in as_list(item, f"`{key}`")]


def condition(item: Item, scope: Scope, key: str) -> Condition:
    parts = conditions(item, scope, key)
    if not parts:
        raise InputError(f"`{key}` has no condition", "Write one, or remove the key.", line=item.line)
    return parts[0] if len(parts) == 1 else And(tuple(parts))


def _formula(read: Callable[[str, Scope], Parsed], item: Item, scope: Scope) -> Parsed:
    before = len(scope.doubts)
    with at(item.line):
        node = read(source_text(item, "a formula"), scope)
    scope.doubts[before:] = [f"line {item.line}: {doubt}" for doubt in scope.doubts[before:]]
    return node
