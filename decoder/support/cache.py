"""Keeping what was learned from a model's files, so that only the first run waits for it."""

import contextlib
import functools
import io
import logging
import os
import tempfile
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


def writable_cache_folder() -> Path:
    """Where the cache cannot be written, a temporary folder stands in until the process ends."""
    folder = cache_folder().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(_stand_in_for(folder).name)
    return folder


def load_arrays(name: str) -> dict[str, NDArray[Any]] | None:
    """None if they were never saved, or are damaged."""
    try:
        path = cache_folder() / f"{name}.npz"
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return dict(arrays)
    except Exception:  # the archive's checksums notice damage, which can fail in any way
        return None


def save_arrays(name: str, arrays: Mapping[str, Any]) -> None:
    """Processes that race write the same bytes."""
    content = io.BytesIO()
    np.savez(content, **arrays)
    with contextlib.suppress(OSError, DecoderError):  # A full disk only makes the next run slower.
        write_atomically(writable_cache_folder() / f"{name}.npz", content.getvalue())


@functools.cache
def _stand_in_for(folder: Path) -> tempfile.TemporaryDirectory[str]:
    logging.getLogger("decoder").warning(
        "%s cannot be written, so every run learns from the dictionary or fetches Whisper anew. "
        "Set %s to a folder that can.",
        folder,
        FOLDER_VARIABLE,
    )
    return tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
