"""The words of the file format, for the loader, the writer and the JSON Schema."""

from __future__ import annotations

from typing import NamedTuple


class Kind(NamedTuple):
    """The keys that a kind of claim takes beyond the common ones."""

    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_EQUALS = Kind(("equals",), ("tolerance",))
_WITHIN = Kind(optional=("within",))
KINDS = {
    **dict.fromkeys(["exists", "absent", "unique"], Kind()),
    "count": Kind(optional=("of",)),
    **dict.fromkeys(["equilibrium", "jacobian", "charpoly", "eigenvalues"], _EQUALS),
    **dict.fromkeys(["holds", "stable", "unstable", "saddle", "hopf"], Kind()),
    "r0": Kind(("new_infections", "equals"), ("infected", "tolerance")),
    "lyapunov": Kind(("at",), ("within",)),
    **dict.fromkeys(["globally_stable", "dulac", "no_cycles"], _WITHIN),
    **dict.fromkeys(["invariant", "bounded", "persistent"], Kind()),
    "limsup": Kind(("at_most",)),
    "converges": Kind(("scenario",), ("tolerance",)),
}
PROSE_KEYS = ("where", "says", "note")
COMMON_KEYS = ("id", *PROSE_KEYS, "expect", "supports", "given", "if", "only_if", "iff", "scenario", "on", "for_all")
CLAIM_KEYS = dict.fromkeys(
    [*COMMON_KEYS, *KINDS, *(key for kind in KINDS.values() for key in (*kind.required, *kind.optional))]
).keys()
MODEL_KEYS = (
    "format", "name", "source", "notes", "variables", "equations", "parameters", "nonnegative", "real", "assume",
    "define", "totals", "infected", "equilibria", "scenarios", "claims",
)  # fmt: skip
SCENARIO_KEYS = ("extends", "values", "initial")
VERDICTS = ("verified", "refuted", "vacuous", "undecided")
