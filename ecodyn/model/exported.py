"""What the writers of other formats share: which names and numbers go out, and under what spelling."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from ecodyn.errors import InputError
from ecodyn.model.evaluate import constant_value
from ecodyn.model.model import Model, Scenario
from ecodyn.model.spelling import GREEK_NAMES, quote, suggest
from ecodyn.model.syntax import Expression
from ecodyn.model.uses import definitions_used


class Exported(NamedTuple):
    definitions: dict[str, Expression]
    numbers: dict[str, float]
    # What the other format cannot hold, for the user to be told.
    remarks: list[str]


def prepare(model: Model, scenario: str | None) -> Exported:
    """With no scenario named, `base` is taken, else the first."""
    if scenario is not None and scenario not in model.scenarios:
        raise InputError(f"unknown scenario {quote(scenario)}", suggest(scenario, model.scenarios), model.path)
    scenario = scenario or ("base" if "base" in model.scenarios else next(iter(model.scenarios), None))
    chosen = model.scenarios[scenario] if scenario else Scenario()
    given = {**chosen.values, **chosen.initial}
    names = (*model.variables, *model.parameters)
    try:
        numbers = {name: float(constant_value(given[name])) if name in given else 1.0 for name in names}
    except OverflowError:
        raise InputError("a value is too large for a floating-point number", "Rescale it.", model.path) from None
    remarks = [f"The values are those of the scenario {scenario}."] if scenario else []
    if missing := [name for name in names if name not in given]:
        remarks.append(f"No value is given for {', '.join(missing)}; 1 stands in.")
    if left := [key for key in ("assume", "totals", "claims") if getattr(model, key)]:
        remarks.append(f"The format has no place for: {', '.join(left)}.")
    used = definitions_used(model, model.equations.values())
    return Exported({name: body for name, body in model.definitions.items() if name in used}, numbers, remarks)


def ascii_names(names: Iterable[str], reserved: Collection[str], longest: int, case_blind: bool) -> dict[str, str]:
    """A distinct ASCII spelling for each name. One that already suits keeps its own."""
    fold = str.lower if case_blind else str
    taken = set(reserved)
    spellings = {}
    for name in sorted(names, key=lambda name: not name.isascii() or len(name) > longest):
        stem = re.sub(r"[^A-Za-z0-9_]", "u", "".join(GREEK_NAMES.get(char, char) for char in name))[:longest]
        spelling, number = stem, 1
        while fold(spelling) in taken:
            number += 1
            spelling = f"{stem[: longest - len(str(number)) - 1]}_{number}"
        taken.add(fold(spelling))
        spellings[name] = spelling
    return spellings
