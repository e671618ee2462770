"""Finding a model by its name, and loading each one once."""

import functools
import importlib.util
from pathlib import Path

from decoder.acoustics.interface import AcousticModel
from decoder.errors import ModelError


def load_model(name: str | Path | None = None) -> AcousticModel:
    """The model in the folder `name`, or by default the US English one of PocketSphinx."""
    folder = _default_folder() if name is None else Path(name)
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


def _default_folder() -> Path:
    package = importlib.util.find_spec("pocketsphinx")
    if package is None or package.origin is None:
        raise ModelError(
            "The default model ships in the pocketsphinx package, which is not installed. "
            "Run `pip install pocketsphinx`, or name another model."
        )
    return Path(package.origin).parent / "model" / "en-us" / "en-us"
