"""Syntax trees, claims and models as text that reads back the same."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ecodyn.model.model import Claim, Model, Pair, Scenario, Tolerance
from ecodyn.model.syntax import (
    And,
    Call,
    Comparison,
    Coordinate,
    EquilibriumName,
    Name,
    Negative,
    Node,
    Not,
    Number,
    Or,
    Piecewise,
    Power,
    Predicate,
    Product,
    Quotient,
    Sum,
    children,
    walk,
)

OR, AND, NOT, CHAIN, SUM, SIGNED, PRODUCT, POWER, ATOM = range(9)
_LEVELS = {Or: OR, And: AND, Not: NOT, Comparison: CHAIN, Sum: SUM, Negative: SIGNED, Power: POWER}


def level(node: Node) -> int:
    """How tightly the node's text binds."""
    if isinstance(node, Product | Quotient) or (isinstance(node, Number) and "/" in number_text(node)):
        return PRODUCT
    return _LEVELS.get(type(node), ATOM)


def number_text(number: Number) -> str:
    """A decimal keeps its printed digits. Any other number is written so that it gains none."""
    if number.unit is None or (digits := number.value / number.unit).denominator != 1:
        return str(number.value)
    exponent = round(math.log10(number.unit.numerator) - math.log10(number.unit.denominator))
    return str(Decimal(f"{digits}e{exponent}")).lower() if exponent else f"{digits}."


def to_text(node: Node, declared: Collection[str] = ()) -> str:
    """The formula in the file format. A function that shares its name with a `declared` one is written `\\exp`."""
    own = {part.name for part in walk(node) if isinstance(part, Name)}

    def call(function: str, arguments: list[str]) -> str:
        shadowed = function != "pi" and (function in own or function in declared)
        return ("\\" if shadowed else "") + f"{function}({', '.join(arguments)})"

    def text(node: Node, least: int = OR) -> str:
        return f"({bare(node)})" if level(node) < least else bare(node)

    def bare(node: Node) -> str:
        match node:
            case Number():
                return number_text(node)
            case Name(name) | EquilibriumName(name):
                return name
            case Coordinate(equilibrium, variable):
                return f"{equilibrium}.{variable}"
            case Negative(operand):
                return f"-{text(operand, PRODUCT)}"
            case Sum(terms):
                rest = (
                    f" - {text(t.operand, PRODUCT)}" if isinstance(t, Negative) else f" + {text(t, PRODUCT)}"
                    for t in terms[1:]
                )
                return text(terms[0], SIGNED) + "".join(rest)
            case Product(factors):
                first = text(factors[0], POWER if isinstance(factors[0], Product) else PRODUCT)
                return "*".join([first, *(text(factor, POWER) for factor in factors[1:])])
            case Quotient(numerator, denominator):
                return f"{text(numerator, PRODUCT)}/{text(denominator, POWER)}"
            case Power(base, exponent):
                return f"{text(base, ATOM)}^{text(exponent, ATOM)}"
            case Call(function, arguments):
                return call(function, [text(argument) for argument in arguments])
            case Piecewise():
                return call("piecewise", [text(part) for part in children(node)])
            case Predicate(predicate, equilibrium):
                return call(predicate, [equilibrium])
            case Comparison(operands, relations):
                links = (f" {sign} {text(side)}" for sign, side in zip(relations, operands[1:], strict=True))
                return text(operands[0]) + "".join(links)
            case Not(condition):
                return f"not {text(condition, SUM)}"
            case And(conditions):
                return " and ".join(text(condition, NOT) for condition in conditions)
            case Or(conditions):
                return " or ".join(text(condition, AND) for condition in conditions)

    return text(node)


def describe_claim(claim: Claim) -> str:
    """The formal statement in one line, in the words of the file format."""
    fields = _statement(claim, ()) | _modifiers(claim, ())
    return "; ".join(f"{key}: {_inline(value)}" for key, value in fields.items())


def _inline(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {part}" for key, part in value.items()) + "}"
    return value


def _statement(claim: Claim, declared: Collection[str]) -> dict[str, Any]:
    def entry(value: Node | Pair | None) -> Any:
        if isinstance(value, Pair):
            return {"re": entry(value.re), "im": entry(value.im)}
        return "_" if value is None else to_text(value, declared)

    kind, name, entries = claim.kind, claim.equilibrium, [entry(value) for value in claim.entries]
    variables = list(claim.variables or ())
    match kind:
        case "count":
            relation, number = claim.count or ("==", 0)
            return {kind: f"{relation} {number}".removeprefix("== "), **({"of": name} if name else {})}
        case "jacobian":
            size = math.isqrt(len(entries))
            return {kind: name or "general", "equals": [entries[i * size : (i + 1) * size] for i in range(size)]}
        case "equilibrium" | "charpoly" | "eigenvalues":
            return {kind: name, "equals": entries}
        case "holds" | "invariant":
            return {kind: entry(claim.condition) if claim.condition else "positive"}
        case "lyapunov":
            return {kind: entry(claim.function), "at": name}
        case "dulac":
            return {kind: entry(claim.function)}
        case "limsup":
            return {kind: entry(claim.function), "at_most": entry(claim.value)}
        case "no_cycles" | "persistent" | "bounded":
            return {kind: variables or ("all" if kind == "bounded" else "true")}
        case "r0":
            rates = [entry(rate) for rate in claim.new_infections]
            return {kind: name, "infected": variables, "new_infections": rates, "equals": entry(claim.value)}
    return {kind: name or entries}


def _modifiers(claim: Claim, declared: Collection[str]) -> dict[str, Any]:
    conditions = {"within": claim.within, "given": claim.given, "if": claim.if_}
    conditions |= {"only_if": claim.only_if, "iff": claim.iff}
    fields = {
        "tolerance": _tolerance(claim.tolerance) if claim.tolerance else None,
        "on": list(claim.on or ()),
        "scenario": claim.scenario,
        "for_all": list(claim.for_all),
        **{key: to_text(condition, declared) for key, condition in conditions.items() if condition},
    }
    return _filled(fields)


def _tolerance(tolerance: Tolerance) -> str:
    amount = tolerance.amount * (100 if tolerance.relative else 1)
    places = next((n for n in range(1000) if (amount * 10**n).denominator == 1), 0)
    return number_text(Number(amount, Fraction(1, 10**places) if places else None)) + "%" * tolerance.relative


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value}


def _claim_fields(claim: Claim, declared: set[str]) -> dict[str, Any]:
    names = declared | set(claim.for_all) if claim.for_all else declared
    head = _filled({"id": claim.id, "where": claim.where, "says": claim.says, "supports": claim.supports})
    tail = _filled({"expect": claim.expect if claim.expect != "verified" else "", "note": claim.note})
    return head | _statement(claim, names) | _modifiers(claim, names) | tail


def _scenario_fields(scenarios: Mapping[str, Scenario]) -> dict[str, Any]:
    """A scenario extends the first if it sets all that the first does, and shares most of its numbers."""
    fields: dict[str, Any] = {}
    first: dict[tuple[str, str], str] = {}
    for name, scenario in scenarios.items():
        parts = {"values": scenario.values, "initial": scenario.initial}
        own = {(key, symbol): to_text(value) for key, part in parts.items() for symbol, value in part.items()}
        changed = {entry: text for entry, text in own.items() if first.get(entry) != text}
        extends = first.keys() <= own.keys() and 2 * len(changed) < len(own)
        if not fields:
            first = own
        fields[name] = {"extends": next(iter(scenarios))} if extends else {}
        for (key, symbol), text in (changed if extends else own).items():
            fields[name].setdefault(key, {})[symbol] = text
    return fields


def write_model(model: Model) -> str:
    """YAML that `parse_model` reads back as an equal model."""
    from ecodyn.model.emit import emit

    declared = {*model.equations, *model.parameters, *model.definitions}

    def texts(nodes: Any) -> dict[str, str]:
        return {name: to_text(node, declared) for name, node in nodes.items()}

    def slot(entry: str | Node) -> str:
        if isinstance(entry, str):
            return entry
        return "(any)" if entry == Name("any") else to_text(entry, declared)

    notes = model.descriptions
    described = any(name in notes for name in model.parameters)
    fields = {
        "format": "1",
        "name": model.name,
        "source": model.source,
        "notes": model.notes,
        "variables": {name: notes[name] for name in model.variables if name in notes},
        "equations": texts(model.equations),
        "parameters": {name: notes.get(name, "") for name in model.parameters} if described else [*model.parameters],
        "nonnegative": [name for name in model.parameters if model.domains[name] == "nonnegative"],
        "real": [name for name in (*model.variables, *model.parameters) if model.domains[name] == "real"],
        "assume": [to_text(condition, declared) for condition in model.assume],
        "define": texts(model.definitions),
        "totals": [to_text(total, declared) for total in model.totals],
        "infected": list(model.infected),
        "equilibria": {name: [slot(entry) for entry in pattern] for name, pattern in model.equilibria.items()},
        "scenarios": _scenario_fields(model.scenarios),
        "claims": [_claim_fields(claim, declared) for claim in model.claims],
    }
    return emit({key: value for key, value in fields.items() if value or key == "parameters"})
