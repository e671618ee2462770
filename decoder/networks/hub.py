"""The files of a published model, from a folder or from Hugging Face."""

import contextlib
import itertools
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

    def find(self, *files: str) -> Path | None:
        """One of the files, or None if there is none. One that is here needs no connection."""
        if Path(self.name).is_dir():
            return next(filter(Path.is_file, (Path(self.name, file) for file in files)), None)
        try:
            found = itertools.chain(map(self._cached, files), map(self._fetched, files))
            return next(filter(None, found), None)
        except Exception as cause:  # the hub and the network each have their own
            raise DownloadError(self.name, cause) from None

    def _cached(self, file: str) -> Path | None:
        # Imported late, because only a first run needs it.
        from huggingface_hub import try_to_load_from_cache

        model, revision = split_revision(self.name)
        path = try_to_load_from_cache(model, file, revision=revision)
        return Path(path) if isinstance(path, str) else None

    def _fetched(self, file: str) -> Path | None:
        from huggingface_hub import hf_hub_download
        from huggingface_hub.errors import EntryNotFoundError

        model, revision = split_revision(self.name)
        try:
            with _without_hub_warnings():
                path = hf_hub_download(model, file, revision=revision, local_dir=self.downloads)
        except FileNotFoundError:  # being offline is this kind as well as the next
            raise
        except EntryNotFoundError:
            return None
        return Path(path)


def split_revision(name: str) -> tuple[str, str | None]:
    """`owner/model@revision` pins a branch, a tag or a commit."""
    model, _, revision = name.partition("@")
    return (name, None) if Path(name).exists() else (model, revision or None)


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
