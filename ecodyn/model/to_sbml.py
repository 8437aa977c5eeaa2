"""A model as SBML Level 3 Version 2, with a rate rule for each variable. Writing needs no libSBML."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ecodyn.model.combine import ONE, ZERO
from ecodyn.model.exported import ascii_names, prepare
from ecodyn.model.from_sbml import NAME_MARK
from ecodyn.model.imported import free_name
from ecodyn.model.model import Model
from ecodyn.model.sbml_math import FUNCTIONS, RELATIONS
from ecodyn.model.spelling import printable
from ecodyn.model.syntax import (
    And,
    Call,
    Comparison,
    Name,
    Negative,
    Node,
    Not,
    Number,
    Or,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)
from ecodyn.model.write import number_text

_OPERATORS = {Negative: "minus", Sum: "plus", Product: "times", Quotient: "divide", Power: "power"}
_OPERATORS |= {Not: "not", And: "and", Or: "or"}
_FUNCTIONS = {ours: theirs for theirs, ours in FUNCTIONS.items()} | {"sqrt": "root", "log10": "log"}
_RELATIONS = {ours: theirs for theirs, ours in RELATIONS.items()}


def write_sbml(model: Model, scenario: str | None = None) -> tuple[str, list[str]]:
    """The file's text, and remarks on what it leaves out."""
    definitions, numbers, remarks = prepare(model, scenario)
    ids = ascii_names([*numbers, *definitions], (), 200, case_blind=False)
    space = free_name("space", set(ids.values()))
    root = Element("sbml", xmlns="http://www.sbml.org/sbml/level3/version2/core", level="3", version="2")
    body = SubElement(root, "model", name=printable(model.name))
    notes = SubElement(SubElement(body, "notes"), "body", xmlns="http://www.w3.org/1999/xhtml")
    for remark in filter(None, [model.source, *remarks]):
        SubElement(notes, "p").text = printable(remark)
    SubElement(SubElement(body, "listOfCompartments"), "compartment", id=space, size="1", constant="true")
    species, parameters, rules = (SubElement(body, f"listOf{kind}") for kind in ("Species", "Parameters", "Rules"))

    for name in (*numbers, *definitions):
        label = model.descriptions.get(name) if ids[name] == name else NAME_MARK + name
        attributes = {"id": ids[name], **({"name": printable(label)} if label else {})}
        attributes["constant"] = "true" if name in model.parameters else "false"
        if name in model.equations and model.domains[name] != "real":
            attributes |= {"compartment": space, "initialAmount": repr(numbers[name])}
            SubElement(species, "species", attributes, hasOnlySubstanceUnits="true", boundaryCondition="false")
        else:
            SubElement(
                parameters, "parameter", attributes | ({"value": repr(numbers[name])} if name in numbers else {})
            )
    for tag, formulas in (("assignmentRule", definitions), ("rateRule", model.equations)):
        for name, formula in formulas.items():
            rule = SubElement(rules, tag, variable=ids[name])
            SubElement(rule, "math", xmlns="http://www.w3.org/1998/Math/MathML").append(_math(formula, ids))
    for empty in (group for group in (species, parameters) if len(group) == 0):
        body.remove(empty)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n', remarks


def _element(tag: str, *parts: Element) -> Element:
    element = Element(tag)
    element.extend(parts)
    return element


def _apply(operator: str, *operands: Element) -> Element:
    return _element("apply", Element(operator), *operands)


def _math(node: Node, ids: Mapping[str, str]) -> Element:
    match node:
        case Number():
            return _number(node)
        case Name(name):
            element = Element("ci")
            element.text = ids[name]
            return element
        case Call("pi"):
            return Element("pi")
        case Call("heav", (argument,)):
            return _math(Piecewise(((ZERO, Comparison((argument, ZERO), ("<",))),), ONE), ids)
        case Call("sign", (argument,)):
            above, below = (Comparison((argument, ZERO), (sign,)) for sign in "><")
            return _math(Piecewise(((ONE, above), (Negative(ONE), below)), ZERO), ids)
        case Comparison(sides, relations) if len(relations) > 1:
            return _math(And(tuple(Comparison(sides[i : i + 2], (sign,)) for i, sign in enumerate(relations))), ids)
    parts = [_math(child, ids) for child in children(node)]
    match node:
        case Piecewise():
            pieces = (_element("piece", *parts[i : i + 2]) for i in range(0, len(parts) - 1, 2))
            return _element("piecewise", *pieces, _element("otherwise", parts[-1]))
        case Comparison(_, (sign,)):
            return _apply(_RELATIONS[sign], *parts)
        case Call(function):
            return _apply(_FUNCTIONS.get(function, function), *parts)
    return _apply(_OPERATORS[type(node)], *parts)


def _number(number: Number) -> Element:
    text = number_text(number)
    if "/" in text:
        return _apply("divide", *(_number(Number(Fraction(part))) for part in text.split("/")))
    mantissa, _, exponent = text.partition("e")
    kind = "e-notation" if exponent else "integer" if text.isdigit() and number.value < 2**31 else "real"
    element = Element("cn", type=kind)
    element.text = mantissa
    if exponent:
        SubElement(element, "sep").tail = str(int(exponent))
    return element
