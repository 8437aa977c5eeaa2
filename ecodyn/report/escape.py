"""Users' text made harmless for each place that it goes. HTML is escaped by its template."""

from __future__ import annotations

import re

# Control characters, line and direction marks, and code points that UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line of text that cannot steer a terminal. Line breaks become spaces, and other controls are spelt out."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else ascii(found[0])[1:-1], text)


def inert(line: str) -> str:
    """A line of a log that a CI runner cannot take for a command."""
    return re.sub(r"^(\s*):(?=:)", r"\1: ", printable(line)).replace("##[", "## [")


def workflow_data(text: str) -> str:
    return text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A").replace("##[", "## [")


def workflow_property(text: str) -> str:
    return workflow_data(printable(text)).replace(":", "%3A").replace(",", "%2C")


def markdown_text(text: str) -> str:
    """Text for the inside of a Markdown line or table cell."""
    text = re.sub(r"[\\`*\[\]|~#]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//)|(?<=www)\.", r"\\\g<0>", printable(text))
    # Entities, since MathJax would still read an escaped dollar sign and some renderers an escaped tag.
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("$", "<span>$</span>")


def markdown_code(text: str) -> str:
    text = printable(text)
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if "`" in text else f"{fence}{text}{fence}"


def slug(text: str) -> str:
    """A short name that is safe in a path or an address. Different texts may share one."""
    return re.sub(r"[^A-Za-z0-9.]+|\.{2,}", "-", text)[:60].strip(".-") or "unnamed"
