"""The project's speed targets, each measured against its limit."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from statistics import median

from bench import table
from bench.equilibria import PAPERS, Problem, by_ecodyn, by_phc, by_sympy
from bench.growth import as_expected, chain_problem, check_all, check_many, community_problem
from bench.growth_models import community
from bench.measure import Bench

# The work, its limit, what was measured, and whether that meets the limit.
Target = tuple[str, str, str, bool]


def _claims(bench: Bench) -> Iterator[Target]:
    run, claims = check_all(bench, *PAPERS)
    right = as_expected(claims)
    met = 0 < right == len(claims) and run.seconds <= 60 and (run.megabytes or 0) <= 1024
    yield "All bundled claims", "60 s, 1 GB", f"{run}; {right} of {len(claims)} as expected", met
    middle = median([claim["seconds"] for claim in claims] or [inf])
    yield "The median claim", "0.1 s", f"{middle:.3f} s", middle < 0.1
    (few, _), (many, claims) = (check_many(bench, n) for n in (100, 1000))
    flat = (many.megabytes or 0) <= 1.25 * (few.megabytes or inf)
    met = as_expected(claims) == 1000 and many.seconds <= 10 * few.seconds and flat
    yield "100 claims, then 1,000", "10 times the time, memory within a quarter", f"{few}; {many}", met


def _against_peers(bench: Bench, peers: list[str]) -> Iterator[Target]:
    if "SymPy" in peers:
        problem = Problem("odhiambo-2023", PAPERS["odhiambo-2023"])
        (ours, points), (theirs, _) = by_ecodyn(bench, problem), by_sympy(bench, problem)
        met = bool(points) and 15 * ours.seconds <= theirs.seconds
        yield "`equilibria odhiambo-2023`", "15 times as fast as SymPy", f"{ours}; SymPy {theirs}", met
    if "PHCpack" in peers:
        problems = {paper: Problem(paper, scenario) for paper, scenario in PAPERS.items()}
        for name, problem in (problems | {"a 7-level chain": chain_problem(bench, 7)}).items():
            seconds = bench.script("ecodyn_solving", problem.model, problem.scenario).answer or inf
            peer = by_phc(bench, problem)[0].seconds
            measured = f"{seconds:.3f} s; PHCpack {peer:.3f} s"
            yield f"Solving {name}, start-up aside", "level with PHCpack", measured, seconds <= peer


def _sizes(bench: Bench) -> Iterator[Target]:
    for crowding in (False, True):
        run, points = by_ecodyn(bench, chain_problem(bench, 10, crowding))
        met = bool(points) and run.answer["models"][0]["complete"] and run.seconds <= 30
        yield "All equilibria of a 10-level chain" + " with crowding" * crowding, "30 s", str(run), met
    run, points = by_ecodyn(bench, community_problem(bench, 40))
    found = [([*p["exact"].values()], p["stability"]) for p in run.answer["models"][0]["equilibria"]] if points else []
    met = found == [([*map(str, community(40)[1])], "stable")] and run.seconds <= 5
    yield "The interior state of 40 species and its stability, exactly", "5 s", str(run), met


def _commands(bench: Bench) -> Iterator[Target]:
    for paper in PAPERS:
        run = bench.ecodyn("analyze", paper)
        first = run.first_output or inf
        met = run.succeeded and first <= 1 and run.seconds <= 15
        yield f"`analyze {paper}`", "first output 1 s, done 15 s", f"{first:.2f} s; {run}", met
    for option in ("--help", "--version"):
        run = bench.ecodyn(option)
        yield f"`{option}`", "0.2 s", str(run), run.succeeded and run.seconds <= 0.2


def report(bench: Bench) -> None:
    table.heading("Targets", "For 2 cores. The target for claims against Z3 and QEPCAD is the last row of their table.")
    peers = table.installed("SymPy", "PHCpack")
    table.header("Work", "Target", "Measured", "Met")
    for part in (_claims(bench), _against_peers(bench, peers), _sizes(bench), _commands(bench)):
        for *cells, met in part:
            table.row(*cells, "yes" if met else "**no**")
