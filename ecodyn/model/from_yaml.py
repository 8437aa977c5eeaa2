"""A YAML document to a checked model."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from ecodyn.errors import InputError
from ecodyn.model import limits, values
from ecodyn.model.claims import read_claims
from ecodyn.model.definitions import list_definitions, read_definitions
from ecodyn.model.equations import list_equations
from ecodyn.model.inference import infer_parameters
from ecodyn.model.keys import MODEL_KEYS
from ecodyn.model.located import Group, Item, Text, as_fields, as_list, as_pairs, as_text, at, compose, duplicate
from ecodyn.model.model import Domain, Model, Pattern
from ecodyn.model.scenarios import read_scenarios
from ecodyn.model.spelling import closest, quote
from ecodyn.model.syntax import Call, Comparison, Condition, Name, Node, Number
from ecodyn.model.tokens import Scope, unknown_name
from ecodyn.model.uses import check_operators, definitions_used, mentions, names_used


def read_yaml(text: str, path: str) -> Model:
    # Text copied from a web page may bring the fence of its code block.
    text = re.sub(r"\A(\s*)```\w* *$|^``` *(?=\s*\Z)", lambda fence: fence[1] or "", text, flags=re.MULTILINE)
    return read_fields(as_fields(compose(text), "the file", MODEL_KEYS), path)


def read_fields(fields: dict[str, Item], path: str) -> Model:
    return _Reader(fields).read(path)


class _Reader:
    def __init__(self, fields: dict[str, Item]) -> None:
        self.fields = fields
        self.lines: dict[str, int] = {}
        self.declared: dict[str, int] = {}
        self.descriptions: dict[str, str] = {}
        self.doubts: list[str] = []

    def __getitem__(self, key: str) -> Item:
        return self.fields.get(key, Text(0, ""))

    def read(self, path: str) -> Model:
        if as_text(self["format"], "`format`").strip() not in ("", "1", "1.0"):
            raise InputError(
                "this version of ecodyn reads format 1 only", "Write `format: 1`.", line=self["format"].line
            )
        model, scope = self._system()
        model = replace(
            model,
            name=as_text(self["name"], "`name`").strip() or PurePath(path).stem or "model",
            path=path,
            source=as_text(self["source"], "`source`"),
            notes=self._notes(),
            domains=self._domains(model),
            assume=self._assumptions(model, scope),
            infected=values.read_names(self["infected"], "infected", model.variables),
            equilibria={name: self._pattern(item, model, scope) for name, item in self.patterns.items()},
        )
        model = replace(model, scenarios=read_scenarios(self["scenarios"], model, self.lines))
        limits.check_exponents(model)
        model = replace(model, claims=read_claims(self["claims"], model, scope))
        model = self._without_unusable_definitions(model, scope)
        return replace(model, warnings=tuple(dict.fromkeys(self.doubts)))

    def _notes(self) -> str:
        notes = self["notes"]
        if isinstance(notes, Group):
            return "\n".join(as_text(note, "a note") for note in as_list(notes, "`notes`"))
        return notes.value

    def _declare(self, section: str, name: str, line: int) -> None:
        if name in self.declared:
            raise duplicate(f"the name {quote(name)}", *sorted((self.declared[name], line)))
        with at(line):
            limits.check_counts(0, len(self.declared) + 1)
        self.declared[name] = self.lines[f"{section}.{name}"] = line

    def _system(self) -> tuple[Model, Scope]:
        """The equations, and everything that decides what their names mean."""
        written = list_equations(self["equations"])
        if not written:
            fix = "Add `equations:` and under it a line such as `x: r*x*(1 - x)` for each variable."
            raise InputError("the file has no equations", fix, line=self["equations"].line or 1)
        for name, line, _, _ in written:
            self._declare("equations", name, line)
        variables = tuple(self.declared)
        self._describe_variables(variables)
        parameters = self._parameters()
        entries = list_definitions(self["define"])
        for entry in entries:
            self._declare("define", entry.name, entry.line)
        self.patterns = self._named_patterns()
        with at(self["equations"].line):
            limits.check_counts(len(variables), len(self.declared) + len(self.patterns))

        abbreviations = {entry.name for entry in entries if not entry.arguments}
        names = {*variables, *parameters, *abbreviations}
        inferred = "parameters" not in self.fields
        scope = Scope(names, variables, abbreviations, self.patterns, open=inferred, doubts=self.doubts)
        definitions, scope = read_definitions(entries, scope)
        equations = {name: values.expression(item, replace(scope, latex=latex)) for name, _, item, latex in written}
        totals = self._totals(scope)
        model = Model("", equations, parameters, {}, definitions=definitions, totals=totals, lines=self.lines)

        formulas: list[tuple[int, Node]] = [(item.line, equations[name]) for name, _, item, _ in written]
        formulas += [(self.lines[f"totals.{index}"], total) for index, total in enumerate(totals)]
        used = definitions_used(model, [formula for _, formula in formulas])
        formulas += [(self.declared[name], body) for name, body in definitions.items() if name in used]
        if inferred:
            found = infer_parameters(formulas, names, variables, self.doubts)
            for name, line in found.items():
                self._declare("parameters", name, line)
            parameters = tuple(found)
        scope = replace(scope, names={*names, *parameters}, open=False)
        for line, formula in reversed(formulas):
            self._check_plain(model, formula, line, scope.names, "the equations or totals", state=True)
        for index, total in enumerate(totals):
            if not names_used(model, [total]) & set(variables):
                fix = "Conditions on parameters go under `assume`."
                raise InputError("this total has no variable", fix, line=self.lines[f"totals.{index}"])
        return replace(
            model, parameters=parameters, parameters_inferred=inferred, descriptions=self.descriptions
        ), scope

    def _described(self, key: str) -> Iterable[tuple[Item, str]]:
        item = self[key]
        for entry in [item] if isinstance(item, Group) and item.mapping else values.name_items(item, f"`{key}`"):
            if isinstance(entry, Text):
                yield entry, ""
            else:
                yield from ((name, as_text(text, "a description")) for name, text in as_pairs(entry, f"`{key}`"))

    def _describe_variables(self, variables: tuple[str, ...]) -> None:
        seen: dict[str, int] = {}
        for item, description in self._described("variables"):
            name = values.read_known(item, variables, "variable")
            if name in seen:
                raise duplicate(f"the variable {quote(name)}", seen[name], item.line)
            seen[name] = item.line
            if description:
                self.descriptions[name] = description
        if len(seen) == len(variables) and tuple(seen) != variables:
            order = ", ".join(variables)
            self.doubts.append(f"line {self['variables'].line}: the state order is that of `equations`: {order}")

    def _parameters(self) -> tuple[str, ...]:
        names = []
        for item, description in self._described("parameters"):
            names.append(name := values.read_name(item))
            self._declare("parameters", name, item.line)
            if description:
                self.descriptions[name] = description
            if description.strip() and not description.strip(" +-./0123456789eE") and description.strip(" eE"):
                doubt = f"{quote(description)} only describes {quote(name)}; values go under `scenarios`"
                self.doubts.append(f"line {item.line}: {doubt}")
        return tuple(names)

    def _named_patterns(self) -> dict[str, Item]:
        patterns: dict[str, Item] = {}
        for key, item in as_pairs(self["equilibria"], "`equilibria`"):
            name = values.read_name(key)
            if name in patterns:
                raise duplicate(f"the equilibrium {quote(name)}", self.lines[f"equilibria.{name}"], key.line)
            patterns[name], self.lines[f"equilibria.{name}"] = item, key.line
        return patterns

    def _totals(self, scope: Scope) -> tuple[Comparison, ...]:
        totals = []
        for index, item in enumerate(as_list(self["totals"], "`totals`")):
            total = values.condition(item, scope, "totals")
            if not isinstance(total, Comparison) or total.relations != ("==",):
                raise InputError("a total must be one equation", "Write it like `S + I + R == N`.", line=item.line)
            totals.append(total)
            self.lines[f"totals.{index}"] = item.line
        if len(totals) >= len(scope.variables):
            raise InputError("the totals leave no variable free", "Remove one.", line=self["totals"].line)
        return tuple(totals)

    def _domains(self, model: Model) -> dict[str, Domain]:
        domains: dict[str, Domain] = dict.fromkeys(model.variables, "nonnegative")
        domains |= dict.fromkeys(model.parameters, "positive")
        nonnegative = values.read_names(self["nonnegative"], "nonnegative", domains, "parameter")
        real = values.read_names(self["real"], "real", domains, "parameter or variable")
        for name in real:
            if name in nonnegative:
                cause = f"{quote(name)} is listed under both `nonnegative` and `real`"
                raise InputError(cause, "Keep it in one.", line=self["real"].line)
        domains |= dict.fromkeys(nonnegative, "nonnegative")
        domains |= dict.fromkeys(real, "real")
        return domains

    def _assumptions(self, model: Model, scope: Scope) -> tuple[Condition, ...]:
        assumptions = []
        for index, item in enumerate(as_list(self["assume"], "`assume`")):
            assumptions.append(values.condition(item, scope, "assume"))
            self._check_plain(model, assumptions[-1], item.line, scope.names, "`assume`")
            self.lines[f"assume.{index}"] = item.line
        return tuple(assumptions)

    def _pattern(self, item: Item, model: Model, scope: Scope) -> Pattern:
        entries = as_list(item, "a pattern")
        if len(entries) != len(model.variables):
            cause = f"this pattern has length {len(entries)}, and the model has {len(model.variables)} variables"
            fix = f"Write a list with `0`, `+`, `any` or a formula for each of {', '.join(model.variables)}."
            raise InputError(cause, fix, line=item.line)
        pattern: list[Any] = []
        for entry in entries:
            word = next((word for word in ("+", "any") if values.is_word(entry, word, scope.names)), None)
            if word:
                pattern.append(word)
                continue
            formula = values.expression(entry, scope)
            self._check_plain(model, formula, entry.line, scope.names, "a pattern")
            pattern.append("0" if isinstance(formula, Number) and formula.value == 0 else formula)
        return tuple(pattern)

    @staticmethod
    def _check_plain(
        model: Model, formula: Node, line: int, names: Collection[str], place: str, state: bool = False
    ) -> None:
        """Refuse all but parameters, elementary functions and, if `state`, variables."""
        mentioned = mentions(model, [formula])
        for name in sorted(node.name for node in mentioned if isinstance(node, Name)):
            if name not in names:
                raise InputError(*unknown_name(name, names), line=line)
            if name in model.equations and not state:
                fix = "Use parameters only. A claim can speak of states."
                raise InputError(f"the variable {quote(name)} cannot be used in {place}", fix, line=line)
        if others := [node for node in mentioned if not isinstance(node, Name)]:
            what = min(f"`{node.function}`" if isinstance(node, Call) else "an equilibrium" for node in others)
            raise InputError(f"{what} cannot be used in {place}", "Write the formula out.", line=line)

    def _without_unusable_definitions(self, model: Model, scope: Scope) -> Model:
        """A definition may outlive the claim whose `for_all` symbol it uses. Being unused, it is left out."""
        names = {*scope.names, *(symbol for claim in model.claims for symbol in claim.for_all)}
        kept = {}
        for name, body in model.definitions.items():
            with at(self.declared[name]):
                check_operators(model, [body])
                unknown = sorted(names_used(model, [body]) - names)
                if not unknown:
                    kept[name] = body
                elif len(self.doubts) < 100 and closest(unknown[0], names):
                    raise InputError(*unknown_name(unknown[0], names))
                else:
                    doubt = f"{quote(name)} is left out: it uses the unknown name {quote(unknown[0])}"
                    self.doubts.append(f"line {self.declared[name]}: {doubt}")
        return replace(model, definitions=kept)
