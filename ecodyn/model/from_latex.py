"""The differential equations in a LaTeX fragment, as a model."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.equations import derivative_of
from ecodyn.model.from_yaml import read_fields
from ecodyn.model.latex_formula import from_latex
from ecodyn.model.located import Group, Item, Text, at
from ecodyn.model.model import Model
from ecodyn.model.spelling import is_name, plain, quote
from ecodyn.model.tokens import NUMBER

_ENVIRONMENTS = (
    "align|aligned|alignat|flalign|eqnarray|equation|gather|gathered|multline|split|d?cases|array|displaymath"
)
_EDGE = re.compile(rf"\\(begin|end)\s*\{{(?:{_ENVIRONMENTS})\*?\}}|(?<!\\)(\\\[|\\\]|\$\$)")
_LAYOUT = re.compile(
    r"(?:\\left\s*(?:\\\{|\\lbrace|\.)\s*)?\\begin\s*\{(?:(?:array|alignat\*?)\}\s*\{[^{}]*|[A-Za-z*]+)\}"
    r"|\\end\s*\{[A-Za-z*]+\}(?:\s*\\right\s*(?:\\\}|\.))?|\\(?:label|tag)\*?\s*\{[^{}]*\}|\\no(?:number|tag)"
)
_BREAK = re.compile(
    r"\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?|\\(?:text|mbox)\s*\{\s*(?:where|with|and)\s*\}|\\[{}A-Za-z,;]|[(){}\[\],;]"
)
_SPACING = r"\s|[~$]|\\[,;:! ]|\\displaystyle|\\(?:left|right)\."
_OPERATOR = r"[-+*]|\\times|\\cdot"
_EQUATION_NUMBER = re.compile(r"\((?:[A-Z]\.?)?[0-9][0-9.]*[a-z]?\)")
_MACRO = re.compile(
    r"\\(?:(?:re)?newcommand\*?\s*\{?|def\s*)(\\[A-Za-z]+)\}?\s*(\[.\]|(?:#.)*)\s*\{((?:[^{}]|\{[^{}]*\})*)\}"
)
# `t > 0` and `x(0) \ge 0`, which every model of ours assumes.
_SIDE_CONDITION = re.compile(r"(?:t|[^=<>+*/^-]{1,20}\(0\)) *(?:>=?|\\geq?(?:slant)?) *0")
Row = tuple[int, str, str]


def read_latex(text: str, path: str) -> Model:
    spellings = [name for line in re.findall(r"^% ecodyn names:(.*)", text, re.M) for name in line.split()]
    if re.search(r"^% ecodyn constants: pi", text, re.M):
        text = re.sub(r"\\pi(?![A-Za-z_])", r"{pi()}", text)
    text = _expand_macros(re.sub(r"(?<!\\)((?:\\\\)*)%.*", r"\1", text))
    doubts: list[str] = []
    rows, prose = _system(text, doubts)
    sections = _sections(rows, spellings, doubts)
    if not sections["equations"]:
        fix = r"Give an `align` or `cases` block with rows such as `\frac{dx}{dt} &= r x`."
        raise InputError("no differential equation was found", fix, line=1)
    fields: dict[str, Item] = {key: _mapping(sections[key]) for key in ("equations", "define")}
    if spellings:
        declared = {key.value for key in (*sections["equations"][::2], *sections["define"][::2])}
        fields["parameters"] = Group(1, False, False, [Text(1, name) for name in spellings if name not in declared])
    if sections["values"] or sections["initial"]:
        base = [part for key in ("values", "initial") for part in (Text(1, key), _mapping(sections[key]))]
        fields["scenarios"] = Group(1, True, False, [Text(1, "base"), Group(1, True, False, base)])
    model = read_fields(fields, path)
    for line, name in _stated_in(prose):
        if name in model.parameters:
            doubts.append(f"line {line}: the text says what {quote(name)} equals, but it is read as a free parameter")
    if "e" in model.parameters and re.search(r"e\s*\^", text):
        doubts.append("`e` is read as a parameter, and `e^{...}` as the exponential")
    return replace(model, warnings=tuple(dict.fromkeys([*doubts, *model.warnings])))


def _mapping(items: list[Text]) -> Group:
    return Group(items[0].line if items else 1, True, False, [*items])


def _blank(match: re.Match[str]) -> str:
    return " " + "\n" * match[0].count("\n")


def _expand_macros(text: str) -> str:
    """Write out the commands without arguments that the fragment defines."""
    macros = {name: (slots, " ".join(body.split())) for name, slots, body in _MACRO.findall(text)}
    text = _MACRO.sub(_blank, text)
    room = limits.FORMULA_CHARACTERS

    def body(use: re.Match[str]) -> str:
        nonlocal room
        if use[0] not in macros:
            return use[0]
        slots, replacement = macros[use[0]]
        if (room := room - len(replacement) - 1) < 0:
            raise InputError("the LaTeX commands defined here expand too far", "Write them out.")
        # A command with arguments becomes one that nothing knows, so a formula that uses it is refused.
        return f"{use[0]}Macro" if slots else f" {replacement} "

    for _ in range(10 if macros else 0):
        text = re.sub(r"\\[A-Za-z]+|\\\\", body, text)
    return text


def _system(text: str, doubts: list[str]) -> tuple[list[Row], str]:
    """The rows of the displayed blocks that state the system, and the text around the blocks."""
    spans = list(_displays(text)) or [(0, len(text))]
    rows: list[Row] = []
    prose, line, position = [], 1, 0
    for start, end in spans:
        line += text.count("\n", position, start)
        block = text[start:end]
        pieces = list(_pieces(_LAYOUT.sub(_blank, block), line))
        lefts = [piece.partition("=")[0] for _, piece in pieces if "=" in piece]
        if any(map(derivative_of, lefts)) or (lefts and all(_subject(left, ()) for left in lefts)):
            rows += _rows(pieces)
        elif any(re.search(r"'|\\d?dot|\\partial|d\s*t", left) for left in lefts):
            raise _not_an_equation(pieces[0][1], pieces[0][0])
        else:
            doubts.append(f"line {line}: this block holds no differential equation and is not read")
        prose += [text[position:start], "\n" * block.count("\n")]
        line, position = line + block.count("\n"), end
    return rows, "".join([*prose, text[position:]])


def _displays(text: str) -> Iterator[tuple[int, int]]:
    depth = start = outer = 0
    for edge in _EDGE.finditer(text):
        if edge[1] == "begin" or edge[2] == r"\[" or (edge[2] == "$$" and not depth):
            if not depth:
                outer, start = edge.start(), edge.start() if edge[1] else edge.end()
            depth += 1
        elif depth and not (depth := depth - 1):
            yield start, edge.end() if edge[1] else edge.start()
    if depth:
        raise InputError("this block is never closed", r"Add its `\end`.", line=text.count("\n", 0, outer) + 1)


def _pieces(block: str, line: int) -> Iterator[tuple[int, str]]:
    start = 0
    for count, (end, following) in enumerate(_cuts(block)):
        piece = block[start:end]
        with at(line):
            limits.check_length(piece)
            limits.check_counts(0, count)
        first = line + piece[: len(piece) - len(piece.lstrip())].count("\n")
        for words in _columns(plain(piece)):
            if not _SIDE_CONDITION.fullmatch(words) and not _EQUATION_NUMBER.fullmatch(words):
                yield first, words
        line, start = line + block.count("\n", start, following), following


def _cuts(block: str) -> Iterator[tuple[int, int]]:
    """Line breaks, joining words, commas outside brackets, and the end."""
    depth = 0
    for mark in _BREAK.finditer(block):
        depth += (mark[0][-1] in "({[") - (mark[0][-1] in ")}]") if len(mark[0]) <= 2 else 0
        decimal = re.fullmatch("[0-9],[0-9]", block[mark.start() - 1 : mark.end() + 1])
        if len(mark[0]) > 2 or mark[0] == "\\\\" or (mark[0] in ",;" and depth <= 0 and not decimal):
            yield mark.span()
    yield len(block), len(block)


def _columns(piece: str) -> list[str]:
    """A wide gap with no operator beside it is not a product: what follows it is a label or another statement."""
    columns: list[str] = []
    for part in re.split(r"&|\\q?quad|\\hfill", piece):
        words = re.sub(_SPACING, " ", part).strip()
        if columns and (re.search(rf"(?:{_OPERATOR}|=)$", columns[-1][-10:]) or re.match(rf"{_OPERATOR}|=", words)):
            columns[-1] = f"{columns[-1]} {words}".strip()
        elif words:
            columns.append(words)
    return [words for column in columns if (words := column.rstrip(". "))]


def _rows(pieces: list[tuple[int, str]]) -> list[Row]:
    rows: list[Row] = []
    for line, piece in pieces:
        left, sign, right = piece.partition("=")
        if sign and left.strip() and "=" not in right:
            rows.append((line, left, right))
        elif not sign and rows:
            first, left, right = rows[-1]
            before, after = re.search(rf"(?:{_OPERATOR})$", right[-10:].strip()), re.match(_OPERATOR, piece)
            if bool(before) == bool(after) and not (before and after and before[0] == after[0] != "-"):
                fix = "A row that continues the one before needs one operator, at the break."
                raise InputError(f"it is unclear how {quote(piece)} joins the row before", fix, line=line)
            with at(first):
                limits.check_length(right)
            rows[-1] = first, left, f"{right} {piece[after.end() :] if before and after else piece}"
        else:
            raise _not_an_equation(piece, line)
    return rows


def _not_an_equation(piece: str, line: int) -> InputError:
    fix = r"Each row must be a first derivative in t, a name or `x(0)`, then `=` and one formula."
    return InputError(f"cannot read the row {quote(piece)}", fix, line=line)


def _subject(left: str, names: tuple[str, ...]) -> tuple[str, str] | None:
    """The name that a left side defines, and what follows it in brackets."""
    try:
        match = re.fullmatch(r"(\w+)(?:\(([\w ,]+)\))?", from_latex(left, names, []))
    except InputError:
        return None
    return (match[1], (match[2] or "").replace(" ", "")) if match and is_name(match[1]) else None


def _sections(rows: list[Row], spellings: list[str], doubts: list[str]) -> dict[str, list[Text]]:
    """Keys and values in turn for each part of a model file."""
    placed = []
    for line, left, right in rows:
        subject = None if (variable := derivative_of(left, spellings)) else _subject(left, tuple(spellings))
        if variable:
            placed.append(("equations", line, variable, right))
        elif subject is None:
            raise _not_an_equation(f"{left}={right}", line)
        elif subject[1] == "0":
            if re.fullmatch(rf"\s*-?{NUMBER}\s*", right):
                placed.append(("initial", line, subject[0], right))
            else:
                doubts.append(f"line {line}: the start of {quote(subject[0])} is not a number and is not read")
        elif not subject[1] and re.fullmatch(rf"\s*{NUMBER}\s*", right) and right.strip("0. ") and not spellings:
            placed.append(("values", line, subject[0], right))
        else:
            placed.append(("define", line, f"{subject[0]}({subject[1]})".removesuffix("()"), right))
    names = {*spellings, *(key.partition("(")[0] for _, _, key, _ in placed)}
    limits.check_counts(sum(row[0] == "equations" for row in placed), len(names))
    sections: dict[str, list[Text]] = {"equations": [], "define": [], "values": [], "initial": []}
    for section, line, key, right in placed:
        found: list[str] = []
        with at(line):
            sections[section] += [Text(line, key), Text(line, from_latex(right, names, found))]
        doubts += [f"line {line}: {doubt}" for doubt in found]
    return sections


def _stated_in(prose: str) -> Iterator[tuple[int, str]]:
    for line, row in enumerate(prose.split("\n"), start=1):
        for left in re.findall(r"(?:\$|\\\()([^$=]{1,40})=", row):
            if subject := _subject(left, ()):
                yield line, subject[0]
