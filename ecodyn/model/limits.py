"""Bounds on the input, far above real use, that keep a small file from costing unbounded time or memory."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from ecodyn.errors import InputError
from ecodyn.model.model import Model
from ecodyn.model.syntax import Call, Name, Negative, Node, Number, Power, Product, Quotient, Sum, children, walk

FILE_BYTES = 5_000_000
YAML_DEPTH = 20
YAML_NODES = 150_000
XML_DEPTH = 120
ALIASED_CHARACTERS = 1_000_000
FORMULA_CHARACTERS = 100_000
DEPTH = 100
DIGITS = 400
EXPONENT = 1000
DEGREE = 10_000
EXPANDED_SIZE = 200_000
VARIABLES = 200
NAMES = 5000
SCENARIOS = 1000


class Measure(NamedTuple):
    """Of a formula with its definitions written out."""

    size: int
    depth: int
    # A bound on the power to which any one name or number ends up raised. A long number counts as a power.
    degree: float
    # The value of a constant, roughly.
    value: float | None


_SYMBOL = Measure(1, 1, 1, None)


class LimitError(InputError):
    """The input is past one of the limits."""


def too_deep() -> LimitError:
    return LimitError(f"a formula is nested more than {DEPTH} levels deep, definitions included", "Flatten it.")


def too_large() -> LimitError:
    cause = f"with definitions and functions written out, there are more than {EXPANDED_SIZE:,} parts"
    return LimitError(cause, "Look for definitions that each repeat the one before.")


def check_length(formula: str) -> None:
    if len(formula) > FORMULA_CHARACTERS:
        raise LimitError(f"a formula is longer than {FORMULA_CHARACTERS:,} characters", "Name its repeated parts.")


def check_scenarios(count: int, names: int) -> None:
    if count > SCENARIOS or count * names > 100 * SCENARIOS:
        cause = f"there are more than {SCENARIOS:,} scenarios, or more than {100 * SCENARIOS:,} values in them"
        raise LimitError(cause, "Split the file.")


def measure(node: Node, definitions: Mapping[str, Measure], room: int = DEPTH) -> Measure:
    """Measure a formula without expanding it, and refuse it if it is past a limit."""
    if isinstance(node, Name):
        known = definitions.get(node.name)
        return known._replace(depth=known.depth + 1) if known else _SYMBOL
    if isinstance(node, Number):
        bits = max(node.value.numerator.bit_length(), node.value.denominator.bit_length())
        return Measure(1, 1, max(1, bits / 64), float(node.value) if bits < 1000 or node.value < 1 else math.inf)
    if room == 0:
        raise too_deep()
    size, depth, degree, values = 1, 0, 1.0, []
    for child in children(node):
        part = measure(child, definitions, room - 1)
        size, depth, degree = size + part.size, max(depth, part.depth), max(degree, part.degree)
        values.append(part.value)
        if size > EXPANDED_SIZE:
            raise too_large()
    if depth >= DEPTH:
        raise too_deep()
    if isinstance(node, Power):
        exponent = 1 if values[1] is None else abs(values[1])
        degree *= max(exponent, 1)
        if not exponent <= EXPONENT or degree > DEGREE:
            cause = f"an exponent is too large: the limit is {EXPONENT}, and {DEGREE:,} for powers of powers"
            raise LimitError(cause, "Rescale the model, or check the formula for a stray `^`.")
    constants = [value for value in values if value is not None]
    return Measure(size, depth + 1, degree, _value(node, constants) if len(constants) == len(values) else None)


def _value(node: Node, parts: list[float]) -> float | None:
    """Only the size matters here, so a function that cannot enlarge much stands for its largest argument."""
    try:
        match node:
            case Negative():
                return -parts[0]
            case Sum():
                return sum(parts)
            case Product():
                return math.prod(parts)
            case Quotient():
                return parts[0] / parts[1]
            case Power():
                return math.pow(abs(parts[0]), parts[1])
            case Call("exp" | "sinh" | "cosh" | "sqrt" | "log" as function):
                return getattr(math, function)(parts[0])
            case Call():
                return max(map(abs, parts), default=math.pi)
    except OverflowError:
        return math.inf
    except (ZeroDivisionError, ValueError):
        pass
    return None


def check_exponents(model: Model) -> None:
    """Refuse a scenario that makes an exponent too large."""
    formulas = [*model.definitions.items(), *model.equations.items()]
    powers = [node for _, formula in formulas for node in walk(formula) if isinstance(node, Power)]
    if not any(isinstance(node, Name) for power in powers for node in walk(power.exponent)):
        return
    for title, scenario in model.scenarios.items():
        measures = {name: Measure(1, 0, 1, measure(value, {}).value) for name, value in scenario.values.items()}
        try:
            for name, formula in formulas:
                whole = measure(formula, measures)
                if name in model.definitions:
                    measures[name] = whole
        except LimitError as error:
            line = model.lines.get(f"scenarios.{title}", 0)
            raise LimitError(f"under the scenario `{title}`, {error.cause}", error.fix, line=line) from None


def check_counts(variables: int, names: int) -> None:
    if variables > VARIABLES:
        raise LimitError(f"the model has more than {VARIABLES} variables", "Analyse a subsystem.")
    if names > NAMES:
        raise LimitError(f"the model has more than {NAMES:,} names or rows", "Analyse a subsystem.")
