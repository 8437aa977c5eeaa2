"""Reading `define`: abbreviations, which stay names, and functions, which are written out where they are called."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from ecodyn.errors import InputError
from ecodyn.model import limits, values
from ecodyn.model.located import Item, Text, as_pairs, at
from ecodyn.model.rewrite import Budget, Function
from ecodyn.model.spelling import NAME, lowered_digits, plain
from ecodyn.model.syntax import Expression, Name, walk
from ecodyn.model.tokens import Scope


class Written(NamedTuple):
    """One entry of `define`, not yet parsed."""

    name: str
    line: int
    arguments: tuple[str, ...] | None
    body: Item


def list_definitions(item: Item) -> list[Written]:
    entries = []
    for key, body in as_pairs(item, "`define`"):
        call = re.fullmatch(r"([^()]+)\(([^()]+)\)", key.value.strip())
        name = values.read_name(Text(key.line, call[1], key.style) if call else key)
        arguments = values.read_names(Text(key.line, call[2], key.style), name) if call else None
        # `N(t)` is how papers write a quantity that moves with the state.
        entries.append(Written(name, key.line, None if arguments == ("t",) and _timeless(body) else arguments, body))
    return entries


def _timeless(body: Item) -> bool:
    return isinstance(body, Text) and not re.search(r"\bt\b", re.sub(r"(?<=[\w}])\(t\)", "", body.value))


def in_order(needs: Mapping[str, Collection[str]], lines: Mapping[str, int]) -> list[str]:
    """The names as they were written, except that each follows those it needs."""
    done: dict[str, None] = {}

    def visit(name: str, trail: list[str]) -> None:
        if name in trail:
            circle = " -> ".join([*trail[trail.index(name) :], name])
            raise InputError(f"definitions form a cycle: {circle}", "Write one of them out.", line=lines.get(name, 0))
        if len(trail) > limits.DEPTH:
            with at(lines.get(name, 0)):
                raise limits.too_deep()
        for other in needs[name]:
            if other in needs and other not in done:
                visit(other, [*trail, name])
        done[name] = None

    for name in needs:
        visit(name, [])
    return list(done)


def ordered_definitions(
    definitions: Mapping[str, Expression], lines: Mapping[str, int]
) -> tuple[dict[str, Expression], dict[str, limits.Measure]]:
    """The definitions with each after those it uses, and their measures, all within the limits."""
    needs = {name: [n.name for n in walk(body) if isinstance(n, Name)] for name, body in definitions.items()}
    measures: dict[str, limits.Measure] = {}
    for name in in_order(needs, lines):
        with at(lines.get(name, 0)):
            measures[name] = limits.measure(definitions[name], measures)
    return {name: definitions[name] for name in measures}, measures


def read_definitions(entries: list[Written], scope: Scope) -> tuple[dict[str, Expression], Scope]:
    """The abbreviations, and the scope with the functions added. Undeclared names are left for the caller."""
    lines = {entry.name: entry.line for entry in entries}
    callable_ = {entry.name: entry for entry in entries if entry.arguments}
    needs = {name: _words(entry, callable_) for name, entry in callable_.items()}
    functions: dict[str, Function] = {}
    budget = Budget()
    lenient = replace(scope, functions=functions, open=True)
    for name in in_order(needs, lines):
        arguments = callable_[name].arguments or ()
        slots = {argument: f"{name} {argument}" for argument in arguments}
        inner = replace(lenient, names={*scope.names, *arguments}, renamed=slots)
        functions[name] = Function(tuple(slots.values()), values.expression(callable_[name].body, inner), budget)
    bodies = {entry.name: values.expression(entry.body, lenient) for entry in entries if not entry.arguments}
    definitions, measures = ordered_definitions(bodies, lines)
    return definitions, replace(scope, functions=functions, measures=measures)


def _words(entry: Written, functions: Collection[str]) -> list[str]:
    words = re.findall(NAME, re.sub("[{}]", "", plain(values.source_text(entry.body, "a formula"))))
    return [lowered_digits(word, functions) for word in words if word not in (entry.arguments or ())]
