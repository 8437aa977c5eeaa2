"""The search for solutions of a formula: seeded sampling on charts, then optimisation, then Z3.

Floats only propose. Every point that is returned has been put into the formula exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from ecodyn.algebra.calculus import Substitution
from ecodyn.algebra.floats import Floats, Samples
from ecodyn.algebra.formula import NEG, POS, TRUE, ZER, Formula, Literal, all_of
from ecodyn.algebra.reals import BOUND
from ecodyn.algebra.solve import is_algebraic, real_solutions, short_solutions
from ecodyn.algebra.term import ONE, Term, Undefined, symbol, term
from ecodyn.algebra.zeros import around
from ecodyn.decide import smt
from ecodyn.decide.charts import Chart, chart
from ecodyn.decide.constraints import constraints
from ecodyn.decide.refute import unfolded_size
from ecodyn.decide.steps import start
from ecodyn.decide.turns import give_way

Point = dict[str, Term]

_SIMPLE = np.array([1, 2, 1 / 2, 3, 4, 1 / 4, 1 / 3, 5, 3 / 2, 6, 8, 10, 1 / 5, 1 / 10, 20, 100, 1 / 100])
_ODDS = np.array([30, 16, 8, 8, 7, 4, 3, 4, 3, 2, 2, 3, 2, 2, 1, 1, 1]) / 97
# By effort: the number of charts, and of samples at each scale on each.
_CHARTS = (2, 6, 16)
_COUNT = (250, 500, 1000)
_Z3_WORK = 1_000_000


class _Sampler:
    """Samples of one chart. A sample is a column of values of the free symbols."""

    def __init__(self, formula: Formula, found: Chart, seed: int) -> None:
        self.formula, self.system, self.random = formula, found.system, np.random.default_rng(seed)
        self.solved = found.solved
        parts = (*self.system.formula.conjuncts, *found.rest.conjuncts)
        self.equations = [part.factors[0] for part in parts if isinstance(part, Literal) and part.signs == ZER]
        self.open = all_of(part for part in parts if not (isinstance(part, Literal) and part.signs == ZER))
        used = formula.symbols.union(*(value.symbols for _, value in self.solved), self.system.formula.symbols)
        self.free = sorted(used - {name for name, _ in self.solved})
        self.signs = [self.system.signs(symbol(name)) for name in self.free]

    def draw(self, count: int, spread: float | None) -> Floats:
        """Simple numbers, or log-uniform ones that reach this many powers of ten."""
        shape = (len(self.free), count)
        if spread is None:
            values = self.random.choice(_SIMPLE, shape, p=_ODDS)
            values[:, 0] = 1
        else:
            powers = self.random.uniform(-spread, spread, shape)
            values = 10 ** np.where(self.random.random(shape) < 4 / max(spread, 4), powers, powers / spread)
        for row, signs in enumerate(self.signs):
            if signs & NEG:
                values[row] *= np.where(self.random.random(count) < 0.5, -1, 1) if signs & POS else -1
            if signs & ZER:
                values[row, 1:] *= self.random.random(count - 1) > 0.15
        return values

    def at(self, values: Floats) -> Samples:
        samples = Samples(dict(zip(self.free, values, strict=True)), values.shape[1])
        for name, value in reversed(self.solved):
            samples.values[name] = samples.value(value)
        return samples

    def margin(self, values: Floats) -> Floats:
        return self.at(values).margin(self.open)

    def lean(self) -> bool:
        """Look for the rarer sign of the one equation that is left: from there, most lines lead across it."""
        signs = np.sign(self.at(self.draw(200, 1)).relative(self.equations[0]))
        if lopsided := abs(np.nansum(signs)) > 180:
            self.open &= Literal((self.equations[0],), NEG if np.nansum(signs) > 0 else POS)
        return bool(lopsided)

    def optimise(self, values: Floats, margins: Floats, rounds: int) -> Floats | None:
        """Differential evolution in the logarithms, from the best samples."""
        best = np.argsort(-margins, kind="stable")[:96]
        values, margins = values[:, best], margins[best]
        for _ in range(rounds):
            logs = np.log(np.abs(values) + 1e-300)
            a, b = (logs[:, self.random.integers(len(best), size=len(best))] for _ in range(2))
            leader = logs[:, np.argsort(-margins)[self.random.integers(12, size=len(best))]]
            step = 0.6 * (leader - logs + a - b) + self.random.normal(0, 0.15, logs.shape)
            trial = values * np.exp(np.clip(step, -5, 5) * (self.random.random(logs.shape) < 0.7))
            scores = self.margin(trial)
            if (scores > 0).any():
                return trial[:, scores > 0]
            better = scores > margins
            values, margins = np.where(better, trial, values), np.where(better, scores, margins)
        return None

    def roam(self, inside: Floats) -> Floats:
        """A random walk in the logarithms that stays among the solutions. It spreads a few over a thin region."""
        values = inside[:, self.random.integers(inside.shape[1], size=32)]
        for _ in range(60):
            moved = self.random.random(values.shape) < 0.4
            trial = values * np.exp(self.random.normal(0, 0.7, values.shape) * moved)
            # Extreme values are drawn back, since they make orbits stiff.
            outward = _extremity(trial) - _extremity(values)
            accepted = (self.margin(trial) > 0) & (outward < self.random.exponential(1.5, values.shape[1]))
            values = np.where(accepted, trial, values)
        return values

    def simplify(self, column: Floats) -> Floats:
        """Move each coordinate to the simplest number that keeps the point a solution."""
        size = len(column)
        for _ in range(size + 2):
            rounded = [[float(f"{abs(x):.{digits}g}") for digits in (1, 2, 3, 5, 8)] + [abs(x)] for x in column]
            options = np.sign(column)[:, None] * np.hstack([np.tile(_SIMPLE, (size, 1)), rounded])
            trial = np.tile(column[:, None, None], (1, *options.shape))
            trial[np.arange(size), np.arange(size)] = options
            fine = (self.margin(trial.reshape(size, -1)) > 0).reshape(options.shape) | (options == column[:, None])
            best = options[np.arange(size), fine.argmax(axis=1)]
            rows = np.flatnonzero(best != column)
            if not len(rows):
                break
            # Each change is fine alone; as many as stay fine together are made.
            joint = np.tile(column[:, None], len(rows))
            for k, row in enumerate(rows):
                joint[row, k:] = best[row]
            column = joint[:, max([0, *np.flatnonzero(self.margin(joint) > 0)])]
        return column

    def _complete(self, point: Point) -> Point:
        for name, value in reversed(self.solved):
            point[name] = Substitution(point)(value)
        return point

    def exact(self, column: Floats) -> Iterator[Point]:
        """The exact points at a sample. If equations are left, as many coordinates are solved for."""
        point = {name: term(_rational(value)) for name, value in zip(self.free, column, strict=True)}
        try:
            for solution in self._solve(point) if self.equations else [point]:
                full = self._complete(solution)
                yield {name: full[name] for name in sorted(self.formula.symbols)}
        except Undefined:
            return

    def _solve(self, point: Point) -> list[Point]:
        involved = sorted(set().union(*map(self._depends, self.equations)))
        determined = len(involved) <= len(self.equations)
        unknowns = involved if determined else []
        for equation in () if unknowns else self.equations:
            names = sorted(self._depends(equation) - set(unknowns))
            unknowns += [names[self.random.integers(len(names))]] if names else []
        fixed = {name: value for name, value in point.items() if name not in unknowns}
        put = Substitution(self._complete(fixed | {name: symbol(name) for name in unknowns}), unfold=True)
        equations = [each.numerator for each in map(put, self.equations) if each]
        if not is_algebraic(equations):
            single = len(equations) == len(unknowns) == 1
            return [fixed | {unknowns[0]: root} for root in _zeros(equations[0], unknowns[0])] if single else []
        apart = [symbol(name) for name in unknowns if not self.system.signs(symbol(name)) & ZER]
        if determined:
            return [fixed | solution for solution in real_solutions(equations, unknowns, apart) or ()]
        # Another sample, solved for other unknowns, is cheaper than work in a number field of high degree.
        above = [each for each in apart if self.system.signs(each) == POS]
        return [fixed | solution for solution in short_solutions(equations, unknowns, apart, above)]

    def _depends(self, each: Term) -> set[str]:
        names = set(each.symbols)
        for name, value in self.solved:
            if name in names:
                names = names - {name} | value.symbols
        return names


def _zeros(function: Term, name: str) -> Iterator[Term]:
    """Those at which a transcendental function of one symbol is seen to change sign."""
    grid = np.concatenate([-np.logspace(8, -8, 400), np.logspace(-8, 8, 1200)])
    signs = np.sign(Samples({name: grid}, len(grid)).relative(function))
    for index in np.flatnonzero(signs[:-1] * signs[1:] < 0)[::-1][:6]:
        ends = grid[index : index + 2]
        for _ in range(6):
            fine = np.linspace(ends[0], ends[1], 200)
            changed = np.sign(Samples({name: fine}, 200).relative(function)) != signs[index]
            ends = fine[max(1, changed.argmax()) - 1 :][:2]
        if root := around(Substitution({name: symbol(BOUND)})(function).numerator, float(ends[0])):
            yield root


def _rational(value: float) -> Fraction:
    near = Fraction(value).limit_denominator(12)
    return near if abs(near - value) <= 1e-13 * abs(value) else Fraction(f"{value:.13g}")


def _extremity(values: Floats) -> Floats:
    """How far each sample's non-zero values are from ±1, in their logarithms."""
    return np.abs(np.log(np.abs(values) + (values == 0))).sum(axis=0)


def height(point: Point) -> int:
    """How long the point is to write."""
    return sum(len(str(value)) for value in point.values())


def _hits(sampler: _Sampler, effort: int) -> tuple[Floats, bool] | None:
    """Samples that seem to be solutions, but for the equations that are left; and whether they are simple numbers."""
    drawn = []
    for spread in (None, 1, 2.5, 16)[: 3 + bool(effort)]:
        values = sampler.draw(_COUNT[effort], spread)
        margins = sampler.margin(values)
        drawn.append((values, margins))
        if (margins > 0).any():
            return values[:, margins > 0], spread is None
    if effort:
        values, margins = (np.concatenate(part, axis=-1) for part in zip(*drawn[1:3], strict=True))
        if (found := sampler.optimise(values, margins, 20 * effort)) is not None:
            return found, False
    return None


def _candidates(sampler: _Sampler, effort: int) -> Iterator[Point]:
    if len(sampler.free) <= len(sampler.equations):
        yield from sampler.exact(np.ones(len(sampler.free)))
    elif found := _hits(sampler, effort):
        yield from _polish(sampler, found[0], effort, found[1])
        if effort and len(sampler.equations) == 1 and sampler.lean() and (found := _hits(sampler, effort)):
            for _ in range(4):
                yield from sampler.exact(sampler.simplify(found[0][:, 0]))


def _polish(sampler: _Sampler, hits: Floats, effort: int, simple: bool) -> Iterator[Point]:
    """Exact points from the samples that seem to be solutions, the shortest first."""
    if sampler.equations:
        for batch in range(0, min(hits.shape[1], 4 + 4 * effort), 4):
            columns = [c if simple else _two_digits(c) for c in hits.T[batch : batch + 4]]
            yield from sorted((point for column in columns for point in sampler.exact(column)), key=height)
        return
    plainest = np.argsort(_extremity(hits), kind="stable")
    columns = [sampler.simplify(hits[:, plainest[0]]), *hits.T[plainest[: 3 if simple else 0]]]
    yield from sorted((point for column in columns for point in sampler.exact(column)), key=height)
    for column in hits.T[:2]:
        yield from sampler.exact(column if simple else sampler.simplify(column))


def _samplers(formula: Formula, effort: int) -> Iterator[_Sampler]:
    known, seen = constraints(formula), set()
    for attempt in range(_CHARTS[effort]) if known else ():
        give_way(1.0)
        seed = 1000 * effort + attempt
        edge, slacks = (0, 0.5, 0, 0.25)[attempt % 4], (0, 0, 0.9, 0.6, 0.9)[attempt % 5] if effort else 0.0
        found = known and chart(known, seed, edge, slacks)
        if found and (key := (found.system.formula, found.rest)) not in seen:
            seen.add(key)
            sampler = _Sampler(formula, found, seed)
            yield sampler
            if len(sampler.free) <= len(sampler.equations) and not edge and known and not known.clauses:
                return  # finitely many solutions, and all have been seen


def _proposals(formula: Formula, effort: int) -> Iterator[Point]:
    for sampler in _samplers(formula, effort):
        yield from _candidates(sampler, effort)
    if effort == 2 and len(formula.symbols) <= 8 and unfolded_size(formula) < 1000:
        system = start(formula, unfold=True)
        answer = smt.decide(system.formula, _Z3_WORK) if system else None
        if system and isinstance(answer, dict):
            yield {name: Substitution(answer)(system.resolve(symbol(name))) for name in sorted(formula.symbols)}


def plausible(formula: Formula, effort: int) -> bool:
    """Whether the formula seems to have a solution. Floats are believed, so this may only end a search for a proof."""
    for sampler in _samplers(formula, effort):
        if sampler.equations or not sampler.free:
            if any(_solves(formula, point) for point in _candidates(sampler, effort)):
                return True
        elif found := _hits(sampler, effort):
            clear = (sampler.margin(found[0]) > 1e-7).any()
            if clear or any(_solves(formula, point) for point in sampler.exact(found[0][:, 0])):
                return True
    return False


def _solves(formula: Formula, point: Point) -> bool:
    give_way(1.0)
    return formula.substitute(point) == TRUE


def solutions(formula: Formula, effort: int, names: Sequence[str] = ()) -> Iterator[Point]:
    """Distinct exact solutions, as the search comes upon them. Symbols in `names` that the formula lacks are 1."""
    tried: list[Point] = []
    for point in _proposals(formula, effort):
        point = {name: ONE if value.symbols else value for name, value in point.items()}
        if point not in tried:
            tried.append(point)
            if formula.substitute(point) == TRUE:
                yield dict.fromkeys(names, ONE) | point


def satisfy(formula: Formula, effort: int, names: Sequence[str] = ()) -> Point | None:
    return next(solutions(formula, effort, names), None)


def _two_digits(values: Floats) -> Floats:
    return np.array([float(f"{x:.2g}") for x in values.flat]).reshape(values.shape)


def _spread(formula: Formula, simple: bool) -> Iterator[tuple[_Sampler, Floats]]:
    """A few samples inside each chart; then more, by a walk from those of the charts that had only a few."""
    known, thin = constraints(formula), []
    for seed in range(12) if known else ():
        if known and (own := chart(known, seed, 0, 0.5 * (seed % 3))):
            sampler = _Sampler(formula, own, seed)
            values = _two_digits(sampler.draw(200, 1 + seed % 2))
            values = sampler.draw(200, None) if simple else values
            inside = values[:, sampler.margin(values) > 0]
            yield sampler, inside[:, :4]
            if 0 < inside.shape[1] <= 4 and sampler.free and not sampler.equations and not simple:
                thin.append((sampler, inside))
    for sampler, inside in thin:
        values = _two_digits(sampler.roam(inside))
        yield sampler, values[:, sampler.margin(values) > 0][:, :8]


def scattered(formula: Formula, names: Sequence[str] = (), simple: bool = False) -> Iterator[Point]:
    """Distinct exact solutions of moderate size, spread about. With `simple`, they are made of small numbers."""
    found: list[Point] = []
    for sampler, values in _spread(formula, simple):
        for column in values.T:
            for point in sampler.exact(column):
                if point not in found and formula.substitute(point) == TRUE:
                    found.append(point)
                    yield dict.fromkeys(names, ONE) | point
