"""Results as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ecodyn.model.model import Claim, Model
from ecodyn.referee.result import ClaimResult
from ecodyn.report.checked import Checked

SCHEMA = 1


def to_json(**fields: Any) -> str:
    """A versioned document. A float too large for JSON becomes null."""
    return json.dumps(_finite({"schema": SCHEMA, **fields}), indent=2, allow_nan=False)


def _finite(data: Any) -> Any:
    if isinstance(data, Mapping):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def model_data(model: Model, **fields: Any) -> dict[str, Any]:
    return {"name": model.name, "path": model.path, **fields}


def claim_data(claim: Claim, result: ClaimResult) -> dict[str, Any]:
    correction = result.correction
    return {
        "id": result.id,
        "kind": result.kind,
        "verdict": result.verdict,
        "basis": result.basis,
        "expect": result.expect,
        "method": result.method,
        "reason": result.reason,
        "seconds": round(result.seconds, 3),
        "witness": result.witness and asdict(result.witness),
        "correction": correction and correction.text,
        "correction_kind": correction and correction.kind,
        "correction_missing": correction and correction.missing,
        "correction_entries": correction and dict(correction.entries),
        "rests_on": result.rests_on,
        "failure": result.failure,
        "line": claim.line,
        "where": claim.where,
        "says": claim.says,
        "supports": claim.supports,
    }


def claims_data(checked: Checked) -> Sequence[dict[str, Any]]:
    return [claim_data(claim, result) for claim, result in checked.pairs()]


def claims_json(models: Iterable[Checked]) -> str:
    return to_json(models=[model_data(checked.model, claims=claims_data(checked)) for checked in models])
