"""The checks on a model that need algebra."""

from __future__ import annotations

from ecodyn.algebra.formula import FALSE, TRUE, Formula, nonzero, vanish
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.field import vector_field
from ecodyn.dynamics.readable import text
from ecodyn.dynamics.scope import Scope
from ecodyn.errors import InputError
from ecodyn.model.model import Claim, Model
from ecodyn.model.write import to_text
from ecodyn.theorems.claims import claim_scope


def validate(model: Model) -> None:
    """Raises `InputError` for a total that is not conserved, a formula that cannot be an equilibrium, and the like."""
    scope = Scope(model, {})
    try:
        vector_field(model, {})
    except Unsupported as error:
        raise InputError(f"the equations hold {error}", "Write them in a simpler form.", model.path) from error
    for name, equation in model.equations.items():
        if scope.expression(equation).defined == FALSE:
            line = model.lines.get(f"equations.{name}", 0)
            raise InputError(
                f"the equation of {name} has no value anywhere", "Look for a division by 0.", model.path, line
            )
    _check_totals(scope)
    for name in model.equilibria:
        _check_pattern(scope, name)
    for claim in {(claim.on, claim.scenario, claim.equilibrium): claim for claim in model.claims if claim.on}.values():
        _check_face(model, claim)


def _never(scope: Scope, formula: Formula) -> bool:
    if formula == TRUE:
        return False
    from ecodyn.criteria.arithmetic import contradiction  # slow to import, and seldom needed

    return contradiction(formula & scope.admissible, 0) is not None


def _check_totals(scope: Scope) -> None:
    field, model = scope.whole, scope.model
    for index, relation in enumerate(field.totals):
        line, written = model.lines.get(f"totals.{index}", 0), to_text(model.totals[index])
        slopes = [relation.partial(name) for name in field.variables]
        if field.moving(relation) != [n for n in relation.names if n in field.variables] or any(
            map(field.moving, slopes)
        ):
            raise InputError(
                f"the total {written} is not linear in the variables", "Write a weighted sum.", model.path, line
            )
        drift = field.ddt(relation).replace(field.eliminated)
        if drift and not _never(scope, nonzero(drift) & field.defined):
            cause = f"the total {written} is not conserved: it changes at the rate {text(drift)}"
            raise InputError(cause, "Correct the total or the equations, or remove the total.", model.path, line)
    if len(field.eliminated) < len(field.totals):
        line = model.lines.get("totals.0", 0)
        raise InputError("the totals are not independent", "Remove the one that the others imply.", model.path, line)


def _check_pattern(scope: Scope, name: str) -> None:
    field, model = scope.whole, scope.model
    if all(isinstance(entry, str) for entry in model.equilibria[name]):
        return
    if _never(scope, vanish(*(rate.numerator for rate in field.rates)).substitute(field.at(scope.point(name)))):
        raise InputError(
            f"the formula given for {name} is not an equilibrium for any parameters",
            "Write + for the doubtful coordinates, and put the formula in an `equilibrium` claim.",
            model.path,
            model.lines.get(f"equilibria.{name}", 0),
        )


def _check_face(model: Model, claim: Claim) -> None:
    scope = claim_scope(model, claim, {})
    absent = [name for name in model.variables if name not in scope.on]
    if _never(scope, scope.whole.invariance(scope.on)):
        cause = f"the face of {', '.join(scope.on)} is not invariant: {' or '.join(absent)} does not stay at 0"
        raise InputError(cause, "List more variables under `on`, or remove it.", model.path, claim.line)
    if claim.equilibrium:
        entries = dict(zip(model.variables, model.equilibria[claim.equilibrium], strict=True))
        if outside := [name for name in absent if entries[name] != "any" and scope.coordinate(claim.equilibrium, name)]:
            cause = f"{claim.equilibrium} is not on the face of {', '.join(scope.on)}: its {outside[0]} is not 0"
            raise InputError(cause, f"Add {outside[0]} to `on`, or name another equilibrium.", model.path, claim.line)
