"""Simulations and sweeps as CSV and JSON."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ecodyn.algebra.term import Term
from ecodyn.dynamics.readable import text
from ecodyn.numerics.cycles import Cycle
from ecodyn.numerics.flow import Mask
from ecodyn.numerics.simulation import Simulation
from ecodyn.numerics.sweeps.diagram import Diagram
from ecodyn.numerics.sweeps.regions import StabilityMap
from ecodyn.referee.overlay import Overlay
from ecodyn.report.data import model_data, to_json
from ecodyn.report.escape import printable
from ecodyn.report.orbit_text import fate_sentence
from ecodyn.report.sweep_text import caveats, exact_text


def _cell(value: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    if isinstance(value, str):
        return f"'{printable(value)}" if value.lstrip().startswith(("=", "+", "-", "@")) else printable(value)
    return f"{value:.15g}" if isinstance(value, float) else int(value) if isinstance(value, bool) else value


def to_csv(rows: Iterable[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([*map(_cell, row)] for row in rows)
    return stream.getvalue()


def simulation_csv(run: Simulation) -> str:
    return to_csv([["t", *run.columns], *np.column_stack([run.times, run.table]).tolist()])


def _exact(values: Mapping[str, Term]) -> dict[str, str]:
    return {name: text(value) for name, value in values.items()}


def _named(variables: Sequence[str], values: Sequence[float] | None) -> dict[str, float] | None:
    return None if values is None else dict(zip(variables, values, strict=True))


def _cycle(variables: Sequence[str], cycle: Cycle) -> dict[str, Any]:
    return {
        key: _named(variables, value) if isinstance(value, tuple) else value for key, value in asdict(cycle).items()
    }


def simulation_json(run: Simulation, witness: str | None = None) -> str:
    fate, variables = run.fate, run.model.variables
    outcome = {
        "kind": fate.kind,
        "summary": fate_sentence(run),
        "followed_until": fate.time,
        "equilibrium": run.limit_name,
        "point": _named(variables, fate.point),
        "error": _named(variables, fate.error),
        "singular": fate.singular,
        "cycle": fate.cycle and _cycle(variables, fate.cycle),
        **{key: getattr(fate, key) for key in ("extinct", "fading", "growing", "negative")},
    }
    data = model_data(
        run.model,
        scenario=run.scenario,
        witness=witness,
        values=_exact(run.values),
        initial=_exact(run.initial),
        until=run.until,
        times=run.times.tolist(),
        series={name: run[name].tolist() for name in run.columns},
        stop=run.stop and asdict(run.stop),
        fate=outcome,
    )
    return to_json(models=[data])


def _claim_columns(claim: Overlay | None) -> dict[str, Mask]:
    return {key: getattr(claim, key) for key in ("claimed", "contradicted", "omitted")} if claim else {}


def sweep_csv(result: Diagram | StabilityMap, claim: Overlay | None = None) -> str:
    marks = _claim_columns(claim)
    return to_csv(_diagram_rows(result, marks) if isinstance(result, Diagram) else _map_rows(result, marks))


def _diagram_rows(diagram: Diagram, marks: Mapping[str, Mask]) -> Iterator[list[object]]:
    census, (axis,) = diagram.census, diagram.grid.axes

    def marked(cell: int) -> list[bool]:
        return [bool(mask[cell]) for mask in marks.values()]

    rows: list[list[Any]] = []
    for cell, name, word, state in zip(
        census.cells, census.names, census.stability, census.states.tolist(), strict=True
    ):
        rows.append([axis.floats[cell], "equilibrium", name, word, *state, None, *marked(cell)])
    for each in diagram.bifurcations:
        rows.append(
            [
                each.value,
                each.kind,
                "; ".join(each.names),
                "nonhyperbolic",
                *each.point,
                each.period,
                *[None] * len(marks),
            ]
        )
    for cell, cycles in diagram.cycles.items():
        for cycle in cycles:
            for kind, state in (("cycle_min", cycle.low), ("cycle_max", cycle.high)):
                rows.append([axis.floats[cell], kind, None, "stable", *state, cycle.period, *marked(cell)])
    yield [axis.name, "kind", "name", "stability", *diagram.grid.field.variables, "period", *marks]
    yield from sorted(rows, key=lambda row: row[0])


def _map_rows(chart: StabilityMap, marks: Mapping[str, Mask]) -> Iterator[list[object]]:
    grid = chart.grid
    counts = np.bincount(chart.census.cells, minlength=len(grid.settings)).tolist()
    yield [*grid.free, "equilibria", "stable", "nonhyperbolic", *marks]
    for cell in np.flatnonzero(grid.admissible).tolist():
        names = ("; ".join(each[cell]) for each in (chart.stable, chart.nonhyperbolic))
        yield [*grid.settings[cell].tolist(), counts[cell], *names, *(bool(mask[cell]) for mask in marks.values())]


def sweep_json(result: Diagram | StabilityMap, claim: Overlay | None = None) -> str:
    grid = result.grid
    masks = {key: mask.reshape(grid.shape).tolist() for key, mask in _claim_columns(claim).items()}
    data = model_data(
        grid.model,
        scenario=grid.scenario,
        values=_exact(grid.values),
        axes=[{"parameter": axis.name, "values": axis.floats.tolist()} for axis in grid.axes],
        complete=result.census.complete,
        notes=caveats(result),
        **(_diagram_data(result) if isinstance(result, Diagram) else _map_data(result)),
        claim=claim and {"id": claim.claim.id, "compared": claim.compared, **masks},
    )
    return to_json(models=[data])


def _diagram_data(diagram: Diagram) -> dict[str, Any]:
    variables, values = diagram.grid.field.variables, diagram.grid.axes[0].floats.tolist()
    return {
        "exhaustive": diagram.exhaustive,
        "branches": [
            {
                "name": b.name,
                "stability": b.stability,
                "values": b.rows[:, -1].tolist(),
                "points": _named(variables, b.rows[:, :-1].T.tolist()),
            }
            for b in diagram.branches
        ],
        "bifurcations": [
            {
                "kind": b.kind,
                "value": b.value,
                "exact": exact_text(b),
                "proved": b.proved,
                "equilibria": b.names,
                "point": _named(variables, b.point),
                "period": b.period,
            }
            for b in diagram.bifurcations
        ],
        "cycles": [
            {"value": values[cell], **_cycle(variables, c)} for cell, cycles in diagram.cycles.items() for c in cycles
        ],
    }


def _map_data(chart: StabilityMap) -> dict[str, Any]:
    grid, keys = chart.grid, list(zip(chart.stable, chart.nonhyperbolic, strict=True))
    allowed = grid.admissible.tolist()
    numbers = {key: k for k, key in enumerate(dict.fromkeys(key for key, ok in zip(keys, allowed, strict=True) if ok))}
    cells = np.array([numbers[key] if ok else None for key, ok in zip(keys, allowed, strict=True)], dtype=object)
    regions = [{"stable": stable, "nonhyperbolic": neutral} for stable, neutral in numbers]
    return {"regions": regions, "map": cells.reshape(grid.shape).tolist()}
