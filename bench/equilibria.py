"""All equilibria at fixed values: ecodyn, a SymPy script and PHCpack."""

from __future__ import annotations

import pickle
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isclose, prod
from pathlib import Path

import sympy

from bench import table
from bench.measure import Bench, Run
from ecodyn.algebra.term import Term, factor, symbol
from ecodyn.algebra.to_sympy import to_sympy
from ecodyn.dynamics.field import Field, vector_field
from ecodyn.dynamics.settings import fixed_values
from ecodyn.model.load import load_model

PAPERS = {
    "agwu-2017": "sec5",
    "joshua-akpan": "sec64",
    "kwaghkor-2024": "fig1",
    "odhiambo-2023": "fig1",
    "tilahun-2016": "extra-three-interior",
}
Points = list[list[float]]


@dataclass(frozen=True)
class Problem:
    model: str
    scenario: str = "base"
    interior: bool = False

    @cached_property
    def field(self) -> Field:
        model = load_model(self.model)
        return vector_field(model, fixed_values(model, self.scenario, ()))

    @property
    def equations(self) -> list[Term]:
        """For the interior state the peers get the rates per capita."""
        return [rate / x if self.interior else rate for rate, x in zip(self.field.rates, self.field.state, strict=True)]

    def solves(self, point: Sequence[float]) -> bool:
        """In plain floats: each numerator is tiny beside its terms, and no denominator is."""
        at = dict(zip(self.field.variables, point, strict=True))

        def vanishes(poly: Term) -> bool:
            terms = [float(c) * prod(at[name] ** e for name, e in powers.items()) for c, powers in poly.monomials()]
            return abs(sum(terms)) <= 1e-7 * sum(map(abs, terms))

        return all(vanishes(each.numerator) and not vanishes(each.denominator) for each in self.equations)


def by_ecodyn(bench: Bench, problem: Problem) -> tuple[Run, Points | None]:
    options = ["--scenario", problem.scenario, "--format", "json"] + ["--interior"] * problem.interior
    run = bench.ecodyn("equilibria", problem.model, *options)
    return run, run.answer and [list(each["point"].values()) for each in run.answer["models"][0]["equilibria"]]


def by_sympy(bench: Bench, problem: Problem) -> tuple[Run, Points | None]:
    system = [*map(to_sympy, problem.field.state)], [sympy.numer(to_sympy(each)) for each in problem.equations]
    run = bench.script("sympy_equilibria", bench.write("system.pickle", pickle.dumps(system)))
    return run, run.answer


def by_phc(bench: Bench, problem: Problem) -> tuple[Run, Points | None]:
    """PHCpack can crash on the singular solutions that clearing denominators adds. Then it gets a second run, in which
    each denominator d has an unknown w with d w = 1, and only that run counts."""
    run, points = run_phc(bench, problem.equations, problem.field.variables)
    if points is not None or run.timed_out:
        return run, points
    poles = dict.fromkeys(part for each in problem.equations for part, _ in factor(each.denominator)[1])
    guards = {f"1/({pole})": pole for pole in poles}
    equations = problem.equations + [pole * symbol(name) - 1 for name, pole in guards.items()]
    run, points = run_phc(bench, equations, (*problem.field.variables, *guards))
    return run, points and [point[: len(problem.field.variables)] for point in points]


def run_phc(bench: Bench, equations: Sequence[Term], unknowns: Sequence[str]) -> tuple[Run, Points | None]:
    """The real zeros of the numerators."""
    # PHCpack keeps the names e and i for itself.
    names = {name: f"x{k}" for k, name in enumerate(unknowns)}

    def text(poly: Term) -> str:
        scale = max(abs(c) for c, _ in poly.monomials())
        terms = (
            "*".join([f"{float(c / scale):+.16E}", *(f"{names[name]}^{e}" for name, e in powers.items())])
            for c, powers in poly.monomials()
        )
        return "\n".join(terms) + ";\n"

    path = bench.write("system.phc", f"{len(names)}\n" + "".join(text(each.numerator) for each in equations))
    (bench.folder / "phc.out").unlink(missing_ok=True)
    run = bench.run("phc", "-b", "-0", path, "phc.out")
    _, found, solutions = Path(path).read_text().partition("THE SOLUTIONS")  # it appends them to its input
    if run.timed_out or not found:
        return run, None
    points = []
    for block in solutions.split("the solution for t :")[1:]:
        values = {name: complex(float(a), float(b)) for name, a, b in re.findall(r"(x\d+) : +(\S+) +(\S+)", block)}
        converged = re.search(r"err : +(\S+)", block)
        if (
            converged
            and float(converged[1]) < 1e-6
            and all(abs(x.imag) < 1e-8 and abs(x) < 1e8 for x in values.values())
        ):
            points.append([values[name].real for name in names.values()])
    return run, points


TOOLS: dict[str, Callable[[Bench, Problem], tuple[Run, Points | None]]] = {
    "ecodyn": by_ecodyn,
    "SymPy": by_sympy,
    "PHCpack": by_phc,
}


def _distinct(points: Iterable[list[float]]) -> Points:
    kept: Points = []
    for point in points:
        if not any(all(isclose(a, b, rel_tol=1e-6) for a, b in zip(point, other, strict=True)) for other in kept):
            kept.append(point)
    return kept


def _in_state_space(points: Points) -> Points:
    return _distinct([x if x > 1e-10 else 0.0 for x in point] for point in points if min(point) > -1e-10)


def compare(bench: Bench, problem: Problem, tools: Sequence[str]) -> dict[str, tuple[Run, str]]:
    """Each tool's run and how it did, against the equilibria that any of them found and that pass `solves`."""
    answers = {tool: TOOLS[tool](bench, problem) for tool in tools}
    found = {tool: _in_state_space(points) for tool, (_, points) in answers.items() if points is not None}
    every = _distinct(point for points in found.values() for point in points if problem.solves(point))
    results = {}
    for tool, (run, _) in answers.items():
        right = sum(map(problem.solves, found.get(tool, [])))
        judgement = f"all {right}" if right == len(every) else f"**{right} of {len(every)}**"
        if tool not in found:
            judgement = run.failure
        elif right < len(found[tool]):
            judgement += f", **{len(found[tool]) - right} wrong**"
        elif tool == "ecodyn":
            listed = run.answer["models"][0]
            judgement += ", proved" if (listed.get("only") or listed)["complete"] else ", **not proved complete**"
        results[tool] = run, judgement
    return results


def report(bench: Bench) -> None:
    table.heading(
        "All equilibria at the papers' values",
        "The peers get the numerators, and their answers are cut down to the non-negative real ones. Answers are "
        "judged against every point that any tool found and that satisfies the equations. Only ecodyn also classifies "
        "stability and proves its list complete.",
    )
    tools = ["ecodyn", *table.installed("SymPy", "PHCpack")]
    table.header("Model", *tools)
    for paper, scenario in PAPERS.items():
        table.compared(f"{paper} {scenario}", compare(bench, Problem(paper, scenario), tools))
