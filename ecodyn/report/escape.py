"""Users' text made harmless for each place that it goes. HTML is escaped by its template."""

from __future__ import annotations

import re

# Control characters, line and direction marks, and code points that UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line of text that cannot steer a terminal. Line breaks become spaces, and other controls are spelt out."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else ascii(found[0])[1:-1], text)
