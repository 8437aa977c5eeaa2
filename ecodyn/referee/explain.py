"""A verdict's proof, as a mathematician would write it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from inspect import cleandoc
from typing import Any

from ecodyn.algebra.formula import FALSE, TRUE, ZER, Formula, Literal, all_of, vanish
from ecodyn.algebra.functions import power
from ecodyn.algebra.term import ZERO, Term, Undefined, product, symbol, total
from ecodyn.dynamics.linear import characteristic, characteristic_factors, jacobian_at
from ecodyn.dynamics.readable import expression
from ecodyn.dynamics.spectrum import minor
from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph, Section
from ecodyn.model.syntax import Node
from ecodyn.referee.attempts import advice, open_goal, theorems_tried
from ecodyn.referee.calculation import calculation, essence, shown
from ecodyn.referee.decide import Search
from ecodyn.referee.result import ClaimResult
from ecodyn.referee.summary import capitalised
from ecodyn.theorems import statements as st
from ecodyn.theorems.bendixson_dulac import scaled_divergence, subsystem
from ecodyn.theorems.global_stability import separable
from ecodyn.theorems.goals import THEOREMS, Goal, Proof
from ecodyn.theorems.logic import counterexamples
from ecodyn.theorems.verdicts import Decision, obligations

# These only arrange a proof: their premises are told in their place.
_SILENT = ("weaken", "pointwise", "only_equilibria", "inspection", "absurd", "persistence")
# Premises with these words are checked like all others, but a reader takes them for granted.
_ROUTINE = ("smooth", "Lipschitz", "continuous", "are defined", "hypotheses hold", "form a planar", "lies in this face")
_NAMES = {
    "function": "function", "multiplier": "B", "start": "state", "point": "equilibrium", "limit": "limit",
    "rate": "c", "bound": "M", "corner": "c", "speed": "speed", "frequency": "ω²", "left": "w", "weights": "weights",
    "zeros": "vanishing", "region": "region", "formula": "let these symbols satisfy", "condition": "condition",
}  # fmt: skip


def _listed(values: tuple[Term, ...]) -> Line:
    parts: list[Any] = []
    for each in values:
        parts += [", ", shown(each)]
    return ("(", *parts[1:], ")")


def _display(label: str, value: Term | Formula) -> Block:
    node = shown(value)
    return (
        Paragraph((f"{label}: {node}",))
        if isinstance(node, str)
        else Display(node, (label,) if isinstance(value, Term) else ())
    )


def _linearisation(goal: Goal) -> Iterator[Block]:
    matrix = jacobian_at(goal.field, goal.statement.at)
    if all(not isinstance(shown(entry), str) for row in matrix for entry in row):
        yield MatrixDisplay(tuple(tuple(map(expression, row)) for row in matrix), ("J",))
    numeric = not any(entry.symbols for row in matrix for entry in row)
    for own in (characteristic(matrix),) if numeric else characteristic_factors(matrix):
        if len(own) == 1:
            yield Paragraph(("One eigenvalue is ", shown(-own[0]), "."))
            continue
        yield Paragraph((f"{'The characteristic polynomial' if numeric else f'A factor of degree {len(own)}'} has:",))
        yield from (_display(f"a{k}", each) for k, each in enumerate(own, start=1))
        yield from (_display(f"H{k}", minor(own, k)) for k in range(len(own) - 1, 1, -2))


def _choices(goal: Goal, theorem: str, arguments: Mapping[str, Any]) -> Iterator[Block]:
    """The functions, points and numbers that a theorem is used with."""
    field, stated, x = goal.field, goal.statement, arguments
    if isinstance(stated, st.Stable | st.Unstable | st.Saddle | st.Hopf) and (
        "whole" in x or "left" in x or "index" in x
    ):
        yield from _linearisation(goal)
    match theorem:
        case "lyapunov_lasalle" | "lyapunov_conditions" | "monotone":
            function = x.get("function") or (
                separable(field, stated.at, x["kinds"], x["weights"])[0] if "kinds" in x else stated.function
            )
            yield from (_display("V", function), _display("dV/dt", field.ddt(function)))
            if x.get("zeros"):
                yield Paragraph(("dV/dt = 0 forces these to vanish: ", *_listed(x["zeros"]), "."))
        case "bendixson_dulac":
            yield Paragraph((f"The plane is that of {' and '.join(x['names'])}.",))
            if x["sign"]:
                yield _display(
                    "B", product(power(base, e) for base, e in zip(x["factors"], x["exponents"], strict=True))
                )
                plane = subsystem(field, x["names"], x["values"]).field
                yield _display("div(B f)/B", scaled_divergence(plane, x["factors"], x["exponents"]))
                if x["centred"]:
                    yield Paragraph(
                        ("A name that ends in 'c is a coordinate of an equilibrium inside a supposed cycle.",)
                    )
        case "linear_comparison":
            rate, function = x["rate"], stated.function
            yield from (_display("W", function), _display("c", rate))
            yield _display("dW/dt - c (M - W)", field.ddt(function) - rate * (stated.bound - function))
        case "divergence_sign":
            yield _display("div(B f)", field.divergence(stated.multiplier))
        case "weighted_sum":
            parts = zip(x["names"], x["weights"], x["levels"], strict=True)
            yield _display("W", total(w * symbol("δ") ** k * symbol(n) ** (1 + (n in field.real)) for n, w, k in parts))
        case "centre_manifold":
            yield Paragraph(
                ("v = ", *_listed(x["curve"][0]), ", w = ", *_listed(x["left"]), f" and k = {len(x['curve']) + 1}.")
            )
        case "examples":
            yield from (
                Paragraph((f"({', '.join(stated.unknowns)}) = ", *_listed(point), ".")) for point in x["points"]
            )
        case "time_average":
            yield from (
                _display("h", x["function"]),
                _display("growth rate + dh/dt", field.ddt(x["function"]) + stated.mean),
            )
        case _:
            for name, value in x.items():
                if name in _NAMES and isinstance(value, Term | Formula):
                    yield Paragraph((f"{_NAMES[name]}: ", shown(value)))
                elif (
                    name in _NAMES
                    and isinstance(value, tuple)
                    and value
                    and isinstance(value[0], Term)
                    and value != (1,)
                ):
                    yield Paragraph((f"{_NAMES[name]}: ", *_listed(value)))


def _statement(goal: Goal, formula: Formula, known: Formula, whole: bool) -> Iterator[Line]:
    """Each part of a formula that says something, with an implication as such.

    With `whole`, a conclusion that the signs settle is still shown, if it is one inequality.
    """
    for part in (formula,) if formula.sides else formula.conjuncts:
        if part in goal.hypotheses.conjuncts:
            continue
        premise, conclusion = part.sides or (TRUE, part)
        conclusion = all_of(each for each in conclusion.conjuncts if each not in premise.conjuncts)
        signs = all_of(each for each in premise.conjuncts if _is_state_sign(goal, each))
        where = essence(all_of(each for each in premise.conjuncts if each not in signs.conjuncts), known & signs)
        zeros = {
            each.terms()[0].names[0]: ZERO
            for each in signs.conjuncts
            if isinstance(each, Literal) and each.signs == ZER
        }
        plain = essence(conclusion.substitute(zeros), known & signs)
        if plain == TRUE and whole:
            main = conclusion.substitute(zeros).conjuncts[-1:]
            plain = all_of(each for each in main if isinstance(each, Literal) and each.factors[-1].size > 1)
        where = vanish(*map(symbol, zeros)) & where.substitute(zeros)
        if plain != TRUE and where != FALSE:
            claim: Line = ("there is no such state",) if plain == FALSE else (shown(plain),)
            yield (*(("where ", shown(where), ", ") if where != TRUE else ()), *claim)


def _is_state_sign(goal: Goal, formula: Formula) -> bool:
    return isinstance(formula, Literal) and formula.factors in [(x,) for x in goal.field.state]


def _obligation(goal: Goal[st.Holds], proof: Proof) -> list[Block]:
    if not goal.label or any(word in goal.label for word in _ROUTINE):
        return []
    steps = calculation(counterexamples(goal, proof.arguments["unused"]), proof.arguments["evidence"])
    line: list[str | Node] = [capitalised(goal.label, goal.symbols)]
    for k, part in enumerate(_statement(goal, goal.statement.formula, goal.domain, whole=not steps)):
        line += ["; " if k else ": ", *part]
    numbers = goal.symbols <= set(goal.field.variables) and not goal.statement.formula.symbols
    return [
        Paragraph((*line, "." if steps else ", by exact evaluation." if numbers else ", by the signs of the terms.")),
        *steps,
    ]


class _Writer:
    """Numbers the steps of a proof, each after the steps that it needs."""

    def __init__(self) -> None:
        self.sections: list[Section] = []
        self.stated: set[str] = set()
        self.numbers: dict[Goal, int] = {}

    def tell(self, goal: Goal, proof: Proof) -> list[Block]:
        """What to say where the goal is needed."""
        if proof.theorem == "arithmetic":
            return _obligation(goal, proof)
        if goal.statement == st.Invariant() and goal.label:
            if "positivity" in self.stated:
                return []
            self.stated.add("positivity")
            return [Paragraph(("No rate is negative where its variable is 0, so solutions stay in the state space.",))]
        theorem = THEOREMS[proof.theorem]
        premises = list(zip(theorem.premises(goal, proof.arguments), proof.premises, strict=True))
        if goal not in self.numbers:
            needs = [block for premise, own in premises for block in self.tell(premise, own)]
            if proof.theorem in _SILENT:
                return needs
            self.sections.append(
                Section(f"Step {len(self.sections) + 1}. {theorem.title}", (*self._opening(goal, proof), *needs))
            )
            self.numbers[goal] = len(self.sections)
        if goal.label in ("what is known so far", "the lemma") and isinstance(goal.statement, st.Settles):
            return []
        label = {"what is left": "what can still recur is dealt with", "the lemma": "", "": "this holds"}.get(
            goal.label, goal.label
        )
        return [Paragraph((f"Step {self.numbers[goal]}: {label or 'a lemma'}.",))]

    def _opening(self, goal: Goal, proof: Proof) -> Iterator[Block]:
        if proof.theorem not in self.stated:
            self.stated.add(proof.theorem)
            yield Paragraph((" ".join(cleandoc(THEOREMS[proof.theorem].reduce.__doc__ or "").split()),))
        if isinstance(goal.statement, st.Settles) and "before" in proof.arguments:
            learned = [
                part for part in goal.statement.facts.conjuncts if part not in proof.arguments["before"].conjuncts
            ]
            yield Paragraph(
                ("To show, on the limit sets: ", shown(all_of(essence(each, goal.domain) for each in learned)), ".")
            )
        try:
            yield from _choices(goal, proof.theorem, proof.arguments)
        except Undefined:
            return
        if THEOREMS[proof.theorem].numerical:
            yield Paragraph(
                (f"The computed orbit {proof.arguments['seen']}. This is numerical evidence, not a proof.",)
            )


def _values(values: Mapping[str, Term]) -> Line:
    parts: list[Any] = []
    for name, value in values.items():
        parts += [", ", shown(symbol(name)), " = ", shown(value)]
    return tuple(parts[1:])


def explanation(search: Search, decision: Decision | None, result: ClaimResult) -> tuple[Block, ...]:
    if decision is None:
        goal = open_goal(search)
        tried = (
            [Paragraph((f"Theorems tried: {', '.join(theorems_tried(goal))}.",))] if goal and search.satisfiable else []
        )
        count = Paragraph((f"Candidate counterexamples tried: {len(search.tried)}.",))
        return (
            Section("What was tried", (*tried, count)),
            Section("What would help", tuple(Paragraph((each,)) for each in advice(search))),
        )
    writer, goals = _Writer(), obligations(search.model, search.claim, decision)
    opening: list[Block] = []
    if decision.verdict == "refuted" and decision.point:
        names = [
            name
            for name in decision.point
            if name in search.model.parameters or name in search.claim.for_all or "." in name
        ]
        opening += (
            [
                Paragraph(
                    ("Take ", *_values({name: decision.point[name] for name in names}), ". The hypotheses hold there.")
                )
            ]
            if names
            else []
        )
    elif decision.verdict == "verified" and decision.point:
        opening.append(Paragraph(("The hypotheses can hold, for example at ", *_values(decision.point), ".")))
    closing: list[Block] = []
    for goal, proof in zip(goals, decision.proofs, strict=True):
        own = essence(
            all_of(part for part in goal.hypotheses.conjuncts if part not in goal.domain.conjuncts), goal.domain
        )
        if own != TRUE:
            side = "Assume " if goal.holds else "For the converse, where the condition fails, assume "
            (opening if not writer.sections else closing).append(Paragraph((side, shown(own), ".")))
        closing += [
            block for block in writer.tell(goal, proof) if len(goals) > 1 or proof.theorem in ("arithmetic", *_SILENT)
        ]
    return (*opening, *writer.sections, Section("Conclusion", (*closing, Paragraph((result.reason,)))))
