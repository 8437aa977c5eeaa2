"""YAML as located text: every scalar is a string, and every node knows its line."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import yaml

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.spelling import pointed, quote, suggest

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DECIMAL_FIX = "Write decimals with a point, and put a space after each comma that separates."


@dataclass
class Text:
    line: int
    value: str
    # The quote or block sign; empty for plain text.
    style: str = ""
    start: int = 0
    end: int = 0


@dataclass
class Group:
    """A list, or a mapping with its keys and values in turn."""

    line: int
    mapping: bool
    inline: bool
    items: list[Item] = field(default_factory=list)


Item = Text | Group


@contextmanager
def at(line: int) -> Iterator[None]:
    """Give this line to an error that has none."""
    try:
        yield
    except InputError as error:
        raise type(error)(error.cause, error.fix, error.path, error.line or line, error.excerpt) from None


def compose(text: str) -> Item:
    try:
        return _compose(yaml.parse(text, _LOADER))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        if isinstance(error, InputError):
            raise
        stray = re.search("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]", text)
        line = text.count("\n", 0, stray.start()) + 1 if stray else 0
        raise InputError("the file holds a character that is not text", "Delete it.", line=line) from None


def _compose(events: Iterator[Any]) -> Item:
    """Build from the parser's events, since libyaml's own composer recurses without limit and hides tags."""
    stack = [root := Group(0, mapping=False, inline=False)]
    opened: list[tuple[str | None, int]] = []
    anchors: dict[str, tuple[Item, int]] = {}
    weight = aliased = 0
    for count, event in enumerate(events):
        line, span = event.start_mark.line + 1, (event.start_mark.index, event.end_mark.index)
        if count > limits.YAML_NODES:
            cause = f"the file has more than {limits.YAML_NODES:,} keys and values"
            raise limits.LimitError(cause, "Split it into several files.", line=line)
        if getattr(event, "tag", None) not in (None, "tag:yaml.org,2002:str"):
            cause = f"YAML reads {quote(event.tag)} as a tag, and tags are not supported"
            raise InputError(cause, "Put the value in single quotes.", line=line)
        if isinstance(event, yaml.ScalarEvent):
            item = Text(line, event.value, event.style or "", *span)
            stack[-1].items.append(item)
            weight += len(item.value) + 1
            if event.anchor:
                anchors[event.anchor] = item, len(item.value) + 1
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > limits.YAML_DEPTH:
                raise _too_deep(line)
            stack.append(Group(line, isinstance(event, yaml.MappingStartEvent), bool(event.flow_style)))
            opened.append((event.anchor, weight))
            weight += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            group, (anchor, before) = stack.pop(), opened.pop()
            stack[-1].items.append(_mended(group) if group.inline else group)
            if anchor:
                anchors[anchor] = group, weight - before
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                cause = f"YAML reads `*{event.anchor}` as an alias, and no anchor before it has that name"
                raise InputError(cause, "A formula cannot begin with `*`.", line=line)
            target, size = anchors[event.anchor]
            stack[-1].items.append(target)
            weight, aliased = weight + size, aliased + size
            if aliased > limits.ALIASED_CHARACTERS:
                cause = f"YAML aliases repeat more than {limits.ALIASED_CHARACTERS:,} characters"
                raise limits.LimitError(cause, "Use `define` and `extends` to share text.", line=line)
    documents = [item for item in root.items if not is_empty(item)]
    if len(documents) > 1:
        raise InputError("a second YAML document starts here", "Keep one model in a file.", line=documents[1].line)
    return documents[0] if documents else Text(1, "")


def _too_deep(line: int) -> InputError:
    cause = f"lists and mappings are nested more than {limits.YAML_DEPTH} deep"
    return limits.LimitError(cause, "Use round brackets in formulas.", line=line)


def _is_plain(item: Item) -> bool:
    return isinstance(item, Text) and not item.style


def _mended(group: Group) -> Group:
    """Rejoin what YAML cut at the comma of `min(a, b)`, and refuse what it cut at a decimal comma."""
    items: list[Any] = []
    gaps: list[tuple[Text, Text]] = []
    step, unclosed = 2 if group.mapping else 1, 0
    for index in range(0, len(group.items), step):
        entry: list[Any] = group.items[index : index + step]
        bare = _is_plain(entry[0]) and (not group.mapping or is_empty(entry[1]))
        if bare and unclosed > 0 and len(items[-1].value) < limits.FORMULA_CHARACTERS:
            last, piece = items[-1], entry[0]
            comma = "," if piece.start == last.end + 1 else ", "
            items[-1] = Text(last.line, last.value + comma + piece.value, "", last.start, piece.end)
            unclosed += piece.value.count("(") - piece.value.count(")")
            continue
        if bare and items and _is_plain(items[-1]):
            gaps.append((items[-1], entry[0]))
        items += entry
        unclosed = entry[-1].value.count("(") - entry[-1].value.count(")") if _is_plain(entry[-1]) else 0
    tight = [(left, right) for left, right in gaps if right.start == left.end + 1]
    for left, right in tight if group.mapping or len(tight) < len(gaps) else []:
        if re.search(r"(?<![\w.])[0-9]+$", left.value[-50:]) and re.match(r"[0-9]+(?![0-9.])", right.value):
            cause = f"{quote(f'{left.value},{right.value}')} looks like a decimal comma"
            raise InputError(cause, _DECIMAL_FIX, line=left.line)
    group.items = items
    return group


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> InputError:
    lines = text.split("\n")
    mark = error.problem_mark or error.context_mark
    row = min(mark.line if mark else 0, len(lines) - 1)
    source, cause = lines[row], f"this is not valid YAML: {error.problem}"
    opening = error.context_mark.line + 1 if error.context_mark else row + 1
    fix = "Check the indentation, and put a value that holds `: `, `[` or `{` in single quotes."
    if "nesting" in cause:
        return _too_deep(row + 1)
    if re.match(r" *(?:- *)?\t", source):
        cause, fix = "a tab is used for indentation", "Indent with spaces only."
    elif "escape" in str(error.problem) or "hexdecimal" in str(error.problem):
        fix = "Put LaTeX in single quotes, where a backslash stands for itself."
    elif sign := re.search(r": +(- |[>|*&%@`]\S*)", source):
        fix = f"Put a value that begins with `{sign[1][0]}` in single quotes."
    elif "flow" in str(error.context):
        fix = f"Close the bracket that line {opening} opens, and put entries that hold `[` or `{{` in single quotes."
    elif "simple key" in str(error.context):
        row = min(opening, len(lines)) - 1
        return InputError(cause, "Write `key: value`, with a space after the colon.", line=row + 1)
    return InputError(
        cause, fix, line=row + 1, excerpt=pointed("", "", source, min(mark.column if mark else 0, len(source))).excerpt
    )


def is_empty(item: Item) -> bool:
    return isinstance(item, Text) and not item.style and item.value in ("", "~")


def as_text(item: Item, what: str) -> str:
    if not isinstance(item, Text):
        fix = "Put a value that begins with `[` or `{`, or holds `: `, in single quotes."
        raise InputError(f"{what} must be text, not a {'mapping' if item.mapping else 'list'}", fix, line=item.line)
    return item.value


def as_list(item: Item, what: str) -> list[Item]:
    """The entries of a list. A single value stands for a list of one."""
    if isinstance(item, Text):
        return [] if is_empty(item) else [item]
    if item.mapping:
        raise InputError(f"{what} must be a list", "Write `[a, b]`, or start each entry with `- `.", line=item.line)
    return item.items


def as_pairs(item: Item, what: str) -> list[tuple[Text, Item]]:
    if is_empty(item):
        return []
    if isinstance(item, Text) or not item.mapping:
        fix = "Write `name: value` on each line, with a space after the colon."
        raise InputError(f"{what} must be a mapping", fix, line=item.line)
    pairs = []
    for key, value in zip(item.items[::2], item.items[1::2], strict=True):
        if not isinstance(key, Text):
            raise InputError(f"a key of {what} must be text", "Put it in single quotes.", line=key.line)
        pairs.append((key, value))
    return pairs


def duplicate(what: str, first: int, second: int) -> InputError:
    return InputError(f"{what} appears twice", f"It is also on line {first}. Remove or rename one.", line=second)


def as_fields(item: Item, what: str, allowed: Collection[str]) -> dict[str, Item]:
    """A mapping whose keys are the format's own words, in any letter case."""
    fields: dict[str, Item] = {}
    lines: dict[str, int] = {}
    for key, value in as_pairs(item, what):
        word = key.value.strip().lower().replace("-", "_").replace(" ", "_")
        if word not in allowed:
            cut = isinstance(item, Group) and item.inline and is_empty(value)
            fix = "Inside `{ }`, put a value that holds a comma in quotes." if cut else suggest(word, allowed)
            raise InputError(f"unknown key {quote(key.value)} in {what}", fix, line=key.line)
        if word in fields:
            raise duplicate(f"the key `{word}`", lines[word], key.line)
        fields[word], lines[word] = value, key.line
    return fields
