"""The public interface. `ecodyn` itself exports all of it; every other module may change between versions.

Slow libraries load on first use, so that a command pays only for what it does.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from ecodyn.environment import DEFAULT_TIMEOUT
from ecodyn.errors import InputError
from ecodyn.model import model as records
from ecodyn.model.load import load_model, parse_model
from ecodyn.model.spelling import quote, suggest
from ecodyn.referee.result import ClaimResult

if TYPE_CHECKING:
    import sympy

    from ecodyn.algebra.term import Term
    from ecodyn.dynamics.listing import Listing
    from ecodyn.numerics.simulation import Simulation
    from ecodyn.numerics.sweeps.diagram import Diagram
    from ecodyn.numerics.sweeps.regions import StabilityMap

# A float means the decimal that it prints as, and text is read as in a model file.
Value = str | int | float | Fraction
# Values by name, or texts such as "K=3/2".
Values = Mapping[str, Value] | Sequence[str]


def load(path: str | os.PathLike[str]) -> Model:
    """The model in a YAML, SBML or XPP file, or the bundled model of that name."""
    return Model(load_model(path))


def loads(text: str) -> Model:
    """The model that this YAML text states."""
    return Model(parse_model(text))


class Model:
    """A system of ODEs with its named equilibria, scenarios and claims. Get one from `load` or `loads`.

    Where a method takes `at`, that names an equilibrium. Its pattern's zeros and formulas are put in, and its other
    coordinates stay as the symbols `E.x`. Without `at`, the result is a function of the state.
    """

    def __init__(self, record: records.Model) -> None:
        from ecodyn.referee.validate import validate

        validate(record)
        self.record = record  # for the commands; no part of the public interface
        self.name: str = record.name
        self.variables: tuple[str, ...] = record.variables
        self.parameters: tuple[str, ...] = record.parameters
        self.scenarios: tuple[str, ...] = tuple(record.scenarios)
        self.claims: tuple[str, ...] = tuple(claim.id for claim in record.claims)
        self.warnings: tuple[str, ...] = record.warnings

    def __repr__(self) -> str:
        return f"<Model {self.name!r} in {', '.join(self.variables)}>"

    def _repr_markdown_(self) -> str:
        from ecodyn.report.notebook import model_markdown

        return model_markdown(self.record)

    def symbol(self, name: str) -> sympy.Symbol:
        """The symbol of a variable, a parameter or a coordinate such as `E2.x`, with its sign as an assumption."""
        import sympy

        record = self.record
        signs: dict[str, str] = dict(record.domains)
        for owner, pattern in record.equilibria.items():
            for variable, entry in zip(record.variables, pattern, strict=True):
                signs[f"{owner}.{variable}"] = "positive" if entry == "+" else signs[variable]
        if name not in signs:
            raise InputError(f"unknown symbol {quote(name)}", suggest(name, signs), record.path)
        return sympy.Symbol(name, **{signs[name]: True})

    def _sympy(self, terms: Iterable[Term]) -> list[sympy.Expr]:
        from ecodyn.algebra.to_sympy import to_sympy

        return [to_sympy(each, self.symbol) for each in terms]

    def equations(self) -> dict[sympy.Symbol, sympy.Expr]:
        """The rate of each variable, with definitions expanded."""
        from ecodyn.dynamics.derived import rates

        return dict(zip(map(self.symbol, self.variables), self._sympy(rates(self.record)), strict=True))

    def values(self, scenario: str) -> dict[sympy.Symbol, sympy.Expr]:
        """A scenario's exact parameter values, ready for SymPy's `subs`."""
        from ecodyn.dynamics.settings import fixed_values

        values = fixed_values(self.record, scenario, ())
        return dict(zip(map(self.symbol, values), self._sympy(values.values()), strict=True))

    def jacobian(self, at: str | None = None) -> sympy.ImmutableMatrix:
        """At an equilibrium, the diagonal is simplified by its equations. With `totals`, that of the reduced system."""
        import sympy

        from ecodyn.dynamics.derived import jacobian

        return sympy.ImmutableMatrix([self._sympy(row) for row in jacobian(self.record, at)])

    def charpoly(self, at: str | None = None) -> sympy.PurePoly:
        """det(λI − J). Its generator `gen` is distinct from every symbol of the model."""
        import sympy

        from ecodyn.dynamics.derived import coefficients

        # Naming the domain keeps SymPy from expanding the coefficients.
        found = [1, *self._sympy(coefficients(self.record, at))]
        return sympy.PurePoly.from_list(found, sympy.Symbol("lambda"), domain=sympy.EX)

    def hurwitz_minors(self, at: str | None = None) -> list[sympy.Expr]:
        """a1, a1 a2 − a3, …: all are positive exactly when every eigenvalue has a negative real part."""
        from ecodyn.dynamics.derived import minors

        return self._sympy(minors(self.record, at))

    def divergence(self, multiplier: str = "1", at: str | None = None) -> sympy.Expr:
        """div(B f), for a Dulac multiplier B written as in a model file."""
        from ecodyn.dynamics.derived import divergence

        return self._sympy([divergence(self.record, multiplier, at)])[0]

    def equilibria(
        self, scenario: str | None = None, *, values: Values = (), only: str | None = None, interior: bool = False
    ) -> Equilibria:
        """The equilibria in the state space. The scenario and `values` must fix every parameter between them.

        `only` keeps to one named pattern, and `interior` to positive states: both spare the search of all faces.
        """
        from ecodyn.dynamics.listing import list_equilibria
        from ecodyn.dynamics.settings import fixed_values
        from ecodyn.numerics.inputs import as_texts

        fixed = fixed_values(self.record, scenario, as_texts(values))
        return Equilibria(list_equilibria(self.record, fixed, scenario, only, interior))

    def check(
        self,
        *claims: str,
        jobs: int | None = None,
        timeout: float | None = DEFAULT_TIMEOUT,
        corrections: bool = True,
        explain: bool = False,
    ) -> Results:
        """The results of the claims with these ids, or of all. See `check_claims`."""
        stream = check_claims([self], claims, jobs=jobs, timeout=timeout, corrections=corrections, explain=explain)
        return Results((result.id, result) for result in stream)

    def simulate(
        self,
        scenario: str | None = None,
        *,
        values: Values = (),
        initial: Values = (),
        until: float | None = None,
        steps: int = 200,
    ) -> Simulation:
        """The solution at `steps` + 1 times, as `times` and as one array for each variable: `run["x"]`."""
        from ecodyn.numerics.simulation import simulate

        return simulate(self.record, scenario, values=values, initial=initial, until=until, steps=steps)

    def sweep(
        self,
        *ranges: str,
        scenario: str | None = None,
        values: Values = (),
        points: int | None = None,
        jobs: int | None = None,
    ) -> Diagram | StabilityMap:
        """A bifurcation diagram over one range, such as `"K=1:5"`, or a map of the stable equilibria over two."""
        from ecodyn.numerics.sweeps.sweep import sweep

        return sweep(self.record, ranges, scenario, values=values, points=points, jobs=jobs)


@dataclass(frozen=True)
class Equilibrium:
    """One isolated equilibrium. `stability` was decided exactly, or is None."""

    name: str | None
    point: dict[str, float]
    eigenvalues: tuple[complex, ...]
    stability: str | None
    certified: bool  # proved to be an equilibrium, and not only found in floating point
    _exact: tuple[Term, ...] | None = field(repr=False)

    @property
    def exact(self) -> dict[str, sympy.Expr] | None:
        """The coordinates as exact numbers, where they have such a form."""
        from ecodyn.algebra.to_sympy import to_sympy

        return None if self._exact is None else dict(zip(self.point, map(to_sympy, self._exact), strict=True))


class Equilibria(list[Equilibrium]):
    """A list of equilibria. It is `complete` only if it is proved that, `families` aside, the search missed none."""

    def __init__(self, listing: Listing) -> None:
        from ecodyn.report.equilibria import family_text

        variables, found = listing.model.variables, listing.found
        for name, each in zip(listing.names, found.points, strict=True):
            point = dict(zip(variables, each.coordinates, strict=True))
            self.append(Equilibrium(name, point, each.eigenvalues, each.stability, each.certified, each.exact))
        self.listing = listing  # for the commands; no part of the public interface
        self.complete: bool = found.complete
        self.families: tuple[str, ...] = tuple(map(family_text, found.families))

    def _repr_markdown_(self) -> str:
        from ecodyn.report.equilibria import equilibria_blocks
        from ecodyn.report.markdown import markdown_blocks

        return markdown_blocks(equilibria_blocks(self.listing, full=True))


@dataclass(frozen=True, repr=False)
class Result(ClaimResult):
    """The verdict on one claim of `model`."""

    model: Model = field(kw_only=True, compare=False)

    def __repr__(self) -> str:
        return f"<Result {self.id}: {self.verdict}>"

    def _repr_markdown_(self) -> str:
        from ecodyn.report.notebook import results_markdown

        return results_markdown(self.model.record, [self])


class Results(dict[str, Result]):
    """One model's results by claim id, in the order of its file."""

    @property
    def ok(self) -> bool:
        """Whether every verdict is the one that its claim expects."""
        return all(result.verdict == result.expect for result in self.values())

    def _repr_markdown_(self) -> str:
        from ecodyn.report.notebook import results_markdown

        results = list(self.values())
        return results_markdown(results[0].model.record, results) if results else "No claims."


def check_claims(
    models: Iterable[Model],
    claims: Sequence[str] = (),
    *,
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    corrections: bool = True,
    explain: bool = False,
    certificates: bool = False,
) -> Generator[Result, None, None]:
    """The result of each claim, or of those with the ids in `claims`, in order and as soon as it is known.

    Claims run in `jobs` worker processes. One that takes more than `timeout` seconds is undecided.
    """
    from ecodyn.referee.run import run_claims, select_claims

    if (jobs is not None and jobs < 1) or (timeout is not None and not timeout > 0):
        raise InputError("`jobs` and `timeout` must be positive", "Give None for all cores, or for no time limit.")
    owners = {id(model.record): model for model in models}
    selection = select_claims([model.record for model in owners.values()], claims)
    stream = run_claims(
        selection, jobs=jobs, timeout=timeout, corrections=corrections, explain=explain, certificates=certificates
    )
    with closing(stream):
        for index, result in enumerate(stream):
            yield Result(**vars(result), model=owners[id(selection[index][0])])
