"""The roots of a square system whose equations bound every unknown, by cutting that box into smaller ones."""

from __future__ import annotations

from collections.abc import Set
from functools import reduce

from flint import arb, ctx

from ecodyn.algebra.calculus import Substitution, all_atoms
from ecodyn.algebra.integer_polynomials import Budget
from ecodyn.algebra.krawczyk import Box, Root, SquareSystem
from ecodyn.algebra.reals import ball
from ecodyn.algebra.sign_cases import Case, evident_sign, is_positive
from ecodyn.algebra.term import ATOMS, ZERO, Term, symbol

# How many terms may be evaluated in all.
_EVALUATIONS = 6_000_000
_NARROW = 1 / 1000
_SATURATING = {"tanh": 1, "sin": 1, "cos": 1, "atan": 2}


def subdivide(case: Case, budget: Budget) -> tuple[list[Root], bool]:
    """Simple roots, and whether they include every root that meets the case's inequalities."""
    # Each of these holds at every root, though the unknown may occur inside the atoms of its own value.
    identities = [
        (name, -each.coefficients(name)[0] / each.partial(name))
        for each in case.equations
        for name in case.unknowns
        if each.degree(name) == 1 and evident_sign(each.partial(name), case.signed)
    ]
    with ctx.workprec(96):
        start: Box = {}
        for name, value in identities * len(case.unknowns):
            if name not in start and (bound := _bound(value, start, case.signed, name in case.signed)).is_finite():
                start[name] = bound
        if len(start) < len(case.unknowns):
            return [], False
        search = _Search(case, identities)
        cost = 50 + 4 * sum(map(_size, case.equations))
        pending = [start]
        for _ in range(_EVALUATIONS // cost):
            if not pending:
                break
            budget.spend(100 * cost)
            if (box := search.narrowed(pending.pop())) is None:
                continue
            share, name = max((float(box[name].rad()) / (float(start[name].rad()) or 1), name) for name in box)
            # Krawczyk's test is dear, and seldom succeeds on a wide box.
            if share < _NARROW and search.settles(box):
                continue
            if share < 1e-12:
                return search.roots, False
            pending += [box | {name: box[name].mid().union(end)} for end in (box[name].lower(), box[name].upper())]
    return search.roots, not pending


def _size(each: Term) -> int:
    return each.size + sum(_size(argument) for name in each.atoms for argument in ATOMS[name].arguments)


def _bound(value: Term, box: Box, signed: Set[str], positive: bool) -> arb:
    """The values that a term can take (the positive ones, with `positive`), where only some unknowns are bounded.

    If the terms of the denominator agree in sign, a quotient lies among the quotients of like terms.
    """
    known: Box = {}
    for name in value.names:
        if symbol(name).symbols <= box.keys():
            known[name] = ball(symbol(name), box)
        elif name in ATOMS and ATOMS[name].function in _SATURATING:
            known[name] = arb(0, _SATURATING[ATOMS[name].function])
    unbounded = [name for name in value.names if name not in known]
    if not all(is_positive(name, signed) for name in unbounded):
        return arb.nan()

    def enclose(poly: Term) -> arb:
        plain = {name: f"#{name}" for name in known}
        return ball(poly.replace({n: symbol(p) for n, p in plain.items()}), {plain[n]: known[n] for n in known})

    top, bottom = value.numerator.collect(unbounded), value.denominator.collect(unbounded)
    if not all(enclose(part) > 0 for part in bottom.values()):
        return arb.nan()
    if not all(positive and enclose(part) <= 0 for powers, part in top.items() if powers not in bottom):
        return arb.nan()
    hull = reduce(arb.union, (enclose(top.get(powers, ZERO)) / enclose(part) for powers, part in bottom.items()))
    return hull.upper().union(0) if positive else hull


class _Search:
    def __init__(self, case: Case, identities: list[tuple[str, Term]]) -> None:
        # FLINT's tanh of a wide ball around 0 is far too wide, so each tanh gets a symbol and is taken at the ends.
        steep = [name for name in all_atoms(case.equations) if ATOMS[name].function == "tanh"]
        flatten = Substitution({name: symbol(f"#{name}") for name in steep}, unfold=True)
        self.arguments = {f"#{name}": flatten(ATOMS[name].arguments[0]) for name in steep}
        self.identities = [(name, flatten(value)) for name, value in identities]
        self.equations, self.case = [*map(flatten, case.equations)], case
        self.system = SquareSystem(case.equations, case.unknowns)
        self.roots: list[Root] = []
        self._homes: list[Box] = []  # each holds one of the roots, and no other root

    def _with_tanh(self, box: Box) -> Box:
        extended = dict(box)
        for name, argument in self.arguments.items():
            value = ball(argument, extended)
            extended[name] = value.lower().tanh().union(value.upper().tanh()) if value.is_finite() else arb(0, 1)
        return extended

    def narrowed(self, box: Box) -> Box | None:
        """A box with the same solutions, or None if there are none."""
        box = dict(box)
        for _ in range(2):
            extended = self._with_tanh(box)
            if any(ball(each, extended) != 0 for each in self.equations):
                return None
            for name, value in self.identities:
                image = ball(value, extended)
                if not image.overlaps(box[name]):
                    return None
                if image.is_finite():
                    box[name] = min(box[name], box[name].intersection(image), key=lambda each: float(each.rad()))
        return None if any(ball(each, box) <= 0 for each in self.case.positive) else box

    def settles(self, box: Box) -> bool:
        """Whether the box is shown to hold no root other than those in `roots`, to which it may add one."""
        if self._is_known(box):
            return True
        # The margin takes in a root on the edge, and gives room to an unknown that is already pinned down.
        margin = max(float(value.rad() / (abs(value.mid()) + 1)) for value in box.values()) / 8
        wider = {name: value + arb(0, margin * (abs(value.mid()) + 1)) for name, value in box.items()}
        if (image := self.system.image(wider)) is None:
            return False
        if not all(image[name].overlaps(box[name]) for name in box):
            return True
        if not all(wider[name].contains_interior(image[name]) for name in box):
            return False
        root = self.system.certify([float(image[name].mid()) for name in self.case.unknowns])
        if root is None or not _inside(root.box(), wider):
            return False
        if not self._is_known(root.box()):
            if any(all(root.box()[name].overlaps(other.box()[name]) for name in box) for other in self.roots):
                return False
            self.roots.append(root)
        self._homes.append(wider)
        return True

    def _is_known(self, box: Box) -> bool:
        return any(_inside(box, home) for home in self._homes)


def _inside(inner: Box, outer: Box) -> bool:
    return all(outer[name].contains(value) for name, value in inner.items())
