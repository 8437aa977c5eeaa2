"""Where an equilibrium lies, and for which parameters it is there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import TRUE, ZER, Formula, all_of, vanish
from ecodyn.algebra.term import ONE, Term, symbol
from ecodyn.analysis.naming import fresh
from ecodyn.analysis.records import Existence, Location, Subject, Survey
from ecodyn.criteria.arithmetic import example
from ecodyn.decide.moves import pivots
from ecodyn.dynamics import readable
from ecodyn.dynamics.triangular import Triangular, split
from ecodyn.model import syntax
from ecodyn.model.model import Scenario
from ecodyn.model.rewrite import substitute
from ecodyn.referee.conditions.existence import rooted
from ecodyn.referee.conditions.pasting import joined, retyped, verified
from ecodyn.referee.conditions.question import Proposal, Question
from ecodyn.referee.conditions.region import proved, regions
from ecodyn.referee.conditions.shortening import coordinates, solutions
from ecodyn.theorems.claims import claim_scope

# In names and numbers: the longest formula that is preferred to one in other coordinates, and the longest equation.
_FORMULA, _EQUATION = 30, 110
_TERMS = 60


def _equal(left: syntax.Expression, right: syntax.Expression) -> syntax.Comparison:
    return syntax.Comparison((left, right), ("==",))


def location(survey: Survey, subject: Subject, question: Question) -> Location:
    """Formulas if they are readable and can be proved, else the equations as they stand."""
    setting, phrasebook, name = question.setting, question.phrasebook, subject.name
    pattern = dict(zip(survey.model.variables, survey.model.equilibria[name], strict=True))
    stated = {variable: entry for variable, entry in pattern.items() if not isinstance(entry, str)}
    found = solutions(setting)
    if len(found) == 1 and (solved := _solved(survey, subject, question, found[0])):
        return replace(solved, coordinates=stated | solved.coordinates)
    equations = tuple(phrasebook.condition(vanish(each)) for each in _equations(question))
    return Location(stated, equations, question.scope.unknowns(name))


def _equations(question: Question) -> list[Term]:
    hypotheses = question.setting.hypotheses
    return (split(hypotheses, coordinates(hypotheses)) or ([], None))[0]


def _solved(survey: Survey, subject: Subject, question: Question, solution: Triangular) -> Location | None:
    phrasebook = question.phrasebook
    if any(each.size > _TERMS for each in solution.values.values()) or solution.size > 4 * _TERMS:
        return None
    formulas: dict[str, syntax.Expression] = {}
    for name in (*solution.roots, *sorted(solution.values, key=lambda name: solution.values[name].size)):
        formulas[name] = _shortest(question, solution, name, {*solution.free, *formulas})
    equations = [_gathered(question, each, solution.free) for each in solution.equations if each.size <= _TERMS]
    if len(equations) < len(solution.equations) or any(readable.weight(each) > _EQUATION for each in equations):
        # The equations that are left are shorter as they first stood.
        put = Substitution(solution.values)
        equations = [phrasebook.condition(vanish(each)) for each in _equations(question) if put(each)]
    if len(equations) > 1 or any(readable.weight(each) > _EQUATION for each in formulas.values()):
        return None
    free = tuple(name.split(".")[1] for name in solution.free)
    if not formulas and not equations:
        return Location(free=free)
    nodes = [_equal(syntax.Coordinate(*name.split(".")), node) for name, node in formulas.items()]
    condition = retyped(survey.model, question.claim, joined([*nodes, *equations]))
    for proviso in _provisos(question, solution.generic, solution.formula) if condition else ():
        node = None if proviso == TRUE else phrasebook.condition(proviso)
        claim = survey.claim("holds", condition=condition, given=subject.given, if_=node)
        if verified(survey.model, claim):
            own = {name.split(".")[1]: value for name, value in formulas.items()}
            explicit = [v for v in survey.model.variables if v in own and not _uses_coordinates(own[v])]
            own = {variable: own[variable] for variable in (*explicit, *own)}
            return Location(own, tuple(equations), free, node, (claim,))
    return None


def _uses_coordinates(node: syntax.Node) -> bool:
    return any(isinstance(part, syntax.Coordinate) for part in syntax.walk(node))


def _shortest(question: Question, solution: Triangular, name: str, earlier: set[str]) -> syntax.Expression:
    """The formula itself if it is short, else one in the coordinates that come earlier."""
    write = partial(question.phrasebook.expression, apart=False)
    own = write((solution.roots | solution.values)[name])
    if readable.weight(own) <= _FORMULA:
        return own
    others = set(coordinates(question.setting.hypotheses)) - earlier - {name}
    linear = (e.coefficients(name) for e in _equations(question) if name in pivots(e) and others.isdisjoint(e.symbols))
    safe = (-constant / slope for constant, slope in linear if not question.setting.known.signs(slope) & ZER)
    return min([own, *map(write, safe)], key=readable.weight)


def _gathered(question: Question, equation: Term, free: tuple[str, ...]) -> syntax.Condition:
    """By the powers of the one unknown, if that is not much longer."""
    balanced = question.phrasebook.condition(vanish(equation))
    if len(free) > 1 or equation.atoms or equation.size > 200:
        return balanced
    unknown, parts = symbol(free[0]), equation.coefficients(free[0])
    way = -1 if readable.is_negative(parts[-1]) else 1
    terms: list[syntax.Expression] = []
    for power, part in reversed(list(enumerate(parts))):
        if part:
            node = question.phrasebook.expression(way * part)
            inner = node.operand if isinstance(node, syntax.Negative) else node
            if power:
                monomial = readable.expression(unknown**power)
                inner = monomial if part**2 == 1 else syntax.Product((inner, monomial))
            terms.append(
                syntax.Negative(readable.flattened(inner))
                if isinstance(node, syntax.Negative)
                else readable.flattened(inner)
            )
    ordered = _equal(syntax.Sum(tuple(terms)), readable.expression(0 * unknown))
    return ordered if readable.weight(ordered) <= 1.5 * readable.weight(balanced) else balanced


def _provisos(question: Question, generic: Formula, formula: Formula) -> Iterator[Formula]:
    """The divisors that can matter, and then all that may vanish."""
    setting = question.setting
    doubtful = [part for part in generic.conjuncts if not setting.shows(part)]
    needed = [part for part in doubtful if setting.allows(~part & ~formula & all_of(p for p in doubtful if p != part))]
    yield from dict.fromkeys((all_of(needed), all_of(doubtful)))


def existence(survey: Survey, subject: Subject, place: Location) -> Iterator[Existence]:
    """Each result says more than the one before."""
    model, claim = survey.model, survey.claim("exists", subject)
    found = Existence()
    for region in regions(model, claim):
        yield (found := replace(found, regions=(*found.regions, region)))
    if all(region.extent == "sufficient" for region in found.regions) and len(place.free) == 1 and place.claims:
        yield (found := _by_root(survey, subject, place, found))
    if not found.regions and not found.root:
        yield _by_example(survey, subject)


def example_scenario(survey: Survey, name: str, values: dict[str, syntax.Expression]) -> dict[str, Scenario]:
    fixed = survey.model.scenarios[survey.scenario].values if survey.scenario else {}
    return {f"{name}_example": Scenario({**fixed, **values})}


def _by_example(survey: Survey, subject: Subject) -> Existence:
    model, scope = survey.model, claim_scope(survey.model, survey.claim("exists", subject), {})
    point = example(scope.admissible & scope.fits(subject.name), 1)
    if point is None:
        return Existence()
    values = {name: readable.expression(point.get(name, ONE)) for name in model.parameters if name not in scope.values}
    scenarios = example_scenario(survey, subject.name, values)
    claim = replace(survey.claim("exists", subject), scenario=next(iter(scenarios)))
    rational = all(each.rational is not None for name, each in point.items() if name in model.parameters)
    backed = rational and verified(replace(model, scenarios=scenarios), claim)
    return Existence(example=values, claims=(claim,) if backed else ())


def _by_root(survey: Survey, subject: Subject, place: Location, found: Existence) -> Existence:
    """The location's equation, with a symbol for its root, and what makes the other coordinates positive."""
    model, name = survey.model, fresh(survey.model, "X", "U", "root")
    claim = survey.claim("exists", subject, for_all=(name,))
    question, (variable,) = Question(model, claim), place.free
    condition = next((each for coordinate, each in rooted(question, name) if coordinate == variable), None)
    if condition is None or place.proviso is not None:
        return found
    region = proved(model, claim, Proposal(condition, necessary=False))
    if region is None:
        return found
    at_root = substitute(region.condition, {name: syntax.Coordinate(subject.name, variable)})
    converse = survey.claim("holds", condition=at_root)
    if not verified(model, converse):
        return found
    parts = at_root.operands if isinstance(at_root, syntax.And) else (at_root,)
    signs = joined([part for part in parts if not (isinstance(part, syntax.Comparison) and part.relations == ("==",))])
    return replace(found, root=(variable, signs), claims=(*region.claims, converse))
