"""Each theorem proves a goal, and no longer does when one of its hypotheses fails."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pytest
from engine.support import expression, formula, goal, system, vector

import ecodyn.criteria.catalogue
import ecodyn.theorems.catalogue  # noqa: F401
from ecodyn.algebra.formula import FALSE, TRUE
from ecodyn.algebra.term import ONE
from ecodyn.criteria.prover import Prover
from ecodyn.decide.steps import Evidence
from ecodyn.theorems.goals import THEOREMS, Goal, Proof, check_proof
from ecodyn.theorems.statements import CyclesNearby, Recurrent, Settles


class Pair(NamedTuple):
    make: Callable[[object], Goal]
    hit: object
    miss: object
    arguments: dict[str, object]


PAIRS: dict[str, Pair] = {}


def pair(theorem: str, make: Callable[[object], Goal], hit: object, miss: object, /, **arguments: object) -> None:
    PAIRS[theorem] = Pair(make, hit, miss, arguments)


def denial(text: str, claim: str) -> Goal:
    return goal(text, claim).negated()


def settles(text: str, facts: str = "", starts: str = "") -> Goal:
    base = goal(text, "bounded: all")
    return base.about(Settles(formula(starts) if starts else base.field.interior, formula(facts) if facts else TRUE))


def recurs(text: str, region: str, conclusion: str = "", mean: str = "") -> Goal:
    base = goal(text, "bounded: all")
    stated = Recurrent(
        formula(region) if region else base.field.space,
        formula(conclusion) if conclusion else FALSE,
        expression(mean) if mean else None,
    )
    return base.about(stated)


def logistic(k: object, **options: str) -> str:
    return system(f"x*({k} - x)", **options)


def allee(k: object) -> str:
    """For k < 0 the equilibrium at 1 has a rival at 0, and a threshold at −k."""
    return system(f"x*(1 - x)*(x + {k})", at="1")


def oscillator(friction: object) -> str:
    return system("y", f"-x - {friction}*y", at="0, 0", real="x, y")


def predation(crowding: object) -> str:
    return system(f"x*(1 - y - {crowding}*(x - 1))", "y*(x - 1)", at="1, 1")


def invader(mortality: object) -> str:
    return system("x*(1 - x)", f"y*(x - {mortality} - y)", at="1, 0")


def rivals(k: object) -> str:
    return system(f"x*(1 + {k} - x - {k}*y)", f"y*(1 + {k} - {k}*x - y)", at="1, 1")


def focus(k: object) -> str:
    return system(f"-y + ({k})*x^3", "x", at="0, 0", real="x, y")


def harvest(relation: object) -> Goal:
    return goal(system("x*(1 - x) - a"), f"count: 2, if: a {relation} 1/4")


def decay_above(k: object) -> Goal:
    return goal(system("(1 - a)*x", at="0"), f"stable: E, if: a > {k}")


def arithmetic_goal(relation: object) -> Goal:
    return goal(system("a*x"), "bounded: all").that(formula(f"a^2 - 2*a + 1 {relation} 0"))


def hopf_point(damping: object) -> Goal:
    base = goal(system(f"1 - y + ({damping})*(x - 1) - (x - 1)^3", "x - 1"), "no_cycles: true")
    return replace(base, hypotheses=TRUE, statement=CyclesNearby("a", ONE, TRUE))


POSITIVE_X, VOLTERRA = formula("x > 0"), ("volterra", "volterra")

# Logic.
pair("arithmetic", arithmetic_goal, ">=", ">", evidence=Evidence("start", (False,)), unused=())
pair("absurd", lambda k: goal(system("a*x", at="0"), f"stable: E, if: a^2 + {k} < 2*a"), 1, "99/100")
pair("by_cases", lambda k: goal(system(f"({k} - a)*x", at="0"), "stable: E"), 0, "1/2", condition=formula("a > 1"))
pair("weaken", decay_above, 2, "1/2", hypotheses=formula("a > 1"))
pair("obtain", decay_above, 1, "1/2", names=("b",), values=vector("(a - 1)/2"), formula=formula("0 < b < a - 1"))
pair("each_solution", lambda k: goal(system(f"(a - {k})*x", at="0"), "stable: E, if: a^2 + 2 == 3*a"), 3, "3/2")
pair(
    "each_formula",
    lambda k: goal(system(f"(x - 5*a/2)*(x - {k}*a)*(x + 1)", at="+"), "unstable: E, if: 2*E.x > 3*a"),
    1,
    2,
    names=("E.x",),
)
pair("pointwise", lambda k: goal(system("-x"), f"holds: x^2 - 2*x + {k} > 0"), 2, 1)

# Counting.
pair("solve_exactly", harvest, "<", "<=")
pair("squeeze", harvest, "<", "<=", least=2, most=2)
pair("partition", lambda k: goal(logistic(k), "count: 2"), 1, 0, part=formula("x == 0"), number=1)
pair("examples", lambda k: goal(logistic("a", zero=k), "count: '>= 2'"), "", "a", points=(vector(0), vector("a")))
pair("fix_coordinate", lambda k: goal(logistic(k, at="+"), "exists: E"), 1, 0, unknown="x", value=ONE)
pair("no_more", lambda k: goal(system(f"(1 - x)*(x + {k})"), "count: <= 1"), 1, 0, most=1)
pair(
    "intermediate_value", lambda k: goal(system("b - a*x - x^5", at="+", zero=k), "exists: E"), "", "b",
    unknown="x", point=vector("x"), coefficients=vector("b", "-a", 0, 0, 0, -1), low=expression("0"), high=None,
)  # fmt: skip
pair("permanence", lambda k: goal(logistic(k, at="+"), "exists: E"), 1, 0, present=("x",), facts=POSITIVE_X)
pair(
    "sole_attractor",
    lambda k: goal(system(f"(1 - x)*(x + {k})", at="+"), "count: <= 1, of: E"),
    "1/99",
    "-1/99",
    point=("F.x",),
)

# Eigenvalues and local stability.
pair("routh_hurwitz", lambda k: goal(oscillator(k), "stable: E"), 1, 0, whole=False, minors=False)
pair("growing_mode", lambda k: goal(system(f"{k}*x - x^3", at="0"), "unstable: E"), 1, 0, whole=False)
pair("eigenvalue_signs", lambda k: goal(system("x", "-y", f"{k}*z", at="0, 0, 0"), "saddle: E"), 1, 0, whole=True)
pair("division", lambda k: goal(system("-x", "-2*y", at="0, 0"), f"eigenvalues: E, equals: [-1, {k}]"), -2, -1)
pair(
    "enclosure",
    lambda k: goal(system("y", "a*x", at="0, 0", values="a: 2"), f"eigenvalues: E, equals: [{k}], scenario: s"),
    "1.42", "1.43",
)  # fmt: skip
pair(
    "perron_root",
    lambda k: goal(
        system("a*y - x", "a*x - y", at="0, 0"), f"r0: E, infected: [x, y], new_infections: [a*y, a*x], equals: {k}"
    ),
    "a", "-a",
)  # fmt: skip
pair(
    "centre_manifold", lambda k: goal(system("-x^2", "-y", at="0, 0", real=k), "stable: E"), "y", "x",
    zeros=(1, 0), curve=(vector(1, 0),), left=vector(1, 0),
)  # fmt: skip
pair(
    "flat_of_equilibria", lambda k: denial(system(f"-{k}*x^3", "-y", at="0, 0"), "stable: E"), 0, 1,
    zeros=(1, 0), directions=(vector(1, 0),),
)  # fmt: skip
pair("first_integral", lambda k: denial(oscillator(k), "stable: E"), 0, 1, function=expression("x^2 + y^2"))
pair("invariant_face", lambda k: goal(invader(k), "stable: E"), 2, "1/2", present=("x",))
pair(
    "cascade", lambda k: goal(system("-x^3", f"x - ({k})*y", at="0, 0", real="x, y"), "stable: E"), "1/1000", 0,
    drivers=("x",),
)  # fmt: skip
pair("first_lyapunov", lambda k: goal(focus(k), "stable: E"), -1, 0, index=0, frequency=ONE, row=0, column=0)
pair("linear_centre", lambda k: denial(focus(k), "stable: E"), 0, -1, index=0, frequency=ONE)

# Stated functions.
pair("lyapunov_conditions", lambda k: goal(allee(k), "lyapunov: (x - 1)^2, at: E"), 0, "-1/99", by_slopes=True)
pair("lyapunov_failure", lambda k: denial(allee(k), "lyapunov: (x - 1)^2, at: E"), "-1/99", 0, way=0)
pair("divergence_sign", lambda k: goal(predation(k), "dulac: 1/(x*y)"), 1, 0, sign=-1)
pair("dulac_failure", lambda k: denial(predation(k), "dulac: 1/(x*y)"), 0, 1, way="null")

# Invariance and bounds.
pair("nagumo", lambda k: goal(system(f"{k} - x"), "invariant: x <= 1"), 1, "1.001", rates=(None,))
pair("barrier", lambda k: goal(logistic(k), "invariant: x <= 1"), 1, "1.001")
pair("union", lambda k: goal(allee("-1/2"), f"invariant: x <= 1/4 or x >= {k}"), 1, "1.001")
pair("exit_point", lambda k: denial(system(f"{k} - x"), "invariant: x <= 1"), "1.001", 1)
pair(
    "linear_comparison", lambda k: goal(system(f"{k} - x"), "limsup: x, at_most: 1"), 1, "1.001",
    rate=ONE, throughout=False, confined=True,
)  # fmt: skip
pair(
    "bounded_by_comparison", lambda k: goal(system("1 - x - x*y", f"x*y - {k}*y"), "bounded: all"), 1, 0,
    function=expression("x + y"), bound=ONE, rate=ONE, known=(),
)  # fmt: skip
pair(
    "shrinking_boxes", lambda k: goal(system(f"x*(1 - x + {k}*y)", f"y*(1 - y + {k}*x)"), "bounded: all"), "1/2", 1,
    corner=vector(4, 4),
)  # fmt: skip
pair(
    "weighted_sum", lambda k: goal(system("x*(1 - a*x)", zero=k), "bounded: all"), "", "a",
    names=("x",), weights=(ONE,), levels=(0,), known=(), large=(), covers=(((1,), (2,), (0,)),),
)  # fmt: skip
pair("attractor_bound", lambda k: goal(logistic(1), f"limsup: x, at_most: {k}"), 1, "0.999", facts=formula("x <= 1"))
pair("constant_excess", lambda k: denial(logistic(k), "limsup: x, at_most: 1"), "1.001", 1)
pair(
    "escape", lambda k: denial(system(f"x*(1 - {k}*x)"), "bounded: all"), 0, "1/1000",
    name="x", region=formula("x >= 2"), speed=ONE,
)  # fmt: skip

# Where solutions settle.
pair("dissipative", lambda k: settles(system(f"x*(1 - {k}*x)")), 1, 0, floor=None)
pair(
    "trapped", lambda k: settles(allee("-1/2"), "x >= 1/2", f"x >= {k}"), "1/2", "0.499",
    before=TRUE, region=formula("x >= 1/2"),
)  # fmt: skip
pair("extremum", lambda k: settles(logistic(k), "x <= 1"), 1, "1.001", before=TRUE, functions=vector("x - 1"))
pair("inflow", lambda k: settles(system(f"{k} - x"), "x > 0"), 1, 0, before=TRUE, names=("x",))
pair(
    "average_lyapunov", lambda k: settles(logistic(k), "x > 0"), 1, 0, before=TRUE, factors=vector("x"), weights=(ONE,)
)
pair(
    "group_invasion", lambda k: settles(system(f"{k}*y - x - x^2", "x - y"), "x + y > 0"), 2, 1,
    before=TRUE, names=("x", "y"),
)  # fmt: skip

# What can recur.
pair("inspection", lambda k: recurs(logistic(1), f"x {k} 1", "x > 1"), ">", ">=")
pair("faces", lambda k: recurs(system("x - x^3", real=k), "", "x == 0 or x == 1"), "", "x", name="x")
pair(
    "monotone", lambda k: recurs(oscillator(k), "", "x == 0 and y == 0"), 1, 0,
    function=expression("x^2 + y^2"), zeros=vector("y"),
)  # fmt: skip
pair("differentiate", lambda k: recurs(system("y", f"-{k}*x"), "y == 0", "x == 0"), 1, 0, zeros=vector("y"))
pair("time_average", lambda k: recurs(logistic(1), "x > 0", mean=f"x - {k}"), "0.999", 1, function=expression("log(x)"))
pair(
    "on_a_line", lambda k: recurs(system(f"{k}*y - x", "y - x", real="x, y"), "", f"x == {k}*y"), 0, 2,
    name="x", values=(),
)  # fmt: skip
pair(
    "bendixson_dulac", lambda k: recurs(oscillator(k), "", "y == 0"), 1, 0,
    names=("x", "y"), values=(), domain=TRUE, factors=(), exponents=(), sign=-1, centred=False,
)  # fmt: skip
pair("attracted", lambda k: recurs(allee(k), "x > 0", "x == 1"), 1, "-1/2", present=("x",), point=(ONE,))

# Cycles.
pair("only_equilibria", lambda k: goal(predation(k), "no_cycles: true"), 1, 0)
pair(
    "level_curves", lambda k: denial(predation(k), "no_cycles: true"), 0, "1/1000",
    start=vector(1, 1), kinds=VOLTERRA, weights=vector(1, 1),
)  # fmt: skip
pair(
    "poincare_bendixson",
    lambda k: denial(system(f"x*(1 - x/{k}) - x*y/(1 + x)", "y*(x/(1 + x) - 1/2)"), "no_cycles: true"), 4, 3,
    facts=formula("x > 0 and y > 0"),
)  # fmt: skip
pair("hopf_bifurcation", hopf_point, "a - 1", "-(a - 1)^2", start=vector(1, 1))

# Global stability and persistence.
pair("only_recurrence", lambda k: goal(allee(k), "globally_stable: E"), 1, "-1/2", facts=POSITIVE_X)
pair(
    "lyapunov_lasalle", lambda k: goal(predation(k), "globally_stable: E"), 1, 0,
    kinds=VOLTERRA, weights=vector(1, 1), zeros=vector("x - 1"),
)  # fmt: skip
pair("goh", lambda k: goal(rivals(k), "globally_stable: E"), "0.999", 1, weights=vector(1, 1))
pair("persists_at_equilibrium", lambda k: goal(invader(2), f"persistent: [{k}]"), "x", "y", point=vector(1, 0))
pair("persistence", lambda k: goal(logistic(k), "persistent: true"), 1, 0, facts=POSITIVE_X)
pair("unstable_target", lambda k: denial(logistic(k, at="0"), "globally_stable: E"), "1/1000", 0)
pair("second_equilibrium", lambda k: denial(allee(k), "globally_stable: E"), "-1/1000", 0)
pair("rival_cycle", lambda k: denial(predation(k), "globally_stable: E"), 0, 1)
pair("uninvadable", lambda k: denial(invader(k), "persistent: true"), "1.001", "0.999", start=vector(1, 0))
pair("second_attractor", lambda k: denial(invader(k), "persistent: true"), 1, "0.999", start=vector(1, 0))
pair("no_interior_equilibrium", lambda k: denial(invader(k), "persistent: true"), 1, "0.999")
pair("fringe_equilibria", lambda k: denial(rivals(k), "persistent: true"), 1, "0.999", name="x")


def from_start(start: object, limit: str, rate: str = "1") -> Goal:
    return goal(logistic(rate, start=f"x: {start}"), f"converges: [{limit}], scenario: s")


# Single solutions.
pair("by_global_stability", lambda k: from_start(k, "1"), "1/1000", 0, present=("x",), limit=(ONE,))
pair("no_such_limit", lambda k: from_start(k, "0").negated(), "1/1000", 0)
pair("computed_limit", lambda k: from_start(2, k), "1.00", "1.0000", box=(vector("0.999"), vector("1.001")), seen="")
pair(
    "computed_motion", lambda k: denial(system(f"{k}*x", start="x: 1"), "converges: [1], scenario: s"), 1, "a", seen=""
)
pair("computed_orbit", lambda k: denial(allee("-1/2"), f"globally_stable: E, within: x > {k}"), 0, "1/2",
     start=vector("1/4"), seen="")  # fmt: skip


def settling(target: Goal, prover: Prover) -> Proof | None:
    """A proof that solutions settle where x <= 1, or where the variables of the facts are positive."""
    facts = target.statement.facts
    if facts == formula("x <= 1"):
        return prover.apply(target, THEOREMS["extremum"], before=TRUE, functions=vector("x - 1"))
    factors = tuple(facts.terms())
    weights = (ONE,) * len(factors)
    return prover.apply(target, THEOREMS["average_lyapunov"], before=TRUE, factors=factors, weights=weights)


def attempt(name: str, target: Goal) -> Proof | None:
    """By this theorem, with the search for its premises."""
    prover, theorem, arguments = Prover(1), THEOREMS[name], PAIRS[name].arguments
    using = []
    if "facts" in arguments:
        premises = theorem.premises(target, arguments)
        using = [settling(each, prover) if isinstance(each.statement, Settles) else None for each in premises]
    return prover.apply(target, theorem, *using, **arguments)


def test_a_cascade_allows_no_feedback():
    # On the face y = 0 the origin attracts, but y feeds back into x, and it is a saddle.
    target = goal(system("2*y - x", "x - y", at="0, 0", real="x, y"), "stable: E")
    assert attempt("cascade", target) is None


def test_every_theorem_has_a_near_miss():
    assert sorted(PAIRS) == sorted(THEOREMS)


@pytest.mark.parametrize("name", PAIRS)
def test_the_theorem_proves_its_example(name):
    target = PAIRS[name].make(PAIRS[name].hit)
    proof = attempt(name, target)
    assert proof is not None
    check_proof(target, proof)


@pytest.mark.parametrize("name", PAIRS)
def test_the_theorem_stops_at_a_near_miss(name):
    assert attempt(name, PAIRS[name].make(PAIRS[name].miss)) is None


@pytest.mark.parametrize("name", PAIRS)
def test_the_theorem_does_not_prove_the_opposite(name):
    target = PAIRS[name].make(PAIRS[name].hit).negated()
    # Contradictory hypotheses prove both sides.
    assert (Prover(1).apply(target, THEOREMS[name], **PAIRS[name].arguments) is not None) == (name == "absurd")
