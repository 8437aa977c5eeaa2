"""Many solutions of a formula at once, in floating point. For guessing only."""

from __future__ import annotations

from itertools import islice

import numpy as np

from ecodyn.algebra.floats import Floats, Samples
from ecodyn.algebra.formula import NEG, POS, ZER, Formula
from ecodyn.algebra.reals import approximate
from ecodyn.algebra.term import symbol
from ecodyn.decide.charts import Chart, chart
from ecodyn.decide.constraints import constraints
from ecodyn.decide.satisfy import scattered

_DRAWN, _KEPT, _ENOUGH = 4000, 800, 200
_EXACT = 8


def cloud(formula: Formula) -> dict[str, Floats]:
    """The values of each symbol. Where no chart solves the equations, there are only a few, or none."""
    known, names = constraints(formula), sorted(formula.symbols)
    found = np.zeros((len(names), 0))
    for seed in range(3) if known and names else ():
        if known and found.shape[1] < _ENOUGH and (own := chart(known, seed, 0, 0.45 * seed)):
            found = np.hstack([found, _on_chart(own, names, seed)])
    if names and not found.shape[1]:
        points = list(islice(scattered(formula), _EXACT))
        found = np.array([[approximate(point[name]) for point in points] for name in names])
    return dict(zip(names, found[:, :_KEPT], strict=True))


def _on_chart(found: Chart, names: list[str], seed: int) -> Floats:
    system, random = found.system, np.random.default_rng(seed)
    left = system.formula & found.rest
    if any(literal.signs == ZER for literal in left.literals()):
        return np.zeros((len(names), 0))
    used = left.symbols.union(names, *(value.symbols for _, value in found.solved))
    values = {}
    for name in sorted(used - {name for name, _ in found.solved}):
        signs = system.signs(symbol(name))
        ways = [way for way, side in ((1, POS), (-1, NEG)) if signs & side] or [0]
        values[name] = random.choice(ways, _DRAWN) * 10 ** (random.uniform(-1, 1, _DRAWN) * np.resize([1, 2], _DRAWN))
    samples = Samples(values, _DRAWN)
    for name, value in reversed(found.solved):
        samples.values[name] = samples.value(value)
    table = np.array([samples.values[name] for name in names])
    return table[:, (samples.margin(left) > 1e-6) & np.isfinite(table).all(axis=0)]
