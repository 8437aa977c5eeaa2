"""Proofs of false statements, built to slip through a gap in a theorem. None may be accepted."""

from __future__ import annotations

from dataclasses import replace

import pytest
from engine.support import expression, formula, goal, system, vector, with_claim

import ecodyn.criteria.catalogue  # noqa: F401
from ecodyn.algebra.formula import FALSE, TRUE, compare, positive, vanish
from ecodyn.algebra.functions import elementary, let
from ecodyn.algebra.term import ZERO, symbol
from ecodyn.criteria.prover import Prover
from ecodyn.decide.steps import Evidence, Invalid, check
from ecodyn.theorems.goals import THEOREMS, Proof, check_proof
from ecodyn.theorems.statements import Recurrent
from ecodyn.theorems.verdicts import Decision, check_decision

# The logarithm of −1, in a form that shows it only when the brackets are opened.
NOWHERE = elementary("log", let(symbol("a") + 1) - symbol("a") - 2)
CLOSED_AT_ONCE = Proof("arithmetic", {"evidence": Evidence("start", (True,)), "unused": ()})
ABSURD = Proof("absurd", {}, (CLOSED_AT_ONCE,))


def accepted(target, theorem, **arguments):
    return Prover(1).apply(target, THEOREMS[theorem], **arguments) is not None


def test_cases_on_a_condition_without_a_value():
    false = goal(system("a*x", at="0"), "stable: E")
    with pytest.raises(Invalid, match="no value"):
        check_proof(false, Proof("by_cases", {"condition": positive(NOWHERE)}, (ABSURD, ABSURD)))


def test_a_lemma_whose_hypothesis_has_no_value():
    false = goal(system("a*x", at="0"), "stable: E")
    with pytest.raises(Invalid, match="no value"):
        check_proof(false, Proof("weaken", {"hypotheses": positive(NOWHERE)}, (CLOSED_AT_ONCE, ABSURD)))


def test_a_step_cannot_bring_in_a_function():
    logarithm = elementary("log", symbol("a") - 2)
    at_one = Evidence("solve", (expression("a - 1"), "a"))
    evidence = Evidence("start", (False,), (Evidence("cases", (logarithm, 4), (at_one, at_one)),))
    with pytest.raises(Invalid, match="no value"):
        check(formula("a == 1"), evidence)


def test_a_lower_bound_without_a_value():
    false = goal(system("-a*x"), "no_cycles: true").about(Recurrent(TRUE, FALSE, expression("-1")))
    assert not accepted(false, "time_average", function=ZERO, least=NOWHERE)


def test_a_subsystem_closed_by_values_that_do_not_exist():
    circle = goal(system("y - z", "-a*x", "a*x", real="x, y, z"), "no_cycles: true")
    false = circle.about(Recurrent(TRUE, formula("y == z")))
    assert not accepted(false, "on_a_line", name="x", values=(("y", NOWHERE), ("z", NOWHERE)))


def test_zeros_without_a_value_do_not_turn_a_centre_into_an_attractor():
    false = goal(system("a*x*(1 - y)", "a*y*(x - 1)", at="1, 1"), "globally_stable: E")
    assert not accepted(false, "lyapunov_lasalle", kinds=("volterra",) * 2, weights=vector(1, 1), zeros=(NOWHERE,))


def test_a_limit_without_a_value():
    false = goal(system("-a*x"), "persistent: true")
    assert not accepted(false, "persists_at_equilibrium", point=(NOWHERE,))


def test_a_hypothesis_cannot_capture_the_unknown_of_an_eigenvalue():
    true = goal(system("-a*x", at="0", values="a: 1"), "eigenvalues: E, equals: [-1.0], scenario: s")
    with pytest.raises(Invalid, match="reserved"):
        THEOREMS["division"].premises(true.negated().assuming(vanish(symbol("λ'1") - 5)), {})


def test_a_region_with_a_jump_is_not_closed():
    """The solution ends at x = 1, where it is bounded."""
    true = goal(system("1/(1 - x)"), "bounded: all")
    below_one = compare(expression("heav(x - 1)"), "<=")
    assert not accepted(true.negated(), "escape", name="x", region=below_one, speed=expression("1"))


def test_a_computed_orbit_refutes_but_does_not_verify():
    orbit = Proof("computed_orbit", {"start": vector(1), "seen": "dies out"}, (CLOSED_AT_ONCE,))
    refuted = Decision("refuted", (orbit,))
    model = with_claim(system("-x"), "persistent: true")
    check_decision(model, model.claims[0], refuted)
    model = with_claim(system("-x"), "persistent: true, only_if: 1 < 0")
    with pytest.raises(Invalid, match="cannot verify"):
        check_decision(model, model.claims[0], replace(refuted, verdict="verified"))
