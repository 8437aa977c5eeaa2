"""The statements of an XPP file: comments removed, continued lines joined and arrays written out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.spelling import plain, quote

_RANGE = re.compile(r"\[ *([0-9]{1,6}) *\.\. *([0-9]{1,6}) *\]")
_INDEX = re.compile(r" *(?:j *(?:([-+*]) *([0-9]{1,6}))?|([0-9]{1,6})) *", re.IGNORECASE)


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement with its line, as far as `done`."""
    rows, room = _rows(text), limits.ALIASED_CHARACTERS
    for line, row in rows:
        span = None if row.startswith("@") else _RANGE.search(row)
        if not span:
            yield line, _indexed(row, None, line)
            continue
        block = [(line, row.replace(span[0], "[j]", 1))]
        if row.startswith("%"):
            block = []
            while (inner := next(rows, (0, "%")))[1][0] != "%":
                block.append(inner)
        first, last = int(span[1]), int(span[2])
        if (room := room - (abs(last - first) + 1) * sum(len(row) + 100 for _, row in block)) < 0:
            raise InputError("this array is too large", f"The limit is {limits.VARIABLES} variables.", line=line)
        for j in (range(first, last + 1) if first <= last else range(first, last - 1, -1)) if block else ():
            yield from ((number, _indexed(member, j, number)) for number, member in block)


def _rows(text: str) -> Iterator[tuple[int, str]]:
    pieces: list[str] = []
    for line, row in enumerate([*text.split("\n"), ""], start=1):
        # XPPAUT continues a line at its first backslash, even in a comment.
        head, backslash, _ = row.partition("\\")
        pieces.append(head)
        if backslash:
            continue
        whole, start, pieces = "".join(pieces).strip(), line - len(pieces) + 1, []
        if whole.startswith("#include"):
            raise InputError("`#include` is not supported", "Paste the other file's lines here.", line=start)
        if start < line and whole.startswith("#") and "=" in row.partition("#")[0]:
            cause = "the backslash in this comment makes XPPAUT skip the next line"
            raise InputError(cause, "Remove the backslash.", line=start)
        statement = plain(whole.partition("#")[0]).strip()
        if re.fullmatch(r"d(?:o|on|one)?(?:\s+[^\s=].*)?", statement, re.IGNORECASE) and "=" not in statement:
            return
        if statement and not statement.startswith('"'):
            yield start, statement


def _indexed(row: str, j: int | None, line: int) -> str:
    def value(bracket: re.Match[str]) -> str:
        index = _INDEX.fullmatch(bracket[1])
        if not index or (j is None and not index[3]):
            if row[: bracket.start()].lower().endswith("int"):
                return bracket[0]
            raise InputError(f"cannot read the index {quote(bracket[0])}", "Use `[j]`, `[j+1]` or `[j*2]`.", line=line)
        if index[3] or j is None:
            return index[3]
        step = int(index[2] or 0)
        number = {"-": j - step, "*": j * step}.get(index[1], j + step)
        return f"({number})" if number < 0 else str(number)

    return row if row.startswith("@") else re.sub(r"\[([^\[\]]*)\]", value, row)
