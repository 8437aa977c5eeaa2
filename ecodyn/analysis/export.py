"""An analysis as plain data, and as a model file whose claims are its findings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ecodyn.analysis.location import example_scenario
from ecodyn.analysis.records import LocalTheory, Survey
from ecodyn.analysis.sections import Analysis
from ecodyn.model import syntax
from ecodyn.model.model import Claim, Model
from ecodyn.model.write import to_text, write_model


def _plain(value: Any, model: Model) -> Any:
    """Formulas become text in the syntax of model files. The claims that back each finding are left out."""
    if isinstance(value, syntax.Node):
        return to_text(value, {*model.domains, *model.definitions})
    if is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name), model) for each in fields(value) if each.name != "claims"}
    if isinstance(value, Mapping):
        return {key: _plain(each, model) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each, model) for each in value]
    return [value.real, value.imag] if isinstance(value, complex) else value


def _equilibrium_data(survey: Survey, local: LocalTheory) -> dict[str, Any]:
    own = _plain(local, survey.model)
    return {**own.pop("subject"), "pattern": _plain(survey.model.equilibria[local.subject.name], survey.model), **own}


def places_data(survey: Survey, theories: list[LocalTheory]) -> dict[str, Any]:
    model = survey.model
    return {
        "values": _plain(model.scenarios[survey.scenario].values if survey.scenario else {}, model),
        "complete": survey.complete,
        "complete_unless": _plain(survey.unless, model),
        "absent": survey.absent,
        "remarks": survey.remarks,
        "unfinished": survey.unfinished,
        "equilibria": [_equilibrium_data(survey, local) for local in theories],
    }


def analysis_data(analysis: Analysis) -> dict[str, Any]:
    survey, model = analysis.survey, analysis.survey.model
    data = places_data(survey, analysis.theories)
    attractions = {each.name: _plain(each, model) for each in analysis.attractions}
    for row in data["equilibria"]:
        row["attraction"] = attractions.get(row["name"])
    rest = {
        "equations": model.equations,
        "domains": model.domains,
        "assume": model.assume,
        "totals": model.totals,
        "define": model.definitions,
        "jacobian": {"variables": survey.variables, "entries": survey.jacobian},
        "conservation": survey.conservation,
        "r0": survey.reproduction,
        "planes": analysis.planes,
        "long_run": analysis.long_run,
    }
    return _plain(rest, model) | data


def _claims(value: Any) -> Iterator[Claim]:
    if isinstance(value, Claim):
        yield value
    elif isinstance(value, list | tuple):
        yield from (claim for each in value for claim in _claims(each))
    elif is_dataclass(value) and not isinstance(value, Model | syntax.Node):
        yield from _claims([getattr(value, each.name) for each in fields(value)])


def _label(claim: Claim) -> str:
    nodes = syntax.walk(claim.condition) if claim.condition else ()
    owners = (n.name if isinstance(n, syntax.EquilibriumName) else getattr(n, "equilibrium", "") for n in nodes)
    owner = claim.equilibrium or next(filter(None, owners), "") or "-".join(claim.on or ())
    return "-".join(filter(None, [owner, claim.kind.replace("_", "-"), "only-if" * bool(claim.only_if)]))


def claims_file(analysis: Analysis) -> str:
    """The model with one claim for each finding. Every one of them has been verified."""
    survey, seen, claims = analysis.survey, Counter[str](), []
    for claim in dict.fromkeys(_claims(analysis)):
        seen[label := _label(claim)] += 1
        claims.append(replace(claim, id=label if seen[label] == 1 else f"{label}-{seen[label]}"))
    notes = "The findings of `ecodyn analyze`. `only_if: 0 != 0` says that a statement holds for no parameters."
    scenarios = dict(survey.model.scenarios)
    for local in analysis.theories:
        if local.exists.example and local.exists.claims:
            scenarios |= example_scenario(survey, local.subject.name, local.exists.example)
    return write_model(replace(survey.model, scenarios=scenarios, claims=tuple(claims), notes=notes))
