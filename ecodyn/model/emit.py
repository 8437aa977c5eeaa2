"""Nested text as YAML, laid out as a person would write a model."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any

import yaml

# The loader would tidy these away, were they not escaped.
_FRAGILE = re.compile("[^\\S \n]|\ufeff|\x1a")


def emit(fields: dict[str, Any]) -> str:
    stream = io.StringIO()
    events = [yaml.StreamStartEvent(), yaml.DocumentStartEvent(), *_events(fields, "")]
    events += [yaml.DocumentEndEvent(), yaml.StreamEndEvent()]
    yaml.emit(events, stream, Dumper=_Emitter, allow_unicode=True, width=116)
    return stream.getvalue()


class _Emitter(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def write_double_quoted(self, text: str, split: bool = True) -> None:
        self.allow_unicode = False
        super().write_double_quoted(text, split)
        self.allow_unicode = True


def _events(value: Any, key: str, inline: bool = False) -> Iterator[yaml.Event]:
    if isinstance(value, str):
        style = '"' if _FRAGILE.search(value) else "|" if "\n" in value else "'" if value == "~" else None
        yield yaml.ScalarEvent(None, None, (True, True), value, style=style)
    elif isinstance(value, list):
        inline = inline or all(isinstance(item, str) for item in value)
        yield yaml.SequenceStartEvent(None, None, True, flow_style=inline)
        for item in value:
            yield from _events(item, "", inline)
        yield yaml.SequenceEndEvent()
    else:
        inline = inline or key in ("values", "initial")
        yield yaml.MappingStartEvent(None, None, True, flow_style=inline)
        for name, item in value.items():
            yield from _events(name, "", inline)
            yield from _events(item, name, inline)
        yield yaml.MappingEndEvent()
