"""The one error that users are meant to see."""

from __future__ import annotations


class InputError(ValueError):
    """Bad input, with its place, its cause and a fix. The commands print it and exit 2."""

    def __init__(self, cause: str, fix: str = "", path: str = "", line: int = 0, excerpt: str = "") -> None:
        super().__init__(cause, fix, path, line, excerpt)
        self.cause, self.fix, self.path, self.line, self.excerpt = cause, fix, path, line, excerpt

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line) if part)
        lines = [f"{place}: {self.cause}" if place else self.cause]
        lines += [f"    {line}" for line in self.excerpt.splitlines()]
        return "\n".join([*lines, f"  {self.fix}"] if self.fix else lines)
