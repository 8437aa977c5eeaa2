"""What an analysis finds. All of it is proved, except what a field's comment says is not."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ecodyn.model.model import Claim, Model
from ecodyn.model.syntax import Comparison, Condition, Expression
from ecodyn.referee.conditions.region import Region
from ecodyn.referee.result import ClaimResult

Rows = tuple[tuple[Expression, ...], ...]
Sign = Literal["positive", "negative", "zero"] | None


@dataclass(frozen=True)
class FixedPoint:
    """An equilibrium when every parameter has a value. The floats are rounded."""

    coordinates: tuple[float, ...]
    exact: tuple[Expression, ...] | None
    eigenvalues: tuple[complex, ...]
    stability: str | None
    certified: bool  # otherwise only floating point suggests that it is an equilibrium


@dataclass(frozen=True)
class Subject:
    """The equilibria that fit a pattern, or the one of them that `given` singles out."""

    name: str
    present: tuple[str, ...]
    special: bool = False  # it seems to need an equality among the parameters
    given: Condition | None = None
    point: FixedPoint | None = None


@dataclass(frozen=True)
class Conservation:
    quantity: Expression
    total: Comparison  # a line for `totals`


@dataclass(frozen=True)
class Reproduction:
    name: str
    equilibrium: str
    infected: tuple[str, ...]
    new_infections: tuple[Expression, ...]
    value: Expression
    claims: tuple[Claim, ...]


@dataclass(frozen=True)
class Survey:
    """`model` has no claims, a pattern for each subject, and the fixed values as the scenario `scenario`."""

    model: Model
    scenario: str | None
    variables: tuple[str, ...] = ()  # of the Jacobian: those that the totals leave free
    jacobian: Rows = ()
    conservation: tuple[Conservation, ...] = ()
    planes: tuple[tuple[str, ...], ...] = ()  # the variables of each invariant plane
    subjects: tuple[Subject, ...] = ()
    complete: bool = False  # every equilibrium belongs to a subject
    unless: Condition | None = None  # if it is not complete: it is so wherever this fails
    absent: tuple[str, ...] = ()  # named in the file, and there for no parameters
    reproduction: Reproduction | None = None
    remarks: tuple[str, ...] = ()
    unfinished: str = ""

    @property
    def symbolic(self) -> bool:
        """Whether any parameter is left without a value."""
        fixed = self.model.scenarios[self.scenario].values if self.scenario else {}
        return any(name not in fixed for name in self.model.parameters)

    def claim(self, kind: str, subject: Subject | None = None, **fields: object) -> Claim:
        """A claim without conditions, at the fixed values."""
        about = {"equilibrium": subject.name, "given": subject.given} if subject else {}
        return Claim("", kind, scenario=self.scenario, **(about | fields))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Location:
    """Wherever `proviso` holds, the coordinates are these, and solve these equations."""

    coordinates: dict[str, Expression] = field(default_factory=dict)
    equations: tuple[Condition, ...] = ()
    free: tuple[str, ...] = ()
    proviso: Condition | None = None
    claims: tuple[Claim, ...] = ()


@dataclass(frozen=True)
class Existence:
    regions: tuple[Region, ...] = ()
    # It exists exactly when the location's equation has a root for this coordinate at which this condition holds.
    root: tuple[str, Condition] | None = None
    example: dict[str, Expression] | None = None  # parameters at which it exists
    claims: tuple[Claim, ...] = ()


@dataclass(frozen=True)
class Quantity:
    """A coefficient or a Hurwitz determinant. It may be written in earlier ones, and in the Jacobian's entries."""

    name: str
    value: Expression | None  # None if it is too long to work out
    sign: Sign = None


@dataclass(frozen=True)
class Factor:
    """A factor of the characteristic polynomial, from the block of these variables."""

    variables: tuple[str, ...]
    invading: bool  # those variables are absent
    eigenvalue: Quantity | None = None
    coefficients: tuple[Quantity, ...] = ()
    determinants: tuple[Quantity, ...] = ()


@dataclass(frozen=True)
class Linearisation:
    jacobian: Rows
    letter: str  # J12 is the entry in row 1 and column 2
    polynomial: Expression | None
    factors: tuple[Factor, ...]


@dataclass(frozen=True)
class Threshold:
    """Where the condition holds, as it can, an eigenvalue is zero or a pair is imaginary. `kind` names the bifurcation
    that this generically is: the conditions of non-degeneracy are not checked.
    """

    kind: Literal["transcritical", "fold", "Hopf"]
    condition: Condition
    invaders: tuple[str, ...]
    claims: tuple[Claim, ...]


@dataclass(frozen=True)
class LocalTheory:
    subject: Subject
    location: Location | None = None
    linearisation: Linearisation | None = None
    stable: tuple[Region, ...] = ()
    exists: Existence = Existence()
    thresholds: tuple[Threshold, ...] = ()
    unfinished: str = ""


@dataclass(frozen=True)
class Divergence:
    """div(B f). Where `region` holds, it has one sign."""

    multiplier: Expression
    value: Expression
    sign: Sign = None
    region: Region | None = None


@dataclass(frozen=True)
class Plane:
    variables: tuple[str, ...]
    divergences: tuple[Divergence, ...] = ()
    no_cycles: Region | None = None
    unfinished: str = ""


@dataclass(frozen=True)
class Bound:
    function: Expression
    at_most: Expression
    claims: tuple[Claim, ...]


@dataclass(frozen=True)
class LongRun:
    positive: Region | None = None
    bounded: Region | None = None
    bounds: tuple[Bound, ...] = ()
    persistent: Region | None = None
    unfinished: str = ""


@dataclass(frozen=True)
class Attraction:
    """An equilibrium's global stability, and a Lyapunov function with the region in which it is one."""

    name: str
    globally_stable: Region | None = None
    function: Expression | None = None
    lyapunov: Region | None = None
    unfinished: str = ""


Finding = Survey | LocalTheory | Plane | LongRun | Attraction | ClaimResult
