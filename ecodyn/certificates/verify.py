"""Rechecks one certificate. The obligations are derived anew from the model and the claim that it holds."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import ecodyn.theorems.catalogue  # noqa: F401
from ecodyn.certificates.decoding import decode_decision
from ecodyn.certificates.encoding import VERSION
from ecodyn.decide.steps import Invalid
from ecodyn.dynamics.expressions import Unsupported
from ecodyn.errors import InputError
from ecodyn.model.load import parse_model
from ecodyn.theorems.verdicts import check_decision

LARGEST_FILE = 64 << 20
_REMAKE = "Write it again with `ecodyn check-claims --certificates DIR`."
_REASONS = {
    "exact": "Every step was repeated in exact arithmetic.",
    "z3": "At least one step rests on Z3's word; the others were repeated.",
    "integration": "It rests on a computed orbit; the other steps were repeated.",
}
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


@dataclass(frozen=True)
class Recheck:
    model: str
    claim: str
    verdict: str
    status: Literal["exact", "z3", "integration", "failed"]
    reason: str


def _read(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"the file is larger than {LARGEST_FILE >> 20} MB", _REMAKE, str(path))
        data = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}", "Check the path.", str(path)) from error
    except (ValueError, RecursionError) as error:
        cause = f"this is not JSON: {getattr(error, 'msg', 'it is too deep, or not text')}"
        raise InputError(cause, _REMAKE, str(path), getattr(error, "lineno", 0)) from error
    if not isinstance(data, dict) or type(data.get("certificate")) is not int or not isinstance(data.get("model"), str):
        raise InputError("this is not a certificate", _REMAKE, str(path))
    if data["certificate"] != VERSION:
        raise InputError(
            f"this version of ecodyn reads certificates of format {VERSION} only", "Upgrade ecodyn.", str(path)
        )
    return data


def verify_file(path: str | Path) -> Recheck:
    """Raises `InputError` if the file is not a certificate at all. One whose proof does not hold has failed."""
    data = _read(Path(path))
    try:
        model = parse_model(data["model"])
        (claim,) = model.claims
        decision = decode_decision(data)
    except InputError as error:
        raise InputError(f"its model cannot be read: {error.cause}", _REMAKE, str(path)) from error
    except _MALFORMED as error:
        cause = f"the field {error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"the certificate is malformed: {cause}", _REMAKE, str(path)) from error
    try:
        check_decision(model, claim, decision)
        if decision.rests_on != data.get("rests_on"):
            raise Invalid("it does not rest on what it says")
    except (Invalid, Unsupported) as error:
        return Recheck(model.name, claim.id, decision.verdict, "failed", f"The proof does not hold: {error}.")
    except _MALFORMED:
        return Recheck(model.name, claim.id, decision.verdict, "failed", "The proof does not fit the claim.")
    return Recheck(model.name, claim.id, decision.verdict, decision.rests_on, _REASONS[decision.rests_on])
