"""From terms and formulas back to syntax trees, factored for a reader."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, cast

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import ANY, NEG, POS, RELATIONS, All, Formula, Literal, flip
from ecodyn.algebra.functions import isolating_interval
from ecodyn.algebra.reals import BOUND
from ecodyn.algebra.term import ATOMS, Term, factor, polynomial, product, symbol, term
from ecodyn.model import syntax
from ecodyn.model.rewrite import Tree, with_children
from ecodyn.model.write import to_text

# Longer polynomials are shown expanded: nesting would cost more time than it saves a reader.
_NESTING = 80


def text(value: Term | Formula) -> str:
    """In the syntax of model files."""
    return to_text(expression(value) if isinstance(value, Term) else condition(value))


def weight(node: syntax.Node) -> int:
    """How much there is to read: the number of names and numbers."""
    return sum(not syntax.children(part) for part in syntax.walk(node))


class Hints(NamedTuple):
    """`seems` guesses a polynomial's sign (0 for none), and only changes the order of terms. `known` must be sure."""

    seems: Callable[[Term], int] = lambda poly: 0
    known: Callable[[Term], int] = lambda each: ANY


_NO_HINTS = Hints()


def expression(each: Term, hints: Hints = _NO_HINTS, apart: bool = True) -> syntax.Expression:
    """Factored; or, with `apart`, as a sum of simpler fractions if that is shorter."""
    negative, node = _signed(each, hints)
    whole = syntax.Negative(node) if negative else node
    if not apart or each.is_polynomial or each.size > _NESTING or not each.symbols:
        return whole
    parts = _apart(each)
    return whole if len(parts) < 2 else min(whole, _sum([_signed(part, hints) for part in parts]), key=weight)


@lru_cache(maxsize=1 << 13)
def length(each: Term) -> int:
    """About how many names and numbers the factored term has. Much quicker to find than a `weight`."""
    return sum(_polynomial_length(part) for part, _ in factor(each)[1]) if each else 0


def _polynomial_length(poly: Term) -> int:
    if poly.size > 2000:
        return 5 * poly.size
    inner = {name: sum(map(length, ATOMS[name].arguments)) or 1 for name in poly.atoms}
    return sum(
        sum(inner.get(name, 1) for name in powers) + (abs(c) != 1 or not powers) for c, powers in poly.monomials()
    )


def _apart(each: Term) -> list[Term]:
    """Summands, split by the powers of one generator after another while that cancels part of the denominator."""
    best, shortest = [each], length(each)
    for name in each.names if not each.is_polynomial else ():
        if sum(map(bool, each.denominator.coefficients(name))) == 1:
            powers = enumerate(each.numerator.coefficients(name))
            parts = [c * symbol(name) ** k / each.denominator for k, c in powers if c]
            if len(parts) > 1 and (own := sum(map(length, parts))) < shortest + (len(best) == 1):
                best, shortest = parts, own
    return best if len(best) == 1 else [piece for part in best for piece in _apart(part)]


def is_negative(each: Term) -> bool:
    """Whether the term is written with a minus sign in front."""
    return _signed(each)[0]


def flattened(node: Tree) -> Tree:
    """Without the brackets that putting a sum into a sum, or a product into a product, leaves behind."""
    node = with_children(node, [flattened(child) for child in syntax.children(node)])
    if isinstance(node, syntax.Sum):
        return cast(Tree, _sum([(False, each) for each in node.terms]))
    if isinstance(node, syntax.Product) and isinstance(flat := _product(1, list(node.factors)), syntax.Product):
        return cast(
            Tree, syntax.Product(tuple(sorted(flat.factors, key=lambda each: weight(each) > 2 or _is_sum(each))))
        )
    return node


def _is_sum(node: syntax.Expression) -> bool:
    return isinstance(node.base if isinstance(node, syntax.Power) else node, syntax.Sum)


@lru_cache(maxsize=1 << 13)
def _signed(each: Term, hints: Hints = _NO_HINTS) -> tuple[bool, syntax.Expression]:
    """Whether there is a minus sign in front, and the rest. Differences are turned so that they seem positive."""
    if not each:
        return False, _number(0)
    scale, parts = factor(each)
    parts = _regrouped(parts)
    ways = [-1 if _mostly_negative(part) else hints.seems(part) if _balanced(part) else 1 for part, _ in parts]
    scale *= (-1) ** (sum(exponent for (_, exponent), way in zip(parts, ways, strict=True) if way < 0) % 2)
    above: list[syntax.Expression] = []
    below: list[syntax.Expression] = []
    for (part, exponent), way in zip(parts, ways, strict=True):
        if not way and scale < 0 and exponent % 2:
            way, scale = -1, -scale
        (above if exponent > 0 else below).append(_power(_polynomial(-part if way < 0 else part, hints), abs(exponent)))
    top, bottom = _product(abs(scale.numerator), above), _product(scale.denominator, below)
    return scale < 0, top if bottom == _number(1) else syntax.Quotient(top, bottom)


def _regrouped(parts: Sequence[tuple[Term, int]]) -> tuple[tuple[Term, int], ...]:
    """Factors in one generator are multiplied out again where that is shorter, as in 1 + x^5."""
    groups: dict[object, list[tuple[Term, int]]] = {}
    for part, exponent in parts:
        key = (part.names, exponent) if len(part.names) == 1 and part.size > 1 else part
        groups.setdefault(key, []).append((part, exponent))
    found = []
    for group in groups.values():
        whole = product(part for part, _ in group) if len(group) > 1 else None
        found += [(whole, group[0][1])] if whole and whole.size == 2 else group
    return tuple(found)


def _negatives(poly: Term) -> int:
    return sum(coefficient < 0 for coefficient in poly.num.coeffs())


def _mostly_negative(poly: Term) -> bool:
    return _negatives(poly) == poly.size


def _balanced(poly: Term) -> bool:
    return 0 < _negatives(poly) < poly.size


def _number(value: int | Fraction) -> syntax.Expression:
    return syntax.Number(Fraction(value))


def _power(base: syntax.Expression, exponent: int) -> syntax.Expression:
    if exponent > 1 and isinstance(base, syntax.Call) and base.function == "sqrt" and weight(base) == 1:
        (radicand,) = base.arguments
        half = syntax.Quotient(_number(exponent), _number(2))
        return syntax.Power(radicand, half) if exponent % 2 else _power(radicand, exponent // 2)
    return base if exponent == 1 else syntax.Power(base, _number(exponent))


def _product(coefficient: int, factors: list[syntax.Expression]) -> syntax.Expression:
    flat = [_number(coefficient)] * (coefficient != 1 or not factors)
    for each in factors:
        flat.extend(each.factors if isinstance(each, syntax.Product) else (each,))
    return flat[0] if len(flat) == 1 else syntax.Product(tuple(flat))


def _sum(parts: list[tuple[bool, syntax.Expression]]) -> syntax.Expression:
    terms: list[syntax.Expression] = []
    for negative, node in parts:
        for part in node.terms if isinstance(node, syntax.Sum) else (node,):
            inner = part.operand if isinstance(part, syntax.Negative) else part
            terms.append(syntax.Negative(inner) if negative != (inner is not part) else inner)
    terms.sort(key=lambda part: isinstance(part, syntax.Negative))
    return terms[0] if len(terms) == 1 else syntax.Sum(tuple(terms))


@lru_cache(maxsize=1 << 13)
def _polynomial(poly: Term, hints: Hints = _NO_HINTS) -> syntax.Expression:
    """An irreducible polynomial over the integers: expanded, or gathered by one generator if that is shorter."""
    monomials = list(poly.monomials())
    expanded = _sum(
        [
            (c < 0, _product(abs(int(c)), [_power(_generator(n), e) for n, e in powers.items()]))
            for c, powers in monomials
        ]
    )
    if not 2 < poly.size <= _NESTING or len(poly.names) < 2:
        return expanded
    frequent = sorted(poly.names, key=lambda name: -sum(name in powers for _, powers in monomials))
    options = [
        _sum([_signed(c * symbol(name) ** k, hints) for k, c in [*enumerate(poly.coefficients(name))][::-1] if c])
        for name in frequent[: 3 if poly.size <= 6 else 2 if poly.size <= 10 else 1]
    ]
    return min([expanded, *options], key=weight)


def _generator(name: str) -> syntax.Expression:
    if name not in ATOMS:
        owner, _, variable = name.rpartition(".")
        return syntax.Coordinate(owner, variable) if owner else syntax.Name(name)
    atom = ATOMS[name]
    x = tuple(map(expression, atom.arguments))
    match atom.function:
        case "let":
            return x[0]
        case "radical" if atom.data[0] == 2:
            return syntax.Call("sqrt", x)
        case "radical":
            return syntax.Power(x[0], syntax.Quotient(_number(1), _number(atom.data[0])))
        case "power":
            return syntax.Power(*x)
        case "where":
            return syntax.Piecewise(((x[1], syntax.Comparison((x[0], _number(0)), (">=",))),), x[2])
        case "zero":
            return syntax.Call(
                "root",
                tuple(map(expression, (substitute(atom.arguments[0], {BOUND: symbol("t")}), *atom.arguments[2:]))),
            )
        case "root":
            ends = (expression(term(end)) for end in isolating_interval(atom.data[1:], atom.data[0]))
            return syntax.Call("root", (_polynomial(polynomial(atom.data[1:], symbol("t"))), *ends))
    return syntax.Call(atom.function, x)


def condition(formula: Formula, hints: Hints = _NO_HINTS) -> syntax.Condition:
    if isinstance(formula, Literal):
        return _comparison(formula, hints)
    conjunction = isinstance(formula, All)
    parts = tuple(condition(part, hints) for part in (formula.conjuncts if conjunction else formula.disjuncts))
    if not parts:
        return syntax.Comparison((_number(0), _number(0)), ("==" if conjunction else "!=",))
    return syntax.And(parts) if conjunction else syntax.Or(parts)


def _comparison(literal: Literal, hints: Hints) -> syntax.Comparison:
    """With the terms shared between the two sides in the shortest way found, the longer side first."""
    whole = product(literal.factors)
    sides = [(whole, term(0), literal.signs)]
    if len(literal.factors) == 1 and whole.size > 1 and whole.is_polynomial:
        gains = Term(whole.names, whole.num.context().from_dict({e: c for e, c in whole.num.terms() if c > 0}))
        splits = [gains]
        if whole.size <= _NESTING:
            splits += [whole - whole.coefficients(name)[0] for name in whole.names]
        ranked = sorted(filter(None, dict.fromkeys(splits)), key=lambda part: length(part) + length(part - whole))
        sides = [(part, part - whole, literal.signs) for part in ranked[: 4 if whole.size <= 12 else 2]]
    best = min((_sides(*each, hints) for each in sides), key=_effort)
    # Solved for one symbol, as in "gains < mortality", if that is much shorter.
    for name in whole.names if 4 < whole.size <= 16 and len(literal.factors) == 1 else ():
        constant, slope, *higher = whole.coefficients(name)
        if (
            not higher
            and slope.size > 1
            and (way := hints.known(slope)) in (NEG, POS)
            and len(_apart(constant / slope)) > 1
        ):
            solved = _sides(
                -constant / slope, symbol(name), literal.signs if way == NEG else flip(literal.signs), hints
            )
            best = solved if _effort(solved) <= _effort(best) - 1 else best
    return best


def _sides(left: Term, right: Term, signs: int, hints: Hints) -> syntax.Comparison:
    options = []
    for first, second, own in ((left, right, signs), (-left, -right, flip(signs))):
        nodes = expression(first, hints), expression(second, hints)
        if weight(nodes[0]) < weight(nodes[1]) or not first.names:
            nodes, own = (nodes[1], nodes[0]), flip(own)
        options.append(syntax.Comparison(nodes, (RELATIONS[own],)))
    return min(options, key=_effort)


def _effort(comparison: syntax.Comparison) -> float:
    """Minus signs make a comparison harder to read, most of all in front of a side."""
    inner = sum(isinstance(node, syntax.Negative) for node in syntax.walk(comparison))
    return weight(comparison) + 0.6 * inner + 2 * sum(isinstance(side, syntax.Negative) for side in comparison.operands)
