"""Characteristic polynomials and Hurwitz determinants, with every parameter symbolic: ecodyn and plain SymPy."""

from __future__ import annotations

import json
import pickle

import sympy

from bench import table
from bench.measure import Bench
from ecodyn.algebra.to_sympy import to_sympy
from ecodyn.dynamics.field import vector_field
from ecodyn.model.load import load_model

# Three variables with polynomial rates, three with rational ones, and four with polynomial ones.
_PAPERS = ("kwaghkor-2024", "tilahun-2016", "agwu-2017")


def _expected(variables: list[sympy.Symbol], rates: list[sympy.Expr], point: dict) -> list[str]:
    """With the numbers put in first, which needs no symbolic algebra."""
    a = dict(enumerate(sympy.Matrix(rates).jacobian(variables).xreplace(point).charpoly().all_coeffs()))
    minors = [sympy.Matrix(k, k, lambda i, j: a.get(2 * j - i + 1, 0)).det() for k in range(2, len(rates))]
    return [str(each) for each in [*a.values(), *minors][1:]]


def report(bench: Bench) -> None:
    table.heading(
        "Characteristic polynomials and Hurwitz determinants",
        "Of the general Jacobian: every coefficient, and the minors of order below n, each as one expanded fraction. "
        "They are checked exactly at one point. ecodyn is called as a library.",
    )
    peers = table.installed("SymPy")
    table.header("Model", "ecodyn", *peers)
    for paper in _PAPERS:
        model = load_model(paper)
        field = vector_field(model, {})
        numbers = {name: 2 + k for k, name in enumerate((*model.variables, *model.parameters))}
        point = {sympy.Symbol(name): sympy.Integer(value) for name, value in numbers.items()}
        system = [*map(to_sympy, field.state)], [*map(to_sympy, field.rates)], point
        runs = {"ecodyn": bench.script("ecodyn_hurwitz", paper, json.dumps(numbers))}
        runs |= {
            peer: bench.script("sympy_hurwitz", bench.write("field.pickle", pickle.dumps(system))) for peer in peers
        }
        expected = _expected(*system)
        results = {
            tool: (run, run.failure if run.answer is None else "right" if run.answer == expected else "**wrong**")
            for tool, run in runs.items()
        }
        table.compared(paper, results)
