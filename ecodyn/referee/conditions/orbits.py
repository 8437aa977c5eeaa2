"""Proposals for the global statements. Most begin from what the eigenvalues make necessary."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, any_of, positive
from ecodyn.algebra.term import ZERO, Term, symbol
from ecodyn.criteria.lyapunov import candidates
from ecodyn.dynamics.face_search import candidate_faces
from ecodyn.dynamics.triangular import split
from ecodyn.model.model import Claim
from ecodyn.referee.conditions.pasting import ALWAYS, NEVER
from ecodyn.referee.conditions.phrasebook import length
from ecodyn.referee.conditions.pointwise import termwise
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.shortening import coordinates, generic, solutions
from ecodyn.referee.conditions.spectral import explicit
from ecodyn.theorems import statements as st
from ecodyn.theorems.linearisation import instability_condition, stability_condition

_MOST_VARIABLES = 4
_LARGEST = 30


def proposals(question: Question) -> Iterator[Proposal]:
    goal = question.goal
    match goal.statement:
        case st.Invariant() | st.Bounded() if question.claim.condition is None:
            yield from (Proposal(ALWAYS), Proposal(NEVER))
        case st.NoCycles():
            yield from _no_cycles(question)
        case st.Persistent() if len(goal.field.variables) <= _MOST_VARIABLES:
            yield from _persistent(question)
        case st.GloballyStable():
            yield from _globally_stable(question)
        case st.Lyapunov(function=function):
            yield from self_limitation(question, [function])


def _globally_stable(question: Question) -> Iterator[Proposal]:
    setting = question.setting
    stable = stability_condition(replace(question.goal, statement=st.Stable(question.goal.statement.at)))
    if not setting.allows(stable):
        yield Proposal(NEVER)
        return
    field = question.goal.field
    own = tuple(name for name, value in field.at(question.goal.statement.at.point).items() if value)
    faces = candidate_faces(field) if len(field.variables) <= _MOST_VARIABLES else []
    rivals = {present: _on_face(question, present) for present in faces if present != own}
    for formula in explicit(question, stable)[:1]:
        clauses = (generic(_is_no_rival(face)) for face in rivals.values())
        needed = all_of(clause for clause in clauses if setting.allows(formula & generic(~clause)))
        alone = setting.simplest(generic(setting.simplest(formula & needed)))
        if alone == FALSE:
            yield Proposal(NEVER)
            return
        # A proof that is bound to fail is slow to do so.
        inside = rivals.get(field.variables)
        if length(alone) <= 2 * _LARGEST and not (inside and setting.allows(alone & inside.goal.hypotheses)):
            yield question.proposal(alone)
    yield from self_limitation(question)


def _is_no_rival(face: Question) -> Formula:
    """As far as there are formulas: the face has no equilibrium that is positive, or stable."""
    if not _has_formulas(face):
        return TRUE
    rival = TRUE if all(face.goal.statement.at.point) else stability_condition(face.goal)
    return _wherever_it_exists(face, ~rival) or TRUE


def self_limitation(question: Question, functions: Iterable[Term] | None = None) -> Iterator[Proposal]:
    """Along each axis through the equilibrium, the growth rate per head points towards it. Where the interactions
    cancel in the derivative of one of the functions (by default, Volterra's), that makes the derivative negative.
    """
    goal, setting = question.goal, question.setting
    field, point, parts = goal.field, goal.field.at(goal.statement.at.point), []
    for name, x in zip(field.variables, field.state, strict=True):
        growth = substitute(field.rate(name) / x, point | {name: x})
        if point[name]:
            growth = (growth - substitute(growth, point)) / (x - point[name])
        parts.append(termwise(field, goal.hypotheses, positive(-growth)) if growth else TRUE)
    condition = all_of(parts)
    if length(condition) <= 10 * _LARGEST and setting.allows(condition):
        if functions is None:
            functions = (v.function for v in candidates(goal, goal.statement.at.point, field.variables) if v.kinds)
        if any(not setting.allows(condition & field.interior & positive(field.ddt(v))) for v in islice(functions, 2)):
            yield question.proposal(question.shortest(setting.simplest(condition)), necessary=False)


def _on_face(question: Question, present: Sequence[str], confined: bool = False) -> Question:
    """The stability of the equilibria on a face: in the whole system, or confined to the face."""
    model, claim = question.model, question.claim
    pattern = tuple("any" if model.domains[v] == "real" else "+" if v in present else "0" for v in model.variables)
    own = Claim("", "stable", equilibrium="Face", given=claim.given, scenario=claim.scenario)
    own = replace(own, on=tuple(present) if confined else claim.on)
    return Question(replace(model, equilibria={**model.equilibria, "Face": pattern}), own)  # type: ignore[dict-item]


def _has_formulas(face: Question) -> bool:
    found = solutions(face.setting)
    return bool(found) and not any(each.free or each.roots or each.size > _LARGEST for each in found)


def _wherever_it_exists(face: Question, formula: Formula) -> Formula | None:
    """In the parameters: that the face has no equilibrium, or one that meets the formula. None without a formula."""
    hypotheses = face.goal.hypotheses
    found, parts = solutions(face.setting), split(hypotheses, coordinates(hypotheses))
    if parts is None or not found:
        return TRUE
    if not _has_formulas(face):
        return None
    # Each side is first shortened under the face's own hypotheses, where most of its factors have a sign.
    fails = face.shortest(face.setting.simplest(~formula.unfold()))
    return all_of(~(parts[1].formula & fails).substitute(each.values) for each in found)


def _no_cycles(question: Question) -> Iterator[Proposal]:
    field = question.goal.field
    if len(field.reduced.variables) == 2:
        face = _on_face(question, field.variables)
        if face.setting.allows(repels := instability_condition(face.goal)) and _may_repel(face):
            if (formula := _wherever_it_exists(face, ~repels)) is not None:
                yield question.proposal(question.setting.simplest(formula), necessary=False)
            return
        (a, _), (_, d) = face.scope.jacobian("Face")
        yield from [Proposal(NEVER)] * (not a + d)  # perhaps a centre
    if len(field.reduced.variables) <= 2:
        yield Proposal(ALWAYS)


def _may_repel(face: Question) -> bool:
    (a, b), (c, d) = face.scope.jacobian("Face")
    return face.setting.allows(positive(a + d, a * d - b * c))


def _persistent(question: Question) -> Iterator[Proposal]:
    """Each equilibrium on the boundary can be invaded."""
    field, parts = question.goal.field, []
    if any(field.rate(name).replace({name: ZERO}) for name in field.signed) or field.totals:
        return
    for present in candidate_faces(field):
        if absent := [name for name in field.variables if name not in present]:
            face = _on_face(question, present)
            if not face.setting.allows(TRUE) or not solutions(face.setting):
                continue
            if len(present) > 2 or (len(present) == 2 and _may_repel(_on_face(question, present, confined=True))):
                return  # the face may hold a cycle, on which the rates at equilibria decide nothing
            at = field.at(face.goal.statement.at.point)
            invaded = any_of(positive(field.rate(name) / symbol(name)) for name in absent).substitute(at)
            if (part := _wherever_it_exists(face, invaded)) is None:
                return
            parts.append(part)
    formula = question.setting.simplest(generic(all_of(parts)))
    yield Proposal(NEVER) if formula == FALSE else question.proposal(formula)
