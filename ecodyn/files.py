"""Writing a file so that a reader finds the old contents or the new, never a part."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

from ecodyn.errors import InputError


def write_whole(path: str | os.PathLike[str], data: str | bytes, overwrite: bool = True) -> None:
    """Write `data` (text as UTF-8) in one step, making the folders above it if need be."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if not overwrite and os.path.lexists(path):
            raise InputError("this file already exists", "Choose another name, or remove it first.", str(path))
        if os.path.isdir(path):
            raise InputError("this is a folder", "Give the name of a file.", str(path))
        if os.path.exists(path) and not os.path.isfile(path):
            # Renaming over a pipe or a device would replace it.
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        cause = f"cannot write this file: {error.strerror or error}"
        raise InputError(cause, "Choose a place that you can write to.", str(path)) from None


def _replace(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".ecodyn-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
        with contextlib.suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
