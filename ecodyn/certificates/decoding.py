"""From untrusted JSON data back to a decision. Whatever is not of the expected form raises `ValueError`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from flint import fmpq

import ecodyn.algebra.zeros  # noqa: F401
from ecodyn.algebra.formula import SIGNS, All, Literal, Some
from ecodyn.algebra.functions import LARGEST_EXPONENT, rebuild
from ecodyn.algebra.term import Term, ring, symbol
from ecodyn.decide.steps import STEPS, Evidence
from ecodyn.theorems.goals import THEOREMS, Proof
from ecodyn.theorems.verdicts import Decision

T = TypeVar("T")
# No brackets or operators, so that a symbol cannot pass for an atom.
_SYMBOL = re.compile(r"[^\s()+\-*/^,<>=\x00-\x1f]{1,400}")
_RATIONAL = re.compile(r"-?[0-9]{1,200000}(/[1-9][0-9]{0,200000})?")


def _typed(value: object, kind: type[T]) -> T:
    if type(value) is not kind:
        raise ValueError(f"{kind.__name__} expected")
    return value


def _conforms(value: object, hint: Any) -> bool:
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return any(_conforms(value, part) for part in parts)
    if origin is None:
        return isinstance(value, hint) and (type(value) is not bool or hint is bool)
    if not isinstance(value, tuple):
        return False
    if origin is not tuple or parts[-1] is Ellipsis:
        return all(_conforms(each, parts[0]) for each in value)
    return len(value) == len(parts) and all(map(_conforms, value, parts))


def _check_types(function: Callable[..., object], arguments: Iterable[tuple[str, object]]) -> None:
    """Theorems and steps check the meaning of their arguments, and leave the types to this."""
    hints = get_type_hints(function)
    for name, value in arguments:
        if name not in hints or not _conforms(value, hints[name]):
            raise ValueError(f"an argument of {function.__name__} has the wrong form")


def _generator(each: Term) -> Term:
    """Powers are taken of symbols and atoms alone, so that powers of powers cannot outgrow the limit on exponents."""
    if not each.is_generator:
        raise ValueError("a symbol or a function expected")
    return each


class _Decoder:
    def __init__(self, table: list[Any]) -> None:
        self.terms: list[Term] = []
        for entry in table:
            self.terms.append(self._entry(_typed(entry, dict)))

    def term(self, index: object) -> Term:
        if not 0 <= _typed(index, int) < len(self.terms):
            raise ValueError("a reference to a term that is not defined before it")
        return self.terms[_typed(index, int)]

    def _entry(self, entry: dict[str, Any]) -> Term:
        if "symbol" in entry:
            if not _SYMBOL.fullmatch(entry["symbol"]) or entry["symbol"][0].isdigit():
                raise ValueError("not a name")
            return symbol(entry["symbol"])
        if "function" in entry:
            data = tuple(int(each, 16) for each in _typed(entry["data"], list))
            arguments = [*map(self.term, _typed(entry["of"], list))]
            return _generator(rebuild(_typed(entry["function"], str), arguments, data))
        over = {f"\0{k:06}": _generator(self.term(index)) for k, index in enumerate(_typed(entry["over"], list))}
        top, bottom = (self._polynomial(entry[part], len(over)) for part in ("numerator", "denominator"))
        return Term(tuple(over), top, bottom).replace(over)

    def _polynomial(self, terms: object, size: int) -> Any:
        coefficients = {}
        for coefficient, *exponents in _typed(terms, list):
            if not _RATIONAL.fullmatch(coefficient) or len(exponents) != size:
                raise ValueError("not a term of a polynomial")
            if not all(0 <= _typed(each, int) <= LARGEST_EXPONENT for each in exponents):
                raise ValueError("an exponent is out of range")
            coefficients[tuple(exponents)] = fmpq(coefficient)
        return ring(size).from_dict(coefficients)

    def value(self, data: object) -> Any:
        match data:
            case None | bool() | int() | str():
                return data
            case list():
                return tuple(map(self.value, data))
            case {"term": index}:
                return self.term(index)
            case {"product": list(indices), "sign": str(relation)}:
                factors = tuple(map(self.term, indices))
                if factors and all(each.is_polynomial and each.names for each in factors):
                    return Literal(factors, SIGNS[relation])
            case {"all": list(parts)} | {"any": list(parts)} if isinstance(data, dict):
                formulas = tuple(map(self.value, parts))
                if all(isinstance(each, Literal | All | Some) for each in formulas):
                    return All(formulas) if "all" in data else Some(formulas)
            case {"step": str(step), "with": list(arguments), "cases": list(cases)}:
                evidence = Evidence(step, self.value(arguments), self.value(cases))
                if step in STEPS:
                    names = [name for name in get_type_hints(STEPS[step]) if name not in ("system", "return")]
                    _check_types(
                        STEPS[step], ((names[min(k, len(names) - 1)], a) for k, a in enumerate(evidence.arguments))
                    )
                if all(isinstance(each, Evidence) for each in evidence.cases):
                    return evidence
        raise ValueError("a value of an unknown form")

    def proof(self, data: object) -> Proof:
        fields = _typed(data, dict)
        name = _typed(fields["theorem"], str)
        arguments = {key: self.value(value) for key, value in _typed(fields["with"], dict).items()}
        if name in THEOREMS:
            _check_types(THEOREMS[name].reduce, arguments.items())
        return Proof(name, arguments, tuple(map(self.proof, _typed(fields["premises"], list))))


def decode_decision(data: Mapping[str, Any]) -> Decision:
    decoder = _Decoder(_typed(data["terms"], list))
    if data["verdict"] not in ("verified", "refuted", "vacuous"):
        raise ValueError("no such verdict")
    return Decision(
        data["verdict"],
        tuple(map(decoder.proof, _typed(data["proofs"], list))),
        {name: decoder.term(index) for name, index in _typed(data["point"], dict).items()},
        _typed(data["direction"], int),
        None if data["nearby"] is None else _typed(data["nearby"], str),
    )
