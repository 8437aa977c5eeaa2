"""The equilibria to mark beside an orbit."""

from __future__ import annotations

from typing import NamedTuple

from ecodyn.dynamics.equilibria import find_equilibria, name_of
from ecodyn.numerics.simulation import Simulation

# With more variables than this, a projection says little about them and the search is slow.
_MOST_VARIABLES = 7


class Landmark(NamedTuple):
    name: str
    point: tuple[float, ...]
    stability: str  # stable, saddle, unstable, nonhyperbolic or unknown


def landmarks(run: Simulation) -> list[Landmark]:
    if len(run.field.variables) > _MOST_VARIABLES:
        return []
    found = []
    for each in find_equilibria(run.field).points:
        parts = [value.real for value in each.eigenvalues]
        guess = "unknown" if not parts or not max(parts) else "unstable" if max(parts) > 0 else "stable"
        stability = each.stability or guess
        saddle = stability == "unstable" and min(parts, default=0) < 0 and all(parts)
        found.append(
            Landmark(name_of(run.model, run.values, each) or "", each.coordinates, "saddle" if saddle else stability)
        )
    return found
