"""Where certificates are saved."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ecodyn.errors import InputError
from ecodyn.files import write_whole
from ecodyn.model.model import Claim, Model
from ecodyn.report.escape import slug


class CertificateFolder:
    """One file for each claim, named MODEL--CLAIM.json. No id can name a file elsewhere, or another claim's file."""

    def __init__(self, folder: str, selection: Sequence[tuple[Model, Claim]]) -> None:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            fix = "Name a folder that you can write to."
            raise InputError(f"cannot keep certificates here: {error.strerror}", fix, folder) from None
        self.written = 0
        self._paths: dict[tuple[str, str], Path] = {}
        chosen = {(model.path, claim.id) for model, claim in selection}
        taken: set[str] = set()
        # Every claim of each model takes a name, so that `--claim` changes none of them.
        for model in {model.path: model for model, _ in selection}.values():
            for claim in model.claims:
                name = stem = f"{slug(Path(model.path).stem)}--{slug(claim.id)}"
                copies = 1
                while name.lower() in taken:
                    copies += 1
                    name = f"{stem}_{copies}"
                taken.add(name.lower())
                if (model.path, claim.id) in chosen:
                    self._paths[model.path, claim.id] = Path(folder, f"{name}.json")

    def save(self, model: Model, claim: Claim, certificate: Mapping[str, Any] | None) -> None:
        """A claim without a certificate loses its old one, which would speak of an earlier version of it."""
        path = self._paths[model.path, claim.id]
        if certificate is None:
            path.unlink(missing_ok=True)
        else:
            write_whole(path, json.dumps(certificate, separators=(",", ":")) + "\n")
            self.written += 1
