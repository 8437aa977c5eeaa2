"""The meaning of what claims say of the dynamics: named equilibria, `ddt`, `div`, `coeff` and the rest."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

from ecodyn.algebra.calculus import Substitution, Values, all_atoms, derivative
from ecodyn.algebra.domain import defined, smooth
from ecodyn.algebra.formula import FALSE, NEG, TRUE, Formula, all_of, nonnegative, nonzero, positive, vanish
from ecodyn.algebra.matrices import Matrix, Vector, adjugate, apply, determinant
from ecodyn.algebra.term import ATOMS, ZERO, Term, Undefined, symbol, total
from ecodyn.decide.branches import at_least, branches
from ecodyn.decide.constraints import constraints, is_strict_bound
from ecodyn.dynamics import spectrum
from ecodyn.dynamics.expressions import Partial, Reader, Unsupported
from ecodyn.dynamics.field import Field, vector_field
from ecodyn.dynamics.linear import Equilibrium, characteristic, characteristic_factors, folded, jacobian_at
from ecodyn.model import syntax
from ecodyn.model.model import Model
from ecodyn.model.uses import equilibria_used


class _Key:
    """A model as a cache key, by identity."""

    def __init__(self, model: Model) -> None:
        self.model = model

    def __hash__(self) -> int:
        return id(self.model)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and other.model is self.model


@lru_cache(maxsize=64)
def _field(key: _Key, values: tuple[tuple[str, Term], ...]) -> Field:
    return vector_field(key.model, dict(values))


class Scope(Reader):
    """A model, with some parameters and coordinates (`E.x`) given values, and perhaps restricted to a face.

    A derivative is read by its formula. `doubts` gathers the conditions under which the formulas read so far are
    true derivatives, which fail only at corners such as that of `abs`.
    """

    def __init__(self, model: Model, values: Values, on: Sequence[str] | None = None) -> None:
        self.on = tuple(on or model.variables)
        super().__init__(model, {**values, **{name: ZERO for name in model.variables if name not in self.on}})
        self.doubts: list[Formula] = []

    @cached_property
    def whole(self) -> Field:
        """The field of all the variables."""
        return _field(_Key(self.model), tuple((n, self.values[n]) for n in self.model.parameters if n in self.values))

    @cached_property
    def field(self) -> Field:
        return self.whole.on(self.on)

    @cached_property
    def domain(self) -> Formula:
        """The signs of the parameters."""
        tests = {"positive": positive, "nonnegative": nonnegative}
        domains = ((name, self.model.domains[name]) for name in self.model.parameters)
        return all_of(tests[domain](self.symbol(name)) for name, domain in domains if domain in tests)

    @cached_property
    def admissible(self) -> Formula:
        """The signs of the parameters, and the model's assumptions."""
        return self.domain & all_of(map(self.condition, self.model.assume))

    def powers_agree(self) -> Formula:
        """No power with a symbolic exponent has a negative base. Such a power is read as having no value, although it
        has one where the exponent is an integer.
        """
        atoms = (ATOMS[name] for name in all_atoms([*self.field.rates, *self.powers]))
        bases = [atom.arguments[0] for atom in atoms if atom.function == "power" and atom.arguments[1].symbols]
        known = constraints(self.domain & self.field.interior) if bases else None
        return all_of(~positive(-base) for base in bases if known and known.signs(base) & NEG)

    def _entries(self, name: str) -> dict[str, object]:
        entries: dict[str, object] = dict(zip(self.model.variables, self.model.equilibria[name], strict=True))
        if all(entry in ("0", "any") for variable, entry in entries.items() if variable not in self.on):
            entries |= {variable: "0" for variable in entries if variable not in self.on}
        return entries

    def coordinate(self, equilibrium: str, variable: str) -> Term:
        entry = self._entries(equilibrium)[variable]
        if isinstance(entry, str):
            return ZERO if entry == "0" else super().coordinate(equilibrium, variable)
        return self.expanded(entry).value  # type: ignore[arg-type]

    def point(self, name: str) -> Vector:
        """A named equilibrium's coordinates in all the model's variables."""
        return tuple(self.coordinate(name, variable) for variable in self.model.variables)

    def unknowns(self, name: str) -> tuple[str, ...]:
        """The variables that a named equilibrium's pattern leaves open."""
        return tuple(variable for variable, entry in self._entries(name).items() if entry in ("+", "any"))

    def equilibrium(self, name: str, whole: bool = False) -> Equilibrium:
        """As a point of `field`, or of the whole system."""
        found = Equilibrium(self.point(name), frozenset(v for v, entry in self._entries(name).items() if entry == "+"))
        return found if whole else found.on(self.whole, self.on)

    def fits(self, name: str, point: Sequence[Term] | None = None) -> Formula:
        """A point (by default the named one) is an equilibrium that fits the pattern, given `admissible`."""
        point = self.point(name) if point is None else point
        parts = []
        for entry, value in zip(self._entries(name).values(), point, strict=True):
            if isinstance(entry, str):
                parts.append(positive(value) if entry == "+" else vanish(value) if entry == "0" else TRUE)
            else:
                formula = self.expanded(entry)  # type: ignore[arg-type]
                parts.append(formula.defined & vanish(value - formula.value))
        pattern = all_of(parts)
        # Factors whose sign the pattern and the parameters' domains fix would only be dropped again and again later.
        signs = all_of(part for part in (pattern & self.admissible).conjuncts if is_strict_bound(part))
        known = constraints(signs)
        return pattern & known.simplify(self.whole.rests(point)) if known else FALSE

    def trial(self, name: str) -> Vector:
        """The pattern as a point, with the state variables themselves for its open coordinates."""
        unknowns = self.unknowns(name)
        return tuple(symbol(v) if v in unknowns else self.coordinate(name, v) for v in self.model.variables)

    def jacobian(self, name: str, plain: bool = False) -> Matrix:
        """At a named equilibrium. With `plain`, the general Jacobian at its coordinates, not simplified by them."""
        equilibrium = self.equilibrium(name)
        self.doubts.append(self.field.differentiable.substitute(self.field.at(equilibrium.point)))
        try:
            return jacobian_at(self.field, Equilibrium(equilibrium.point) if plain else equilibrium)
        except Undefined:
            self.doubts.append(FALSE)
            raise

    def predicate(self, node: syntax.Predicate) -> Formula:
        name = node.equilibrium
        if node.predicate == "stable":
            try:
                return all_of(map(spectrum.hurwitz, characteristic_factors(self.jacobian(name))))
            except Undefined:
                return FALSE
        found = branches(self.fits(name, self.trial(name)), self.unknowns(name), self.domain)
        if any(branch.kind == "open" for branch in found):
            raise Unsupported(f"no exact condition was found for exists({name})")
        return at_least(found, 1)

    def operator(self, call: syntax.Call) -> Partial:
        first, *others = call.arguments
        if call.function == "diff" and isinstance(others[0], syntax.Name):
            return self._diff(first, others[0].name)
        if not isinstance(first, syntax.EquilibriumName):
            value, domain = self._differentiable(first)
            if call.function == "ddt":
                result = self.field.ddt(value)
            else:
                self._doubt(self.field.defined, self.field.differentiable)
                result = self.field.divergence(value)
            return self._at_state(Partial(result, domain & self.field.defined))
        match call.function, others:
            case "invasion", [syntax.Name(variable)]:
                return self._invasion(first.name, variable)
            case "trace", []:
                return Partial(total(row[i] for i, row in enumerate(self.jacobian(first.name))))
        coefficients = characteristic(self.jacobian(first.name))
        match call.function, others:
            case "coeff", [syntax.Number(k)]:
                return Partial(folded(coefficients)[int(k) - 1])
            case "hurwitz", [syntax.Number(k)]:
                return Partial(spectrum.minor(coefficients, int(k)))
        return Partial(folded(coefficients)[-1] * (-1) ** len(coefficients))

    def _at_state(self, partial: Partial) -> Partial:
        """With the state variables given their values, if they have any."""
        put = Substitution({name: self.values[name] for name in self.on if name in self.values})
        return Partial(put(partial.value), partial.defined.transform(put))

    def _doubt(self, domain: Formula, regular: Formula) -> None:
        if domain != regular:
            self.doubts.append(self._at_state(Partial(ZERO, domain.implies(regular))).defined)

    def _differentiable(self, node: syntax.Expression) -> Partial:
        pinned = [name for name in self.on if name in self.values]
        inner = self._without(pinned) if pinned else self
        found = inner.expanded(node)
        if found.value.atoms:
            self._doubt(found.defined, smooth([found.value], self.on))
        return found

    def _without(self, names: Sequence[str]) -> Scope:
        """A scope in which these symbols have no values, and that shares its doubts with this one."""
        inner = Scope(self.model, {}, self.on)
        inner.values = {name: value for name, value in self.values.items() if name not in names}
        inner.doubts = self.doubts
        return inner

    def _diff(self, node: syntax.Expression, name: str) -> Partial:
        moving = sorted(equilibria_used(self.model, [node])) if name in self.model.parameters else []
        freed = [name, *(f"{each}.{variable}" for each in moving for variable in self.unknowns(each))]
        inner, before = self._without(freed), len(self.doubts)
        value, domain = inner.expanded(node)
        result = derivative(value, name)
        for each in moving:
            if any(f"{each}.{variable}" in value.symbols for variable in self.unknowns(each)):
                motion, regular = inner._motion(each, name)
                result += total(derivative(value, coordinate) * rate for coordinate, rate in motion.items())
                self.doubts.append(regular)
        if value.atoms:
            self.doubts.append(domain.implies(smooth([value], freed)))
        put = Substitution({each: self.values[each] for each in freed if each in self.values})
        self.doubts[before:] = [doubt.transform(put) for doubt in self.doubts[before:]]
        return Partial(put(result), domain.transform(put))

    def _motion(self, name: str, parameter: str) -> tuple[dict[str, Term], Formula]:
        """How an equilibrium's open coordinates move with a parameter, and where they do so smoothly."""
        field, unknowns, point = self.whole, self.unknowns(name), self.trial(name)
        put = Substitution(field.at(point))
        kept = [variable for variable in field.variables if variable not in field.eliminated]
        equations = [each for each in map(put, (*map(field.rate, kept), *field.totals)) if each]
        if len(equations) != len(unknowns):
            raise Unsupported(f"the equations of {name} do not determine how it moves")
        matrix = tuple(tuple(derivative(each, variable) for variable in unknowns) for each in equations)
        scale = determinant(matrix)
        if not scale:
            raise Unsupported(f"{name} is not isolated")
        rates = apply(adjugate(matrix), [-derivative(each, parameter) / scale for each in equations])
        back = Substitution({variable: symbol(f"{name}.{variable}") for variable in unknowns})
        regular = nonzero(scale) & smooth(equations, [*unknowns, parameter])
        return {f"{name}.{v}": back(rate) for v, rate in zip(unknowns, rates, strict=True)}, regular.transform(back)

    def _invasion(self, name: str, variable: str) -> Partial:
        rate, at = self.whole.rate(variable), Substitution(self.whole.at(self.point(name)))
        per_capita = rate / symbol(variable)
        try:
            return Partial(at(per_capita), defined(per_capita).transform(at))
        except Undefined:
            # The variable does not divide its rate. The limit along its axis is the rate's slope.
            self.doubts.append(self.whole.differentiable.transform(at))
            return Partial(at(derivative(rate, variable)))
