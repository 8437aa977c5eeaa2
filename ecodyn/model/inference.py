"""Parameters that a file leaves undeclared. Every slip of the pen would become one, so each is looked at twice."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable

from ecodyn.errors import InputError
from ecodyn.model.spelling import GREEK, quote, skeleton, split_name
from ecodyn.model.syntax import Call, Name, Node, Number, Power, walk
from ecodyn.model.tokens import TIME, unknown_name

_DECLARE = "If it is a parameter, list all the parameters under `parameters`."


def infer_parameters(
    formulas: Iterable[tuple[int, Node]], declared: Collection[str], variables: Collection[str], doubts: list[str]
) -> dict[str, int]:
    """The undeclared names in the formulas, with the line where each first appears."""
    lines: dict[str, int] = {}
    counts: Counter[str] = Counter()
    called: set[str] = set()
    raised: list[int] = []
    for line, formula in formulas:
        for node in walk(formula):
            match node:
                case Name(name):
                    counts[name] += 1
                    if name not in declared:
                        lines.setdefault(name, line)
                case Call(function) if function != "pi":
                    called.add(function)
                case Power(Name("e"), exponent) if not isinstance(exponent, Number):
                    raised.append(line)
    if raised and "e" in lines:
        cause = "`e^...` can be the exponential or a power of a parameter"
        raise InputError(cause, f"Write `exp(...)` for the exponential. {_DECLARE}", line=raised[0])
    for name, line in lines.items():
        if name in TIME:
            raise InputError(*unknown_name(name, declared), line=line)
        for key in (f"d{name}", f"d{name}dt", f"d{name}_dt", f"{name}dot", f"{name}_dot"):
            if key in variables and key not in counts:
                cause = f"{quote(key)} can be a variable or the derivative of {quote(name)}"
                raise InputError(cause, f"Write `{name}:` or `d{name}/dt:` for the derivative. {_DECLARE}", line=line)
        if name in called:
            raise InputError(f"`{name}` is used both as a function and as a name", "Rename the parameter.", line=line)
        if name not in GREEK and (parts := split_name(name, variables)):
            fix = f"For the product, write `{'*'.join(parts)}`. {_DECLARE}"
            raise InputError(f"{quote(name)} can be one name or a product of variables", fix, line=line)
    # Comparing every pair of names would be slow for a generated model, which has no slips of the pen.
    known = [*declared, *lines]
    for name, line in lines.items() if len(known) <= 300 else ():
        if doubt := _as_product(name, known, variables) or _as_slip(name, counts, known, variables):
            doubts.append(f"line {line}: {doubt}")
    return lines


def _as_product(name: str, known: list[str], variables: Collection[str]) -> str | None:
    if name[-1] in "23" and name[:-1] in variables and f"{name[:-1]}1" not in known:
        return f"{quote(name)} is read as one parameter; for a power, write `{name[:-1]}^{name[-1]}`"
    parts = (
        None
        if name.rstrip("_0123456789") in GREEK
        else split_name(name, {*known, *GREEK}) or _before_variables(name, variables)
    )
    if parts and any(part in variables for part in parts):
        return f"{quote(name)} is read as one parameter; for a product, write `{'*'.join(parts)}`"
    return None


def _as_slip(name: str, counts: Counter[str], known: list[str], variables: Collection[str]) -> str | None:
    for other in known:
        if other == name:
            continue
        idle = other in variables and other.lower() == name.lower() and not counts[other]
        if idle or skeleton(other) == skeleton(name):
            return f"{quote(name)} and {quote(other)} are read as two different names"
        if counts[name] == 1 and _resembles(name, other):
            return f"{quote(name)} appears once and resembles {quote(other)}; correct it, or list the `parameters`"
    return None


def _before_variables(name: str, variables: Collection[str]) -> list[str] | None:
    """`ax` and `bSI`: one letter run into variables."""
    rest = [name[1:]] if name[1:] in variables else split_name(name[1:], variables) if name[1:] else None
    return [name[0], *rest] if rest else None


def _resembles(name: str, other: str) -> bool:
    """The same but for letter case, alphabet or one slip. Members of a family such as `mu1`, `mu2` do not count."""
    one, two = skeleton(name), skeleton(other)
    if one.lower() == two.lower():
        return True
    stems = [re.match(r"[^\W\d_]*", word)[0] for word in (name, other)]  # type: ignore[index]
    if stems[0] == stems[1] or min(map(len, stems)) < 3 or all(stem in GREEK for stem in stems):
        return False
    if len(one) == len(two):
        differing = [index for index, pair in enumerate(zip(one, two, strict=True)) if pair[0] != pair[1]]
        swapped = len(differing) == 2 and sorted(one) == sorted(two)
        return swapped or (len(differing) == 1 and differing[0] < len(one) - 1)
    short, long = sorted((one, two), key=len)
    return any(long[:index] + long[index + 1 :] == short for index in range(len(long)))
