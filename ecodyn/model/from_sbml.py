"""An SBML model as differential equations.

A species' id in a formula means its concentration, unless it has only substance units or no volume. The name that we
give it stands for the quantity whose start the file gives, so that values and time courses read as they do there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from ecodyn.errors import InputError
from ecodyn.model import limits
from ecodyn.model.combine import ONE, ZERO, add, divide, from_float, from_fraction, multiply, negate
from ecodyn.model.definitions import in_order, ordered_definitions
from ecodyn.model.evaluate import constant_value
from ecodyn.model.imported import Imported, free_name, unsupported
from ecodyn.model.located import at, duplicate
from ecodyn.model.model import Model, Scenario
from ecodyn.model.rewrite import Budget, Function, substitute
from ecodyn.model.sbml_document import open_document
from ecodyn.model.sbml_math import TIME, read_math
from ecodyn.model.spelling import is_name, quote, suggest
from ecodyn.model.syntax import Expression, Name, Negative, Number, Product, Quotient, walk

# An element whose SBML name starts so has that name in ecodyn. SBML's ids hold no Greek letters.
NAME_MARK = "ecodyn name: "


def read_sbml(data: bytes, path: str) -> Model:
    document = open_document(data)
    found = _Reader(document.getModel(), PurePath(path).stem).read()
    return found.finish(path, f"Imported from the SBML file {PurePath(path).name}")


def _names_in(formula: Expression) -> set[str]:
    return {node.name for node in walk(formula) if isinstance(node, Name)}


def _without(formula: Expression, size: Name) -> Expression | None:
    """The formula over `size`, if that is one of its factors. Rate laws usually carry their compartment so."""
    match formula:
        case Name() if formula == size:
            return ONE
        case Negative(operand) if inner := _without(operand, size):
            return negate(inner)
        case Quotient(numerator, denominator) if inner := _without(numerator, size):
            return divide(inner, denominator)
        case Product(factors):
            for index, factor in enumerate(factors):
                if inner := _without(factor, size):
                    return multiply([*factors[:index], inner, *factors[index + 1 :]])
    return None


def _over(formula: Expression, size: Name) -> Expression:
    return _without(formula, size) or divide(formula, size)


def _times(formula: Expression, size: Name) -> Expression:
    if isinstance(formula, Quotient) and formula.denominator == size:
        return formula.numerator
    return multiply([size, formula])


class _Reader:
    def __init__(self, sbml: Any, stem: str) -> None:
        self.sbml = sbml
        self.found = Imported(" ".join(sbml.getName().split()) or sbml.getId() or stem)
        self.budget = Budget()
        self.elements: dict[str, Any] = {}
        self.names: dict[str, str] = {}
        self.functions: dict[str, Function] = {}
        # The value of each name at time zero, in terms of the others.
        self.starts: dict[str, Expression] = {}
        self.changes: dict[str, list[Expression]] = {}
        self.rules = self._by_target(sbml.getListOfRules(), lambda rule: rule.getVariable())
        self.assignments = self._by_target(sbml.getListOfInitialAssignments(), lambda entry: entry.getSymbol())

    def read(self) -> Imported:
        self._name_everything()
        self._read_functions()
        for reaction in self.sbml.getListOfReactions():
            with at(reaction.getLine()):
                self._read_reaction(reaction)
        for key, element in self.elements.items():
            if element.getElementName() not in ("reaction", "functionDefinition"):
                with at(element.getLine()):
                    self._read_quantity(key, element)
        self._settle_constants()
        if self.sbml.getNumConstraints():
            self.found.warnings.append("the file's constraints are not read; state any that matter under `assume`")
        return self.found

    @staticmethod
    def _by_target(entries: Any, target: Callable[[Any], str]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for entry in entries:
            if (key := target(entry)) in found:
                raise duplicate(f"a formula for {quote(key)}", found[key].getLine(), entry.getLine())
            found[key] = entry
        return found

    def _identified(self) -> Iterator[Any]:
        sbml = self.sbml
        yield from (*sbml.getListOfSpecies(), *sbml.getListOfParameters(), *sbml.getListOfCompartments())
        yield from sbml.getListOfFunctionDefinitions()
        for reaction in sbml.getListOfReactions():
            references = (*reaction.getListOfReactants(), *reaction.getListOfProducts())
            yield from (entry for entry in (reaction, *references) if entry.isSetId())

    def _name_everything(self) -> None:
        for element in self._identified():
            key = element.getId()
            if key in self.elements:
                raise duplicate(f"the id {quote(key)}", self.elements[key].getLine(), element.getLine())
            self.elements[key] = element
            self.names[key] = self._new_name(key, element)
        limits.check_counts(0, len(self.elements))
        for key, entry in (*self.rules.items(), *self.assignments.items()):
            if key not in self.elements or self.elements[key].getElementName() in ("reaction", "functionDefinition"):
                cause = f"{quote(key)} is not a species, a parameter or a compartment"
                raise InputError(cause, suggest(key, self.elements), line=entry.getLine())

    def _new_name(self, wanted: str, element: Any) -> str:
        label = " ".join(element.getName().split())
        if label.startswith(NAME_MARK) and is_name(label.removeprefix(NAME_MARK)):
            wanted, label = label.removeprefix(NAME_MARK), ""
        if not is_name(name := free_name(wanted, self.found.lines)):
            raise InputError(
                f"{quote(wanted)} is not a valid id", "Use letters, digits and `_`.", line=element.getLine()
            )
        self.found.lines[name] = element.getLine()
        self.found.descriptions[name] = label if label != name else ""
        return name

    def _read_functions(self) -> None:
        written = {entry.getId(): entry for entry in self.sbml.getListOfFunctionDefinitions()}
        needs = {key: list(_calls(entry.getBody())) for key, entry in written.items()}
        for key in in_order(needs, {key: entry.getLine() for key, entry in written.items()}):
            entry = written[key]
            arguments = [entry.getArgument(index).getName() for index in range(entry.getNumArguments())]
            slots = {argument: f"{key} {index}" for index, argument in enumerate(arguments)}
            if len(slots) < len(arguments):
                raise InputError(f"{quote(key)} has two arguments of one name", "Rename one.", line=entry.getLine())
            with at(entry.getLine()):
                body = self._math(entry.getBody(), {argument: Name(slot) for argument, slot in slots.items()})
            self.functions[key] = Function(tuple(slots.values()), body, self.budget)

    def _math(self, tree: Any, local: Mapping[str, Expression]) -> Expression:
        def lookup(key: str) -> Expression | Function:
            if key in local:
                return local[key]
            if key == TIME or (key in ("time", "t") and key not in self.elements):
                raise unsupported("explicit time is")
            if key not in self.elements:
                raise InputError(f"unknown id {quote(key)}", suggest(key, self.elements))
            if key in self.functions:
                return self.functions[key]
            if self.elements[key].getElementName() == "functionDefinition":
                raise InputError(f"the function {quote(key)} is used as a number", "Give it its arguments.")
            return self._symbol(key)

        return read_math(tree, lookup)

    def _symbol(self, key: str) -> Expression:
        """What an id means in a formula."""
        size = self._scale(self.elements[key])
        return Quotient(Name(self.names[key]), size) if size else Name(self.names[key])

    def _size(self, species: Any) -> Name | None:
        key = species.getCompartment()
        compartment = self.sbml.getCompartment(key)
        if compartment is None:
            raise InputError(f"unknown compartment {quote(key)}", "Declare it.", line=species.getLine())
        return None if compartment.getSpatialDimensionsAsDouble() == 0 else Name(self.names[key])

    def _is_amount(self, species: Any) -> bool:
        if species.getHasOnlySubstanceUnits() or not self._size(species):
            return True
        # When a compartment changes size, the amount stays and the concentration moves, unless a rule sets it.
        if species.getCompartment() in self.rules:
            return species.getId() not in self.rules
        return species.isSetInitialAmount()

    def _scale(self, element: Any) -> Name | None:
        """The compartment, where our name is an amount and the id means a concentration."""
        if element.getElementName() not in ("species", "specie") or element.getHasOnlySubstanceUnits():
            return None
        return self._size(element) if self._is_amount(element) else None

    def _read_reaction(self, reaction: Any) -> None:
        law = reaction.getKineticLaw()
        if law is None or not law.isSetMath():
            raise InputError(f"the reaction {quote(reaction.getId())} has no rate law", "Give it a `kineticLaw`.")
        local: dict[str, Expression] = {}
        for parameter in law.getListOfLocalParameters() if self.sbml.getLevel() > 2 else law.getListOfParameters():
            key = parameter.getId()
            if key in local:
                raise InputError(f"the local parameter {quote(key)} appears twice", "Remove one.")
            name = self._new_name(f"{reaction.getId()}_{key}" if key in self.found.lines else key, parameter)
            local[key] = Name(name)
            self.found.parameters.append(name)
            if parameter.isSetValue():
                self.starts[name] = from_float(parameter.getValue())
        with at(law.getLine()):
            rate = self._math(law.getMath(), local)
        if reaction.isSetId():
            self.found.definitions[self.names[reaction.getId()]] = rate
        for references, sign in ((reaction.getListOfReactants(), Negative(ONE)), (reaction.getListOfProducts(), ONE)):
            for reference in references:
                key = reference.getSpecies()
                if self.sbml.getSpecies(key) is None:
                    raise InputError(f"unknown species {quote(key)}", suggest(key, self.elements))
                self.changes.setdefault(key, []).append(multiply([sign, self._stoichiometry(reference), rate]))
                self.budget.charge(rate)

    def _stoichiometry(self, reference: Any) -> Expression:
        if reference.isSetStoichiometryMath():
            return self._math(reference.getStoichiometryMath().getMath(), {})
        if reference.getId() in self.rules or reference.getId() in self.assignments:
            return Name(self.names[reference.getId()])
        if self.sbml.getLevel() > 2 and not reference.isSetStoichiometry():
            raise InputError(f"the stoichiometry of {quote(reference.getSpecies())} is not given", "Set it.")
        return divide(from_float(reference.getStoichiometry()), from_float(float(reference.getDenominator())))

    def _read_quantity(self, key: str, element: Any) -> None:
        found, name, rule = self.found, self.names[key], self.rules.get(key)
        species = element.getElementName() in ("species", "specie")
        reacts = species and not element.getBoundaryCondition()
        if reacts and key in self.changes and (rule is not None or element.getConstant()):
            cause = f"the species {quote(key)} is changed by a reaction, but is constant or has a rule"
            raise InputError(cause, "Make it a boundary species.")
        if rule is not None and rule.isAssignment():
            found.definitions[name] = self._assigned(rule, element, {})
            return
        if key in self.assignments:
            self.starts[name] = self._assigned(self.assignments[key], element, {TIME: ZERO})
        elif start := self._start(element):
            self.starts[name] = start
        if rule is not None:
            found.equations[name] = self._assigned(rule, element, {})
            if element.getElementName() in ("parameter", "speciesReference"):
                found.signed.add(name)
        elif reacts and not element.getConstant():
            found.equations[name] = self._balance(element)
        else:
            found.parameters.append(name)
        if species and self._size(element) and not self._in_unit_volume(element):
            quantity = "amount" if self._is_amount(element) else "concentration"
            found.descriptions[name] = f"{quantity} of {found.descriptions[name] or name}"

    def _in_unit_volume(self, species: Any) -> bool:
        key = species.getCompartment()
        return self.elements[key].getSize() == 1 and key not in self.rules and key not in self.assignments

    def _assigned(self, entry: Any, element: Any, local: Mapping[str, Expression]) -> Expression:
        with at(entry.getLine()):
            formula = self._math(entry.getMath(), local)
        size = self._scale(element)
        return _times(formula, size) if size else formula

    def _start(self, element: Any) -> Expression | None:
        match element.getElementName():
            case "parameter":
                return from_float(element.getValue()) if element.isSetValue() else None
            case "compartment":
                return from_float(element.getSize()) if element.isSetSize() or self.sbml.getLevel() == 1 else None
            case "speciesReference":
                return from_float(element.getStoichiometry()) if element.isSetStoichiometry() else None
        size = self._size(element)
        if element.isSetInitialAmount():
            amount = from_float(element.getInitialAmount())
            return divide(amount, size) if size and not self._is_amount(element) else amount
        if element.isSetInitialConcentration():
            concentration = from_float(element.getInitialConcentration())
            return multiply([size, concentration]) if size and self._is_amount(element) else concentration
        return None

    def _balance(self, species: Any) -> Expression:
        """Rate laws give amounts per time."""
        terms = self.changes.get(species.getId(), [])
        if not self._is_amount(species) and (size := self._size(species)):
            terms = [_over(term, size) for term in terms]
        factor = species.getConversionFactor() or self.sbml.getConversionFactor()
        if factor and self.sbml.getParameter(factor) is None:
            raise InputError(f"unknown conversion factor {quote(factor)}", suggest(factor, self.elements))
        return multiply([self._symbol(factor), add(terms)]) if factor and terms else add(terms)

    def _settle_constants(self) -> None:
        """Work out the values at time zero, and keep the names that the equations, the rules or the user need."""
        found = self.found
        limits.check_counts(len(found.equations), len(found.lines))
        at_start, _ = ordered_definitions({**found.definitions, **self.starts}, found.lines)
        moving = set(found.equations)
        for name, formula in at_start.items():
            if _names_in(formula) & moving:
                moving.add(name)
        # A constant that follows from other constants alone keeps its formula, and so follows them when they change.
        for name in list(found.parameters):
            if name in self.starts and _names_in(self.starts[name]) and name not in moving:
                found.parameters.remove(name)
                found.definitions[name] = self.starts[name]
        self._drop_unused()
        numbers: dict[str, Expression] = {}
        wanted = _reach({*found.equations, *found.parameters}, at_start)
        for name, formula in at_start.items():
            if name in wanted and _names_in(formula) <= numbers.keys():
                with at(found.lines[name]):
                    numbers[name] = _folded(substitute(formula, numbers))
        if missing := [name for name in (*found.equations, *found.parameters) if name not in numbers]:
            found.warnings.append(f"the file gives no value for {', '.join(missing)}")
        values = {name: numbers[name] for name in found.parameters if name in numbers}
        found.scenarios["base"] = Scenario(values, {x: numbers[x] for x in found.equations if x in numbers})

    def _drop_unused(self) -> None:
        """Rates, sizes and stoichiometries have ids whether or not anything refers to them."""
        found = self.found
        incidental = {
            self.names[key]
            for key, element in self.elements.items()
            if element.getElementName() in ("reaction", "compartment", "speciesReference") and key not in self.rules
        }
        incidental |= {name for name in found.parameters if name not in self.starts}
        roots = {*found.equations, *(found.definitions.keys() | set(found.parameters)) - incidental}
        used = _reach(roots, {**found.definitions, **found.equations})
        found.parameters = [name for name in found.parameters if name in used]
        found.definitions = {name: body for name, body in found.definitions.items() if name in used}


def _reach(roots: set[str], formulas: Mapping[str, Expression]) -> set[str]:
    reached, pending = set(roots), list(roots)
    while pending:
        if (name := pending.pop()) in formulas:
            fresh = _names_in(formulas[name]) - reached
            reached |= fresh
            pending += fresh
    return reached


def _folded(formula: Expression) -> Expression:
    """A constant formula as one number, where that is exact."""
    if isinstance(formula, Number):
        return formula
    limits.measure(formula, {})
    value = constant_value(formula)
    short = isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < 10**100
    return from_fraction(Fraction(value)) if short else formula


def _calls(tree: Any) -> Iterator[str]:
    stack = [tree] if tree is not None else []
    while stack:
        top = stack.pop()
        if top.isUserFunction():
            yield top.getName()
        stack += [top.getChild(index) for index in range(top.getNumChildren())]
