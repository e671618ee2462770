"""Keeping what was learned from a model's files, so that only the first run waits for it."""

import functools
import io
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from numpy.typing import NDArray

from decoder.errors import DecoderError
from decoder.support.atomic import write_atomically

FOLDER_VARIABLE = "DECODER_CACHE_DIR"


def cache_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir("cell-decoder"))


def load_arrays(name: str) -> dict[str, NDArray[Any]] | None:
    """None if they were never saved, or are damaged."""
    try:
        with _path(name).open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return dict(arrays)
    except Exception:  # the archive's checksums notice damage, which can fail in any way
        return None


def save_arrays(name: str, arrays: Mapping[str, Any]) -> None:
    """Processes that race write the same bytes."""
    content = io.BytesIO()
    np.savez(content, **arrays)
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        write_atomically(_path(name), content.getvalue())
    except (OSError, DecoderError):
        _warn_of_unwritable(cache_folder())


def _path(name: str) -> Path:
    return cache_folder() / f"{name}.npz"


@functools.cache
def _warn_of_unwritable(folder: Path) -> None:
    logging.getLogger("decoder").warning(
        "%s cannot be written, so every run learns from the dictionary anew. "
        "Set %s to a folder that can.",
        folder,
        FOLDER_VARIABLE,
    )
