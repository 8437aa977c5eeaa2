"""A counterexample as a reader meets it: its values, and the quantity that goes wrong there."""

from __future__ import annotations

from collections.abc import Mapping

from ecodyn.algebra.calculus import substitute
from ecodyn.algebra.formula import TRUE
from ecodyn.algebra.reals import approximate, sign
from ecodyn.algebra.term import Term, Undefined
from ecodyn.decide.branches import branches
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.linear import characteristic, jacobian_at
from ecodyn.dynamics.readable import text
from ecodyn.dynamics.scope import Scope
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model, Pair
from ecodyn.model.write import to_text
from ecodyn.referee.result import Witness
from ecodyn.referee.summary import conclusion
from ecodyn.theorems import statements as st
from ecodyn.theorems.claims import claim_scope, named_equilibria, quantified, read, stated, true_entries
from ecodyn.theorems.eigenvalues import matches, next_generation, radius_polynomial
from ecodyn.theorems.goals import Goal
from ecodyn.theorems.verdicts import Decision, obligations

_LONGEST = 24


def number(value: Term) -> str:
    """Exactly if that is short, else to six digits."""
    exact = str(value)
    return text(value) if len(exact) <= _LONGEST or value.symbols else f"about {approximate(value):.6g}"


def _shorten(node: syntax.Node) -> str:
    written = to_text(node)
    return written if len(written) <= 70 else f"{written[:45]} … {written[-20:]}"


def _point(values: tuple[Term, ...]) -> str:
    return "(" + ", ".join(number(value).removeprefix("about ") for value in values) + ")"


def _roots(coefficients: tuple[Term, ...]) -> list[complex]:
    import numpy as np

    found = np.roots([1.0, *map(approximate, coefficients)])
    scale = max(map(abs, found), default=0.0)
    tidy = (complex(*(part if abs(part) > 1e-13 * scale else 0.0 for part in (z.real, z.imag))) for z in found)
    return sorted(tidy, key=lambda z: (-z.real, -z.imag))


def _eigenvalues(coefficients: tuple[Term, ...]) -> str:
    shown = (z for z in _roots(coefficients) if z.imag >= -1e-7 * abs(z))
    return ", ".join(f"{z.real:.6g}" + (f" ± {z.imag:.6g}i" if z.imag > 1e-7 * abs(z) else "") for z in shown)


class Counterexample:
    def __init__(self, model: Model, claim: Claim, decision: Decision) -> None:
        self.model, self.claim, self.decision = model, claim, decision
        self.values = {name: decision.point[name] for name in quantified(model, claim)}
        reading = read(model, claim, self.values)
        self.scope, self.goal = reading.scope, reading.directions[decision.direction].negated()
        if decision.nearby:
            self.goal = obligations(model, claim, decision)[0]
        self.state = self._state()

    def _state(self) -> dict[str, Term]:
        """The state at which the claim fails, if the proof names one."""
        variables = self.scope.field.variables
        for step in self.decision.proofs[0].walk():
            points = step.arguments.get("points") or (step.arguments.get("start", ()),)
            whole = points[0] and len(points[0]) in (len(variables), 2 * len(variables))
            if whole and not isinstance(self.goal.statement, st.Count) and not any(each.symbols for each in points[0]):
                return dict(zip(variables, points[0], strict=False))
        if isinstance(self.goal.statement, st.Converges):
            return dict(zip(variables, self.goal.statement.start, strict=True))
        return {}

    def witness(self) -> Witness:
        model, scope = self.model, self.scope
        parameters = {name: scope.symbol(name) for name in (*model.parameters, *self.claim.for_all)}
        points = {name: scope.whole.at(scope.point(name)) for name in named_equilibria(model, self.claim)}
        own = points.get(self.claim.equilibrium or "") or next(iter(points.values()), {})
        state = {name: self.state.get(name, scope.symbol(name)) for name in model.variables} if self.state else own

        def written(values: Mapping[str, Term]) -> dict[str, str]:
            return {name: text(value) for name, value in values.items()}

        decimals = {name: approximate(value) for name, value in (parameters | state).items()}
        return Witness(written(parameters), written(state), {n: written(p) for n, p in points.items()}, decimals)

    def reason(self) -> str:
        """One sentence, without its capital and its full stop."""
        try:
            found = self._detail()
        except Undefined:
            found = ""
        found = found or conclusion(self.goal, self.decision.proofs[0])
        return f"the stated condition fails, and yet {found}" if self.goal.holds and not self.decision.nearby else found

    def _detail(self) -> str:
        statement, claim = self.goal.statement, self.claim
        at = Scope(self.model, {**claim_scope(self.model, claim, self.values).values, **self.state}, claim.on)
        if claim.kind == "holds" and claim.condition:
            return self._failing(at, claim.condition) if not self.goal.holds else "the statement holds"
        if claim.kind in ("jacobian", "charpoly", "equilibrium") and not self.goal.holds:
            return self._differing(at)
        match statement:
            case st.Count():
                return self._count(statement)
            case st.Stable() | st.Unstable() | st.Saddle() | st.Hopf():
                return self._spectrum(self.goal)
            case st.Eigenvalues(coefficients):
                return f"the eigenvalues are {_eigenvalues(coefficients)}"
            case st.SpectralRadius():
                coefficients = radius_polynomial(next_generation(statement)[0])
                true = (
                    number(-coefficients[0]) if len(coefficients) == 1 else f"{max(map(abs, _roots(coefficients))):.6g}"
                )
                return f"the spectral radius is {true}, and the claim gives {number(statement.radius.value)}"
            case st.Lyapunov(function=function) if self.state and not self.goal.holds:
                value, change = (
                    number(substitute(each, self.state)) for each in (function, self.goal.field.ddt(function))
                )
                return f"V is {value} and dV/dt is {change} at {_point(tuple(self.state.values()))}"
            case st.LimSup(function, bound) if self.decision.proofs[0].theorem == "constant_excess" and self.state:
                value = number(substitute(function, self.state))
                return f"the function is {value} at an equilibrium, above the bound {number(bound)}"
            case st.Dulac(multiplier) if self.decision.proofs[0].arguments.get("way") == "signs":
                return self._two_signs(multiplier)
        return ""

    def _two_signs(self, multiplier: Term) -> str:
        field = self.goal.field
        both = next((s.arguments["points"][0] for s in self.decision.proofs[0].walk() if "points" in s.arguments), ())
        halves = (both[: len(field.variables)], both[len(field.variables) :]) if both else ()
        sides = [
            f"{number(substitute(field.divergence(multiplier), field.at(half)))} at {_point(half)}" for half in halves
        ]
        return f"div(B f) is {' and '.join(sides)}" if sides else ""

    def _failing(self, scope: Scope, condition: syntax.Condition) -> str:
        if isinstance(condition, syntax.And | syntax.Or):
            false = (part for part in condition.operands if scope.condition(part) != TRUE)
            return self._failing(scope, next(false, condition.operands[0]))
        if isinstance(condition, syntax.Comparison):
            for k, relation in enumerate(condition.relations):
                step = syntax.Comparison(condition.operands[k : k + 2], (relation,))
                if scope.condition(step) != TRUE:
                    left, right = map(scope.expanded, step.operands)
                    if left.defined & right.defined != TRUE:
                        return f"a side of {_shorten(step)} has no value"
                    sides = number(left.value), number(right.value)
                    apart = (
                        f", which differ by {number(left.value - right.value)}"
                        if sides[0] == sides[1] and left != right
                        else ""
                    )
                    return f"the sides of {_shorten(step)} are {sides[0]} and {sides[1]}{apart}"
        return f"{_shorten(condition)} is false"

    def _differing(self, scope: Scope) -> str:
        claim, found = self.claim, []
        for index, (true, entry) in enumerate(zip(true_entries(scope, claim), claim.entries, strict=True)):
            if entry is not None and not isinstance(entry, Pair):
                match, defined = stated(scope, claim, entry)
                if defined & matches(true, match) != TRUE:
                    given = to_text(entry) if match.slack else number(match.value) if defined == TRUE else "undefined"
                    found.append(f"{entry_name(self.model, claim, index)} is {number(true)}, not {given}")
        more = f", and {len(found) - 2} more differ" if len(found) > 3 else ""
        return "; ".join(found[:2] if more else found) + more

    def _count(self, statement: st.Count) -> str:
        found, name = branches(statement.formula, statement.unknowns), self.claim.equilibrium
        what = f"fit {name}" if name else "lie in the state space"
        if any(branch.kind == "many" for branch in found):
            return f"infinitely many equilibria {what}"
        if any(branch.kind == "open" or any(each.symbols for each in branch.point) for branch in found):
            return ""
        if not found:
            return f"no equilibrium fits {name}" if name else "there is no equilibrium"
        trial = self.scope.trial(name) if name else self.scope.field.state
        points = [
            _point(tuple(substitute(x, dict(zip(statement.unknowns, b.point, strict=True))) for x in trial))
            for b in found
        ]
        listed = ": " + ", ".join(points) if len(points) <= 3 else ""
        return (
            f"{len(found)} equilibria {what}" if len(found) > 1 else f"one equilibrium {what.replace(' ', 's ', 1)}"
        ) + listed

    def _spectrum(self, goal: Goal) -> str:
        coefficients = characteristic(jacobian_at(goal.field, goal.statement.at))
        found = f"the eigenvalues at {self.claim.equilibrium} are {_eigenvalues(coefficients)}"
        if self.decision.proofs[0].theorem == "growing_mode":
            tests = [(f"the coefficient a{k}", each) for k, each in enumerate(coefficients, start=1)]
            tests += [(f"the Hurwitz minor H{k}", spectrum.minor(coefficients, k)) for k in range(2, len(coefficients))]
            negative = next(((label, each) for label, each in tests if sign(each) == -1), None)
            if len(coefficients) == 1:
                return f"the eigenvalue at {self.claim.equilibrium} is {number(-coefficients[0])}"
            return f"{found}; {negative[0]} is {number(negative[1])}" if negative else found
        if self.decision.proofs[0].theorem in ("routh_hurwitz", "eigenvalue_signs"):
            return found
        return f"{found}; {conclusion(goal, self.decision.proofs[0])}"


def entry_name(model: Model, claim: Claim, index: int) -> str:
    """What a reader calls an entry of `equals`."""
    if claim.kind == "jacobian":
        size = round(len(claim.entries) ** 0.5)
        return f"entry ({index // size + 1},{index % size + 1})"
    return f"a{index + 1}" if claim.kind == "charpoly" else model.variables[index]
