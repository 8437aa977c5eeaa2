"""Bytes on disk to text, for every kind of model file."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ecodyn.errors import InputError
from ecodyn.model import limits

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read this file: {error.strerror}", "Check its name and permissions.") from None
    check_size(len(data))
    return data


def check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"the file is larger than {limits.FILE_BYTES // 10**6} MB", "Split it into several files.")


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 as the bytes show it to be, else Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        # A file that is partly UTF-8 would have its Greek letters turned into pairs of Latin ones.
        mixed = re.search(rb"[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}", data)
        if encoding or mixed or b"\0" in data or re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
            line = data.count(b"\n", 0, error.start) + 1
            cause = "the file is not text in UTF-8, UTF-16 or Windows-1252"
            raise InputError(cause, "Save it as plain text in UTF-8.", line=line) from None
        text = data.decode("cp1252")
    return text


def tidy(text: str) -> str:
    """One kind of line end and one kind of space, with no marks at either end."""
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _SPACES.sub(" ", text)
