"""What a claim says, as goals. The search and the check of certificates both start here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ecodyn.algebra.calculus import Substitution, Values, derivative
from ecodyn.algebra.formula import FALSE, TRUE, Formula, all_of, positive, vanish
from ecodyn.algebra.functions import absolute
from ecodyn.algebra.matrices import Matrix
from ecodyn.algebra.term import ZERO, Term, Undefined, term
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.field import Field, scenario_numbers
from ecodyn.dynamics.linear import characteristic
from ecodyn.dynamics.scope import Scope
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model, Pair
from ecodyn.model.uses import claim_nodes, equilibria_used
from ecodyn.theorems import statements as st
from ecodyn.theorems.eigenvalues import matches
from ecodyn.theorems.goals import Goal
from ecodyn.theorems.nagumo import is_linear

_COUNTING = ("exists", "unique", "absent", "count")


@dataclass(frozen=True)
class Reading:
    """A claim is verified if `possible` has a solution and all of `directions` and `faithful` hold. It is refuted by
    values at which a direction's hypotheses and `faithful` are true and its negation holds.
    """

    scope: Scope
    directions: tuple[Goal, ...]
    given: Formula  # the hypotheses on the parameters that all directions share
    possible: Formula  # the hypotheses, those on the state too
    faithful: Formula  # where the goals mean what the claim says: see `Scope.doubts`


def named_equilibria(model: Model, claim: Claim) -> list[str]:
    """The equilibria at which the claim speaks, and which must exist for it to say anything."""
    used = equilibria_used(model, claim_nodes(claim))
    if claim.equilibrium and claim.kind not in _COUNTING:
        used.add(claim.equilibrium)
    return [name for name in model.equilibria if name in used]


def claim_scope(model: Model, claim: Claim, values: Values) -> Scope:
    """With the scenario's values, which `values` cannot override."""
    fixed = scenario_numbers(model, model.scenarios[claim.scenario])[0] if claim.scenario else {}
    return Scope(model, {**values, **fixed}, claim.on)


def quantified(model: Model, claim: Claim) -> tuple[str, ...]:
    """The symbols for all of whose values the claim is to hold."""
    scope = claim_scope(model, claim, {})
    coordinates = (f"{name}.{variable}" for name in named_equilibria(model, claim) for variable in scope.unknowns(name))
    return (*(name for name in model.parameters if name not in scope.values), *claim.for_all, *coordinates)


def setting(scope: Scope, claim: Claim) -> Formula:
    """What is assumed before any of the claim's own conditions."""
    equilibria = map(scope.fits, named_equilibria(scope.model, claim))
    return all_of([scope.admissible, positive(*map(scope.symbol, claim.for_all)), *equilibria])


def read(model: Model, claim: Claim, values: Values) -> Reading:
    scope = claim_scope(model, claim, values)
    field = scope.field

    def condition(*nodes: syntax.Condition | None) -> Formula:
        return all_of(scope.condition(node) for node in nodes if node is not None)

    given = setting(scope, claim) & condition(claim.given)
    sufficient = [condition(node) for node in (claim.if_, claim.iff) if node is not None]
    necessary = [condition(node) for node in (claim.only_if, claim.iff) if node is not None]
    try:
        statement = _statement(scope, claim)
    except Undefined:
        # As at an equilibrium that is singular: nothing can be said, unless the hypotheses are contradictory.
        statement = st.Everywhere(TRUE, TRUE)
        scope.doubts.append(FALSE)
    if claim.on and not scope.whole.is_invariant(claim.on):
        scope.doubts.append(scope.whole.invariance(claim.on))
    scope.doubts += [scope.powers_agree(), _totals_hold(field)]
    faithful, pointwise = _by_state(all_of(scope.doubts), field.variables)
    if not isinstance(statement, st.Everywhere):
        faithful &= field.interior.implies(pointwise) if pointwise != TRUE else TRUE

    def goal(extra: Formula, holds: bool) -> Goal:
        constant, moving = _by_state(given & extra, field.variables)
        if not isinstance(statement, st.Everywhere):
            if moving != TRUE:
                raise Unsupported("a condition on the state, in a claim that is not about single states")
            return Goal(field, constant, statement, holds)
        formula = statement.formula
        if not holds and not extra.symbols.isdisjoint(field.variables):
            formula, holds = ~formula, True  # a necessary condition on the state is read state by state
        spread = not (formula & moving & pointwise).symbols.isdisjoint(field.variables)
        region = statement.region & moving if spread else TRUE
        return Goal(field, constant, st.Everywhere(region, formula, pointwise), holds)

    forward = [goal(each, True) for each in sufficient or ([] if necessary else [TRUE])]
    possible = given & sufficient[0] if sufficient and not necessary else given
    possible &= getattr(statement, "within", TRUE)
    # The totals may leave no positive state to speak of.
    spoken = statement.formula.symbols if field.totals and isinstance(statement, st.Everywhere) else frozenset()
    if not (possible.symbols | spoken).isdisjoint(field.variables):
        possible &= field.interior
    directions = (*forward, *(goal(~each, False) for each in necessary))
    return Reading(scope, directions, _by_state(given, field.variables)[0], possible, faithful)


def _totals_hold(field: Field) -> Formula:
    """They are linear and conserved, which the reduced system takes for granted."""
    if not all(is_linear(field, each) for each in field.totals):
        return FALSE
    return field.defined.implies(vanish(*(field.ddt(each).replace(field.eliminated) for each in field.totals)))


def _by_state(formula: Formula, variables: Sequence[str]) -> tuple[Formula, Formula]:
    """The conjuncts that are free of the state, and the others."""
    parts = [(part, part.symbols.isdisjoint(variables)) for part in formula.conjuncts]
    return all_of(part for part, free in parts if free), all_of(part for part, free in parts if not free)


def stated(scope: Scope, claim: Claim, node: syntax.Expression) -> tuple[st.Match, Formula]:
    """A stated value with its tolerance, and where it is defined."""
    value, defined = scope.expression(node)
    number = node.operand if isinstance(node, syntax.Negative) else node
    if claim.scenario is None or not isinstance(number, syntax.Number) or number.unit is None:
        return st.Match(value, ZERO), defined
    if claim.tolerance is None:
        return st.Match(value, term(number.unit)), defined
    return st.Match(value, claim.tolerance.amount * (absolute(value) if claim.tolerance.relative else term(1))), defined


def _agree(scope: Scope, claim: Claim, true: Sequence[Term]) -> Formula:
    parts = []
    for value, entry in zip(true, claim.entries, strict=True):
        if entry is not None and not isinstance(entry, Pair):
            match, defined = stated(scope, claim, entry)
            parts.append(defined & matches(value, match))
    return all_of(parts)


def true_entries(scope: Scope, claim: Claim) -> list[Term]:
    """What the entries of an `equilibrium`, `jacobian` or `charpoly` claim should be."""
    name = claim.equilibrium
    if name is None:
        return [Substitution(scope.values)(entry) for row in scope.field.jacobian for entry in row]
    if claim.kind == "equilibrium":
        return list(scope.point(name))
    if claim.kind == "jacobian":
        return [entry for row in scope.jacobian(name, plain=True) for entry in row]
    return list(characteristic(scope.jacobian(name)))


def _statement(scope: Scope, claim: Claim) -> object:
    field, name, kind = scope.field, claim.equilibrium or "", claim.kind
    within = scope.condition(claim.within) if claim.within else TRUE
    each_in_turn = name in equilibria_used(scope.model, claim_nodes(claim))
    function, defined = scope.expanded(claim.function) if claim.function else (ZERO, TRUE)
    match kind:
        case "count" if not name:
            return st.Count(field.variables, field.rests(field.state), *(claim.count or ("==", 0)))
        case "count" | "exists" | "unique" | "absent":
            number = claim.count or {"exists": (">=", 1), "unique": ("==", 1), "absent": ("==", 0)}[kind]
            return st.Count(scope.unknowns(name), scope.fits(name, scope.trial(name)), *number)
        case "equilibrium" if not each_in_turn:
            point = scope.trial(name)
            return st.Count(scope.unknowns(name), _agree(scope, claim, point) & scope.fits(name, point), ">=", 1)
        case "equilibrium" | "jacobian" | "charpoly":
            region = field.interior & field.regular() if not name else field.interior
            return st.Everywhere(region, _agree(scope, claim, true_entries(scope, claim)))
        case "eigenvalues":
            return _eigenvalues(scope, claim, name)
        case "r0":
            return _spectral_radius(scope, claim, name)
        case "holds" if claim.condition:
            return st.Everywhere(field.interior, scope.condition(claim.condition))
        case "stable" | "unstable" | "saddle" | "hopf":
            kinds = {"stable": st.Stable, "unstable": st.Unstable, "saddle": st.Saddle, "hopf": st.Hopf}
            return kinds[kind](scope.equilibrium(name))
        case "lyapunov":
            return st.Lyapunov(scope.equilibrium(name), function, defined, within)
        case "dulac":
            return st.Dulac(function, defined, within)
        case "invariant":
            return st.Invariant(scope.condition(claim.condition).unfold() if claim.condition else TRUE)
        case "bounded":
            return st.Bounded(claim.variables or field.variables)
        case "limsup" if claim.value:
            bound = scope.expanded(claim.value)
            return st.LimSup(function, bound.value, defined & bound.defined)
        case "no_cycles":
            return st.NoCycles(within.unfold())
        case "globally_stable":
            return st.GloballyStable(scope.equilibrium(name), within.unfold())
        case "persistent":
            return st.Persistent(claim.variables or field.variables)
        case "converges":
            return _converges(scope, claim, name, each_in_turn)
    raise Unsupported(f"claims of the kind {kind}")


def _eigenvalues(scope: Scope, claim: Claim, name: str) -> st.Eigenvalues:
    real = [stated(scope, claim, e) for e in claim.entries if e is not None and not isinstance(e, Pair)]
    pairs = [(stated(scope, claim, e.re), stated(scope, claim, e.im)) for e in claim.entries if isinstance(e, Pair)]
    defined = all_of(domain for _, domain in (*real, *(part for pair in pairs for part in pair)))
    values = tuple(match for match, _ in real), tuple((re[0], im[0]) for re, im in pairs)
    return st.Eigenvalues(characteristic(scope.jacobian(name)), *values, defined)


def infection_matrices(scope: Scope, name: str, infected: Sequence[str], new: Sequence[Term]) -> tuple[Matrix, Matrix]:
    """F and V: the Jacobians, in the infected variables, of new infections and of all other outflow."""
    field = scope.field
    at = Substitution(field.at(scope.equilibrium(name).point))
    scope.doubts.append(field.differentiable.transform(at))
    # A total is used only if it determines a variable that is not infected.
    free = Substitution({key: value for key, value in field.eliminated.items() if key not in infected})
    gains, losses = (
        [free(each) for each in new],
        [free(each - field.rate(x)) for x, each in zip(infected, new, strict=True)],
    )
    f, v = (tuple(tuple(at(derivative(each, x)) for x in infected) for each in part) for part in (gains, losses))
    return f, v


def _spectral_radius(scope: Scope, claim: Claim, name: str) -> st.SpectralRadius:
    new = [scope.expanded(each).value for each in claim.new_infections]
    radius, defined = stated(scope, claim, claim.value) if claim.value else (st.Match(ZERO, ZERO), FALSE)
    return st.SpectralRadius(*infection_matrices(scope, name, claim.variables or (), new), radius, defined)


def _converges(scope: Scope, claim: Claim, name: str, each_in_turn: bool) -> st.Converges:
    field, model = scope.field, scope.model
    start = scenario_numbers(model, model.scenarios[claim.scenario or ""])[1]
    point = [scope.symbol(variable) for variable in model.variables]
    if not name:
        named = [variable for variable, entry in zip(model.variables, claim.entries, strict=True) if entry is not None]
        variables, target = tuple(v for v in field.variables if v in named), _agree(scope, claim, point)
    elif each_in_turn:
        own = zip(point, scope.point(name), strict=True)
        variables, target = field.variables, all_of(matches(x, st.Match(value, ZERO)) for x, value in own)
    else:
        variables, target = field.variables, scope.fits(name, point)
    return st.Converges(tuple(start[variable] for variable in field.variables), variables, target)
