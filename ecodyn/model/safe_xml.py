"""A first pass over XML, so that libSBML sees only text that is well formed, of bounded depth and free of entities."""

from __future__ import annotations

import codecs
import re
from xml.parsers import expat

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.encoding import decode
from ecodyn.model.spelling import quote
from ecodyn.model.tokens import NUMBER

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def checked_xml(data: bytes) -> str:
    """The document as text, with its lines where they were."""
    text = _decoded(data).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    own = re.match(r"\s*<\?xml\s[^>]*\?>", text)
    text = _DECLARATION + ("\n" * own[0].count("\n") + text[own.end() :] if own else text)
    try:
        _Inspector().parser.Parse(text.encode("utf-8", "surrogatepass"), True)
    except expat.ExpatError as error:
        cause = f"this is not well-formed XML: {expat.errors.messages[error.code]}"
        raise InputError(cause, "Export or download the file again.", line=error.lineno) from None
    return text


def _decoded(data: bytes) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]{1,30})["']""", data)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else ""
        if name.startswith(("iso8859", "cp", "shift", "euc", "gb", "big5", "koi8", "mac")):
            return data.decode(name)
    except (LookupError, UnicodeError):
        pass
    return decode(data)


class _Inspector:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartDoctypeDeclHandler = self.doctype
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        # How many children each open element has had.
        self.children = [0]
        self.number: list[str] | None = None
        self.whole = False

    def error(self, cause: str, fix: str) -> InputError:
        return InputError(cause, fix, line=self.parser.CurrentLineNumber)

    def doctype(self, *_: object) -> None:
        raise self.error("a DOCTYPE can define entities, and these are never loaded", "Remove it; SBML needs none.")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if self.children == [0] and tag != "sbml":
            raise self.error(f"this is not SBML: its root element is {quote(tag)}", "Export the model as SBML.")
        self.children[-1] += 1
        if len(self.children) > limits.XML_DEPTH or self.children[-1] > limits.NAMES:
            cause = f"XML elements are nested more than {limits.XML_DEPTH} deep or {limits.NAMES:,} wide"
            raise self.error(cause, "Simplify the model.")
        self.children.append(0)
        if tag == "cn":
            self.number, self.whole = [], attributes.get("type") in ("integer", "rational")
        elif self.number is not None:
            self.number.append(" ")

    def characters(self, text: str) -> None:
        if self.number is not None:
            self.number.append(text)

    def end(self, name: str) -> None:
        """libSBML would read `0,5` as 0 without a word."""
        parts = self.children.pop() + 1
        if name.rpartition(" ")[2] == "cn" and self.number is not None:
            text, self.number = "".join(self.number).strip(), None
            form = "[+-]?[0-9]+" if self.whole else f"[+-]?{NUMBER}"
            words = text.split()
            valid = len(words) == parts and all(
                len(word) <= limits.DIGITS and re.fullmatch(form, word) for word in words
            )
            if not valid or not all(re.fullmatch("[+-]?[0-9]+", word) for word in words[1:]):
                raise self.error(f"{quote(text)} is not a number of its type", "Write decimals with a point.")
