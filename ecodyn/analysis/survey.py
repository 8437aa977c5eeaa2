"""The first look at a model: its Jacobian, its conservation laws, and the faces that can hold an equilibrium."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ecodyn.algebra.formula import POS
from ecodyn.algebra.matrices import dot
from ecodyn.algebra.term import ONE, Term, symbol
from ecodyn.analysis.naming import fresh
from ecodyn.analysis.planes import invariant_planes
from ecodyn.analysis.records import Conservation, Survey
from ecodyn.analysis.reproduction import with_reproduction_number
from ecodyn.analysis.subjects import with_subjects
from ecodyn.criteria.integrals import linear_relations
from ecodyn.dynamics.readable import expression, flattened
from ecodyn.dynamics.scope import Scope
from ecodyn.model import syntax
from ecodyn.model.model import Model, Scenario
from ecodyn.model.uses import definitions_used
from ecodyn.referee.conditions.phrasebook import Phrasebook
from ecodyn.referee.conditions.setting import setting_of


def stripped(model: Model, values: Mapping[str, Term]) -> Survey:
    """The equations alone. A paper's own abbreviations go, since its analysis may be what is in doubt."""
    formulas = [entry for pattern in model.equilibria.values() for entry in pattern if not isinstance(entry, str)]
    used = definitions_used(model, [*model.equations.values(), *model.assume, *model.totals, *formulas])
    scenario = "fixed" if values else None
    plain = replace(
        model,
        definitions={name: node for name, node in model.definitions.items() if name in used},
        equilibria={},
        scenarios={"fixed": Scenario({name: expression(value) for name, value in values.items()})} if values else {},
        claims=(),
        notes="",
    )
    return Survey(plain, scenario)


def survey(model: Model, values: Mapping[str, Term], only: str | None) -> Iterator[Survey]:
    """Each result holds more than the one before."""
    found = stripped(model, values)
    scope = Scope(found.model, values)
    phrasebook = Phrasebook(scope, setting_of(scope.admissible))
    jacobian = tuple(tuple(map(phrasebook.expression, row)) for row in scope.field.jacobian)
    yield (found := replace(found, variables=scope.field.reduced.variables, jacobian=jacobian))
    yield (
        found := replace(
            found, conservation=tuple(_conservation_laws(scope, phrasebook)), planes=invariant_planes(scope.field)
        )
    )
    yield (found := with_subjects(found, model, values, only))
    yield with_reproduction_number(found, model)


def _conservation_laws(scope: Scope, phrasebook: Phrasebook) -> Iterator[Conservation]:
    """Those that `totals` does not state yet."""
    field, model = scope.field.reduced, scope.model
    for weights in linear_relations(field.rates, field.variables):
        quantity = dot(weights, field.state)
        quantity = quantity.numerator / quantity.numerator.content
        quantity *= ONE if phrasebook.known.signs(quantity.partial(field.moving(quantity)[0])) & POS else -1
        if not field.ddt(quantity):
            name = fresh(model, "N", "T", "M", "C")
            model = replace(model, domains={**model.domains, name: "positive"})
            terms = (expression(quantity.partial(v) * symbol(v)) for v in field.variables if v in quantity.names)
            node = flattened(syntax.Sum(tuple(terms)))
            yield Conservation(node, syntax.Comparison((node, syntax.Name(name)), ("==",)))
