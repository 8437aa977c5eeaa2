"""A report made of the most awkward text and formulas that a user or the engine can supply."""

import json

import pytest

from ecodyn.model.document import Display, MatrixDisplay, Paragraph, Section, Table
from ecodyn.model.load import parse_model
from ecodyn.model.parse import parse_condition, parse_expression
from ecodyn.model.syntax import Call, Coordinate, Name
from ecodyn.referee.result import ClaimResult, Correction, Witness
from ecodyn.report.checked import VERDICTS, Checked
from ecodyn.report.content import Report

AWKWARD = (
    r"<script>alert(1)</script> <img src=x> & [red]red[/] [a](b) *c* _d_ `e` | $f$ 100% #1 {g} \input{h} ^^5c ~ "
    '"é ő ß Ж 漁 β₁ x² ≤ – 🐟" \x1b[31m \u202e'
)
MODEL = f"""
name: {json.dumps(AWKWARD, ensure_ascii=False)}
source: '1. [a] list?'
equations:
  α: α*(τ_1 - α) - prey_gain_1*α*Ж
  Ж: Ж*(α - é) + sqrt(abs(Ω))*exp(-α)^2*1e-3
equilibria: {{E2: [+, +]}}
claims:
  - {{id: a_1, where: '# 1', says: {json.dumps(AWKWARD, ensure_ascii=False)}, stable: E2, if: 0 < E2.α^2 < 1}}
  - {{id: '[b]', supports: a_1, jacobian: E2, equals: [[_, 1], [τ_1, _]]}}
  - {{id: c, eigenvalues: E2, equals: [{{re: 1, im: é}}]}}
  - {{id: d, count: <= 1, of: E2}}
"""


@pytest.fixture(scope="session")
def awkward():
    return AWKWARD


@pytest.fixture(scope="session")
def report():
    model = parse_model(MODEL)
    long = " + ".join(f"{k}*α^{k}*τ_1" for k in range(2, 40))
    formulas = [
        f"({long})^2/(1 - {long})",
        f"-sqrt({long})*max({long}, 2)^3",
        "piecewise(α, α > 1, 2/3)^2",
        f"{7**200}/{3**300}",
    ]
    nodes = [parse_expression(text, model) for text in formulas]
    nodes += [Coordinate("E2'", "u_1"), Call("root", (Name("t"), Name("a'"), nodes[2]))]
    blocks = (
        Paragraph((AWKWARD, parse_condition(f"not ({long} > 0 or é != 1) and exists(E2)", model), "[")),
        *(Display(node, ("[", Name("H_2"))) for node in nodes),
        MatrixDisplay(((nodes[2], nodes[4]), (nodes[5], Name("é"))), ("J",)),
        MatrixDisplay(((nodes[0], nodes[1]), (nodes[2], Name("é"))), ("J",)),
        Table(("[x]", AWKWARD), ((("*",), (Call("abs", (Name("α"),)),)), (("[",), (AWKWARD,)))),
        Table(("name", "value"), ((("E",), (nodes[0],)),)),
        Section(AWKWARD, (Section("deeper", (Section("deepest"),)),)),
    )
    values = {"τ_1": f"-1/{7**120}", "é": "root(t^5 - t - 1, 1, 2)", "Ω": "sqrt(2)"}
    extras = {
        "refuted": {
            "witness": Witness(values, {"α": "1"}, decimals={"é": 1.1673}),
            "correction": Correction("é < τ_1", "exact", missing="é < 1"),
        },
        "verified": {"explanation": blocks},
    }
    results = {
        claim.id: ClaimResult(claim.id, claim.kind, verdict, "verified", AWKWARD, AWKWARD, **extras.get(verdict, {}))
        for claim, verdict in zip(model.claims, VERDICTS, strict=True)
    }
    return Report(Checked(model, results), (Section("Equilibria", blocks),))
