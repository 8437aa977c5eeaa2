"""The values that a simulation or a sweep needs, gathered and checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from ecodyn.algebra.formula import FALSE
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import Term
from ecodyn.dynamics.expressions import Reader, Unsupported
from ecodyn.dynamics.field import scenario_numbers
from ecodyn.dynamics.settings import find_scenario, fixed_values
from ecodyn.errors import InputError
from ecodyn.model.model import Model
from ecodyn.model.parse import parse_number
from ecodyn.model.spelling import known_as, plain, quote, suggest

# A float means the decimal that it prints as, and text is read as in a model file.
Value = str | int | float | Fraction
# Values by name, or texts such as "K=3/2".
Settings = Mapping[str, Value] | Sequence[str]


def as_texts(settings: Settings) -> list[str]:
    if isinstance(settings, Mapping):
        return [f"{name}={value}" for name, value in settings.items()]
    return [settings] if isinstance(settings, str) else list(settings)


def number(model: Model, text: Value, what: str) -> Term:
    """An exact number that a float can hold."""
    fix = "Give a number such as 0.5, 1/3 or sqrt(2)."
    try:
        value, defined = Reader(model, {}).expanded(parse_number(str(text)))
    except (InputError, Unsupported):
        raise InputError(f"{what} is not a number: {quote(str(text))}", fix) from None
    if defined == FALSE:
        raise InputError(f"{what} is undefined: {quote(str(text))}", fix)
    _check_size(value, what)
    return value


def _check_size(value: Term, what: str) -> None:
    if value and not 1e-300 <= abs(approximate(value)) <= 1e300:
        raise InputError(f"{what} is beyond the range of floating point", "Keep its size between 1e-300 and 1e300.")


def known_name(model: Model, written: str, names: Collection[str], what: str) -> str:
    name = known_as(plain(written.strip()), [*model.domains, *model.definitions])
    if name not in names:
        raise InputError(f"{quote(written.strip())} is not {what}", suggest(name, names), model.path)
    return name


def default_scenario(model: Model) -> str | None:
    """The one called `base`, or the only one."""
    return "base" if "base" in model.scenarios else next(iter(model.scenarios)) if len(model.scenarios) == 1 else None


def parameter_values(
    model: Model, scenario: str | None, settings: Settings, free: Collection[str] = ()
) -> dict[str, Term]:
    """A value for every parameter but the free ones."""
    values = {n: v for n, v in fixed_values(model, scenario, as_texts(settings)).items() if n not in free}
    if missing := [name for name in model.parameters if name not in values and name not in free]:
        raise InputError(f"no value for {_listed(missing)}", _supply(model, scenario, "--set", missing), model.path)
    for name, value in values.items():
        _check_size(value, f"the value of {quote(name)}")
    return values


def initial_values(model: Model, scenario: str | None, settings: Settings) -> dict[str, Term]:
    """A value for every variable, in state order."""
    start = scenario_numbers(model, find_scenario(model, scenario))[1] if scenario else {}
    for text in as_texts(settings):
        written, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{quote(text)} does not give a start", f"Write NAME=VALUE, as in {model.variables[0]}=1.")
        name = known_name(model, written, model.variables, "a variable")
        start[name] = number(model, value.strip(), f"the start of {quote(name)}")
        if approximate(start[name]) < 0 and model.domains[name] != "real":
            fix = "Choose another value, or list it under `real` in the file."
            raise InputError(f"{quote(name)} cannot start below 0", fix, model.path)
    if missing := [name for name in model.variables if name not in start]:
        fix = _supply(model, scenario, "--initial", missing)
        raise InputError(f"no initial value for {_listed(missing)}", fix, model.path)
    for name, begin in start.items():
        _check_size(begin, f"the start of {quote(name)}")
    return {name: start[name] for name in model.variables}


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")


def _supply(model: Model, scenario: str | None, option: str, missing: Sequence[str]) -> str:
    example = " ".join(f"{option} {name}=1" for name in missing[:2]) + (" ..." if len(missing) > 2 else "")
    if scenario is None and model.scenarios:
        return f"Choose a --scenario ({_listed(list(model.scenarios))}), or add {example}"
    return f"Add {example}"
