"""What the equations alone give, as functions of the state or at a named equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import FALSE
from ecodyn.algebra.matrices import Matrix, Vector
from ecodyn.algebra.term import Term, Undefined
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.linear import characteristic, folded, hurwitz_minors
from ecodyn.dynamics.scope import Scope
from ecodyn.dynamics.settings import check_equilibrium
from ecodyn.errors import InputError
from ecodyn.model.model import Model
from ecodyn.model.parse import parse_expression


@contextmanager
def _scope(model: Model, what: str, at: str | None) -> Iterator[Scope]:
    if at is not None:
        check_equilibrium(model, at)
    try:
        yield Scope(model, {})
    except Undefined:
        place = f"at {at}" if at else "anywhere"
        raise InputError(f"{what} has no value {place}", "Look for a division by 0.", model.path) from None
    except Unsupported as error:
        raise InputError(f"{what} has no exact form: {error}", "Rewrite that term.", model.path) from None


def rates(model: Model) -> Vector:
    with _scope(model, "the field", None) as scope:
        return scope.field.rates


def jacobian(model: Model, at: str | None) -> Matrix:
    with _scope(model, "the Jacobian", at) as scope:
        return scope.field.jacobian if at is None else scope.jacobian(at)


def coefficients(model: Model, at: str | None) -> Vector:
    return characteristic(jacobian(model, at))


def minors(model: Model, at: str | None) -> Vector:
    """Products of long coefficients are left unexpanded."""
    return hurwitz_minors(folded(coefficients(model, at)))


def divergence(model: Model, multiplier: str, at: str | None) -> Term:
    with _scope(model, "the divergence", at) as scope:
        function, defined = scope.expanded(parse_expression(multiplier, model))
        if defined == FALSE:
            raise Undefined
        value = scope.field.divergence(function)
        return value if at is None else substitute(value, scope.field.at(scope.point(at)))
