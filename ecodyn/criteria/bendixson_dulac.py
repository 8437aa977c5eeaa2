"""The search for a closed subsystem of one or two variables, and for a Dulac multiplier in the plane."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any

from ecodyn.algebra.calculus import Substitution, derivative
from ecodyn.algebra.formula import NEG, POS, ZER, Formula, Literal, all_of, positive
from ecodyn.algebra.matrices import Vector
from ecodyn.algebra.term import ONE, ZERO, Term, symbol, term
from ecodyn.criteria.integrals import denominators
from ecodyn.decide.constraints import Constraints
from ecodyn.dynamics.field import Field
from ecodyn.theorems.bendixson_dulac import Values, bendixson_dulac, enclosed, on_a_line, scaled_divergence, subsystem
from ecodyn.theorems.goals import Theorem
from ecodyn.theorems.nagumo import is_linear


def _values(field: Field, region: Constraints, kept: Sequence[str], moving: Sequence[str]) -> Values:
    """The variables that the region sets to zero, and the moving ones that its linear equations determine."""
    values = {name: value for name, value in region.solved if name in field.variables}
    for equation in (each for each in region.equations if is_linear(field, each)):
        equation = equation.replace(values)
        names = [name for name in field.moving(equation) if name in moving and name not in kept]
        if names and not region.signs(equation.partial(names[-1])) & ZER:
            constant, slope = equation.coefficients(names[-1])
            own = {names[-1]: -constant / slope}
            values = {name: value.replace(own) for name, value in values.items()} | own
    return tuple(values.items())


def _domain(plane: Field, region: Constraints, values: Values, moving: Sequence[str]) -> Formula:
    """The region's linear inequalities, and the signs of the constants."""
    others = set(moving).difference(plane.variables)
    parts = all_of(Literal((poly,), signs) for poly, signs in region.facts.items() if poly.size <= 8 and not poly.atoms)
    linear = (part for part in parts.substitute(dict(values)).conjuncts if isinstance(part, Literal))
    return all_of(
        part
        for part in linear
        if len(part.factors) == 1 and is_linear(plane, part.factors[0]) and part.symbols.isdisjoint(others)
        if part.signs & (NEG | POS) in (NEG, POS) and (part.factors[0].is_generator or plane.moving(part.factors[0]))
    )


def _multiplier_factors(plane: Field) -> tuple[list[Term], list[Term]]:
    signed = [symbol(name) for name in plane.signed]
    return signed, [each for each in denominators(plane, plane.rates) if each not in signed]


def plain_multipliers(plane: Field) -> Iterator[tuple[Vector, Vector]]:
    """Products of small powers of the variables and of the field's denominators, as (factors, exponents)."""
    signed, below = _multiplier_factors(plane)
    options = product(product((-1, 0, -2), repeat=len(signed)), (0, 1)[: 1 + bool(below)])
    for own, cleared in sorted(options, key=lambda option: (-2 in option[0], option[1] and 0 in option[0])):
        yield (*signed, *below), tuple(map(term, (*own, *[cleared] * len(below))))


def partial_multipliers(plane: Field) -> Iterator[tuple[Vector, Vector]]:
    """Where there are several denominators: one of them over the product of the variables."""
    signed, below = _multiplier_factors(plane)
    for each in below if len(below) > 1 else ():
        yield (*signed, each), (*[-ONE] * len(signed), ONE)


def solved_multipliers(plane: Field, centre: Vector) -> Iterator[tuple[Vector, Vector]]:
    """One variable's exponent is chosen to make the divergence stationary at the equilibrium.

    For a predator without self-limitation the divergence then depends on the prey alone, and this choice is sharp.
    """
    signed, below = _multiplier_factors(plane)
    factors, at = (*signed, *below), Substitution(plane.at(centre))
    for free, (other,) in ((x, set(plane.variables) - set(x.names)) for x in signed):
        growth = plane.ddt(free) / free
        for fixed in product((-1, -2, 0), repeat=len(signed) - 1):
            for cleared in (1, 0)[: 1 + bool(below)]:
                own = iter(fixed)
                exponents = [ZERO if x == free else term(next(own)) for x in signed] + [term(cleared)] * len(below)
                rest = scaled_divergence(plane, factors, tuple(exponents))
                if free.names[0] in rest.denominator.symbols or free.names[0] in growth.denominator.symbols:
                    continue
                if not rest.partial(free.names[0]) or (cleared == bool(below) and fixed == (-1,)):
                    for scale in dict.fromkeys(
                        [growth.denominator, (rest * growth.denominator).denominator * growth.denominator, ONE]
                    ):
                        if slope := at(derivative(growth * scale, other)):
                            exponents[signed.index(free)] = -at(derivative(rest * scale, other)) / slope
                            yield factors, tuple(exponents)


def low_dimensional(
    field: Field, region: Constraints, moving: Sequence[str], thorough: bool
) -> Iterator[tuple[Theorem, dict[str, Any]]]:
    """The likeliest arguments, or with `thorough` the others."""
    for names in (each for size in (1, 2) for each in combinations(moving, size)):
        values = _values(field, region, names, moving)
        plane = subsystem(field, names, values).field
        if any(not rate.symbols.isdisjoint(set(moving).difference(names)) for rate in plane.rates):
            continue
        if len(names) == 1:
            yield on_a_line, {"name": names[0], "values": values}
            continue
        domain = _domain(plane, region, values, moving) & positive(*map(symbol, plane.signed))
        common = {"names": names, "values": values, "domain": domain}

        def option(
            multiplier: tuple[Vector, Vector], sign: int, centred: bool, common: dict = common
        ) -> tuple[Theorem, dict[str, Any]]:
            return bendixson_dulac, common | {
                "factors": multiplier[0],
                "exponents": multiplier[1],
                "sign": sign,
                "centred": centred,
            }

        plain = list(plain_multipliers(plane))
        if not thorough:
            yield from (option(each, -1, False) for each in plain[:5])
            yield option(((), ()), 0, True)
            continue
        if walls := [value for _, value in values if plane.moving(value)]:
            # On a simplex, the eliminated variable belongs in the multiplier too.
            sides = (*map(symbol, plane.signed), *walls)
            yield from (option((sides, (-ONE,) * len(sides)), sign, False) for sign in (-1, 1))
        yield from (option(each, -1, False) for each in partial_multipliers(plane))
        yield from (option(each, -1, True) for each in solved_multipliers(plane, enclosed(names)))
        yield from (option(each, -1, False) for each in plain[5:])
        yield from (option(each, 1, False) for each in plain[:4])
        yield from (option(each, -1, True) for each in plain[:1])
