"""The way in: a file of any supported kind to a checked model."""

from __future__ import annotations

import os

from ecodyn.errors import InputError
from ecodyn.model.bundled import find_model
from ecodyn.model.encoding import check_size, decode, read_bytes, tidy
from ecodyn.model.from_yaml import read_yaml
from ecodyn.model.model import Model


def load_model(path_or_bundled_name: str | os.PathLike[str]) -> Model:
    """Read a YAML, SBML, XPP or LaTeX file, as its ending says, or the bundled model of that name."""
    path = find_model(path_or_bundled_name)
    try:
        return _read(read_bytes(path), path.suffix.lower(), str(path))
    except InputError as error:
        raise InputError(error.cause, error.fix, str(path), error.line, error.excerpt) from None


def parse_model(text: str, path: str = "") -> Model:
    """Read a model from YAML text. `path` names it in messages."""
    try:
        check_size(len(text))
        return read_yaml(tidy(text), path)
    except InputError as error:
        raise InputError(error.cause, error.fix, path, error.line, error.excerpt) from None


def _read(data: bytes, suffix: str, path: str) -> Model:
    if suffix in (".xml", ".sbml"):
        from ecodyn.model.from_sbml import read_sbml

        return read_sbml(data, path)
    if suffix == ".ode":
        from ecodyn.model.from_xpp import read_xpp

        return read_xpp(tidy(decode(data)), path)
    if suffix == ".tex":
        from ecodyn.model.from_latex import read_latex

        return read_latex(tidy(decode(data)), path)
    return parse_model(decode(data), path)
