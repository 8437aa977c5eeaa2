"""The JSON Schema of model files. It describes the plain spelling; the loader also takes keys in other letter cases."""

from __future__ import annotations

from typing import Any

from ecodyn.model.keys import COMMON_KEYS, KINDS, VERDICTS

Schema = dict[str, Any]
# An editor gives YAML's types to what the loader reads as text.
_TEXT: Schema = {"type": ["string", "number", "boolean"]}
_PROSE: Schema = {"type": ["string", "number", "boolean", "null"]}


def _some(entry: Schema) -> Schema:
    return {"anyOf": [entry, {"type": "array", "items": entry}, {"type": "null"}]}


def _table(value: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": value}


def _record(fields: dict[str, tuple[Schema, str]], **more: Any) -> Schema:
    properties = {key: {"description": meaning, **shape} for key, (shape, meaning) in fields.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False, **more}


_LIST = _some(_TEXT)
_DESCRIBED = _some({"anyOf": [_TEXT, _table(_PROSE)]})
_PAIR = _record({"re": (_TEXT, "The real part."), "im": (_TEXT, "The imaginary part.")}, required=["re", "im"])
_CLAIM = {
    "id": (_TEXT, "The claim's name, unique in the file."),
    "where": (_PROSE, "Its place in the paper."),
    "says": (_PROSE, "What the paper says."),
    "note": (_PROSE, "A remark."),
    "expect": ({"enum": list(VERDICTS)}, "The verdict that counts as success. Default: verified."),
    "supports": (_TEXT, "The id of the claim in whose proof this is a step."),
    "given": (_LIST, "Conditions that restrict the whole claim."),
    "if": (_LIST, "Conditions that are said to be sufficient."),
    "only_if": (_LIST, "Conditions that are said to be necessary."),
    "iff": (_LIST, "Conditions that are said to be necessary and sufficient."),
    "scenario": (_TEXT, "The scenario whose values are fixed."),
    "on": (_LIST, "The variables of a subsystem; the others are held at 0."),
    "for_all": (_LIST, "Further positive symbols."),
    "within": (_LIST, "Conditions on the states that the claim speaks of."),
    "exists": (_TEXT, "Some equilibrium fits this pattern."),
    "absent": (_TEXT, "No equilibrium fits this pattern."),
    "unique": (_TEXT, "Exactly one equilibrium fits this pattern."),
    "count": (_TEXT, "The number of equilibria, or a comparison such as <= 1."),
    "of": (_TEXT, "Count only the equilibria that fit this pattern."),
    "equilibrium": (_TEXT, "The point under `equals` is this equilibrium."),
    "jacobian": (_TEXT, "The Jacobian at this equilibrium, or `general`, has the rows under `equals`."),
    "charpoly": (_TEXT, "The characteristic polynomial here has the coefficients under `equals`, after its leading 1."),
    "eigenvalues": (_TEXT, "The values under `equals` are eigenvalues at this equilibrium."),
    "equals": (_some({"anyOf": [_LIST, _PAIR]}), "The values claimed; _ skips one."),
    "tolerance": (_TEXT, "How far a decimal may be off under a scenario, such as 0.05 or 1%."),
    "holds": (_LIST, "These conditions hold at every positive state."),
    "stable": (_TEXT, "This equilibrium is locally asymptotically stable."),
    "unstable": (_TEXT, "This equilibrium is not Lyapunov stable."),
    "saddle": (_TEXT, "This equilibrium is a hyperbolic saddle."),
    "hopf": (_TEXT, "One simple pair of eigenvalues, and no other, lies on the imaginary axis here."),
    "r0": (_TEXT, "The basic reproduction number at this equilibrium is the value under `equals`."),
    "infected": (_LIST, "The infected compartments."),
    "new_infections": (_LIST, "The rate of new infections into each infected compartment."),
    "lyapunov": (_TEXT, "This is a Lyapunov function for the equilibrium under `at`."),
    "at": (_TEXT, "The equilibrium of a Lyapunov function."),
    "globally_stable": (_TEXT, "This equilibrium is stable and attracts every positive solution."),
    "dulac": (_TEXT, "This is a Dulac multiplier."),
    "no_cycles": ({"enum": [True, "true", "yes"]}, "There is no positive periodic orbit."),
    "invariant": (_LIST, "Solutions stay in this region, or with `positive`, stay non-negative."),
    "bounded": (_LIST, "These variables, or `all`, stay bounded."),
    "persistent": (_LIST, "These variables, or all with `true`, end up above a common positive bound."),
    "limsup": (_TEXT, "In the long run this quantity is no more than `at_most`."),
    "at_most": (_TEXT, "The bound of `limsup`."),
    "converges": (_LIST, "The scenario's solution tends to this equilibrium or point."),
}
_SCENARIO = {
    "extends": (_TEXT, "The scenario that supplies whatever is not given here."),
    "values": (_table(_TEXT), "Numbers for parameters."),
    "initial": (_table(_TEXT), "The start of each variable."),
}


def json_schema() -> Schema:
    kinds = [
        {
            "required": [name, *kind.required],
            "propertyNames": {"enum": list(dict.fromkeys([*COMMON_KEYS, name, *kind.required, *kind.optional]))},
        }
        for name, kind in KINDS.items()
    ]
    fields = {
        "format": ({"enum": [1, "1"]}, "The version of the file format."),
        "name": (_PROSE, "The model's title."),
        "source": (_PROSE, "Where it was published."),
        "notes": (_LIST, "Remarks."),
        "variables": (_DESCRIBED, "What each variable stands for."),
        "equations": (_DESCRIBED, "The time derivative of each variable, in state order."),
        "parameters": (_DESCRIBED, "The parameters, as a list or with descriptions. Inferred if left out."),
        "nonnegative": (_LIST, "Parameters that may be 0."),
        "real": (_LIST, "Parameters and variables of any sign."),
        "assume": (_LIST, "Conditions on the parameters."),
        "define": (_table(_TEXT), "Abbreviations and functions."),
        "totals": (_LIST, "Conserved sums, such as S + I + R == N."),
        "infected": _CLAIM["infected"],
        "equilibria": (_table(_LIST), "Named patterns: 0, +, any or a formula for each variable."),
        "scenarios": (_table({"anyOf": [_record(_SCENARIO), {"type": "null"}]}), "Named sets of numbers."),
        "claims": ({"type": ["array", "null"], "items": _record(_CLAIM, required=["id"], oneOf=kinds)}, "The claims."),
    }
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "ecodyn model file"}
    return head | _record(fields, required=["equations"])
