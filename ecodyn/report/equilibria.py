"""Equilibria at fixed values, as a document and as JSON."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ecodyn.algebra.formula import TRUE
from ecodyn.algebra.term import ATOMS, Term, generators, symbol
from ecodyn.dynamics.equilibria import Equilibrium
from ecodyn.dynamics.families import Family
from ecodyn.dynamics.listing import Listing
from ecodyn.dynamics.readable import condition, expression, text
from ecodyn.model.document import Block, Display, Line, Paragraph, Table
from ecodyn.model.model import Model
from ecodyn.model.spelling import skeleton
from ecodyn.model.syntax import Name
from ecodyn.model.write import to_text
from ecodyn.report.checked import count
from ecodyn.report.data import model_data
from ecodyn.report.statement import joined

# In characters. A longer exact value says nothing to a reader; `--full` and JSON have it.
_LONGEST_EXACT = 150


def equilibria_data(listing: Listing) -> dict[str, Any]:
    variables, found = listing.model.variables, listing.found

    def exact(point: Sequence[Term] | None) -> dict[str, str] | None:
        return None if point is None else dict(zip(variables, map(text, point), strict=True))

    points = [
        {
            "name": name,
            "point": dict(zip(variables, point.coordinates, strict=True)),
            "exact": exact(point.exact),
            "eigenvalues": [[value.real, value.imag] for value in point.eigenvalues],
            "stability": point.stability,
            "certified": point.certified,
        }
        for name, point in zip(listing.names, found.points, strict=True)
    ]
    families = [
        {
            "dimension": family.dimension,
            "free": family.free,
            "exact": exact(family.point),
            "where": None if family.where == TRUE else text(family.where),
            "member": exact(family.member),
        }
        for family in found.families
    ]
    confined = "interior" if listing.interior else listing.equilibrium
    return model_data(
        listing.model,
        # A search of one face says nothing of the rest of the state space.
        complete=found.complete and not confined,
        equilibria=points,
        families=families,
        singular=[exact(point) for point in found.singular],
        values={name: text(value) for name, value in listing.values.items()},
        only=confined and {"pattern": confined, "complete": found.complete},
    )


def equilibria_blocks(listing: Listing, full: bool = False) -> Iterator[Block]:
    found = listing.found
    state = _tuple([(Name(name),) for name in listing.model.variables])
    unnamed = iter(range(1, len(found.points) + 1))
    labels = [name or f"#{next(unnamed)}" for name in listing.names]
    labels = [f"{x} ({labels[: i + 1].count(x)})" if labels.count(x) > 1 else x for i, x in enumerate(labels)]
    if found.points:
        header = ("Name", f"({', '.join(listing.model.variables)})", "Stability", "Eigenvalues")
        yield Table(header, tuple(map(_row, labels, found.points)))
    for label, point in zip(labels, found.points, strict=True):
        yield from _exact(label, listing.model, point, full)
    for family in found.families:
        yield Paragraph((f"A family of dimension {family.dimension}: ", *state, " = ", *_family(family), "."))
    for singular in found.singular:
        yield Paragraph(("The equations are undefined at ", *_terms(singular), ", which is no equilibrium."))
    yield Paragraph((_conclusion(listing),))


def _family(family: Family) -> Line:
    return (*_terms(family.point), *(() if family.where == TRUE else (" where ", condition(family.where))))


def family_text(family: Family) -> str:
    return "".join(part if isinstance(part, str) else to_text(part) for part in _family(family))


def _tuple(items: Sequence[Line]) -> Line:
    return ("(", *joined(items), ")")


def _terms(point: Sequence[Term]) -> Line:
    return _tuple([(expression(value),) for value in point])


def _decimal(value: float) -> str:
    return f"{value:.6g}"


def _row(label: str, point: Equilibrium) -> tuple[Line, ...]:
    eigenvalues = (
        f"{value.real + 0:.4g}±{value.imag:.4g}i" if value.imag else f"{value.real + 0:.4g}"
        for value in point.eigenvalues
        if value.imag >= 0
    )
    return (
        (label,),
        (f"({', '.join(map(_decimal, point.coordinates))})",),
        (point.stability or ("undecided" if point.certified else "numerical only"),),
        (", ".join(eigenvalues) or "none: the field is not differentiable here",),
    )


def _exact(label: str, model: Model, point: Equilibrium, full: bool) -> Iterator[Block]:
    """The coordinates that their decimals do not give exactly, with a letter for each root of a polynomial."""
    triples = zip(model.variables, point.exact or (), point.coordinates, strict=False)
    rounded = {name: value for name, value, x in triples if abs(x) > 1e300 or value.rational != Fraction(_decimal(x))}
    roots = [name for name in generators(rounded.values()) if name in ATOMS and ATOMS[name].function == "root"]
    taken = set(map(skeleton, (*model.domains, *model.definitions)))
    letters = (name for n in itertools.count() if (name := f"theta{n or ''}") not in taken)
    lettered = dict(zip(roots, map(symbol, letters), strict=False))
    lines = [Display(expression(value.replace(lettered)), (Name(name),)) for name, value in rounded.items()]
    lines += [Display(expression(symbol(root)), (expression(letter),)) for root, letter in lettered.items()]
    lengths = [len(to_text(line.value)) for line in lines]
    if lines and max(lengths) > _LONGEST_EXACT and not full:
        yield Paragraph((f"The exact coordinates of {label} take {sum(lengths):,} characters: see --full.",))
    elif lines:
        yield Paragraph((f"Exactly, at {label}:",))
        yield from lines


def _conclusion(listing: Listing) -> str:
    found = listing.found
    counted = count(len(found.points), "equilibrium", "equilibria")
    if found.families:
        counted += f" and {count(len(found.families), 'family', 'families')}"
    place = (
        " in the interior" if listing.interior else f" of the form {listing.equilibrium}" * bool(listing.equilibrium)
    )
    if found.complete:
        return f"{counted}{place}. It is proved that there are no others."
    return f"{counted}{place}. There may be others: part of the search was numerical."
