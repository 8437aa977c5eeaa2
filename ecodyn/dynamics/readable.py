"""From terms and formulas back to syntax trees, factored for a reader."""

from __future__ import annotations

from fractions import Fraction

from ecodyn.algebra.formula import RELATIONS, All, Formula, Literal, flip
from ecodyn.algebra.functions import isolating_interval
from ecodyn.algebra.term import ATOMS, Term, factor, polynomial, product, symbol, term
from ecodyn.model import syntax
from ecodyn.model.write import to_text

# Longer polynomials are shown expanded: nesting would cost more time than it saves a reader.
_NESTING = 80


def text(value: Term | Formula) -> str:
    """In the syntax of model files."""
    return to_text(expression(value) if isinstance(value, Term) else condition(value))


def weight(node: syntax.Node) -> int:
    """How much there is to read: the number of names and numbers."""
    return sum(not syntax.children(part) for part in syntax.walk(node))


def expression(each: Term) -> syntax.Expression:
    negative, node = _signed(each)
    return syntax.Negative(node) if negative else node


def _signed(each: Term) -> tuple[bool, syntax.Expression]:
    if not each:
        return False, _number(0)
    scale, parts = factor(each)
    above, below = [], []
    for part, exponent in parts:
        if _mostly_negative(part) or (scale < 0 and exponent % 2 and _balanced(part)):
            part, scale = -part, scale * (-1) ** (exponent % 2)
        (above if exponent > 0 else below).append(_power(_polynomial(part), abs(exponent)))
    top, bottom = _product(abs(scale.numerator), above), _product(scale.denominator, below)
    return scale < 0, top if bottom == _number(1) else syntax.Quotient(top, bottom)


def _negatives(poly: Term) -> int:
    return sum(coefficient < 0 for coefficient in poly.num.coeffs())


def _mostly_negative(poly: Term) -> bool:
    return _negatives(poly) == poly.size


def _balanced(poly: Term) -> bool:
    return 0 < _negatives(poly) < poly.size


def _number(value: int | Fraction) -> syntax.Expression:
    return syntax.Number(Fraction(value))


def _power(base: syntax.Expression, exponent: int) -> syntax.Expression:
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


def _polynomial(poly: Term) -> syntax.Expression:
    """An irreducible polynomial with integer coefficients: expanded, or gathered by one generator if that is shorter."""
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
        _sum([_signed(c * symbol(name) ** k) for k, c in reversed(list(enumerate(poly.coefficients(name)))) if c])
        for name in frequent[: 4 if poly.size <= 10 else 1]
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
        case "root":
            ends = (expression(term(end)) for end in isolating_interval(atom.data[1:], atom.data[0]))
            return syntax.Call("root", (_polynomial(polynomial(atom.data[1:], symbol("t"))), *ends))
    return syntax.Call(atom.function, x)


def condition(formula: Formula) -> syntax.Condition:
    if isinstance(formula, Literal):
        return _comparison(formula)
    conjunction = isinstance(formula, All)
    parts = tuple(map(condition, formula.conjuncts if conjunction else formula.disjuncts))
    if not parts:
        return syntax.Comparison((_number(0), _number(0)), ("==" if conjunction else "!=",))
    return syntax.And(parts) if conjunction else syntax.Or(parts)


def _comparison(literal: Literal) -> syntax.Comparison:
    """With the terms shared between the two sides in the shortest way found, the longer side first."""
    whole = product(literal.factors)
    sides = [(whole, term(0))]
    if len(literal.factors) == 1 and whole.size > 1 and whole.is_polynomial:
        gains = Term(whole.names, whole.num.context().from_dict({e: c for e, c in whole.num.terms() if c > 0}))
        splits = [gains]
        if whole.size <= _NESTING:
            splits += [whole - whole.coefficients(name)[0] for name in whole.names]
        sides = [(part, part - whole) for part in splits if part]
    options = []
    for left, right in sides:
        signs = literal.signs
        if _mostly_negative(left) or (right and _mostly_negative(right)):
            left, right, signs = -left, -right, flip(signs)
        nodes = expression(left), expression(right)
        if weight(nodes[0]) < weight(nodes[1]) or not left.names:
            nodes, signs = (nodes[1], nodes[0]), flip(signs)
        options.append(syntax.Comparison(nodes, (RELATIONS[signs],)))
    return min(options, key=lambda o: weight(o) + sum(isinstance(n, syntax.Negative) for n in syntax.walk(o)) / 4)
