"""A formula in LaTeX, respelled for the parser. As in TeX, letters that touch are separate symbols."""

from __future__ import annotations

import re
from collections.abc import Collection

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.spelling import GREEK, KEYWORDS, VARIANTS, known_as, pointed, quote, split_name
from ecodyn.model.tokens import BUILT_IN, NUMBER

_SILENT = re.compile(
    r"(?:\s|[~&$]|\\[,;:! ]|\\(?:left|right)\s*\.|\\(?:q?quad|displaystyle|textstyle|nonumber|notag|[bB]igg?[lr]?"
    r"|left|right)(?![A-Za-z]))*"
)
_TOKEN = re.compile(rf"\\[A-Za-z]+|\\.|{NUMBER}|[^\W\d_][^\W_]*|\*\*|[<>=!]=|.", re.DOTALL)
_SIGNS = {
    **dict.fromkeys([r"\cdot", r"\times", r"\ast"], "*"),
    **dict.fromkeys([r"\le", r"\leq", r"\leqslant"], "<="),
    **dict.fromkeys([r"\ge", r"\geq", r"\geqslant"], ">="),
    **dict.fromkeys([r"\ne", r"\neq"], "!="),
    **{r"\lt": "<", r"\gt": ">", r"\div": "/"},
    **{r"\land": "and", r"\wedge": "and", r"\lor": "or", r"\vee": "or", r"\neg": "not", r"\lnot": "not"},
}
_CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", r"\lbrace": r"\rbrace", r"\lbrack": r"\rbrack"}
_BARS = {"|": "|", r"\lvert": r"\rvert", r"\vert": r"\vert"}
_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\cfrac")
_WORDS = (r"\mathrm", r"\mathit", r"\text", r"\textrm", r"\textit", r"\mbox", r"\operatorname")
_MARKS = {"\\" + mark: mark for mark in ["hat", "bar", "tilde"]}
_MARKS |= {r"\widehat": "hat", r"\overline": "bar", r"\widetilde": "tilde", r"\mathcal": "cal", r"\mathbf": "bold"}
_LETTERS = {*GREEK, *VARIANTS, "ell"}


def looks_like_latex(text: str) -> bool:
    """A lone `\\exp(x)` does not count: it is how a formula calls a function whose name is also declared."""
    return "{" in text or any(call[1] not in BUILT_IN or not call[2] for call in re.finditer(r"\\(\w*)(\(?)", text))


def from_latex(text: str, names: Collection[str], doubts: list[str]) -> str:
    """The formula in the plain spelling. A name takes the spelling it has in `names`."""
    if gap := re.search(r"[\w)}] *\\q?quad *(\w|\\text|\\mbox|\\mathrm)", text):
        fix = "Remove it if it is a remark. For a product, write `\\cdot`."
        raise pointed("what follows this gap can be a factor or a remark", fix, text, gap.start(1))
    return _Translator(text, names, doubts).sequence("").strip()


class _Translator:
    def __init__(self, text: str, names: Collection[str], doubts: list[str]) -> None:
        self.text, self.names, self.doubts = text, names, doubts
        self.start = self.end = self.depth = 0
        # Someone who types `*` for products does not also write them as `rx`.
        self.typed = bool(re.search(r"(?<![\^{])\*", text))

    def peek(self) -> str:
        self.end = _SILENT.match(self.text, self.end).end()  # type: ignore[union-attr]
        token = _TOKEN.match(self.text, self.end)
        return token[0] if token else ""

    def take(self, length: int | None = None) -> str:
        token = self.peek()[:length]
        self.start, self.end = self.end, self.end + len(token)
        return token

    def error(self, cause: str, fix: str) -> InputError:
        return pointed(cause, fix, self.text, self.start)

    def sequence(self, closer: str) -> str:
        opening = self.start
        parts: list[str] = []
        while (token := self.peek()) != closer:
            if not token:
                self.start = opening
                raise self.error("this bracket is never closed", f"Add `{closer}`.")
            if token == r"\over" and closer == "}":
                self.take()
                self._descend()
                below = self.sequence(closer)
                self.depth -= 1
                return f"({''.join(parts)})/({below})"
            parts.append(self.item())
        self.take()
        return "".join(parts).strip()

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > limits.DEPTH:
            raise limits.too_deep()

    def item(self) -> str:
        """One symbol, sign or group. All but a bracket come with a space before them."""
        self._descend()
        text = self._item(self.take())
        self.depth -= 1
        return text

    def _item(self, token: str) -> str:
        command = token[1:] if token.startswith("\\") else ""
        if token in _SIGNS:
            return f" {_SIGNS[token]} "
        if token in _CLOSERS:
            return f"({self.sequence(_CLOSERS[token])})"
        if token in _BARS:
            return f" \\abs({self.sequence(_BARS[token])})"
        if token == "{":
            inner = self.sequence("}")
            if re.search(r"\S +[-+]", re.sub(r"\([^()]*\)", "()", inner)) and not self.typed and inner[0] != "(":
                self.doubts.append(f"the braces around {quote(inner)} are read as brackets, though TeX prints none")
            return self._symbol(inner) if inner.isidentifier() else f" (({inner}))"
        if token in _FRACTIONS:
            return f" (({self._argument()})/({self._argument()}))"
        if token == "^":
            return self._raised()
        if token == r"\sqrt":
            order = self.item() if self.peek() == "[" else ""
            return f" ((({self._argument()})^(1/{order})))" if order else f" \\sqrt({self._argument()})"
        if token == r"\dot":
            return f" \\ddt({self._symbol(self._argument()).strip()})"
        if token in _MARKS:
            return self._symbol(f"{self._label()}_{_MARKS[token]}")
        if token in _WORDS:
            return self._word(self._label(), upright=token != r"\mathit")
        if command in _LETTERS:
            return self._symbol(command)
        if command in BUILT_IN:
            return self._function(command)
        if command:
            cause = f"the LaTeX command {quote(token)} is not supported"
            raise self.error(cause, "Write this part in the plain spelling.")
        if token[:1].isalpha():
            return self._letters(token)
        if token == ".":
            return "." + (self.item().strip() if self.peek() else "")
        if token in ("", "}", "_"):
            raise self.error("a symbol is missing here", "Check the braces and the subscripts.")
        return token if token == "," or self.text[self.start - 1 : self.start] == "," else f" {token}"

    def _argument(self) -> str:
        """A group in braces, else a single character or command."""
        token = self.peek()
        if token == "{":
            self.take()
            self._descend()
            inner = self.sequence("}")
            self.depth -= 1
            return inner
        if token[:1].isalnum():
            return known_as(self.take(None if self._is_whole(token) else 1), self.names)
        if token[1:] in _LETTERS:
            return known_as(self.take()[1:], self.names)
        if token == "-":
            self.take()
            raise self.error("TeX would take only the minus sign here", "Put the whole exponent in braces.")
        return self.item().strip()

    def _is_whole(self, word: str) -> bool:
        return self.typed or word in GREEK or word in self.names

    def _label(self) -> str:
        """The letters and digits of a subscript or of a word."""
        if self.peek() in _WORDS:
            self.take()
        if self.peek() != "{":
            token = self.peek()
            label = self.take(None if token.startswith("\\") or self.typed else 1).lstrip("\\")
            if token.isalpha() and (rest := token[len(label) :]) and not all(char in self.names for char in rest):
                self.doubts.append(f"as in TeX, only the first letter of {quote(token)} is read as the subscript")
        else:
            self.take()
            opening, depth, parts = self.start, 1, []
            while (depth := depth + {"{": 1, "}": -1}.get(token := self.take(), 0)) and token:
                if token not in (*_WORDS, r"\rm", "{", "}"):
                    parts.append("_" if token == "," else token.lstrip("\\"))
            self.start, label = opening, "".join(parts) if token else ""
        if not re.fullmatch(r"\w+", label):
            raise self.error("this cannot be part of a name", "Use letters and digits only.")
        return label

    def _raised(self) -> str:
        if re.match(r"\s*\{?\s*(?:\*|\\ast|\\star|\\prime|\+\s*\}|-\s*\})", self.text[self.end : self.end + 20]):
            fix = "Give the symbol a plain name. A coordinate of an equilibrium is written `E.x`."
            raise self.error("this superscript is a label, not a power", fix)
        return f"^({self._argument()})"

    def _symbol(self, name: str) -> str:
        """A name with its subscript, which may stand after the power."""
        power = ""
        if self.peek() == "^":
            self.take()
            self._descend()
            power = self._raised()
            self.depth -= 1
        if self.peek() == "_":
            self.take()
            name = f"{name}_{self._label()}"
        elif name == "e" and power:
            if "e" not in self.names and not power[2:-1].isdigit():
                return f" \\exp{power[1:]}"
            self.doubts.append("`e^...` is read as a power of the parameter `e`; write `\\exp(...)` otherwise")
        return f" {known_as(name, self.names)}{power}"

    def _word(self, word: str, upright: bool) -> str:
        if word in KEYWORDS:
            return f" {word} "
        if upright and word == "e" and self.peek() == "^":
            self.take()
            return f" \\exp({self._argument()})"
        return self._function(word) if upright and word in BUILT_IN and word != "pi" else self._symbol(word)

    def _letters(self, run: str) -> str:
        if run in KEYWORDS or (run in BUILT_IN and run not in self.names and self.peek() == "("):
            return f" {run} " if run in KEYWORDS else f" {run}"
        typed_name = re.match(r"\w+", self.text[self.start : self.start + 200])
        if typed_name and typed_name[0] in self.names and len(typed_name[0]) > len(run):
            self.end = self.start + len(typed_name[0])
            return self._symbol(typed_name[0])
        if self._is_whole(run) or known_as(run, self.names) in self.names:
            return self._symbol(run)
        *first, last = split_name(run, {*self.names, *GREEK}) or re.findall(r"\D\d*", run)
        if sum(part not in self.names for part in (*first, last)) > 1 and len(first) > 1:
            self.doubts.append(f"{quote(run)} is read as the product {quote('*'.join([*first, last]))}, as in TeX")
        return "".join(f" {known_as(part, self.names)}" for part in first) + self._symbol(last)

    def _function(self, name: str) -> str:
        power = ""
        if name == "log" and self.peek() == "_":
            self.take()
            if (base := self._label()) not in ("10", "e"):
                raise self.error("only base e and base 10 are supported", r"Write `\frac{\ln(x)}{\ln(b)}`.")
            name = "log10" if base == "10" else name
        if self.peek() == "^":
            self.take()
            if not (exponent := self._argument()).isdigit():
                raise self.error("this can be a power or an inverse function", "Put the power after the brackets.")
            power = f"^({exponent})"
        if self.peek() == "{":
            argument = f"({self._argument()})"
        elif self.peek() in _CLOSERS:
            argument = self.item()
        else:
            start, argument = self.start, f"({self.item().strip()})"
            following = self.peek()
            ends = following in ("", "+", "-", ",", ")", "]", "}", "<", ">", "=") or following[1:] in BUILT_IN
            if not ends or re.fullmatch(r"\(\w+ .*\)", argument):
                self.start = start
                raise self.error(f"it is unclear how far `\\{name}` reaches", "Put its argument in brackets.")
        return f" \\{name}{argument}{power}"
