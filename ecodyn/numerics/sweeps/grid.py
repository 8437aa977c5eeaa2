"""The parameter values of a sweep."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecodyn.algebra.floats import Samples
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import Term, term
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.field import Field
from ecodyn.dynamics.scope import Scope
from ecodyn.errors import InputError
from ecodyn.model.model import Model
from ecodyn.model.spelling import quote
from ecodyn.numerics import inputs
from ecodyn.numerics.flow import Array, Mask

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Axis:
    name: str
    values: tuple[Fraction, ...]
    logarithmic: bool = False

    @cached_property
    def floats(self) -> Array:
        return np.array(self.values, dtype=float)


def read_axis(model: Model, text: str, points: int, logarithmic: bool, usual: Mapping[str, Term]) -> Axis:
    """From `K=1:5`, or from `K` alone for a range around its usual value."""
    written, equals, span = text.partition("=")
    name = inputs.known_name(model, written, model.parameters, "a parameter")
    if equals and len(ends := re.split(r":|\.\.", span)) == 2:
        low, high = (
            _fraction(inputs.number(model, end.strip(), f"an end of the range of {quote(name)}")) for end in ends
        )
    elif not equals and usual.get(name):
        middle = _fraction(usual[name])
        low, high = sorted((middle / 10, middle * 10) if logarithmic else (middle / 50, middle * 2))
    else:
        raise InputError(f"{quote(text)} does not give a range", f"Write NAME=FROM:TO, as in {name}=0.5:4.")
    if not high - low > 1e-9 * max(abs(low), abs(high)):
        raise InputError(f"the range of {quote(name)} is empty or too narrow", "Give the smaller end first.")
    if low < 0 and model.domains[name] != "real":
        fix = "Start from 0, or list it under `real` in the file."
        raise InputError(f"{quote(name)} is {model.domains[name]}, but its range starts below 0", fix, model.path)
    if not logarithmic:
        return Axis(name, tuple(low + (high - low) * k / (points - 1) for k in range(points)))
    if low <= 0:
        raise InputError(
            f"a logarithmic range of {quote(name)} cannot reach 0", "Start it above 0, or leave out --log."
        )
    digits = 4 + max(0, int(np.log10(points * float(high / (high - low)))))
    inner = (Fraction(f"{value:.{digits}g}") for value in np.geomspace(float(low), float(high), points)[1:-1])
    return Axis(name, (low, *inner, high), True)


def _fraction(value: Term) -> Fraction:
    return Fraction(f"{approximate(value):.12g}") if value.rational is None else value.rational


@dataclass(frozen=True)
class Grid:
    """A model with all parameters fixed but those of the axes. Cells are numbered with the last axis fastest."""

    model: Model
    scenario: str | None
    values: Mapping[str, Term]
    axes: tuple[Axis, ...]
    field: Field

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(axis.name for axis in self.axes)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values) for axis in self.axes)

    @cached_property
    def settings(self) -> Array:
        """The free parameters in each cell."""
        return np.stack(np.meshgrid(*(axis.floats for axis in self.axes), indexing="ij"), -1).reshape(
            -1, len(self.axes)
        )

    def exact(self, cell: int) -> tuple[Fraction, ...]:
        return tuple(axis.values[i] for axis, i in zip(self.axes, np.unravel_index(cell, self.shape), strict=True))

    def at(self, setting: Sequence[Fraction]) -> Field:
        return self.field.substitute(dict(zip(self.free, map(term, setting), strict=True)))

    @cached_property
    def admissible(self) -> Mask:
        """The cells that meet the parameters' signs and the model's assumptions."""
        scope = Scope(self.model, self.values)
        try:
            formula = scope.admissible
        except Unsupported:
            formula = scope.domain
        return Samples(dict(zip(self.free, self.settings.T, strict=True)), len(self.settings)).margin(formula) > 0
