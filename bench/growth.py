"""How the time grows with the size of the model and the number of claims."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from bench import table
from bench.equilibria import Problem, compare
from bench.growth_models import community, food_chain, many_claims
from bench.measure import Bench, Run

# With no peer to be fair to, a long list of claims may take this many times the limit.
_PATIENCE = 10


def _series(bench: Bench, title: str, problems: Iterable[tuple[int, Problem]], tools: list[str]) -> None:
    table.header(title, *tools)
    running = list(tools)
    for size, problem in problems:
        results = compare(bench, problem, running)
        table.compared(str(size), {tool: results.get(tool) for tool in tools})
        running = [tool for tool in running if tool == "ecodyn" or not results[tool][0].timed_out]
    print()


def chain_problem(bench: Bench, levels: int, crowding: bool = False) -> Problem:
    return Problem(bench.write("chain.yaml", food_chain(levels, crowding)))


def community_problem(bench: Bench, species: int) -> Problem:
    return Problem(bench.write("community.yaml", community(species)[0]), interior=True)


def check_all(bench: Bench, *arguments: str) -> tuple[Run, list[dict]]:
    """One run of `check-claims`, and its results."""
    run = replace(bench, limit=_PATIENCE * bench.limit).ecodyn("check-claims", *arguments, "--format", "json")
    return run, [claim for model in (run.answer or {}).get("models", []) for claim in model["claims"]]


def check_many(bench: Bench, count: int) -> tuple[Run, list[dict]]:
    return check_all(bench, bench.write("claims.yaml", many_claims(count)), "--no-corrections")


def as_expected(claims: list[dict]) -> int:
    return sum(claim["verdict"] == claim["expect"] for claim in claims)


def report(bench: Bench) -> None:
    table.heading(
        "Growth with size",
        "All equilibria of food chains with saturating responses, and the interior state of Lotka–Volterra "
        "communities, which for the peers is a linear system. A peer that runs out of time is then left out. "
        "Where PHCpack crashes on the numerators, it is timed with one more unknown for each denominator. "
        f"The lists of claims are checked without corrections, and may take {_PATIENCE} times the limit.",
    )
    tools = ["ecodyn", *table.installed("SymPy", "PHCpack")]
    _series(bench, "Levels", ((n, chain_problem(bench, n)) for n in range(3, 11)), tools)
    _series(bench, "Species", ((n, community_problem(bench, n)) for n in (4, 10, 20, 40)), tools)
    table.header("Claims", "ecodyn", "Each", "Right")
    for count in (10, 30, 300, 3000):
        run, claims = check_many(bench, count)
        table.row(count, run, f"{1000 * run.seconds / count:.0f} ms", as_expected(claims))
