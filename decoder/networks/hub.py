"""The files of a published model, from a folder or from Hugging Face."""

import contextlib
import logging
from collections.abc import Iterator
from pathlib import Path

from attrs import frozen

from decoder.errors import ModelError


class DownloadError(ModelError):
    def __init__(self, name: str, cause: object) -> None:
        self.reason = str(cause).strip().partition("\n")[0]
        super().__init__(name, self.reason)  # so that it can be sent to another process

    def __str__(self) -> str:
        return (
            f"{self.args[0]}: this is no file or folder here, or Hugging Face cannot load it: "
            f"{self.reason}\nCheck the name and the connection, or download the model and name "
            "its folder."
        )


@frozen
class Repository:
    name: str
    # The hub's own cache is read, but not filled: only the converted network is worth keeping.
    downloads: Path

    def find(self, file: str) -> Path | None:
        """None if the model has no such file."""
        if Path(self.name).is_dir():
            path = Path(self.name, file)
            return path if path.is_file() else None
        # Imported late, because only a first run needs it.
        import huggingface_hub
        from huggingface_hub.errors import EntryNotFoundError

        try:
            if isinstance(cached := huggingface_hub.try_to_load_from_cache(self.name, file), str):
                return Path(cached)
            with _without_hub_warnings():
                fetched = huggingface_hub.hf_hub_download(self.name, file, local_dir=self.downloads)
            return Path(fetched)
        except Exception as cause:  # the hub and the network each have their own
            # Being offline is both of these kinds, and a file that the hub lacks only the first.
            if isinstance(cause, EntryNotFoundError) and not isinstance(cause, FileNotFoundError):
                return None
            raise DownloadError(self.name, cause) from None


@contextlib.contextmanager
def _without_hub_warnings() -> Iterator[None]:
    """It logs every retry, which would bury the one error that follows them."""
    logger = logging.getLogger("huggingface_hub")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
