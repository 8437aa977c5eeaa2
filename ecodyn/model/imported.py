"""What the readers of other formats share: the checks and domains that make their findings a model."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.definitions import ordered_definitions
from ecodyn.model.evaluate import constant_value
from ecodyn.model.located import at
from ecodyn.model.model import Domain, Model, Scenario
from ecodyn.model.spelling import KEYWORDS
from ecodyn.model.syntax import Expression


def unsupported(what: str, line: int = 0) -> InputError:
    return InputError(f"{what} not supported", "ecodyn analyses autonomous ordinary differential equations.", line=line)


def free_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted`, or the nearest name that is neither taken nor a word of our format."""
    name, number = wanted, 1
    while name in taken or name in KEYWORDS or name == "_":
        number += 1
        name = f"{wanted}_{number}"
    return name


@dataclass
class Imported:
    name: str
    equations: dict[str, Expression] = field(default_factory=dict)
    parameters: list[str] = field(default_factory=list)
    definitions: dict[str, Expression] = field(default_factory=dict)
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    # The variables that may have any sign whatever their start.
    signed: set[str] = field(default_factory=set)
    descriptions: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def finish(self, path: str, source: str) -> Model:
        if not self.equations:
            raise InputError("the file has no differential equation", "Nothing in this model changes with time.")
        limits.check_counts(len(self.equations), len(self.equations) + len(self.parameters) + len(self.definitions))
        definitions, measures = ordered_definitions(self.definitions, self.lines)
        for name, formula in self.equations.items():
            with at(self.lines.get(name, 0)):
                limits.measure(formula, measures)
        sections = {"equations": self.equations, "parameters": self.parameters, "define": definitions}
        domains = self._domains()
        model = Model(
            name=self.name.strip() or "model",
            equations=self.equations,
            parameters=tuple(self.parameters),
            domains=domains,
            path=path,
            source=source,
            descriptions={name: text for name, text in self.descriptions.items() if text and name in domains},
            definitions=definitions,
            scenarios=self.scenarios,
            lines={f"{key}.{name}": self.lines.get(name, 0) for key, names in sections.items() for name in names},
            warnings=tuple(dict.fromkeys(self.warnings)),
        )
        limits.check_exponents(model)
        return model

    def _domains(self) -> dict[str, Domain]:
        """The narrowest that holds every value in the file."""
        domains: dict[str, Domain] = {x: "real" if x in self.signed else "nonnegative" for x in self.equations}
        domains |= dict.fromkeys(self.parameters, "positive")
        for scenario in self.scenarios.values():
            for name, number in (*scenario.values.items(), *scenario.initial.items()):
                with at(self.lines.get(name, 0)):
                    limits.measure(number, {})
                    value = constant_value(number)
                if value < 0:
                    domains[name] = "real"
                elif value == 0 and domains[name] == "positive":
                    domains[name] = "nonnegative"
        return domains
