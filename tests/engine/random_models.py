"""Random small models with random global claims, and a check of their verdicts by SciPy alone.

The equations are evaluated here as Python and the equilibria found by Newton's method, so nothing of the engine takes
part in the check. For a long run: `python tests/engine/random_models.py --minutes 8 --seed 1000`.
"""

from __future__ import annotations

import argparse
import json
import random
import re
import signal
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import root

from ecodyn.certificates import verify_file
from ecodyn.model.load import parse_model
from ecodyn.referee.check import check_claim
from ecodyn.referee.result import ClaimResult

# Each `#` becomes a parameter of its own. A letter names one that is used more than once.
FAMILIES = {
    "competition": {"x": "x*(# - #*x - #*y)", "y": "y*(# - #*x - #*y)"},
    "mutualism": {"x": "x*(# - #*x + #*y)", "y": "y*(# + #*x - #*y)"},
    "predation": {"x": "x*(# - #*x - #*y)", "y": "y*(#*x - # - #*y)"},
    "holling-2": {"x": "x*(1 - x/#) - #*x*y/(a + x)", "y": "y*(#*x/(a + x) - #/4)"},
    "holling-3": {"x": "x*(1 - x/#) - #*x^2*y/(a + x^2)", "y": "y*(#*x^2/(a + x^2) - #/2)"},
    "interference": {"x": "x*(1 - x/#) - #*x*y/(1 + a*x + b*y)", "y": "y*(#*x/(1 + a*x + b*y) - #/4)"},
    "allee": {"x": "x*(x - #/4)*(# - x) - #*x*y", "y": "y*(#*x - #)"},
    "leslie": {"x": "x*(# - x) - #*x*y/(# + x)", "y": "#*y*(1 - y/(# + x))"},
    "stages": {"x": "#*y - (a + #)*x", "y": "a*x - #*y - #*y^2"},
    "grazing": {"x": "#*x*(1 - x/(4*#)) - x^2/(# + x^2)"},
    "chemostat": {"x": "a*(# - x) - b*x*y/(c + x)", "y": "y*(b*x/(c + x) - a)"},
    "sis": {"x": "# - a*x*y - b*x + c*y", "y": "a*x*y - (b + c + #)*y"},
    "treatment": {"x": "# - a*x*y - #*x", "y": "a*x*y - #*y/4 - #*y/(1 + #*y)"},
    "sirs": {"x": "# - a*x*y - b*x + d*z", "y": "a*x*y - (b + c)*y", "z": "c*y - (b + d)*z"},
    "sei": {"x": "# - a*x*z - b*x", "y": "a*x*z - (b + c)*y", "z": "c*y - (b + #)*z"},
    "chain": {"x": "x*(# - #*x - #*y)", "y": "y*(#*x - #/2 - #*z)", "z": "z*(#*y - #/2)"},
    "two-prey": {"x": "x*(# - x - #*y - #*z)", "y": "y*(# - #*x - y - #*z)", "z": "z*(#*x + #*y - #)"},
    "cyclic": {"x": "x*(1 - x - a*y - b*z)", "y": "y*(1 - b*x - y - a*z)", "z": "z*(1 - a*x - b*y - z)"},
    "omnivory": {"x": "x*(# - x - #*y - #*z)", "y": "y*(#*x - #/2 - #*z)", "z": "z*(#*x/2 + #*y - #)"},
}
# These need AM–GM over several cycles of flows, or have an invasion rate of 0.
STRUCTURED = {
    "relapse": {"x": "# - (a + d)*x*z - #*x", "y": "a*x*z - (c + #)*y + b*z", "z": "d*x*z + c*y - (b + #)*z"},
    "vaccine": {"x": "# - a*x*z - (b + #)*x", "y": "b*x - c*y*z - #*y", "z": "a*x*z + c*y*z - #*z"},
    "eaten-adults": {"x": "#*y - (a + #)*x", "y": "a*x - #*y^2 - #*y*z", "z": "z*(#*y - # - #*z)"},
    "weak-allee": {"x": "x^2*(# - x)/(# + x) - #*x^2*y", "y": "y*(# - y + #*x/(1 + x))"},
}
NUMBERS = ["1/4", "1/3", "1/2", "2/3", "1", "1", "3/2", "2", "3", "4"]
HORIZON = 4000.0


@dataclass(frozen=True)
class Case:
    seed: int
    equations: Mapping[str, str]
    free: tuple[str, ...]
    kind: str
    subject: str  # a pattern such as "+0", variables such as "xy", or a sum of variables
    bound: str = ""
    condition: str = ""

    @property
    def text(self) -> str:
        claim = {
            "globally_stable": "globally_stable: E",
            "persistent": f"persistent: [{', '.join(self.subject)}]",
            "bounded": f"bounded: [{', '.join(self.subject)}]",
            "no_cycles": "no_cycles: true",
            "limsup": f"limsup: {self.subject}, at_most: {self.bound}",
            "invariant": f"invariant: {self.subject} <= {self.bound}",
        }[self.kind]
        lines = ["equations:", *(f"  {name}: {rate}" for name, rate in self.equations.items())]
        if self.kind == "globally_stable":
            lines.append(f"equilibria: {{E: [{', '.join(self.subject)}]}}")
        condition = f", if: {self.condition}" if self.condition else ""
        return "\n".join([*lines, f"claims: [{{id: c, {claim}{condition}}}]"])


def draw(seed: int, families: Mapping[str, dict[str, str]] = FAMILIES) -> Case:
    rng = random.Random(seed)
    labels = iter(f"p{k}" for k in range(99))
    family = families[rng.choice(sorted(families))]
    equations = {name: re.sub("#", lambda _: next(labels), rate) for name, rate in family.items()}
    parameter = re.compile(r"\b(?:p\d+|[abcd])\b")
    names = sorted(set(parameter.findall(" ".join(equations.values()))))
    free = tuple(rng.sample(names, rng.choice([0, 0, 1, 1, 2])))
    values = {name: name if name in free else f"({rng.choice(NUMBERS)})" for name in names}
    equations = {name: parameter.sub(lambda m: values[m[0]], rate) for name, rate in equations.items()}
    condition = f"{free[0]} {rng.choice(['<', '<=', '>', '>='])} {rng.choice(NUMBERS)}" if free else ""
    kind = rng.choice(
        ["globally_stable"] * 5 + ["persistent"] * 3 + ["no_cycles", "limsup"] * 2 + ["bounded", "invariant"]
    )
    some = [name for name in equations if rng.random() < 0.7] or ["x"]
    if kind == "globally_stable":
        subject = "+" + "".join(rng.choice("++0") for _ in range(len(equations) - 1))
    else:
        subject = (" + " if kind in ("limsup", "invariant") else "").join(some)
    return Case(seed, equations, free, kind, subject, f"2*{rng.choice(NUMBERS)}", condition)


class System:
    """The equations at fixed values, in floating point."""

    def __init__(self, case: Case, values: Mapping[str, float]) -> None:
        self.names, self.size = list(case.equations), len(case.equations)
        rates = ", ".join(rate.replace("^", "**") for rate in case.equations.values())
        self.function = eval(f"lambda {', '.join(self.names)}: [{rates}]", dict(values))
        self.rng = np.random.default_rng(case.seed)

    def rates(self, state: np.ndarray) -> np.ndarray:
        return np.array(self.function(*state))

    def starts(self, count: int) -> np.ndarray:
        return 10 ** self.rng.uniform(-1.5, 1, (count, self.size))

    def orbit(self, start: np.ndarray, horizon: float = HORIZON) -> np.ndarray:
        """Integrated in logarithms, so that a rare species can come back. It is cut short if it passes 1e12."""

        def logarithmic(u: np.ndarray, _: float) -> np.ndarray:
            x = np.exp(np.clip(u, -300, 40))
            return self.rates(x) / x if u.max() < 30 else np.zeros(self.size)

        times = np.linspace(0, horizon, 4001)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            rows, info = odeint(logarithmic, np.log(start), times, rtol=1e-8, atol=1e-9, mxstep=20000, full_output=True)
        failed = np.flatnonzero(info["tcur"] < times[1:])
        return np.exp(np.clip(rows[: failed[0] + 2] if len(failed) else rows, -300, 40))

    def equilibria(self, pattern: str) -> list[np.ndarray]:
        present, found = np.array([sign == "+" for sign in pattern]), []

        def point(u: np.ndarray) -> np.ndarray:
            state = np.zeros(self.size)
            state[present] = np.exp(np.clip(u, -30, 30))
            return state

        for start in self.starts(25):
            x = point(root(lambda u: self.rates(point(u))[present] / point(u)[present], np.log(start[present])).x)
            rests = (np.abs(self.rates(x)) <= 1e-9 * np.where(present, x, 1)).all()
            # A double root on the boundary leaves Newton's method about 1e-5 short of it.
            if rests and (x[present] > 1e-4).all() and not any(np.allclose(x, y, rtol=1e-3) for y in found):
                found.append(x)
        return found

    def growth(self, state: np.ndarray) -> float:
        """The largest real part of an eigenvalue."""
        columns = [self.rates(state + 1e-20j * unit).imag * 1e20 for unit in np.eye(self.size)]
        return float(np.linalg.eigvals(np.array(columns).T).real.max())


def _quarters(orbit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return orbit[len(orbit) // 4 : len(orbit) // 2], orbit[3 * len(orbit) // 4 :]


def _stays_lost(orbit: np.ndarray, chosen: list[int]) -> bool:
    return bool(_quarters(orbit)[1][:, chosen].max(axis=0).min() < 1e-100)


def _oscillates(orbit: np.ndarray) -> bool:
    """With an amplitude that has stopped changing, far from the boundary."""
    early, late = (np.ptp(np.log(part[:, 0])) for part in _quarters(orbit))
    tail = _quarters(orbit)[1]
    turns = np.count_nonzero(np.diff(np.sign(np.diff(tail[:, 0]))))
    steady = np.allclose(*(np.log(part).max(axis=0) for part in _quarters(orbit)), atol=0.05)
    return bool(late > 0.05 and abs(late - early) < 0.01 * late and turns > 6 and steady and tail.min() > 1e-60)


def violation(case: Case, system: System, starts: np.ndarray, lenient: bool) -> str:
    """What is seen against the claim. Unless `lenient`, only what a slow approach cannot explain is reported."""
    chosen = [system.names.index(name) for name in system.names if name in case.subject]
    bound = float(eval(case.bound))
    if case.kind == "invariant":
        edge = [
            start * np.where(np.isin(range(system.size), chosen), bound / start[chosen].sum(), 1) for start in starts
        ]
        edge += [start for start in starts if start[chosen].sum() <= bound]
        outward = (x for x in edge if np.isclose(x[chosen].sum(), bound) and system.rates(x)[chosen].sum() > 1e-9)
        leaves = (x for x in edge if system.orbit(x, 10)[:, chosen].sum(axis=1).max() > bound * (1 + 1e-5))
        return next((f"the solution from {x} leaves" for found in (outward, leaves) for x in found), "")
    targets = system.equilibria(case.subject) if case.kind == "globally_stable" else []
    for target in targets:
        if system.growth(target) > (-1e-6 if lenient else 1e-6):
            return f"{target} is not stable"
    for start in starts:
        orbit = system.orbit(start)
        early, late = _quarters(orbit)
        escapes = orbit[-1].max() > 1e9
        if case.kind == "bounded":
            wrong = late[-1, chosen].max() > (1.5 * early[:, chosen].max() if lenient else 1e9) or (lenient and escapes)
        elif case.kind == "limsup":
            before, after = (part[:, chosen].sum(axis=1).max(initial=0) - bound for part in (early, late))
            wrong = after > 0 if lenient else after > 1e-4 and after > 0.9 * before
        elif case.kind == "persistent":
            before, after = early[:, chosen].min(initial=1), late[:, chosen].min()
            # A vast cycle has troughs as deep as any extinction, but comes back from them.
            lost = _stays_lost(orbit, chosen) and _stays_lost(system.orbit(start, 25 * HORIZON), chosen)
            wrong = after < 0.8 * before or after < 1e-12 if lenient else lost
        elif case.kind == "no_cycles":
            wrong = np.ptp(np.log(late[:, 0])) > 1e-3 if lenient else _oscillates(orbit)
        else:
            gaps = [[np.abs(part - target).max(initial=0) for part in (early, late)] for target in targets]
            wrong = any(after > 1e-3 and (lenient or escapes or after > 0.98 * before) for before, after in gaps)
            # A long detour by way of a saddle may fill the last quarter, and still end at the target.
            wrong = wrong and (lenient or any(np.abs(orbit[-200:] - target).max() > 1e-3 for target in targets))
        if wrong:
            return f"the solution from {start} ends at {orbit[-1]}"
    return ""


def _samples(case: Case) -> list[dict[str, float]]:
    rng = random.Random(case.seed)
    drawn = ({name: Fraction(rng.choice([*NUMBERS, "1/8", "7"])) for name in case.free} for _ in range(40))
    exact = re.sub(r"\S+$", r"Fraction('\g<0>')", case.condition) or "True"
    allowed = [each for each in drawn if eval(exact, {"Fraction": Fraction, **each})]
    return [{name: float(value) for name, value in each.items()} for each in allowed[: 3 if case.free else 1]]


def judge(case: Case, found: ClaimResult) -> tuple[str, str]:
    """An outcome, and what was seen. Only `contradicted` is a fault; `unconfirmed` asks for a closer look."""
    if found.verdict == "undecided":
        return "unchecked", ""
    if found.verdict == "refuted":
        decimals = found.witness.decimals
        system = System(case, {name: decimals[name] for name in case.free})
        state = np.array([[decimals.get(name, 1.0) for name in system.names]])
        near = np.maximum(state * np.array([[1.0], [0.97], [1.03]]), 1e-7)
        rare = np.where(np.eye(system.size), 1e-14, 1.0)
        seen = violation(case, system, np.vstack([near, system.starts(12), rare]), lenient=True)
        if case.kind == "limsup" and np.abs(system.rates(state[0])).max() < 1e-9:
            height = sum(value for name, value in zip(system.names, state[0], strict=True) if name in case.subject)
            seen = seen or ("an equilibrium above the bound" if height > eval(case.bound) else "")
        if not seen and case.kind in ("no_cycles", "persistent") and "Hopf" in found.method:
            rests = [x for x in (*state, *system.equilibria("+" * system.size)) if np.abs(system.rates(x)).max() < 1e-6]
            seen = "a Hopf point" if any(abs(system.growth(x)) < 1e-6 for x in rests) else ""
        return "confirmed" if seen else "unconfirmed", found.reason
    for values in _samples(case):
        system = System(case, values)
        if found.verdict == "vacuous":
            seen = "; ".join(map(str, system.equilibria(case.subject))) if case.kind == "globally_stable" else "values"
        else:
            seen = violation(case, system, system.starts(4), lenient=False)
        if seen:
            return "contradicted", f"{seen}, at {values}"
    return "confirmed", ""


def outcome(case: Case, found: ClaimResult, folder: Path) -> tuple[str, str]:
    """As `judge`, after the certificate has been rechecked."""
    if found.certificate:
        (path := folder / "certificate.json").write_text(json.dumps(found.certificate))
        if (recheck := verify_file(path)).status == "failed":
            return "contradicted", recheck.reason
    return judge(case, found)


def decide(case: Case) -> ClaimResult:
    model = parse_model(case.text)
    return check_claim(model, model.claims[0], certificate=True)


class _OutOfTime(BaseException):
    pass


def _stop(*_: object) -> None:
    raise _OutOfTime


def long_run(seed: int, minutes: float, seconds: float) -> Iterator[tuple[Case, str, str, str]]:
    signal.signal(signal.SIGPROF, _stop)
    end = time.monotonic() + 60 * minutes
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < end:
            case, seed = draw(seed, STRUCTURED if seed % 2 else FAMILIES), seed + 1
            try:
                signal.setitimer(signal.ITIMER_PROF, seconds)
                found = decide(case)
            except _OutOfTime:
                yield case, "timeout", "unchecked", ""
                continue
            except Exception as error:
                yield case, "crash", "contradicted", repr(error)
                continue
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
            verdict = found.verdict + (" (numerical)" if found.basis == "numerical" else "")
            yield case, verdict, *outcome(case, found, Path(folder))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="the first seed")
    parser.add_argument("--minutes", type=float, default=8)
    parser.add_argument("--seconds", type=float, default=2, help="CPU time for each claim")
    options, counts = parser.parse_args(), Counter[tuple[str, str]]()
    for case, verdict, status, seen in long_run(options.seed, options.minutes, options.seconds):
        counts[verdict, status] += 1
        if status != "confirmed":
            print(f"# seed {case.seed}: {verdict}, {status}. {seen}\n{case.text}\n", flush=True)
    for (verdict, status), number in sorted(counts.items()):
        print(f"{number:6} {verdict}, {status}")
    return int(any(status == "contradicted" for _, status in counts))


if __name__ == "__main__":
    raise SystemExit(main())
