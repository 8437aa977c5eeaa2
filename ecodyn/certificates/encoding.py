"""A decision as plain JSON data. `docs/certificates.md` describes the format."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ecodyn.algebra.formula import RELATIONS, All, Formula, Literal
from ecodyn.algebra.term import ATOMS, Poly, Term, symbol
from ecodyn.decide.steps import Evidence
from ecodyn.model.model import Claim, Model
from ecodyn.model.uses import claim_nodes, definitions_used
from ecodyn.model.write import write_model
from ecodyn.theorems.goals import Proof
from ecodyn.theorems.verdicts import Decision

VERSION = 1


class _Encoder:
    def __init__(self) -> None:
        self.table: list[dict[str, Any]] = []
        self._index: dict[Term, int] = {}

    def term(self, each: Term) -> int:
        if each not in self._index:
            entry = self._entry(each)
            self._index[each] = len(self.table)
            self.table.append(entry)
        return self._index[each]

    def _entry(self, each: Term) -> dict[str, Any]:
        if not each.is_generator:
            over = [self.term(symbol(name)) for name in each.names]
            return {"over": over, "numerator": _terms(each.num), "denominator": _terms(each.den)}
        if (atom := ATOMS.get(each.names[0])) is None:
            return {"symbol": each.names[0]}
        return {"function": atom.function, "of": [*map(self.term, atom.arguments)], "data": [*map(hex, atom.data)]}

    def value(self, value: object) -> Any:
        match value:
            case Term():
                return {"term": self.term(value)}
            case Literal(factors, signs):
                return {"product": [*map(self.term, factors)], "sign": RELATIONS[signs]}
            case All():
                return {"all": [*map(self.value, value.parts)]}
            case Formula():
                return {"any": [*map(self.value, value.disjuncts)]}
            case Evidence(step, arguments, cases):
                return {"step": step, "with": self.value(arguments), "cases": self.value(cases)}
            case tuple():
                return [*map(self.value, value)]
        return value

    def proof(self, proof: Proof) -> dict[str, Any]:
        arguments = {name: self.value(value) for name, value in proof.arguments.items()}
        return {"theorem": proof.theorem, "with": arguments, "premises": [*map(self.proof, proof.premises)]}


def _terms(poly: Poly) -> list[list[str | int]]:
    return [[str(coefficient), *map(int, exponents)] for exponents, coefficient in poly.terms()]


def encode_certificate(model: Model, claim: Claim, decision: Decision) -> dict[str, Any]:
    encoder = _Encoder()
    point = {name: encoder.term(value) for name, value in decision.point.items()}
    proofs = [*map(encoder.proof, decision.proofs)]
    alone = replace(claim, supports=None, note="", expect=decision.verdict)
    return {
        "certificate": VERSION,
        "verdict": decision.verdict,
        "rests_on": decision.rests_on,
        "model": write_model(replace(model, claims=(alone,), notes="", definitions=_definitions(model, claim))),
        "point": point,
        "direction": decision.direction,
        "nearby": decision.nearby,
        "proofs": proofs,
        "terms": encoder.table,
    }


def _definitions(model: Model, claim: Claim) -> dict[str, Any]:
    """Those in use: another may need a `for_all` symbol of a claim that the certificate does not hold."""
    formulas = [entry for pattern in model.equilibria.values() for entry in pattern if not isinstance(entry, str)]
    used = definitions_used(
        model, [*model.equations.values(), *model.assume, *model.totals, *formulas, *claim_nodes(claim)]
    )
    return {name: value for name, value in model.definitions.items() if name in used}
