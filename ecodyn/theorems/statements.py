"""What claims state, in exact form. Formulas and functions may mention the field's variables unless they are constants.

"Positive" means that all the variables that cannot be negative are positive, and all is within the state space.
"""

from __future__ import annotations

from dataclasses import dataclass

from ecodyn.algebra.formula import TRUE, Formula
from ecodyn.algebra.matrices import Matrix, Vector
from ecodyn.algebra.term import Term
from ecodyn.dynamics.linear import Equilibrium


@dataclass(frozen=True)
class Holds:
    """The formula is true for all values of its symbols. Never negated."""

    formula: Formula


@dataclass(frozen=True)
class Everywhere:
    """The formula is true at every state in the region. It has its intended meaning only where `faithful` holds."""

    region: Formula
    formula: Formula
    faithful: Formula = TRUE


@dataclass(frozen=True)
class Count:
    """The number of solutions of the formula in the unknowns stands in this relation to `number`."""

    unknowns: tuple[str, ...]
    formula: Formula
    relation: str
    number: int


@dataclass(frozen=True)
class Match:
    """A stated value, and how far the true one may be from it."""

    value: Term
    slack: Term


@dataclass(frozen=True)
class Eigenvalues:
    """The polynomial has these real roots and these conjugate pairs (re, im), counted with multiplicity."""

    coefficients: Vector
    real: tuple[Match, ...]
    pairs: tuple[tuple[Match, Match], ...]
    defined: Formula  # where the stated values have a value


@dataclass(frozen=True)
class SpectralRadius:
    """The spectral radius of F V⁻¹."""

    new: Matrix
    transitions: Matrix
    radius: Match
    defined: Formula


@dataclass(frozen=True)
class Stable:
    """Locally asymptotically stable."""

    at: Equilibrium


@dataclass(frozen=True)
class Unstable:
    """Not Lyapunov stable."""

    at: Equilibrium


@dataclass(frozen=True)
class Saddle:
    at: Equilibrium


@dataclass(frozen=True)
class Hopf:
    at: Equilibrium


@dataclass(frozen=True)
class Lyapunov:
    """V is 0 at the equilibrium, and V > 0 and dV/dt <= 0 at all other positive states in `within`."""

    at: Equilibrium
    function: Term
    defined: Formula
    within: Formula = TRUE


@dataclass(frozen=True)
class Dulac:
    """The system is planar, and div(B f) has one sign on the positive states in `within`, but on a null set."""

    multiplier: Term
    defined: Formula
    within: Formula = TRUE


@dataclass(frozen=True)
class Invariant:
    """Solutions that start in the state space and in the region stay in both."""

    region: Formula = TRUE


@dataclass(frozen=True)
class Bounded:
    """These variables stay bounded on every solution that starts in the state space.

    If `uniform`, one bound serves all solutions in the long run.
    """

    variables: tuple[str, ...]
    uniform: bool = False


@dataclass(frozen=True)
class LimSup:
    """lim sup of the function is at most the constant on every solution that starts in the state space."""

    function: Term
    bound: Term
    defined: Formula  # where both have a value


@dataclass(frozen=True)
class NoCycles:
    """No periodic orbit lies in the positive states in `within`."""

    within: Formula = TRUE


@dataclass(frozen=True)
class GloballyStable:
    """Stable, and the limit of every solution with a positive start in `within`."""

    at: Equilibrium
    within: Formula = TRUE


@dataclass(frozen=True)
class Persistent:
    """Some δ > 0 is below the lim inf of each of these variables, from every positive start."""

    variables: tuple[str, ...]


@dataclass(frozen=True)
class Converges:
    """On the solution from `start`, each of `variables` has a limit, and those limits satisfy `target`."""

    start: Vector
    variables: tuple[str, ...]
    target: Formula


@dataclass(frozen=True)
class Settles:
    """Solutions from these starts exist for all time, and their limit sets lie in one compact invariant set K of
    states at which the field is Lipschitz and the facts hold. As K is compact, a fact x > 0 is uniform persistence.
    """

    starts: Formula
    facts: Formula = TRUE


@dataclass(frozen=True)
class Recurrent:
    """Take any orbit that lies in the region, near which the field is Lipschitz, and that returns arbitrarily close
    to each of its points, forwards and backwards in time. The conclusion holds all along it, or else `mean`, if there
    is one, has a positive time average along it.

    Periodic orbits are such orbits. So are the orbits in a minimal set, which every compact invariant set contains,
    and those of almost all points for an invariant measure.
    """

    region: Formula
    conclusion: Formula
    mean: Term | None = None


@dataclass(frozen=True)
class CyclesNearby:
    """For some values of the parameter, arbitrarily near `value`, a positive periodic orbit lies in the region, which
    may also constrain the parameter.
    """

    parameter: str
    value: Term
    region: Formula
