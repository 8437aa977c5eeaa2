"""Terms and conditions in a model's own words: its `define` names, and the differences that it assumes positive."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from ecodyn.algebra.formula import ANY, NEG, POS, ZER, Formula, Literal, all_of, product_sign
from ecodyn.algebra.term import ATOMS, Term, Undefined, product, symbol
from ecodyn.decide.constraints import Constraints, constraints
from ecodyn.decide.moves import pivots
from ecodyn.dynamics import readable
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.dynamics.scope import Scope
from ecodyn.model import syntax
from ecodyn.model.rewrite import substitute
from ecodyn.model.uses import coordinates_used, mentions
from ecodyn.model.write import to_text
from ecodyn.referee.conditions.setting import Setting

_LARGEST = 250
_ROUNDS = 4


class _Abbreviation(NamedTuple):
    name: str
    value: Term
    uses: tuple[dict[str, Term], ...]  # the ways to bring it in: a symbol, in terms of it and the other symbols


def length(each: Term | Formula) -> int:
    """About how many names and numbers there are to read, when it is factored."""
    return sum(map(readable.length, each.terms() if isinstance(each, Formula) else [each]))


class Phrasebook:
    """Definitions that use the coordinates of equilibria other than these are left out."""

    def __init__(self, scope: Scope, setting: Setting, equilibria: Collection[str] = ()) -> None:
        self.setting = setting
        self.known = constraints(scope.admissible) or Constraints()
        self.nodes: dict[str, syntax.Expression] = {}
        self.abbreviations: list[_Abbreviation] = []
        self.signs: dict[Term, int] = {}
        self._apparent: dict[Term, int] = {}
        self._literals: dict[Literal, Literal] = {}
        values = dict(_definitions(scope, equilibria))
        for name, value in list(values.items()):
            if value.is_generator and (atom := ATOMS.get(value.names[0])) and atom.data == (2,):
                # A square root enters rational formulas through its square.
                square = f"_{len(self.nodes)}"
                values[square] = atom.arguments[0]
                self.nodes[square] = syntax.Power(syntax.Name(name), syntax.Number(Fraction(2)))
        for poly, signs in self.known.relations.items():
            value = poly if signs == POS else -poly
            if signs in (POS, NEG) and poly.size == 2 and len(poly.names) == 1 and value not in values.values():
                name = f"_{len(self.nodes)}"
                values[name], self.nodes[name] = value, readable.expression(value)
        for name, value in values.items():
            self._add(name, value)
        self.known = self.known.add(all_of(Literal((name,), signs) for name, signs in self.signs.items())) or self.known
        self.hints = readable.Hints(self._seems, self.known.signs)

    def _add(self, name: str, value: Term) -> None:
        if self.known.signs(value.denominator) & ZER:
            self.abbreviations.append(_Abbreviation(name, value, ()))
            return
        if (signs := self.known.signs(value)) != ANY:
            self.signs[symbol(name)] = signs
        relation, uses = (value - symbol(name)).numerator, []
        for pivot in pivots(relation) if value.size <= 8 else ():
            constant, slope = relation.coefficients(pivot)
            # The new form must have a value wherever the old one has.
            if pivot != name and not self.known.signs(slope.replace({name: value})) & ZER:
                uses.append({pivot: -constant / slope})
        self.abbreviations.append(_Abbreviation(name, value, tuple(uses)))

    def _forms(self, each: Term) -> Iterator[Term]:
        inside = frozenset().union(*(ATOMS[name].symbols for name in each.atoms))
        for name, value, uses in self.abbreviations if each.size <= _LARGEST else ():
            if value.symbols <= each.symbols:
                if value.names == each.names and (ratio := each / value).rational is not None:
                    yield ratio * symbol(name)
                yield from (each.replace(use) for use in uses if inside.isdisjoint(use))

    def _cost(self, each: Term | Formula) -> float:
        return length(each) + 0.75 * sum(
            a.name in each.symbols and a.name not in self.nodes for a in self.abbreviations
        )

    def _earns(self, form: Term | Formula, short: syntax.Node, long: syntax.Node) -> bool:
        """A name must earn its place, since the reader has to look it up."""
        named = {a.name for a in self.abbreviations if a.name not in self.nodes}
        if named.isdisjoint(form.symbols):
            return readable.weight(short) <= readable.weight(long) + 1
        saving = readable.weight(long) - readable.weight(short)
        return saving >= (1 if readable.weight(short) <= 2 else max(2, readable.weight(long) // 8))

    def expression(self, each: Term, apart: bool = True) -> syntax.Expression:
        plain = each
        for _ in range(_ROUNDS):
            if (shorter := min([each, *self._forms(each)], key=self._cost)) is each:
                break
            each = shorter
        # The plain form is not written out if it cannot compete.
        rivals = [each, plain] if each is not plain and length(plain) <= 3 * length(each) else [each]
        short, *long = (
            readable.flattened(substitute(readable.expression(t, self.hints, apart), self.nodes)) for t in rivals
        )
        return long[0] if long and not self._earns(each, short, long[0]) else short

    def _seems(self, poly: Term) -> int:
        if poly not in self._apparent:
            plain = poly.replace({each.name: each.value for each in self.abbreviations}) if poly.size <= 8 else None
            sampled = plain is not None and plain.symbols <= self.setting.hypotheses.symbols
            self._apparent[poly] = self.setting.apparent_sign(plain) if plain and sampled else 0
        return self._apparent[poly]

    def condition(self, formula: Formula) -> syntax.Condition:
        node = self._written(formula.map(self._literal))
        if isinstance(node, syntax.And | syntax.Or):
            return type(node)(tuple(sorted(node.operands, key=lambda part: (readable.weight(part), to_text(part)))))
        return node

    def weight(self, formula: Formula) -> int:
        """How much there is to read."""
        return readable.weight(self.condition(formula)) if length(formula) <= 120 else length(formula)

    def _written(self, formula: Formula) -> syntax.Condition:
        return readable.flattened(substitute(readable.condition(formula, self.hints), self.nodes))

    def _literal(self, literal: Literal) -> Formula:
        if literal not in self._literals:
            short = self._abbreviated(literal)
            close = short is not literal and length(literal) <= 3 * length(short)
            gain = not close or self._earns(short, self._written(short), self._written(literal))
            self._literals[literal] = short if gain else literal
        return self._literals[literal]

    def _abbreviated(self, literal: Literal) -> Literal:
        best = literal
        for _ in range(_ROUNDS):
            forms = (self.known.simplify(product_sign([t], best.signs)) for t in self._forms(product(best.factors)))
            shorter = min([best, *(form for form in forms if isinstance(form, Literal))], key=self._cost)
            if shorter is best:
                break
            best = shorter
        return best


def _definitions(scope: Scope, equilibria: Collection[str]) -> Iterator[tuple[str, Term]]:
    model = scope.model
    for name, node in model.definitions.items():
        plain = all(isinstance(part, syntax.Name | syntax.Coordinate) for part in mentions(model, [node]))
        if plain and coordinates_used(model, [node]) <= set(equilibria) and readable.weight(node) <= 40:
            try:
                value = scope.expression(syntax.Name(name)).value
            except (Undefined, Unsupported):
                continue
            if len(value.symbols) + value.size > 2 and value.size <= 40:
                yield name, value
