"""Z3's nonlinear real arithmetic, as the last resort."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import ctx, fmpq, fmpq_poly

from ecodyn.algebra.formula import NEG, POS, ZER, All, Formula, Literal
from ecodyn.algebra.functions import real_roots
from ecodyn.algebra.reals import ball, bounds, sign
from ecodyn.algebra.term import ATOMS, Term, symbol, term

# Z3's count of its own work is the budget. It does not count inside resultants, so there is a backstop in ms.
_BACKSTOP = 2500
_LARGEST = 3000


class _Translation:
    def __init__(self) -> None:
        import z3

        self.z3, self.context = z3, z3.Context()
        self.variables: dict[str, Any] = {}
        self.solver = z3.SolverFor("QF_NRA", ctx=self.context)

    def number(self, value: Fraction) -> Any:
        return self.z3.RealVal(str(value), self.context)

    def variable(self, name: str) -> Any:
        if name not in self.variables:
            self.variables[name] = found = self.z3.Real(f"v{len(self.variables)}", self.context)
            if atom := ATOMS.get(name):
                with ctx.workprec(96):
                    low, high = bounds(ball(symbol(name)))
                self.solver.add(found >= self.number(low), found <= self.number(high))
                if atom.function == "root":
                    self.solver.add(self.z3.Sum([c * found**k if k else c for k, c in enumerate(atom.data[1:])]) == 0)
                elif atom.function == "radical":
                    radicand = atom.arguments[0]
                    self.solver.add(
                        found ** atom.data[0] * self.poly(radicand.denominator) == self.poly(radicand.numerator)
                    )
        return self.variables[name]

    def poly(self, each: Term) -> Any:
        return self.z3.Sum(
            [
                self.z3.Product([self.number(c), *(self.variable(n) for n, e in powers.items() for _ in range(e))])
                for c, powers in each.monomials()
            ]
        )

    def formula(self, formula: Formula) -> Any:
        if isinstance(formula, Literal):
            value = self.z3.Product([self.poly(each) for each in formula.factors])
            tests = ((NEG, value < 0), (ZER, value == 0), (POS, value > 0))
            return self.z3.Or([test for signs, test in tests if formula.signs & signs])
        if isinstance(formula, All):
            return self.z3.And([*map(self.formula, formula.parts), self.z3.BoolVal(True, self.context)])
        return self.z3.Or([*map(self.formula, formula.disjuncts), self.z3.BoolVal(False, self.context)])

    def value(self, found: Any) -> Term:
        if self.z3.is_rational_value(found):
            return term(found.as_fraction())
        near = found.approx(40).as_fraction()
        roots = real_roots(fmpq_poly([fmpq(*c.as_fraction().as_integer_ratio()) for c in found.poly()]))
        return next(r for r in roots if sign((r - near) ** 2 - Fraction(1, 10**70)) == -1)


def decide(formula: Formula, work: int) -> dict[str, Term] | bool | None:
    """For a formula without free atoms: False if Z3 finds no solution, else one, unchecked. None if Z3 gives up."""
    if sum(each.size for each in formula.terms()) > _LARGEST:
        return None
    translation = _Translation()
    solver = translation.solver
    solver.set(rlimit=work, timeout=_BACKSTOP)
    solver.add(translation.formula(formula))
    answer = solver.check()
    if answer == translation.z3.unsat:
        return False
    if answer != translation.z3.sat:
        return None
    model = solver.model()
    free = {name: variable for name, variable in translation.variables.items() if name not in ATOMS}
    return {name: translation.value(model.eval(variable, model_completion=True)) for name, variable in free.items()}
