"""A model's equilibria at fixed values, under the model's names for them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ecodyn.algebra.term import Term
from ecodyn.dynamics.equilibria import Entry, Equilibria, find_equilibria, name_of, pattern_at
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.field import scenario_numbers, vector_field
from ecodyn.dynamics.settings import check_equilibrium
from ecodyn.errors import InputError
from ecodyn.model.model import Model


@dataclass(frozen=True)
class Listing:
    model: Model
    values: Mapping[str, Term]
    found: Equilibria
    names: tuple[str | None, ...]  # one for each point
    # What the search was confined to, if anything.
    equilibrium: str | None = None
    interior: bool = False


def list_equilibria(
    model: Model, values: Mapping[str, Term], scenario: str | None, equilibrium: str | None, interior: bool
) -> Listing:
    """All of them, those that fit one named pattern, or the positive ones. The scenario's start guides any search."""
    if missing := [name for name in model.parameters if name not in values]:
        fix = f"Choose a scenario, or give values, as in {missing[0]}=1."
        raise InputError(f"no value for {', '.join(missing[:20])}", fix, model.path)
    if equilibrium is not None and interior:
        raise InputError("both a named equilibrium and the interior are asked for", "Choose one of them.")
    pattern: list[Entry] | None = None
    if interior:
        pattern = ["any" if model.domains[name] == "real" else "+" for name in model.variables]
    initial = scenario_numbers(model, model.scenarios[scenario])[1] if scenario else {}
    starts = [[initial[name] for name in model.variables]] if len(initial) == len(model.variables) else []
    try:
        if equilibrium is not None and not (
            pattern := pattern_at(model, values, check_equilibrium(model, equilibrium))
        ):
            found = Equilibria((), (), (), complete=True)
        else:
            found = find_equilibria(vector_field(model, values), starts, pattern)
    except Unsupported as error:
        raise InputError(f"the equations cannot be solved: {error}", "Rewrite that term.", model.path) from None
    except InputError as error:
        raise InputError(error.cause, error.fix, error.path or model.path, error.line, error.excerpt) from None
    names = tuple(equilibrium or name_of(model, values, point) for point in found.points)
    return Listing(model, values, found, names, equilibrium, interior)
