"""Reading a file's claims, and checking all of them that needs no algebra."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from ecodyn.errors import InputError
from ecodyn.model import values
from ecodyn.model.keys import CLAIM_KEYS, COMMON_KEYS, KINDS, PROSE_KEYS, VERDICTS
from ecodyn.model.located import Group, Item, as_fields, as_list, as_text, at, duplicate
from ecodyn.model.model import Claim, Model, Pair, Tolerance
from ecodyn.model.spelling import plain, quote, suggest
from ecodyn.model.syntax import Call, Condition, Expression, Name, Node, Number
from ecodyn.model.tokens import NUMBER, Scope, read_number, unknown_name
from ecodyn.model.uses import check_operators, claim_nodes, equilibria_used, free_variables, mentions

_ZERO = read_number("0")


def read_claims(item: Item, model: Model, scope: Scope) -> tuple[Claim, ...]:
    claims: dict[str, Claim] = {}
    for entry in as_list(item, "`claims`"):
        with at(entry.line):
            claim = _ClaimReader(entry, model, scope).read()
        if claim.id in claims:
            raise duplicate(f"the claim id {quote(claim.id)}", claims[claim.id].line, claim.line)
        claims[claim.id] = claim
    _check_supports(claims)
    return tuple(claims.values())


def _check_supports(claims: dict[str, Claim]) -> None:
    grounded: set[str] = set()
    for claim in claims.values():
        trail: set[str] = set()
        while claim.supports is not None and claim.id not in grounded:
            if claim.supports not in claims:
                cause = f"`supports` names the unknown claim {quote(claim.supports)}"
                raise InputError(cause, suggest(claim.supports, claims), line=claim.line)
            if claim.id in trail:
                fix = "`supports` points from a step of a proof to its theorem."
                raise InputError(f"the claim {quote(claim.id)} ends up supporting itself", fix, line=claim.line)
            trail.add(claim.id)
            claim = claims[claim.supports]
        grounded |= trail


class _ClaimReader:
    def __init__(self, item: Item, model: Model, scope: Scope) -> None:
        self.model, self.line = model, item.line
        self.fields = as_fields(item, "a claim", CLAIM_KEYS)
        self.kind = self._kind()
        self.subject = self.fields[self.kind]
        self.on = self._face()
        self.face = self.on or model.variables
        self.size = len(free_variables(model, self.on))
        self.for_all = self._symbols(scope)
        self.scope = replace(scope, names={*scope.names, *self.for_all}) if self.for_all else scope

    def read(self) -> Claim:
        fields = self.fields
        found: dict[str, Any] = {key: as_text(fields[key], f"`{key}`") for key in PROSE_KEYS if key in fields}
        for key in ("given", "if", "only_if", "iff", "within"):
            if key in fields:
                state = key == "within" or self.kind in ("holds", "invariant")
                found["if_" if key == "if" else key] = self._condition(key, state)
        if "supports" in fields:
            found["supports"] = as_text(fields["supports"], "`supports`").strip()
        found |= self._statement()
        claim = Claim(
            id=self._id(),
            kind=self.kind,
            line=self.line,
            expect=self._expect(),
            scenario=self._scenario(),
            on=self.on,
            for_all=self.for_all,
            tolerance=self._tolerance(),
            **found,
        )
        about_existence = self.kind in ("exists", "unique", "absent")
        if about_existence and claim.equilibrium in equilibria_used(self.model, claim_nodes(claim)):
            cause = f"`{self.kind}: {claim.equilibrium}` cannot use the coordinates or the Jacobian of that equilibrium"
            raise InputError(cause, "State the condition in the parameters, or use `holds`.")
        return claim

    def _kind(self) -> str:
        kinds = [key for key in self.fields if key in KINDS]
        if not kinds:
            raise InputError("this claim has no kind", f"Give it one of {', '.join(KINDS)}.")
        if len(kinds) > 1:
            cause = f"this claim has more than one kind: {' and '.join(kinds)}"
            raise InputError(cause, "Make a claim of each, starting with `- id:`.", line=self.fields[kinds[1]].line)
        kind = KINDS[kinds[0]]
        for key, item in self.fields.items():
            if key not in (*COMMON_KEYS, kinds[0], *kind.required, *kind.optional):
                users = [name for name, other in KINDS.items() if key in (*other.required, *other.optional)]
                fix = f"It belongs to {', '.join(users)}."
                raise InputError(f"`{key}` does not go with `{kinds[0]}`", fix, line=item.line)
        for key in kind.required:
            if key not in self.fields:
                raise InputError(f"`{kinds[0]}` needs `{key}`", f"Add `{key}:` to this claim.")
        return kinds[0]

    def _id(self) -> str:
        name = as_text(self.fields["id"], "`id`").strip() if "id" in self.fields else ""
        if not name or not name.isprintable():
            raise InputError("this claim needs an `id` of one line", "Add one, such as `id: theorem-1`.")
        return name

    def _expect(self) -> str:
        if "expect" not in self.fields:
            return "verified"
        item = self.fields["expect"]
        verdict = as_text(item, "`expect`").strip().lower()
        if verdict not in VERDICTS:
            raise InputError(f"unknown verdict {quote(verdict)}", suggest(verdict, VERDICTS), line=item.line)
        return verdict

    def _face(self) -> tuple[str, ...] | None:
        if "on" not in self.fields:
            return None
        chosen = self._variables("on", self.model.variables)
        return tuple(variable for variable in self.model.variables if variable in chosen)

    def _variables(self, key: str, among: tuple[str, ...]) -> tuple[str, ...]:
        item = self.fields[key]
        names = values.read_names(item, key, self.model.variables)
        if not names:
            raise InputError(f"`{key}` lists no variable", f"Write a list such as `[{among[0]}]`.", line=item.line)
        for name in names:
            if name not in among:
                raise InputError(f"`on` holds {quote(name)} at 0", f"Remove it from `{key}`.", line=item.line)
        return names

    def _symbols(self, scope: Scope) -> tuple[str, ...]:
        symbols = values.read_names(self.fields["for_all"], "for_all") if "for_all" in self.fields else ()
        for symbol in symbols:
            if symbol in scope.names or symbol in scope.functions:
                fix = "Choose a new name. Parameters that no scenario fixes are quantified already."
                raise InputError(f"{quote(symbol)} is already declared", fix, line=self.fields["for_all"].line)
        return symbols

    def _scenario(self) -> str | None:
        if "scenario" not in self.fields:
            return None
        item, scenarios = self.fields["scenario"], self.model.scenarios
        name = as_text(item, "`scenario`").strip()
        if name not in scenarios:
            raise InputError(f"unknown scenario {quote(name)}", suggest(name, scenarios), line=item.line)
        if self.kind == "converges" and (missing := [x for x in self.face if x not in scenarios[name].initial]):
            cause = f"`converges` needs a start, and the scenario {quote(name)} gives none for {', '.join(missing)}"
            raise InputError(cause, "Add the values under the scenario's `initial`.", line=item.line)
        return name

    def _tolerance(self) -> Tolerance | None:
        if "tolerance" not in self.fields:
            return None
        item = self.fields["tolerance"]
        match = re.fullmatch(rf"({NUMBER}) *(%?)", plain(as_text(item, "`tolerance`")).strip())
        if not match:
            raise InputError("`tolerance` must be a number or a percentage", "Write `0.05` or `1%`.", line=item.line)
        if "scenario" not in self.fields:
            self.scope.doubts.append(f"line {item.line}: `tolerance` applies only under a `scenario`")
        return Tolerance(read_number(match[1]).value / (100 if match[2] else 1), relative=bool(match[2]))

    def _statement(self) -> dict[str, Any]:
        """The fields of `Claim` that belong to this kind."""
        kind, subject, fields = self.kind, self.subject, self.fields
        match kind:
            case "count":
                return {"count": self._count(), "equilibrium": self._equilibrium("of") if "of" in fields else None}
            case "equilibrium":
                return {"equilibrium": self._equilibrium(kind), "entries": self._point(fields["equals"])}
            case "jacobian":
                general = values.is_word(subject, "general") and as_text(subject, "") not in self.model.equilibria
                return {"equilibrium": None if general else self._equilibrium(kind), "entries": self._matrix(general)}
            case "charpoly":
                why = "Leave out the leading 1, and write `_` to skip a coefficient."
                return {"equilibrium": self._equilibrium(kind), "entries": self._row(fields["equals"], self.size, why)}
            case "eigenvalues":
                return {"equilibrium": self._equilibrium(kind), "entries": self._spectrum()}
            case "invariant" if values.is_word(subject, "positive"):
                return {}
            case "holds" | "invariant":
                return {"condition": self._condition(kind, state=True)}
            case "lyapunov":
                return {"function": self._expression(subject, state=True), "equilibrium": self._equilibrium("at")}
            case "dulac":
                return {"function": self._expression(subject, state=True)}
            case "limsup":
                return {"function": self._expression(subject, state=True), "value": self._expression(fields["at_most"])}
            case "no_cycles" | "persistent" if any(self._says(word) for word in ("true", "yes")):
                return {}
            case "bounded" if self._says("all") or self._says("true"):
                return {}
            case "no_cycles" | "persistent" | "bounded":
                if kind == "no_cycles" or self._says("false") or self._says("no"):
                    fix = "To deny the statement, add `expect: refuted`."
                    raise InputError(
                        f"write `{kind}: {'all' if kind == 'bounded' else 'true'}`", fix, line=subject.line
                    )
                return {"variables": self._variables(kind, self.face)}
            case "converges" if isinstance(subject, Group):
                return {"entries": self._point(subject)}
            case "r0":
                return self._reproduction()
        return {"equilibrium": self._equilibrium(kind)}

    def _says(self, word: str) -> bool:
        return values.is_word(self.subject, word, self.model.variables)

    def _equilibrium(self, key: str) -> str:
        return values.read_known(self.fields[key], self.model.equilibria, "equilibrium")

    def _count(self) -> tuple[str, int]:
        match = re.fullmatch(r"([<>=!]=|[<>=]|) *([0-9]{1,9})", plain(as_text(self.subject, "`count`")).strip())
        if not match or getattr(self.subject, "style", "") == ">":
            fix = "Write `count: 3`, `count: <= 1` or, in quotes, `count: '> 1'`."
            raise InputError("`count` must be a whole number or a comparison with one", fix, line=self.subject.line)
        return "==" if match[1] in ("", "=") else match[1], int(match[2])

    def _reproduction(self) -> dict[str, Any]:
        infected = self._variables("infected", self.face) if "infected" in self.fields else self.model.infected
        if not infected or not set(infected) <= set(self.face):
            raise InputError("`r0` needs `infected`", "List the infected compartments in this claim.")
        item = self.fields["new_infections"]
        terms = self._sized(item, len(infected), f"Give one rate for each of {', '.join(infected)}.")
        return {
            "equilibrium": self._equilibrium("r0"),
            "variables": infected,
            "new_infections": tuple(self._expression(term, state=True) for term in terms),
            "value": self._expression(self.fields["equals"]),
        }

    def _sized(self, item: Item, size: int, fix: str) -> list[Item]:
        entries = as_list(item, "this value")
        if len(entries) != size:
            raise InputError(f"this list has length {len(entries)}, and needs length {size}", fix, line=item.line)
        return entries

    def _row(self, item: Item, size: int, fix: str, state: bool = False) -> tuple[Expression | None, ...]:
        return tuple(self._entry(entry, state) for entry in self._sized(item, size, fix))

    def _entry(self, item: Item, state: bool = False) -> Expression | None:
        return None if values.is_word(item, "_") else self._expression(item, state)

    def _point(self, item: Item) -> tuple[Expression | None, ...]:
        variables = self.model.variables
        given = self.face if len(as_list(item, "a point")) == len(self.face) else variables
        row = self._row(item, len(given), f"Give one entry for each of {', '.join(variables)}; `_` skips one.")
        entries = dict(zip(given, row, strict=True))
        return tuple(entries.get(variable, _ZERO) for variable in variables)

    def _matrix(self, general: bool) -> tuple[Expression | None, ...]:
        fix = f"The Jacobian has a row and a column for each of {', '.join(free_variables(self.model, self.on))}."
        rows = self._sized(self.fields["equals"], self.size, fix)
        return tuple(entry for row in rows for entry in self._row(row, self.size, fix, general))

    def _spectrum(self) -> tuple[Expression | Pair | None, ...]:
        item = self.fields["equals"]
        listed = [item] if isinstance(item, Group) and item.mapping else as_list(item, "`equals`")
        entries = tuple(self._pair(entry) if isinstance(entry, Group) else self._entry(entry) for entry in listed)
        count = sum(2 if isinstance(entry, Pair) else 1 for entry in entries)
        if not 1 <= count <= self.size:
            cause = f"{count} eigenvalues are listed, and the system has {self.size}"
            raise InputError(cause, "List some or all of them. `{re: a, im: b}` counts as two.", line=item.line)
        return entries

    def _pair(self, item: Item) -> Pair:
        parts = as_fields(item, "a conjugate pair", ("re", "im"))
        if len(parts) < 2:
            raise InputError("a conjugate pair needs `re` and `im`", "Write `{re: 0, im: 1}`.", line=item.line)
        return Pair(self._expression(parts["re"]), self._expression(parts["im"]))

    def _expression(self, item: Item, state: bool = False) -> Expression:
        expression = values.expression(item, self.scope)
        self._check(expression, item, state)
        return expression

    def _condition(self, key: str, state: bool) -> Condition:
        condition = values.condition(self.fields[key], self.scope, key)
        self._check(condition, self.fields[key], state)
        return condition

    def _check(self, node: Node, item: Item, state: bool) -> None:
        if isinstance(node, Number):
            return
        mentioned = mentions(self.model, [node])
        names = sorted(part.name for part in mentioned if isinstance(part, Name))
        calls = sorted(part.function for part in mentioned if isinstance(part, Call))
        with at(item.line):
            for name in names:
                if name not in self.scope.names:
                    cause, fix = unknown_name(name, self.scope.names)
                    raise InputError(f"{cause}, in a definition that this claim uses", fix)
            moving = [name for name in names if name in self.model.equations]
            moving += [function for function in calls if function in ("ddt", "div")]
            if moving and not state:
                point, variable = next(iter(self.model.equilibria), "E"), self.model.variables[0]
                coordinate = f"{point}.{moving[0] if moving[0] in self.model.equations else variable}"
                fix = f"Use a coordinate such as `{coordinate}`, or speak of states with `holds` or `within`."
                raise InputError(f"{quote(moving[0])} depends on the state, which has no meaning here", fix)
            if calls:
                check_operators(self.model, [node], self.size)
