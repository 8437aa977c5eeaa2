"""An XPPAUT `.ode` file as a model."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import PurePath

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.combine import ZERO, literal
from ecodyn.model.definitions import in_order
from ecodyn.model.imported import Imported, free_name, unsupported
from ecodyn.model.located import at, duplicate
from ecodyn.model.model import Model, Scenario
from ecodyn.model.rewrite import Budget, Function
from ecodyn.model.spelling import is_name, quote, suggest
from ecodyn.model.syntax import Call, Expression, Name, walk
from ecodyn.model.tokens import NUMBER
from ecodyn.model.xpp_formula import RESERVED, read_formula
from ecodyn.model.xpp_lines import statements

_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_LEFT_SIDES = {
    "variable": rf"[dD]({_NAME})\s*/\s*[dD][tT]|({_NAME})\s*'",
    "start": rf"({_NAME})\(\s*0\s*\)",
    "function": rf"({_NAME})\(\s*({_NAME}(?:\s*,\s*{_NAME})*)\s*\)",
    "derived": rf"!\s*({_NAME})",
    "fixed": rf"({_NAME})",
}
# XPPAUT knows a command by its first letter or two.
_REFUSED = {
    "g": "events (`global`) are",
    "w": "random terms (`wiener`) are",
    "ma": "Markov variables are",
    "v": "integral equations (`volterra`) are",
    "ta": "tables are",
    "so": "algebraic equations (`solve`) are",
    "sp": "`special` arrays are",
    "ex": "compiled right-hand sides (`export`) are",
}


@dataclass
class _Entry:
    kind: str
    name: str
    line: int
    text: str = ""
    arguments: tuple[str, ...] = ()


def read_xpp(text: str, path: str) -> Model:
    reader = _Reader(PurePath(path).stem, dict(re.findall(r"^# ecodyn name: (\w+) is (\w+) *$", text, re.MULTILINE)))
    for line, statement in statements(text):
        with at(line):
            reader.read(statement, line)
    return reader.build().finish(path, f"Imported from the XPP file {PurePath(path).name}")


class _Reader:
    def __init__(self, name: str, spellings: dict[str, str]) -> None:
        self.found = Imported(name)
        self.spellings = spellings
        # By name in small letters, since XPP ignores letter case.
        self.entries: dict[str, _Entry] = {}
        self.places: dict[str, tuple[int, _Entry]] = {}
        self.outputs: list[_Entry] = []
        self.starts: list[tuple[int, str, str]] = []
        self.sets: list[tuple[int, str, str]] = []
        self.meanings: dict[str, Expression | Function | InputError] = {"pi": Call("pi", ())}
        self.budget = Budget()

    def read(self, statement: str, line: int) -> None:
        limits.check_length(statement)
        left, sign, right = (part.strip() for part in statement.partition("="))
        if statement.startswith("@"):
            if re.search(r"\bmeth\w*\s*=\s*di?(?![a-hj-z])", statement, re.IGNORECASE):
                raise unsupported("difference equations (`meth=discrete`) are")
            return
        if left == "0":
            raise unsupported("algebraic equations are")
        if re.fullmatch(rf"{_NAME}\(\s*[tT]\s*\+\s*1\s*\)", left):
            raise unsupported("difference equations are")
        if re.search(r"\bint\s*[{\[]", right, re.IGNORECASE):
            raise unsupported("integral equations are")
        for kind, form in _LEFT_SIDES.items():
            if sign and (match := re.fullmatch(form, left)):
                name = match[1] or match[2]
                if kind == "start":
                    self.starts.append((line, name, right))
                else:
                    arguments = tuple(re.findall(_NAME, match[2].lower())) if kind == "function" else ()
                    self._declare(_Entry(kind, name, line, right, arguments))
                return
        self._command(statement, line)

    def _command(self, statement: str, line: int) -> None:
        match = re.fullmatch(r"([A-Za-z]+)\s+(.*)", statement)
        word, rest = (match[1].lower(), match[2]) if match else ("", "")
        if refused := _REFUSED.get(word[:1]) or _REFUSED.get(word[:2]):
            raise unsupported(refused)
        if word.startswith(("p", "n")):
            for name, value in _assignments(rest):
                self._declare(_Entry("parameter" if word[0] == "p" else "number", name, line, value))
        elif word.startswith("i"):
            self.starts += [(line, name, value) for name, value in _assignments(rest)]
        elif word.startswith("au") and (output := re.fullmatch(r"([A-Za-z_][^\s=]*)\s*=(.*)", rest)):
            self.outputs.append(
                _Entry("output", re.sub(r"\W", "_", output[1], flags=re.ASCII), line, output[2].strip())
            )
        elif word.startswith("se") and (named := re.fullmatch(r"([^\s{]+)\s*\{(.*)\}", rest)):
            self.sets.append((line, named[1], named[2]))
        elif word.startswith("op"):
            self.found.warnings.append(f"line {line}: the options file is not read")
        elif not word.startswith(("b", "on")):
            fix = "Expected an equation such as `x'=-a*x`, or a command such as `par a=1`."
            raise InputError(f"cannot read the line {quote(statement)}", fix)

    def _declare(self, entry: _Entry) -> None:
        key = entry.name.lower()
        if key in self.entries:
            what = f"the name {quote(entry.name)} (XPP ignores letter case)"
            raise duplicate(what, self.entries[key].line, entry.line)
        if key in RESERVED - {"start", "end"}:
            raise InputError(f"{quote(entry.name)} is one of XPP's own words", "Choose another name.")
        if len(set(entry.arguments)) < len(entry.arguments):
            raise InputError(f"{quote(entry.name)} has two arguments of one name", "Rename one.")
        limits.check_counts(0, len(self.entries))
        self.entries[key] = entry

    def build(self) -> Imported:
        found = self.found
        for key, entry in self.entries.items():
            wanted = self.spellings.get(entry.name, "")
            entry.name = free_name(wanted if is_name(wanted) else entry.name, found.lines)
            found.lines[entry.name], self.places[entry.name] = entry.line, (len(self.places), entry)
            if entry.kind in ("variable", "parameter"):
                self.meanings[key] = Name(entry.name)
        limits.check_counts(len(self._all("variable")), 0)
        self._definitions()
        for entry in self._all("variable"):
            found.equations[entry.name] = self._formula(entry)
        found.signed = set(found.equations)
        found.parameters = [entry.name for entry in self._all("parameter")]
        self._outputs()
        self._scenarios()
        return found

    def _all(self, kind: str) -> list[_Entry]:
        return [entry for entry in self.entries.values() if entry.kind == kind]

    def _definitions(self) -> None:
        """An error is kept until something uses the quantity: files often hold ones that only feed a plot."""
        pending = {key: entry for key, entry in self.entries.items() if key not in self.meanings}
        words = {key: re.findall(rf"(?<![\w.]){_NAME}", entry.text.lower()) for key, entry in pending.items()}
        needs = {key: [word for word in words[key] if word not in entry.arguments] for key, entry in pending.items()}
        for key in in_order(needs, {key: entry.line for key, entry in pending.items()}):
            entry = pending[key]
            try:
                body = _number(entry.text, entry.line) if entry.kind == "number" else self._formula(entry)
                self._check_order(entry, body)
            except InputError as error:
                self.meanings[key] = error
                self._leave_out(entry, error)
                continue
            if entry.kind == "function":
                self.meanings[key] = Function(
                    tuple(f"{entry.name} {slot}" for slot in entry.arguments), body, self.budget
                )
            else:
                self.meanings[key], self.found.definitions[entry.name] = Name(entry.name), body

    def _leave_out(self, entry: _Entry, error: InputError) -> None:
        if isinstance(error, limits.LimitError):
            raise error
        self.found.warnings.append(f"line {entry.line}: no equation uses {quote(entry.name)}, left out: {error.cause}")

    def _check_order(self, entry: _Entry, body: Expression) -> None:
        """XPPAUT works fixed quantities out from the top, and derived parameters before a run."""
        if entry.kind not in ("fixed", "derived"):
            return
        for name in sorted({node.name for node in walk(body) if isinstance(node, Name)}):
            place, other = self.places[name]
            if place > self.places[entry.name][0] and other.kind == entry.kind:
                cause = f"{quote(entry.name)} uses {quote(other.name)}, for which XPPAUT would take a stale value"
                raise InputError(cause, f"Move line {other.line} above this one.", line=entry.line)
            if entry.kind == "derived" and other.kind in ("variable", "fixed"):
                cause = f"the derived parameter {quote(entry.name)} uses {quote(other.name)}, which can change in a run"
                raise InputError(cause, "Remove the `!`, or use parameters only.", line=entry.line)

    def _formula(self, entry: _Entry) -> Expression:
        def lookup(name: str) -> Expression | Function:
            key = name.lower()
            if key in entry.arguments:
                return Name(f"{entry.name} {key}")
            if key == "t":
                raise unsupported("explicit time (`t`) is")
            if key not in self.meanings:
                fix = suggest(name, self.found.lines, "Declare it with `par`.") if entry.kind == "variable" else ""
                raise InputError(f"unknown name {quote(name)}", fix or "Declare it with `par`.")
            if isinstance(meaning := self.meanings[key], InputError):
                raise meaning
            return meaning

        doubts: list[str] = []
        with at(entry.line):
            formula = read_formula(entry.text, lookup, doubts)
        self.found.warnings += [f"line {entry.line}: {doubt}" for doubt in doubts]
        return formula

    def _outputs(self) -> None:
        found = self.found
        limits.check_counts(0, len(self.entries) + len(self.outputs))
        for entry in self.outputs:
            if entry.text.lower() == entry.name.lower():
                continue
            try:
                body = self._formula(entry)
            except InputError as error:
                self._leave_out(entry, error)
            else:
                name = free_name(entry.name, found.lines)
                found.definitions[name], found.lines[name] = body, entry.line

    def _scenarios(self) -> None:
        values = {entry.name: _number(entry.text, entry.line) for entry in self._all("parameter")}
        initial: dict[str, Expression] = dict.fromkeys(self.found.equations, ZERO)
        for line, name, text in self.starts:
            entry = self.entries.get(name.lower())
            if entry is None or entry.kind != "variable":
                raise InputError(f"{quote(name)} is not a variable", suggest(name, initial), line=line)
            initial[entry.name] = _number(text, line)
        scenarios = self.found.scenarios = {"base": Scenario(values, initial)}
        limits.check_scenarios(len(self.sets), len(values) + len(initial))
        for line, title, body in self.sets:
            changes: dict[str, dict[str, Expression]] = {"parameter": {}, "variable": {}}
            try:
                for name, text in re.findall(rf"({_NAME})\s*=\s*([^\s,;]+)", body):
                    if (entry := self.entries.get(name.lower())) and entry.kind in changes:
                        changes[entry.kind][entry.name] = _number(text, line)
            except InputError as error:
                self.found.warnings.append(f"line {line}: the set {quote(title)} is left out: {error.cause}")
                continue
            if any(changes.values()) and title.isprintable():
                scenario = Scenario(values | changes["parameter"], initial | changes["variable"])
                scenarios[free_name(title, scenarios)] = scenario


def _assignments(text: str) -> list[tuple[str, str]]:
    """The entries of `a=1, b=2 c`. A name alone stands for zero."""
    pairs = []
    for entry in "=".join(part.strip() for part in text.split("=")).replace(",", " ").split():
        name, sign, value = entry.partition("=")
        if not re.fullmatch(_NAME, name):
            fix = "Write decimals with a point." if entry.isdigit() else "Write `name=number`, with commas between."
            raise InputError(f"cannot read {quote(entry)} as a name and a value", fix)
        pairs.append((name, value if sign else "0"))
    return pairs


def _number(text: str, line: int) -> Expression:
    with at(line):
        if not re.fullmatch(rf"[+-]?{NUMBER}", text):
            fix = "XPPAUT reads only the digits at its start. Write a plain number, or `!name=formula` for a constant."
            raise InputError(f"{quote(text)} is not a plain number", fix)
        return literal(text)
