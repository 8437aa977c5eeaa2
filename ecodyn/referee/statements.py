"""Where a claim says that its statement holds."""

from __future__ import annotations

from ecodyn.algebra.calculus import Values
from ecodyn.algebra.formula import Formula, all_of
from ecodyn.dynamics.scope import Scope
from ecodyn.model.model import Claim, Model


def claim_region(model: Model, claim: Claim, values: Values) -> Formula:
    """The claim's conditions as one formula in the parameters without a value and in coordinates such as `E.x`."""
    scope = Scope(model, values, claim.on)
    nodes = (claim.given, claim.if_, claim.iff, claim.only_if)
    return all_of(scope.condition(node) for node in nodes if node is not None)
