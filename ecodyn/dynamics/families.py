"""Continua of equilibria."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.formula import Formula, all_of, nonzero, positive, vanish
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.sign_cases import Case, simplified
from ecodyn.algebra.solve import Component
from ecodyn.algebra.term import ZERO, Undefined, symbol
from ecodyn.dynamics.field import Field


@dataclass(frozen=True)
class Family:
    """The equilibria `point`, a term for each variable in the `free` ones, wherever those meet `where`.

    Without `equations` this is a parametrisation, and `where` is its range. With them, `where` includes them.
    """

    dimension: int
    free: tuple[str, ...]
    point: Vector
    equations: Vector
    where: Formula
    member: Vector | None  # one equilibrium of the family; None if its coordinates have no bearable exact form


def family(field: Field, face: Sequence[str], case: Case, component: Component, closed: bool) -> Family:
    """The continuum found in one case of a face. With `closed` it takes in its own edge, where that is plain."""
    zeros = {name: ZERO for name in field.variables if name not in face}
    # With further unknowns for radicals, the rates themselves describe it best.
    plain = case.unknowns == tuple(face)
    values = zeros | (component.values if plain else {})
    put, free = Substitution(values), tuple(name for name in field.variables if name not in values)
    point = tuple(map(put, field.state))
    equations = component.equations if plain else tuple(filter(None, (put(rate).numerator for rate in field.rates)))
    whole = plain and not equations and all(each.is_polynomial for each in point)
    if closed and whole and not any(map(put, field.rates)):
        where = (field.space & field.defined).substitute(values)
    else:
        signed = [name for name in free if name not in field.real]
        inside = field.open_face(face) & field.defined & (positive(*case.positive) if plain else field.space)
        known = all_of([inside.substitute(values), nonzero(*(each.denominator for each in point)), vanish(*equations)])
        where = positive(*map(symbol, signed)) & simplified(known, set(signed))
    exact = component.member.exact()
    member = None if exact is None else tuple((zeros | exact)[name] for name in field.variables)
    return Family(component.dimension, free, point, equations, where, member)


def outermost(field: Field, families: Sequence[Family]) -> tuple[Family, ...]:
    """Without repeats, and those that are the edge of a larger one."""
    distinct = {(each.point, each.where): each for each in families}.values()
    return tuple(inner for inner in distinct if not any(_contains(field, outer, inner) for outer in distinct))


def _contains(field: Field, outer: Family, inner: Family) -> bool:
    closure = (field.space & field.defined).substitute(field.at(outer.point))
    if outer.dimension <= inner.dimension or outer.where != closure:
        return False
    try:
        return tuple(map(Substitution(field.at(inner.point)), outer.point)) == inner.point
    except Undefined:
        return False
