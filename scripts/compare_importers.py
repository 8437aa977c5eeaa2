"""Set ecodyn's reading of SBML and XPP files against libroadrunner's and XPPAUT's.

    python scripts/compare_importers.py FOLDER...

Compares the start, and the right-hand sides there and at random states. Needs the Python package libroadrunner for
SBML files and the program xppaut for .ode files. Exits 1 if any file differs or could not be compared.
"""

from __future__ import annotations

import argparse
import math
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ecodyn.errors import InputError
from ecodyn.model.encoding import decode, tidy
from ecodyn.model.evaluate import constant_value, evaluate
from ecodyn.model.load import load_model
from ecodyn.model.model import Model
from ecodyn.model.syntax import Sum

State = dict[str, float]
# What is compared, our value, their value, and the size against which their difference is judged.
Comparison = tuple[str, float, float, float]


def start(model: Model) -> State:
    return {name: float(constant_value(value)) for name, value in model.scenarios["base"].initial.items()}


def states(model: Model, count: int) -> Iterator[State]:
    first, chance = start(model), random.Random(0)
    yield first
    for _ in range(count):
        yield {name: float(f"{(value or 1) * chance.uniform(0.5, 1.5):.4g}") for name, value in first.items()}


def quantities(model: Model, state: State) -> State:
    values = {name: float(constant_value(value)) for name, value in model.scenarios["base"].values.items()} | state
    for name, formula in model.definitions.items():
        try:
            values[name] = float(evaluate(formula, values))
        except (ArithmeticError, ValueError):
            values[name] = math.nan
    return values


def rates(model: Model, state: State, theirs: State) -> Iterator[Comparison]:
    """Rounding errors are as large as the terms of a sum, however small the sum is."""
    values = quantities(model, state)
    for name, formula in model.equations.items():
        try:
            terms = [
                float(evaluate(term, values)) for term in (formula.terms if isinstance(formula, Sum) else [formula])
            ]
        except (ArithmeticError, ValueError):
            terms = [math.nan]
        yield f"d{name}/dt at {state}", sum(terms), theirs[name], sum(map(abs, terms))


def against_roadrunner(path: Path, model: Model, count: int) -> Iterator[Comparison]:
    import roadrunner

    runner = roadrunner.RoadRunner(str(path))
    species = {*runner.model.getFloatingSpeciesIds(), *runner.model.getBoundarySpeciesIds()}
    # libroadrunner's `S` is an amount and its `[S]` a concentration. The two agree in a compartment of size 1.
    dense = {x for x in model.variables if x in species and model.descriptions.get(x, "").startswith("concentration")}
    renamed = re.findall(r'id="(\w+)" name="ecodyn name: (\w+)"', decode(path.read_bytes()))
    ids = {name: name for name in model.variables} | {name: key for key, name in renamed}
    keys = {name: f"[{ids[name]}]" if name in dense else ids[name] for name in model.variables}
    for name, value in start(model).items():
        yield f"the start of {name}", value, runner[keys[name]], abs(value)
    for state in states(model, count):
        for name in sorted(state, key=species.__contains__):
            runner[keys[name]] = state[name]
        sizes = {name: runner[ids[name]] / runner[keys[name]] if name in dense and state[name] else 1 for name in state}
        if all(state[name] for name in dense):
            changes = runner.getRatesOfChangeNamedArray()
            amounts = {label.strip("[']"): rate for label, rate in zip(changes.colnames, changes[0], strict=True)}
            yield from rates(model, state, {name: amounts[ids[name]] / sizes[name] for name in state})


def run_xppaut(text: str, model: Model, extra: str) -> list[float]:
    """The first row of output: the state, then the right-hand sides, which are added as `aux` quantities."""
    body = re.split(r"(?im)^\s*d(?:one)?\s*$", re.sub(r"\\.*\n", "", text))[0]
    rows = [row for row in body.split("\n") if not re.match(r'(?i)\s*(@|"|au\w*\s+[^\s=]+\s*=|only\s|set\s)', row)]
    derivative = re.compile(r"(?i)^\s*(?:d(\w+)(\[.*\]|)/dt|(\w+)(\[[^=]*\]|)')\s*=(.*)")
    copies = []
    for index, row in enumerate(rows):
        copies.append(row)
        if match := derivative.match(row):
            copies.append(f"aux zq{index}_{match[2] or match[4] or ''}={match[5]}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "m.ode").write_text("\n".join([*copies, extra, "@ total=1e-12,dt=1e-12,bound=1e30", "done", ""]))
        command = ["xppaut", "m.ode", "-silent"]
        subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL, timeout=20, check=False)
        row = [float(word) for word in Path(folder, "output.dat").read_text().split("\n")[0].split()[1:]]
    if len(row) != 2 * len(model.variables):
        raise RuntimeError(f"XPPAUT gave {len(row)} columns for {len(model.variables)} variables")
    return row


def against_xppaut(path: Path, model: Model, count: int) -> Iterator[Comparison]:
    text, size = tidy(decode(path.read_bytes())), len(model.variables)
    spelling = {name: short for short, name in re.findall(r"# ecodyn name: (\w+) is (\w+)", text)}
    for (name, value), theirs in zip(start(model).items(), run_xppaut(text, model, ""), strict=False):
        yield f"the start of {name}", value, theirs, abs(value)
    for state in states(model, count):
        row = run_xppaut(text, model, "\n".join(f"init {spelling.get(x, x)}={value!r}" for x, value in state.items()))
        yield from rates(model, state, dict(zip(model.variables, row[size:], strict=True)))


def compare(path: Path, count: int) -> tuple[str, str]:
    try:
        model = load_model(path)
    except InputError as error:
        return "refused", error.cause
    # XPPAUT prints single precision.
    against, tolerance = (against_xppaut, 1e-6) if path.suffix == ".ode" else (against_roadrunner, 1e-10)
    try:
        defined = [row for row in against(path, model, count) if math.isfinite(row[1]) or math.isfinite(row[2])]
    except (ImportError, OSError, RuntimeError, LookupError, subprocess.TimeoutExpired) as error:
        return "failed", f"{type(error).__name__}: {error}"
    for what, ours, theirs, size in defined:
        if not abs(ours - theirs) <= tolerance * size + 1e-30:
            return "differs", f"{what}: {ours!r} here, {theirs!r} there"
    return "agrees", f"{len(defined)} values"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--states", type=int, default=5, help="random states for each file")
    arguments = parser.parse_args()
    tally: Counter[str] = Counter()
    for folder in arguments.folders:
        for path in sorted(path for path in folder.rglob("*") if path.suffix in (".xml", ".sbml", ".ode")):
            outcome, detail = compare(path, arguments.states)
            tally[outcome] += 1
            print(f"{outcome:8} {path.relative_to(folder)}: {detail}")
    print(", ".join(f"{count} {outcome}" for outcome, count in sorted(tally.items())) or "no SBML or XPP file found")
    return int(not tally or tally["differs"] + tally["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
