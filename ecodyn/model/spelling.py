"""Characters and names as people type or paste them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

from ecodyn.errors import InputError

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon"
GREEK = dict(zip(f"{_LOWER} phi chi psi omega".split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}
GREEK_NAMES = {letter: name for name, letter in GREEK.items()}
VARIANTS = ("varepsilon", "varphi", "vartheta", "varrho", "varsigma", "varpi", "varkappa")
KEYWORDS = ("and", "or", "not")
NAME = r"[^\W\d]\w*"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("·⋅∙•×∗", "*"),
        **dict.fromkeys("÷⁄∕", "/"),
        **dict.fromkeys("≤⩽≦", "<="),
        **dict.fromkeys("≥⩾≧", ">="),
        **dict.fromkeys("′’´", "'"),
        **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff", ""),
        **{"≠": "!=", "ˆ": "^", "∆": "Δ", "∧": " and ", "∨": " or ", "¬": " not ", "\u2062": " "},
    }
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|[⁺⁻]?[ⁿⁱᵃᵇᶜᵈᵉᵏᵐᵖʰʳˢᵗˣʸ]")
# Medical journals print 0.5 as 0·5.
_RAISED_POINT = re.compile(r"(?<![\w.^])[0-9]+[·⋅∙•](?=[0-9])(?!10\^)")
_VULGAR = re.compile(r"(?<![\d.])(?<!\d )[¼-¾⅐-⅞]")


def plain(text: str) -> str:
    """Typographic signs as their keyboard forms. Subscript digits stay, for `read_name` to match."""
    if text.isascii():
        return text
    text = _RAISED.sub(lambda run: f"^({_fold(run[0])})", unicodedata.normalize("NFC", text))
    if point := _RAISED_POINT.search(text):
        fix = "Write `.` for a decimal point, or `*` for a product."
        raise pointed("this dot can be a decimal point or a product", fix, text, point.end() - 1)
    text = _VULGAR.sub(lambda fraction: f"({_fold(fraction[0])})", text).translate(_SIGNS)
    # Folding any other raised or fractional character would silently join it to its neighbour.
    kept = ("<super>", "<fraction>")
    return "".join(
        char if char in SUBSCRIPTS or unicodedata.decomposition(char).startswith(kept) else _fold(char)
        for char in text.strip("“”")
    ).translate(_SIGNS)


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def is_name(text: str) -> bool:
    return bool(re.fullmatch(NAME, text)) and text.isidentifier() and _fold(text) == text and text != "_"


@lru_cache(maxsize=20_000)
def skeleton(name: str) -> str:
    """What `τ_1`, `tau_1` and `tau1` have in common."""
    name = name.removeprefix("var") if name.startswith(VARIANTS) else name
    return "".join(GREEK_NAMES.get(char, char) for char in name if char != "_")


def known_as(name: str, known: Collection[str]) -> str:
    """The one known name that a typeset name can stand for, else the name itself."""
    if name in known:
        return name
    wanted = skeleton(name)
    if "_" in name and wanted in GREEK:  # x_i is not ξ
        return name
    matches = [other for other in known if skeleton(other) == wanted]
    if len(matches) > 1:
        matches = [other for other in matches if other.count("_") == name.count("_")]
    return matches[0] if len(matches) == 1 else name


def lowered_digits(name: str, known: Collection[str]) -> str:
    """`x₁` as `x1`, or as `x_1` if that is the known name."""
    if name.isascii() or not any(char in SUBSCRIPTS for char in name):
        return name
    return known_as("".join(_fold(char) if char in SUBSCRIPTS else char for char in name), known)


def closest(word: str, choices: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    by_skeleton = {skeleton(choice).lower(): choice for choice in sorted(choices)}
    matches = get_close_matches(skeleton(word).lower()[:200], by_skeleton, n=1)
    return by_skeleton[matches[0]] if matches else None


def suggest(word: str, choices: Collection[str], otherwise: str = "") -> str:
    """The fix for a word that is not among the choices."""
    if match := closest(word, choices):
        return f"Did you mean {quote(match)}?"
    if otherwise or not choices:
        return otherwise or "The file declares none."
    listed = list(choices)
    return f"Choose from {', '.join(listed[:30])}{', ...' if len(listed) > 30 else '.'}"


def split_name(name: str, known: Collection[str]) -> list[str] | None:
    """Known names that run together to give this one, as `x` and `y` give `xy`."""
    splits: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(name), 40) + 1):
        for start in list(splits):
            if name[start:end] in known and end - start < len(name):
                splits[end] = [*splits[start], name[start:end]]
                break
    return splits.get(len(name))


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " if char.isspace() else "\ufffd" for char in text)


def quote(text: str) -> str:
    """A user's words, short and safe to print."""
    return f"`{printable(text if len(text) <= 80 else text[:77] + '...')}`"


def pointed(cause: str, fix: str, text: str, position: int) -> InputError:
    """An error with a caret under one character of the text."""
    start = max(0, position - 50)
    before = ("..." if start else "") + text[start:position]
    after = text[position : position + 24] + ("..." if len(text) > position + 24 else "")
    return InputError(cause, fix, excerpt=f"{printable(before + after)}\n{' ' * len(before)}^")
