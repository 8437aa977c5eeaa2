"""A simulation in words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ecodyn.algebra.reals import approximate
from ecodyn.model.model import Model
from ecodyn.numerics.simulation import Simulation
from ecodyn.numerics.trajectory import Stop
from ecodyn.report.terminal import Terminal


def run_title(model: Model, scenario: str | None) -> str:
    return f"{model.name}, scenario {scenario}" if scenario else model.name


def short(value: float, error: float = 0.0) -> str:
    """To six digits, or to as many as its error leaves."""
    if abs(value) <= error:
        return "0"
    return f"{value:.{max(1, min(6, int(math.log10(abs(value) / error)) + 1)) if error else 6}g}"


def point_words(names: Sequence[str], values: Iterable[str]) -> str:
    return f"({', '.join(names)}) = ({', '.join(values)})" if len(names) > 1 else f"{names[0]} = {''.join(values)}"


def start_words(run: Simulation) -> str:
    return point_words(run.model.variables, (short(approximate(value)) for value in run.initial.values()))


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _subject(names: Sequence[str], singular: str, plural: str) -> str:
    return f"{listed(names)} {singular if len(names) == 1 else plural}"


def stop_sentence(stop: Stop) -> str:
    return f"The run stops at t = {stop.time:.8g}: {stop.reason}."


def fate_sentence(run: Simulation) -> str:
    fate, variables = run.fate, run.model.variables
    dying = [name for name in fate.extinct if run.initial[name] and name in run.field.signed]
    extras = [_subject(dying, "dies out", "die out")] if dying else []
    extras += [f"{_subject(fate.negative, 'goes', 'go')} below 0, out of the state space"] if fate.negative else []
    return "; ".join([_outcome(run, variables), *extras]) + "."


def _outcome(run: Simulation, variables: Sequence[str]) -> str:
    fate = run.fate
    if fate.point and fate.error:
        place = point_words(variables, map(short, fate.point, fate.error))
        name = f" {run.limit_name}," if run.limit_name else ""
        if fate.singular:
            return f"In the long run the orbit tends to {place}, where the equations are undefined"
        verb = "In the long run the orbit tends to" if fate.time else "The orbit stays at"
        return f"{verb} the equilibrium{name} {place}"
    if cycle := fate.cycle:
        spans = zip(variables, cycle.low, cycle.high, strict=True)
        ranges = listed([f"{name} from {low:.4g} to {high:.4g}" for name, low, high in spans if low or high])
        what = "one of a family of closed orbits, with" if cycle.neutral else "an attracting cycle of"
        return f"In the long run the orbit follows {what} period {cycle.period:.6g}: {ranges}"
    match fate.kind:
        case "blow-up":
            return f"The orbit blows up at t = {fate.time:.6g}: {_subject(fate.growing, 'becomes', 'become')} infinite"
        case "unbounded":
            return f"In the long run {_subject(fate.growing, 'grows', 'grow')} without bound"
        case "heteroclinic":
            sinking = [name for name in fate.fading if name not in fate.extinct]
            return f"As near a cycle of saddles, the troughs of {listed(sinking)} deepen without bound"
    return f"The orbit had not settled by t = {fate.time:.3g}: {fate.reason}"


def show_simulation(terminal: Terminal, run: Simulation, title: str) -> None:
    terminal.heading(title)
    if run.values:
        terminal.field("values", [f"{n} = {short(approximate(v))}" for n, v in run.values.items()], indent=0, column=8)
    # Numbers are never wrapped, so that the table can be read by a program or in a wide pager.
    rows = [
        [f"{t:.8g}", *(f"{value:.7g}" for value in row)] for t, row in zip(run.times, run.table.tolist(), strict=True)
    ]
    header = ["t", *run.columns]
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    terminal.gap()
    terminal.write(("  ".join(map(str.rjust, header, widths)), "bold"))
    terminal.console.file.writelines("  ".join(map(str.rjust, row, widths)) + "\n" for row in rows)
    terminal.write()
    terminal.text(fate_sentence(run))
