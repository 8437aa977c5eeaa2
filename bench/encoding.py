"""A `stable` or `exists` claim as a sentence about real numbers, in the languages of Z3 and QEPCAD B."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ecodyn.algebra.formula import FALSE, RELATIONS, TRUE, All, Formula, Literal, all_of, positive
from ecodyn.algebra.term import Term, symbol
from ecodyn.dynamics.linear import characteristic_factors
from ecodyn.dynamics.scope import Scope
from ecodyn.dynamics.spectrum import hurwitz
from ecodyn.model.model import Claim, Model
from ecodyn.model.uses import equilibria_used

_SMT = {"==": "=", "!=": "distinct"}
_QEPCAD = {"==": "=", "!=": "/="}


@dataclass(frozen=True)
class Sentence:
    """For all other symbols that meet the hypothesis, some values of `witnesses` meet the conclusion."""

    hypothesis: Formula
    conclusion: Formula
    witnesses: tuple[str, ...] = ()

    @cached_property
    def names(self) -> dict[str, str]:
        """Plain names, in the order of quantification: parameters, then coordinates."""
        symbols = self.hypothesis.symbols | self.conclusion.symbols
        ordered = sorted(symbols, key=lambda name: (name in self.witnesses, "." in name, name))
        return {name: f"v{k}" for k, name in enumerate(ordered)}

    def smtlib(self) -> str:
        """Satisfiable exactly when the sentence is false."""
        free = "".join(f"(declare-const {new} Real)\n" for old, new in self.names.items() if old not in self.witnesses)
        bound = " ".join(f"({new} Real)" for old, new in self.names.items() if old in self.witnesses)
        conclusion = f"(exists ({bound}) {self._smt(self.conclusion)})" if bound else self._smt(self.conclusion)
        return f"{free}(assert {self._smt(self.hypothesis)})\n(assert (not {conclusion}))\n"

    def _monomials(self, poly: Term) -> list[tuple[int, dict[str, int]]]:
        scale = poly.content
        return [(int(c / scale), {self.names[n]: e for n, e in powers.items()}) for c, powers in poly.monomials()]

    def _smt(self, formula: Formula) -> str:
        if not isinstance(formula, Literal):
            word, parts = (
                ("and true", formula.conjuncts) if isinstance(formula, All) else ("or false", formula.disjuncts)
            )
            return f"({word} {' '.join(map(self._smt, parts))})"

        def monomial(c: int, powers: dict[str, int]) -> str:
            return f"(* 1 {c if c > 0 else f'(- {-c})'}{''.join(f' {n}' * e for n, e in powers.items())})"

        factors = (f"(+ 0 {' '.join(monomial(*each) for each in self._monomials(poly))})" for poly in formula.factors)
        relation = RELATIONS[formula.signs]
        return f"({_SMT.get(relation, relation)} (* 1 {' '.join(factors)}) 0)"

    def qepcad(self) -> str:
        prefix = "".join(f"({'E' if old in self.witnesses else 'A'} {new})" for old, new in self.names.items())
        body = f"[{self._qepcad(self.hypothesis)} ==> {self._qepcad(self.conclusion)}]"
        return f"[claim]\n({','.join(self.names.values())})\n0\n{prefix}{body}.\nfinish\n"

    def _qepcad(self, formula: Formula) -> str:
        if formula in (TRUE, FALSE):
            return "[0 = 0]" if formula == TRUE else "[0 = 1]"
        if not isinstance(formula, Literal):
            word, parts = (" /\\ ", formula.conjuncts) if isinstance(formula, All) else (" \\/ ", formula.disjuncts)
            return f"[{word.join(map(self._qepcad, parts))}]"

        def monomial(c: int, powers: dict[str, int]) -> str:
            return f"{'+' if c > 0 else '-'} {abs(c)}{''.join(f' {n}^{e}' for n, e in powers.items())}"

        factors = (f"({' '.join(monomial(*each) for each in self._monomials(poly))})" for poly in formula.factors)
        relation = RELATIONS[formula.signs]
        return f"[{' '.join(factors)} {_QEPCAD.get(relation, relation)} 0]"


def is_direct(claim: Claim) -> bool:
    """Whether the claim is about all parameters, and is one implication."""
    one_way = claim.iff is None and None in (claim.if_, claim.only_if)
    return claim.kind in ("stable", "exists") and claim.scenario is None and one_way


def sentence(model: Model, claim: Claim) -> Sentence | None:
    """With denominators cleared, and the Hurwitz test on each factor. None if the claim holds a radical."""
    scope, name = Scope(model, {}, claim.on), claim.equilibrium
    assert name is not None
    conditions = [each for each in (claim.given, claim.if_, claim.only_if) if each is not None]
    present = equilibria_used(model, conditions) | ({name} if claim.kind == "stable" else set())
    context = [scope.admissible, positive(*map(symbol, claim.for_all)), *map(scope.fits, sorted(present))]
    context += [scope.condition(each) for each in (claim.given, claim.if_) if each is not None]
    witnesses: tuple[str, ...] = ()
    if claim.kind == "stable":
        statement = all_of(map(hurwitz, characteristic_factors(scope.jacobian(name))))
    else:
        statement, witnesses = scope.fits(name), tuple(f"{name}.{each}" for each in scope.unknowns(name))
    if claim.only_if is not None:
        context, statement, witnesses = [*context, statement], scope.condition(claim.only_if), ()
    found = Sentence(all_of(context).unfold(), statement.unfold(), witnesses)
    return None if any(each.atoms for each in found.hypothesis.terms() + found.conclusion.terms()) else found
