"""Finding a converted Whisper in the cache, or converting it into there."""

import functools
import hashlib
import logging
import shutil
import tempfile
from pathlib import Path
from typing import Any

from decoder.errors import DecoderError, ModelError
from decoder.recognition.rescoring.protocol import SequenceModel
from decoder.support.atomic import write_atomically
from decoder.support.cache import FOLDER_VARIABLE, cache_folder
from decoder.support.extras import import_extra
from decoder.support.notices import announce_wait

_VERSION = 1  # raise it with any change to the converted files


@functools.lru_cache(maxsize=4)
def load_whisper(name: str) -> SequenceModel:
    """By its name on Hugging Face, or its folder. Once converted, it needs no connection."""
    whisper = _module("network").Whisper
    folder = cache_folder() / f"whisper-{_VERSION}-{_identity(name)}"
    if folder.is_dir():
        try:
            return whisper(folder)  # type: ignore[no-any-return]
        except Exception:  # damage can fail in any way
            shutil.rmtree(folder, ignore_errors=True)
    with _draft_folder() as parent:
        draft = Path(parent, "draft")
        _convert(name, draft)
        if draft.is_relative_to(cache_folder().absolute()):
            _publish(draft, folder)
        return whisper(folder if folder.is_dir() else draft)  # type: ignore[no-any-return]


def _convert(name: str, folder: Path) -> None:
    checkpoint, conversion = _module("checkpoint"), _module("conversion")
    folder.mkdir()
    try:
        source = checkpoint.Checkpoint(name)
        announce_wait(f"Fetching and converting {name}.")
        for file, content in conversion.converted_files(source):
            write_atomically(folder / file, content)
    except DecoderError:
        raise
    except Exception as cause:  # each file's format has its own
        reason = str(cause).strip().partition("\n")[0]
        raise ModelError(f"{name}: the model is damaged ({reason}). Download it again.") from None


def _publish(draft: Path, folder: Path) -> None:
    try:
        draft.rename(folder)
    except OSError:
        if not folder.is_dir():  # or else another process was quicker
            raise


def _draft_folder() -> tempfile.TemporaryDirectory[str]:
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(".part", dir=cache_folder().absolute())
    except OSError:
        logging.getLogger("decoder").warning(
            "%s cannot be written, so every run converts Whisper anew. "
            "Set %s to a folder that can.",
            cache_folder(),
            FOLDER_VARIABLE,
        )
        return tempfile.TemporaryDirectory(ignore_cleanup_errors=True)


def _identity(name: str) -> str:
    """A folder is converted again when one of its files changes."""
    if Path(name).is_dir():
        files = sorted(path for path in Path(name).resolve().iterdir() if path.is_file())
        name = repr([(path, path.stat().st_size, path.stat().st_mtime_ns) for path in files])
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:16]


def _module(name: str) -> Any:
    return import_extra(f"{__package__}.{name}", "rescore")
