"""A model and its claims, checked and immutable. Beyond the loader nobody sees YAML."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ecodyn.model.syntax import Comparison, Condition, Expression, Node

Domain = Literal["positive", "nonnegative", "real"]
# One entry per variable: "0", "+", "any" or a formula in the parameters.
Pattern = tuple[Literal["0", "+", "any"] | Expression, ...]


@dataclass(frozen=True)
class Scenario:
    """Values and a start, with `extends` already applied. Each is an expression without names."""

    values: Mapping[str, Expression] = field(default_factory=dict)
    initial: Mapping[str, Expression] = field(default_factory=dict)


@dataclass(frozen=True)
class Pair:
    """The conjugate eigenvalues re ± i im."""

    re: Expression
    im: Expression


@dataclass(frozen=True)
class Tolerance:
    amount: Fraction
    relative: bool


@dataclass(frozen=True)
class Claim:
    """One claim. Which of the fields after `within` are set depends on `kind`."""

    id: str
    kind: str
    line: int = field(default=0, compare=False)
    where: str = ""
    says: str = ""
    note: str = ""
    expect: str = "verified"
    supports: str | None = None

    given: Condition | None = None
    if_: Condition | None = None
    only_if: Condition | None = None
    iff: Condition | None = None
    scenario: str | None = None
    on: tuple[str, ...] | None = None  # in state order
    for_all: tuple[str, ...] = ()
    within: Condition | None = None

    # The kind's own equilibrium, `at` or `of`. None for `jacobian: general` and `converges: [..]`.
    equilibrium: str | None = None
    # `holds` and `invariant`. None for `invariant: positive`.
    condition: Condition | None = None
    # `lyapunov`, `dulac` and `limsup`.
    function: Expression | None = None
    # `at_most`, and the `equals` of `r0`.
    value: Expression | None = None
    # `equals` (a Jacobian row after row), and the list of `converges`. None is `_`. A point has one entry for
    # each of the model's variables, also under `on`.
    entries: tuple[Expression | Pair | None, ...] = ()
    tolerance: Tolerance | None = None
    # `count`: a relation and a number, such as ("==", 5) or ("<=", 1).
    count: tuple[str, int] | None = None
    # `bounded`, `persistent` and `infected`. None for all of them.
    variables: tuple[str, ...] | None = None
    new_infections: tuple[Expression, ...] = ()


@dataclass(frozen=True)
class Model:
    name: str
    equations: Mapping[str, Expression]  # in state order
    parameters: tuple[str, ...]
    domains: Mapping[str, Domain]  # of every parameter and variable
    path: str = field(default="", compare=False)
    source: str = ""
    notes: str = ""
    descriptions: Mapping[str, str] = field(default_factory=dict)
    parameters_inferred: bool = field(default=False, compare=False)
    assume: tuple[Condition, ...] = ()
    # Free of cycles; each may use those before it.
    definitions: Mapping[str, Expression] = field(default_factory=dict)
    # Equations, linear in the variables, whose solutions are the state space.
    totals: tuple[Comparison, ...] = ()
    infected: tuple[str, ...] = ()
    equilibria: Mapping[str, Pattern] = field(default_factory=dict)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    claims: tuple[Claim, ...] = ()
    # The line of each named thing, under keys such as "equilibria.E1" and "totals.0".
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)
    # Doubts that do not stop the run, such as a parameter that resembles another.
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self.equations)

    @cached_property
    def mentioned_by_definition(self) -> dict[str, frozenset[Node]]:
        """The memo of `uses.mentions`."""
        return {}
