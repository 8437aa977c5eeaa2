"""Text and formulas in TeX's notation. Text comes out as ASCII that any pdflatex can set."""

from __future__ import annotations

import re
import unicodedata

from ecodyn.model.latex import to_latex
from ecodyn.model.spelling import GREEK_NAMES
from ecodyn.model.syntax import Call, Name, Node
from ecodyn.report.breaking import Piece, Sign, runs
from ecodyn.report.escape import printable

_TEXT = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "`": r"\textasciigrave{}",
    '"': "''", "[": "{[}", "]": "{]}", "\N{NO-BREAK SPACE}": "~", "–": r"\textendash{}", "—": r"\textemdash{}",
    "‘": "{`}", "’": "'",   
    "“": "{``}", "”": "''", "…": r"\dots{}", "§": r"\S{}", "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "€": r"\texteuro{}",
}  # fmt: skip
_MATH = {
    **{letter: f"\\{name}" for letter, name in GREEK_NAMES.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    "<": "<", ">": ">", "|": "|", "*": "*", "−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx",
    "±": r"\pm", "×": r"\times", "·": r"\cdot", "⋅": r"\cdot", "→": r"\to", "←": r"\leftarrow", "⇒": r"\Rightarrow",
    "⇔": r"\Leftrightarrow", "↦": r"\mapsto", "∞": r"\infty", "∂": r"\partial", "∇": r"\nabla", "∈": r"\in",
    "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "√": r"\surd", "∅": r"\emptyset", "∀": r"\forall", "∃": r"\exists",
    "∧": r"\wedge", "∨": r"\vee", "¬": r"\neg", "≡": r"\equiv", "⊂": r"\subset", "⊆": r"\subseteq", "∪": r"\cup",
    "∩": r"\cap", "⟨": r"\langle", "⟩": r"\rangle", "‖": r"\Vert", "′": "'", "°": r"^\circ", "ς": r"\varsigma",
    "ε": r"\varepsilon", "ℝ": r"\mathbb{R}", "✓": r"\checkmark",
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_SIGNS = {"": " ", "*": r" \cdot ", "<=": r" \le ", ">=": r" \ge ", "==": " = ", "!=": r" \ne ", "/": "/", ",": ", "}


def tex_text(text: str) -> str:
    """A character that the basic fonts lack is shown by its code point. A long word may break."""
    words = re.split("( )", unicodedata.normalize("NFC", printable(text)))
    pieces = (re.findall(r".{1,12}?[*/,]|.{1,12}", word) if len(word) > 20 else [word] for word in words)
    joined = "".join(r"\allowbreak{}".join("".join(map(_character, piece)) for piece in word) for word in pieces)
    return re.sub("-(?=-)", "-{}", joined)


def _character(char: str) -> str:
    if char in _TEXT or char in _MATH:
        return _TEXT.get(char) or f"\\ensuremath{{{_MATH[char]}}}"
    if char.isascii():
        return char
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{_character(base)}}}"
    if (folded := unicodedata.normalize("NFKC", char)) != char:
        return (
            f"{_SCRIPTS.get(unicodedata.decomposition(char).split(' ')[0], '')}{{{''.join(map(_character, folded))}}}"
        )
    return f"{{\\scriptsize[U+{ord(char):04X}]}}"


def ascii_math(source: str) -> str:
    return "".join(char if char.isascii() else f"\\text{{{_character(char)}}}" for char in source)


def tex_runs(node: Node) -> list[str]:
    """The formula's source, in runs between which a line may break."""
    return ["".join(map(_piece, run)).strip() for run in runs(node)]


def _piece(piece: Piece) -> str:
    if isinstance(piece, Call) and piece.function == "ddt" and isinstance(piece.arguments[0], Name):
        return f"\\frac{{d{to_latex(piece.arguments[0])}}}{{dt}}"
    if not isinstance(piece, Sign):
        return to_latex(piece)
    if piece.function:
        return r"\surd(" if piece.function == "sqrt" else f"\\operatorname{{{piece.function}}}("
    if piece.exponent:
        return f")^{{{to_latex(piece.exponent)}}}"
    if piece.text.isalpha():
        return f"\\text{{{' ' * (not piece.prefix)}{piece.text} }}"
    return _SIGNS.get(
        piece.text, piece.text if piece.prefix or piece.text in "()" or piece.text.isdecimal() else f" {piece.text} "
    )
