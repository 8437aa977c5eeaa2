"""Parameter values that a scenario and a command line fix."""

from __future__ import annotations

from collections.abc import Sequence

from ecodyn.algebra.formula import FALSE
from ecodyn.algebra.reals import sign
from ecodyn.algebra.term import Term
from ecodyn.dynamics.expressions import Reader, Unsupported
from ecodyn.dynamics.field import scenario_numbers
from ecodyn.errors import InputError
from ecodyn.model.model import Model, Scenario
from ecodyn.model.parse import parse_number
from ecodyn.model.spelling import known_as, plain, quote, suggest
from ecodyn.model.write import to_text


def find_scenario(model: Model, name: str) -> Scenario:
    if name not in model.scenarios:
        raise InputError(f"unknown scenario {quote(name)}", suggest(name, model.scenarios), model.path)
    return model.scenarios[name]


def check_equilibrium(model: Model, name: str) -> str:
    if name not in model.equilibria:
        raise InputError(f"unknown equilibrium {quote(name)}", suggest(name, model.equilibria), model.path)
    return name


def fixed_values(model: Model, scenario: str | None, assignments: Sequence[str]) -> dict[str, Term]:
    """The scenario's values, overridden by texts such as `K=3/2`, in the order of the parameters."""
    values = {} if scenario is None else scenario_numbers(model, find_scenario(model, scenario))[0]
    values |= dict(_assignment(model, text) for text in assignments)
    _check_assumptions(model, values)
    return {name: values[name] for name in model.parameters if name in values}


def _assignment(model: Model, text: str) -> tuple[str, Term]:
    written, equals, number = (part.strip() for part in text.partition("="))
    if not (written and equals and number):
        raise InputError(f"{quote(text)} does not set a parameter", "Write NAME=VALUE, as in K=3/2.")
    name = known_as(plain(written), [*model.domains, *model.definitions])
    if name not in model.parameters:
        what = "a variable" if name in model.equations else "a definition" if name in model.definitions else ""
        cause = f"{quote(name)} is {what}, not a parameter" if what else f"unknown parameter {quote(name)}"
        raise InputError(cause, suggest("" if what else name, model.parameters), model.path)
    try:
        value, defined = Reader(model, {}).expanded(parse_number(number))
    except (InputError, Unsupported) as error:
        cause, excerpt = (error.cause, error.excerpt) if isinstance(error, InputError) else (str(error), "")
        fix = "Give one number for each setting, such as 0.5, 1/3 or sqrt(2)."
        raise InputError(f"the value of {quote(name)} is not a number: {cause}", fix, excerpt=excerpt) from None
    if defined == FALSE:
        raise InputError(f"the value of {quote(name)} is undefined", "Give it a real number.")
    domain, found = model.domains[name], sign(value)
    if (found == -1 and domain != "real") or (found == 0 and domain == "positive"):
        fix = f"Choose another value, or list it under `{'real' if found else 'nonnegative'}` in the file."
        raise InputError(f"{quote(name)} is {domain}, but is given the value {quote(number)}", fix, model.path)
    return name, value


def _check_assumptions(model: Model, values: dict[str, Term]) -> None:
    if not values:
        return
    reader = Reader(model, values)
    for index, assumption in enumerate(model.assume):
        try:
            broken = reader.condition(assumption) == FALSE
        except Unsupported:
            continue
        if broken:
            cause = f"these values break the assumption {quote(to_text(assumption))}"
            fix = "Choose other values, or take it out of `assume`."
            raise InputError(cause, fix, model.path, model.lines.get(f"assume.{index}", 0))
