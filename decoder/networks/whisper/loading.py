"""Finding the converted parts of a Whisper model in the cache, or converting them into there."""

import contextlib
import functools
import importlib
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from decoder.errors import DecoderError, ModelError
from decoder.networks.checksums import is_damaged, listed_checksums
from decoder.networks.hub import DownloadError, Repository, reason_of
from decoder.networks.sequence import SequenceModel
from decoder.support.atomic import write_atomically
from decoder.support.extras import import_extra
from decoder.support.notices import announce_wait

if TYPE_CHECKING:
    from decoder.networks.whisper.encoder import Encoder

_VERSION = 2  # raise it with any change to the converted files
# The heads were trained on these. A commit is no part of a name, as names are the cache's keys.
_COMMITS = {
    "openai/whisper-base": "e37978b90ca9030d5170a5c07aadb050351a65bb",
    "openai/whisper-tiny": "169d4a4341b33bc18d8881c4b69c2e104e1cc0af",
}
_ENCODER_TENSORS = "model.encoder."  # their names begin so
_LOADING = threading.Lock()  # Threads that start together would each load a copy.

# Imports are late here, so that a decoder without a network waits for none of their libraries,
# and only a first run waits for those that convert.


def load_encoder(name: str) -> "Encoder":
    """It takes a name on Hugging Face, or its folder. Once converted, it needs no connection."""
    with _LOADING:
        return _encoder(name)


@functools.cache
def _encoder(name: str) -> "Encoder":
    from decoder.networks.whisper.encoder import Encoder

    folder = _converted(name, "encoder")["encoder"]
    with _reporting_failure(name, folder):
        return Encoder(folder)


@functools.lru_cache(maxsize=4)
def load_whisper(name: str) -> SequenceModel:
    """The whole model, which shares its encoder with any phone model that stands on it."""
    import_extra("tokenizers", "rescore")
    from decoder.networks.whisper.transcriber import Whisper

    folder = _converted(name, "encoder", "transcriber")["transcriber"]
    with _reporting_failure(name, folder):
        return Whisper(load_encoder(name), folder)


def _converted(name: str, *parts: str) -> dict[str, Path]:
    """The folder of each part. All that are missing or damaged come from one download."""
    from decoder.networks.cache import kept_folder

    folders = {part: kept_folder(f"whisper-{part}-{_VERSION}", name) for part in parts}
    needed = {part: each for part, each in folders.items() if not _is_whole(name, part, each)}
    damaged = [folder for folder in needed.values() if folder.is_dir()]
    try:
        if needed:
            _convert(name, needed)
    except DownloadError as error:
        if not damaged:
            raise
        raise ModelError(
            f"{damaged[0]}: this copy of {name} fails its checksum, and no new one can be fetched: "
            f"{error.reason}\nConnect and try again, or copy that folder from another machine."
        ) from None
    return folders


def _is_whole(name: str, part: str, folder: Path) -> bool:
    from decoder.networks.whisper.encoder import encoder_checksums

    checksums_of = encoder_checksums if part == "encoder" else listed_checksums
    with _reporting_failure(name, folder):
        return folder.is_dir() and not is_damaged(folder, checksums_of)


@contextlib.contextmanager
def _reporting_failure(name: str, folder: Path) -> Iterator[None]:
    """The folder stays, since the cause may pass and a connection may not come."""
    try:
        yield
    except DecoderError:
        raise
    except Exception as cause:  # the system, ONNX Runtime and each file's reader have their own
        raise ModelError(
            f"{name}: the converted model in {folder} cannot be loaded: {reason_of(cause)}\n"
            "Check the memory, the permissions and the version of onnxruntime. If a file there is "
            "damaged, remove that folder while you have a connection."
        ) from None


def _convert(name: str, folders: dict[str, Path]) -> None:
    from decoder.networks.cache import draft_folder, publish
    from decoder.networks.whisper.checkpoint import Checkpoint

    tensors = None if "transcriber" in folders else _ENCODER_TENSORS
    try:
        with draft_folder() as draft:
            repository = Repository(name, downloads=draft / "downloads", tensors=tensors)
            if name in _COMMITS:
                repository = repository.at_commit(_COMMITS[name])
            checkpoint = Checkpoint(repository)
            announce_wait(f"Fetching and converting {name}.")
            for part, folder in folders.items():
                (draft / part).mkdir()
                conversion = importlib.import_module(f"{__package__}.{part}_files")
                for file, content in conversion.converted_files(checkpoint):
                    write_atomically(draft / part / file, content)
                publish(draft / part, folder)
    except DecoderError:
        raise
    except (OSError, MemoryError, ImportError) as cause:
        raise ModelError(
            f"{name} cannot be converted on this machine: {reason_of(cause)}"
        ) from None
    except Exception as cause:  # each file's format has its own
        raise ModelError(
            f"{name}: the model is damaged ({reason_of(cause)}). Download it again."
        ) from None
