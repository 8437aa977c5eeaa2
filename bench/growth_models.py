"""Models of any size, as the text of model files. Their numbers are seeded, so every run has the same ones."""

from __future__ import annotations

from fractions import Fraction
from random import Random


def _file(name: str, equations: dict[str, str]) -> str:
    lines = [f"name: {name}", "equations:", *(f"  {variable}: {rate}" for variable, rate in equations.items())]
    return "\n".join([*lines, "scenarios: {base: {values: {}}}", ""])


def food_chain(levels: int, crowding: bool = False) -> str:
    """A logistic resource under consumers with Holling type II responses. With `crowding` each limits itself too."""
    random = Random(1)
    intake = [
        f"{random.randint(20, 40) / 10}*x{k}*x{k + 1}/(1 + {random.randint(2, 9) / 10}*x{k})" for k in range(1, levels)
    ]
    equations = {"x1": "2*x1*(1 - x1/5)"}
    for k in range(2, levels + 1):
        equations[f"x{k - 1}"] += f" - {intake[k - 2]}"
        equations[f"x{k}"] = f"0.8*{intake[k - 2]} - {random.randint(5, 15) / 100}*x{k}"
        equations[f"x{k}"] += f" - {random.randint(1, 9) / 100}*x{k}^2" * crowding
    return _file(f"food chain of {levels}", equations)


def community(species: int) -> tuple[str, list[Fraction]]:
    """Lotka–Volterra competitors, and their interior equilibrium.

    Each limits itself more than all others together limit it, or it them, so that equilibrium is stable.
    """
    random = Random(2)
    state = [Fraction(random.randint(10, 30), 20) for _ in range(species)]
    equations = {}
    for i in range(species):
        row = [
            Fraction(10 * species + random.randint(0, 9) if i == j else random.randint(1, 9), 100)
            for j in range(species)
        ]
        growth = sum(a * x for a, x in zip(row, state, strict=True))
        equations[f"x{i + 1}"] = f"x{i + 1}*({growth}" + "".join(f" - {a}*x{j + 1}" for j, a in enumerate(row)) + ")"
    return _file(f"community of {species}", equations), state


def many_claims(count: int) -> str:
    """Distinct claims about the Rosenzweig–MacArthur model, in turn true and false.

    The prey-only state is stable when R < 1, and coexistence needs R > 1.
    """
    lines = [
        f"name: {count} claims",
        "equations: {x: r*x*(1 - x/K) - a*x*y/(1 + x), y: e*x*y/(1 + x) - m*y}",
        "parameters: [r, K, a, e, m]",
        "define: {R: e*K/(m*(1 + K))}",
        "equilibria: {E1: [K, 0], E2: [+, +]}",
        "claims:",
    ]
    for k in range(count):
        # The thresholds are spread over one range whatever the count, so that the claims are equally hard.
        step = 1000 + k * 1237 % 8009
        below, above = f"{step}/10000", f"10000/{step}"
        statement = (
            f"stable: E1, if: R < {below}",
            f"stable: E1, if: R < {above}, expect: refuted",
            f"exists: E2, if: R > {above}",
            f"exists: E2, if: R > {below}, expect: refuted",
        )[k % 4]
        lines.append(f"  - {{id: c{k}, {statement}}}")
    return "\n".join([*lines, ""])
