"""Finding the converted parts of a Whisper model in the cache, or converting them into there."""

import functools
import importlib
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from decoder.errors import DecoderError, ModelError
from decoder.networks.sequence import SequenceModel
from decoder.support.atomic import write_atomically
from decoder.support.extras import import_extra
from decoder.support.notices import announce_wait

if TYPE_CHECKING:
    from decoder.networks.whisper.encoder import Encoder

_VERSION = 2  # raise it with any change to the converted files

Loaded = TypeVar("Loaded")

# Imports are late here, so that a decoder without a network waits for none of their libraries,
# and only a first run waits for those that convert.


@functools.lru_cache(maxsize=4)
def load_encoder(name: str) -> "Encoder":
    """By its name on Hugging Face, or its folder. Once converted, it needs no connection."""
    from decoder.networks.whisper.encoder import Encoder

    return _opened(name, ["encoder"], Encoder)


@functools.lru_cache(maxsize=4)
def load_whisper(name: str) -> SequenceModel:
    """The whole model, which shares its encoder with any phone model that stands on it."""
    import_extra("tokenizers", "rescore")
    from decoder.networks.whisper.transcriber import Whisper

    def open_whisper(folder: Path) -> SequenceModel:
        return Whisper(load_encoder(name), folder)

    return _opened(name, ["encoder", "transcriber"], open_whisper)


def _opened(name: str, parts: Sequence[str], open_last: Callable[[Path], Loaded]) -> Loaded:
    """All the parts that are missing come from one download."""
    from decoder.networks.cache import kept_folder

    folders = {part: kept_folder(f"whisper-{part}-{_VERSION}", name) for part in parts}
    last = folders[parts[-1]]
    if last.is_dir():
        try:
            return open_last(last)
        except DecoderError:
            raise
        except Exception:  # damage can fail in any way
            shutil.rmtree(last, ignore_errors=True)
    _convert(name, {part: folder for part, folder in folders.items() if not folder.is_dir()})
    return open_last(last)


def _convert(name: str, folders: dict[str, Path]) -> None:
    from decoder.networks.cache import draft_folder, publish
    from decoder.networks.hub import Repository
    from decoder.networks.whisper.checkpoint import Checkpoint

    try:
        with draft_folder() as draft:
            checkpoint = Checkpoint(Repository(name, downloads=draft / "downloads"))
            announce_wait(f"Fetching and converting {name}.")
            for part, folder in folders.items():
                (draft / part).mkdir()
                conversion = importlib.import_module(f"{__package__}.{part}_files")
                for file, content in conversion.converted_files(checkpoint):
                    write_atomically(draft / part / file, content)
                publish(draft / part, folder)
    except DecoderError:
        raise
    except Exception as cause:  # each file's format has its own
        reason = str(cause).strip().partition("\n")[0]
        raise ModelError(f"{name}: the model is damaged ({reason}). Download it again.") from None
