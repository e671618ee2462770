"""Finding a model by its name, and loading each one once."""

import functools
import os
from pathlib import Path

from decoder.acoustics.interface import AcousticModel
from decoder.acoustics.packaged import (
    DEFAULT_MODEL,
    PACKAGED_MODELS,
    packaged_folder,
    suggest_names,
)
from decoder.errors import ModelError


def load_model(name: str | os.PathLike[str] | None = None) -> AcousticModel:
    """The model with this short name or path; by default the US English one of PocketSphinx."""
    folder = _locate(DEFAULT_MODEL if name is None else name)
    try:
        if not folder.is_dir():
            problem = "this is not a folder" if folder.exists() else "there is no such folder"
            raise ModelError(f"{folder}: {problem}. Name the folder that holds the model's files.")
        return _load(folder.resolve())
    except OSError as cause:
        raise ModelError(f"{folder}: {cause.strerror}. Check the path.") from None


@functools.cache
def _load(folder: Path) -> AcousticModel:
    # Imported late, so that importing the interface does not wait for numba.
    from decoder.acoustics.sphinx.model import load_sphinx_model

    return load_sphinx_model(folder)


def _locate(name: str | os.PathLike[str]) -> Path:
    """Only a string can be a short name, so `./fr-fr` and `Path("fr-fr")` are local folders."""
    if isinstance(name, str) and name in PACKAGED_MODELS:
        return packaged_folder(name)
    path = Path(name)
    if name == path.name and not os.path.lexists(path):
        raise ModelError(f"{name}: there is no such model or path. {suggest_names(path.name)}")
    return path
