"""Roots of smooth systems, proved to exist and to be alone in a box."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import arb, arb_mat, ctx

from ecodyn.algebra.calculus import derivative
from ecodyn.algebra.domain import smooth
from ecodyn.algebra.formula import NEG, POS, ZER, All, Formula, Literal, times
from ecodyn.algebra.reals import ball
from ecodyn.algebra.term import Term

Box = dict[str, arb]


def holds_on(formula: Formula, box: Mapping[str, arb]) -> bool:
    """Whether balls show that the formula holds all over the box."""
    if not isinstance(formula, Literal):
        parts = formula.conjuncts if isinstance(formula, All) else formula.disjuncts
        return (all if isinstance(formula, All) else any)(holds_on(part, box) for part in parts)
    possible = POS
    for each in formula.factors:
        value = ball(each, box)
        possible = times(
            possible, NEG * (not value >= 0) | ZER * (not (value > 0 or value < 0)) | POS * (not value <= 0)
        )
    return not possible & ~formula.signs


class SquareSystem:
    """As many equations as unknowns."""

    def __init__(self, equations: Sequence[Term], unknowns: Sequence[str]) -> None:
        self.equations, self.unknowns = equations, unknowns
        self.jacobian = [[derivative(each, name) for name in unknowns] for each in equations]
        self.smooth = smooth(equations, unknowns)

    def _slopes(self, box: Box) -> arb_mat:
        return arb_mat([[ball(entry, box) for entry in row] for row in self.jacobian])

    def _values(self, box: Box) -> arb_mat:
        return arb_mat([[ball(each, box)] for each in self.equations])

    def image(self, box: Box) -> Box | None:
        """Krawczyk's operator m − Y f(m) + (I − Y J(X)) (X − m). It holds every root in the box X."""
        if not holds_on(self.smooth, box):
            return None
        middle = {name: value.mid() for name, value in box.items()}
        try:
            inverse = self._slopes(middle).mid().inv().mid()
        except ZeroDivisionError:
            return None
        spread = arb_mat([[box[name] - middle[name]] for name in self.unknowns])
        shift = (1 - inverse * self._slopes(box)) * spread - inverse * self._values(middle)
        found = {name: middle[name] + shift[k, 0] for k, name in enumerate(self.unknowns)}
        return found if all(value.is_finite() for value in found.values()) else None

    def certify(self, guess: Sequence[float]) -> Root | None:
        """The simple root near a guess: a box that holds its own image in its interior holds exactly one."""
        with ctx.workprec(256):
            point: Box | None = {name: arb(value) for name, value in zip(self.unknowns, guess, strict=True)}
            for _ in range(4):
                point = point and self.image({name: value.mid() for name, value in point.items()})
            if not point:
                return None
            box = {name: arb(value.mid(), (abs(value.mid()) + 1e-15) * 1e-30) for name, value in point.items()}
            image = self.image(box)
            inside = image and all(box[name].contains_interior(image[name]) for name in box)
        return Root(self, box) if inside else None


class Root:
    """The one root of a system in a box, which narrows on demand."""

    def __init__(self, system: SquareSystem, box: Box) -> None:
        self.system, self._box, self._precision = system, box, 0

    def box(self) -> Box:
        """Enclosures at the working precision."""
        if self._precision < ctx.prec:
            self._precision = ctx.prec
            for _ in range(ctx.prec.bit_length()):
                image = self.system.image(self._box) or self._box
                # Without a floor, the ball around a coordinate that is exactly zero would shrink without end.
                image = {name: value + arb(0, arb(2) ** (-2 * ctx.prec)) for name, value in image.items()}
                narrower = {name: value for name, value in image.items() if 2 * value.rad() < self._box[name].rad()}
                if not narrower:
                    break
                self._box = self._box | narrower
        return self._box
