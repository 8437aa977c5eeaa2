"""The model's names for equilibria that are known in floating point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ecodyn.algebra.term import Term
from ecodyn.dynamics.expressions import Reader, Unsupported
from ecodyn.model.model import Model
from ecodyn.numerics.flow import Array, Mask
from ecodyn.numerics.program import evaluator


class Patterns:
    """Rows hold a state, followed by the values of the `free` parameters."""

    def __init__(self, model: Model, values: Mapping[str, Term], free: Sequence[str] = ()) -> None:
        self.model, self._reader, self._inputs = model, Reader(model, values), (*model.variables, *free)

    def fits(self, name: str, rows: Array, slack: float = 1e-7) -> Mask:
        fitting = np.ones(len(rows), dtype=bool)
        for entry, column in zip(self.model.equilibria[name], rows.T, strict=False):
            if isinstance(entry, str):
                fitting &= column == 0 if entry == "0" else column > 0 if entry == "+" else True
                continue
            try:
                formula = self._reader.expanded(entry).value
            except Unsupported:
                return np.zeros(len(rows), dtype=bool)
            fitting &= np.isclose(evaluator([formula], self._inputs)(rows)[:, 0], column, rtol=slack, atol=0)
        return fitting

    def names(self, rows: Array, slack: float = 1e-7) -> list[str | None]:
        """For each row, the most specific pattern that it fits."""
        found = np.full(len(rows), None, dtype=object)
        for name in reversed(sorted(self.model.equilibria, key=self._vagueness)):
            found[self.fits(name, rows, slack)] = name
        return found.tolist()

    def _vagueness(self, name: str) -> tuple[int, int]:
        pattern = self.model.equilibria[name]
        return pattern.count("any"), pattern.count("+")


def sign_pattern(point: Sequence[float]) -> str:
    """A stand-in for the name of an equilibrium that has none, such as [+, 0]."""
    return f"[{', '.join('+' if value > 0 else '-' if value < 0 else '0' for value in point)}]"
