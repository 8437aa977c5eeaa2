"""The faces of the state space that the signs of the rates' terms leave room for an equilibrium on."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ecodyn.algebra.sign_cases import is_positive
from ecodyn.algebra.term import Term, factor
from ecodyn.dynamics.field import Field
from ecodyn.errors import InputError

MOST_FACES = 4096
_MOST_STEPS = 8 * MOST_FACES

# A polynomial as its terms: the non-negative variables in each as bits, and its sign where they are positive (else 0).
_Signs = list[tuple[int, int]]


def candidate_faces(field: Field, absent: Collection[str] = (), present: Collection[str] = ()) -> list[tuple[str, ...]]:
    """Each face as its non-zero and real variables, small faces first. Raises `InputError` if there are too many."""
    search = _Search(field)
    zero, positive = (sum(search.bits.get(name, 0) for name in names) for names in (absent, present))
    faces = []
    for steps, found in enumerate(search.nodes(zero, positive)):
        if found is not None:
            faces.append(tuple(name for name in field.variables if not found & search.bits.get(name, 0)))
        if len(faces) > MOST_FACES or steps > _MOST_STEPS:
            raise InputError(
                f"{len(field.signed)} variables give up to 2^{len(field.signed)} faces, too many to search one by one",
                "Ask for one with --equilibrium NAME, or for the state with every variable positive with --interior.",
            )
    return sorted(faces, key=lambda face: (len(face), [field.variables.index(name) for name in face]))


class _Search:
    def __init__(self, field: Field) -> None:
        self.bits = {name: 1 << k for k, name in enumerate(field.signed)}
        self.own = {self.bits[name]: self._factors(field.rate(name)) for name in field.signed}
        self.equations = [*self.own.values(), *map(self._factors, [*map(field.rate, field.real), *field.totals])]

    def _factors(self, each: Term) -> list[_Signs]:
        if not each:
            return [[]]
        return [self._signs(part) for part, exponent in factor(each)[1] if exponent > 0]

    def _signs(self, poly: Term) -> _Signs:
        return [
            (
                sum(self.bits.get(name, 0) for name in powers),
                (1 if c > 0 else -1) * all(name in self.bits or is_positive(name) for name in powers),
            )
            for c, powers in poly.monomials()
        ]

    def nodes(self, zero: int, positive: int) -> Iterator[int | None]:
        """One item for each step of the search: the zero variables of a face, or None on the way to one."""
        pending = [(zero, positive)]
        while pending:
            zero, positive = pending.pop()
            if any(_never_zero(equation, zero, positive) for equation in self.equations):
                yield None
                continue
            options = [
                [c for c in ((zero, positive | bit), (zero | bit, positive)) if not _never_zero(equation, *c)]
                for bit, equation in self.own.items()
                if not bit & (zero | positive)
            ]
            yield None if options else zero
            pending += sorted(options, key=len)[0] if options else []


def _never_zero(equation: list[_Signs], zero: int, positive: int) -> bool:
    """Whether in each factor the terms that remain agree in sign, and one of them is sure to be there."""
    for terms in equation:
        common, sure = 0, False
        for bits, sign in terms:
            if not bits & zero:
                if not sign or sign == -common:
                    return False
                common, sure = sign, sure or not bits & ~positive
        if not sure:
            return False
    return True
