"""Finding model files: those that ship with ecodyn, and those that a command line names."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ecodyn.errors import InputError
from ecodyn.model.spelling import suggest

SUFFIXES = (".yaml", ".yml", ".xml", ".sbml", ".ode")


def bundled_models() -> dict[str, Path]:
    package = Path(__file__).resolve().parent.parent
    folder = package / "bundled" if (package / "bundled").is_dir() else package.parent / "models"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_model(name: str | os.PathLike[str]) -> Path:
    """The file of this name, else the bundled model."""
    text = os.fspath(name)
    if os.path.exists(text) and not os.path.isdir(text):
        return Path(text)
    bundled = bundled_models()
    if text in bundled:
        return bundled[text]
    if os.path.isdir(text):
        raise InputError("this is a folder", "Name one model file in it.", text)
    folder = Path(text).parent
    nearby = [str(path) for path in _models_in(folder)] if os.access(folder, os.R_OK) and folder.is_dir() else []
    fix = suggest(text, [*nearby, *bundled], f"The bundled models are {', '.join(bundled)}.")
    raise InputError("there is no such file or bundled model", fix, text)


def find_models(paths: Sequence[str]) -> list[Path]:
    """The files that files, folders and bundled names stand for. With no paths: ./models, else the bundled ones."""
    if not paths:
        return (_models_in(Path("models")) if os.path.isdir("models") else []) or list(bundled_models().values())
    found: dict[str, Path] = {}
    for path in paths:
        files = _models_in(Path(path)) if os.path.isdir(path) else []
        if not files and os.path.isdir(path) and path not in bundled_models():
            raise InputError("this folder holds no model file", f"Model files end in {', '.join(SUFFIXES)}.", path)
        for file in files or [find_model(path)]:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _models_in(folder: Path) -> list[Path]:
    try:
        visible = [path for path in folder.iterdir() if not path.name.startswith(".")]
        return sorted(path for path in visible if path.suffix.lower() in SUFFIXES and path.is_file())
    except OSError as error:
        raise InputError(f"cannot list this folder: {error.strerror}", "Check its permissions.", str(folder)) from None
