"""Reading a file's scenarios."""

from __future__ import annotations

from ecodyn.errors import InputError
from ecodyn.model import limits, values
from ecodyn.model.evaluate import constant_value
from ecodyn.model.keys import SCENARIO_KEYS
from ecodyn.model.located import Item, as_fields, as_pairs, as_text, at, duplicate
from ecodyn.model.model import Model, Scenario
from ecodyn.model.spelling import quote, suggest
from ecodyn.model.syntax import Expression
from ecodyn.model.tokens import Scope


def read_scenarios(item: Item, model: Model, lines: dict[str, int]) -> dict[str, Scenario]:
    written: dict[str, dict[str, Item]] = {}
    for key, body in as_pairs(item, "`scenarios`"):
        name = key.value.strip()
        if not name or not name.isprintable():
            raise InputError("a scenario needs a name of one line", "Use one such as `fig1`.", line=key.line)
        if name in written:
            raise duplicate(f"the scenario {quote(name)}", lines[f"scenarios.{name}"], key.line)
        with at(key.line):
            limits.check_scenarios(len(written) + 1, len(model.domains))
        written[name] = as_fields(body, f"the scenario {quote(name)}", SCENARIO_KEYS)
        lines[f"scenarios.{name}"] = key.line
    done: dict[str, Scenario] = {}
    for name in written:
        lineage = _lineage(name, written, done)
        scenario = done.get(lineage[-1], Scenario())
        for member in reversed(lineage):
            if member not in done:
                scenario = done[member] = Scenario(
                    {**scenario.values, **_numbers(written[member], "values", model)},
                    {**scenario.initial, **_numbers(written[member], "initial", model)},
                )
    return {name: done[name] for name in written}


def _lineage(name: str, written: dict[str, dict[str, Item]], done: dict[str, Scenario]) -> list[str]:
    """The scenario and its ancestors, as far as the first that has been read."""
    lineage = [name]
    while name not in done and "extends" in written[name]:
        item = written[name]["extends"]
        name = as_text(item, "`extends`").strip()
        if name not in written:
            raise InputError(f"unknown scenario {quote(name)}", suggest(name, written), line=item.line)
        if name in lineage:
            cause = f"scenarios extend each other in a circle: {' -> '.join([*lineage, name])}"
            raise InputError(cause, "Remove one `extends`.", line=item.line)
        lineage.append(name)
    return lineage


def _numbers(fields: dict[str, Item], key: str, model: Model) -> dict[str, Expression]:
    known, what = (model.parameters, "parameter") if key == "values" else (model.variables, "variable")
    numbers: dict[str, Expression] = {}
    lines: dict[str, int] = {}
    for label, item in as_pairs(fields[key], f"`{key}`") if key in fields else []:
        name = values.read_name(label, known)
        if name not in known and (name in model.domains or name in model.definitions):
            fix = "Parameters go under `values` and variables under `initial`. A definition follows from them."
            raise InputError(f"{quote(name)} is not a {what}", fix, line=label.line)
        name = values.read_known(label, known, what)
        if name in numbers:
            raise duplicate(quote(name), lines[name], label.line)
        numbers[name], lines[name] = values.expression(item, Scope()), label.line
        with at(item.line):
            value, domain = constant_value(numbers[name]), model.domains[name]
        if (value < 0 and domain != "real") or (value == 0 and domain == "positive"):
            cause = f"{quote(name)} is {domain}, but is given the value {quote(as_text(item, ''))}"
            raise InputError(cause, f"List it under `{'real' if value < 0 else 'nonnegative'}`.", line=item.line)
    return numbers
