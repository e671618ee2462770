"""The files of a published model, from a folder or from Hugging Face."""

import contextlib
import itertools
import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import evolve, frozen

from decoder.errors import ModelError

_WEIGHTS = "model.safetensors"
_REFUSALS = (403, 404)  # statuses of HTTP


def reason_of(cause: object) -> str:
    """One line of what a library has raised."""
    return str(cause).strip().partition("\n")[0] or type(cause).__name__


class DownloadError(ModelError):
    def __init__(self, name: str, cause: object) -> None:
        self.reason = reason_of(cause)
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
    tensors: str | None = None  # if given, only the weights whose names begin so are needed
    commit: str | None = None  # in place of any revision that the name has

    def at_commit(self, commit: str) -> "Repository":
        """It stays on the main branch if a mirror, or offline the hub's cache, has only that."""
        pinned = evolve(self, commit=commit)
        try:
            return pinned if pinned._found(["config.json"]) else self
        except Exception as cause:
            if _is_refusal(cause) or self._cached("config.json"):
                return self
            raise DownloadError(self.name, cause) from None

    def find(self, *files: str) -> Path | None:
        """One of the files, or None if there is none. One that is here needs no connection."""
        try:
            return self._found(files)
        except Exception as cause:  # the hub and the network each have their own
            raise DownloadError(self.name, cause) from None

    def _found(self, files: Sequence[str]) -> Path | None:
        if Path(self.name).is_dir():
            return next(filter(Path.is_file, (Path(self.name, file) for file in files)), None)
        found = itertools.chain(map(self._cached, files), map(self._fetched, files))
        return next(filter(None, found), None)

    @property
    def _model(self) -> str:
        return split_revision(self.name)[0]

    @property
    def _revision(self) -> str | None:
        return self.commit or split_revision(self.name)[1]

    def _cached(self, file: str) -> Path | None:
        return cached_file(self._model, file, self._revision)

    def _fetched(self, file: str) -> Path | None:
        from huggingface_hub import hf_hub_download, hf_hub_url
        from huggingface_hub.errors import EntryNotFoundError

        from decoder.networks.ranges import RangeError, download_tensors

        if file == _WEIGHTS and self.tensors is not None:
            # The hub's client would take a file of the same name for the whole one.
            part = self.downloads / f"part-of-{file}"
            self.downloads.mkdir(exist_ok=True)
            with contextlib.suppress(RangeError):
                url = hf_hub_url(self._model, file, revision=self._revision)
                download_tensors(url, self.tensors, part)
                return part
        try:
            with _without_hub_warnings():
                path = hf_hub_download(
                    self._model, file, revision=self._revision, local_dir=self.downloads
                )
        except FileNotFoundError:  # being offline is this kind as well as the next
            raise
        except EntryNotFoundError:
            return None
        return Path(path)


def cached_file(model: str, file: str, revision: str | None) -> Path | None:
    """It looks only in the hub's own cache."""
    # Imported late, because only a first run needs it.
    from huggingface_hub import try_to_load_from_cache

    path = try_to_load_from_cache(model, file, revision=revision)
    return Path(path) if isinstance(path, str) else None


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


def _is_refusal(error: BaseException | None) -> bool:
    """Whether a server answered that it has no such thing, however the client wrapped that."""
    if error is None:
        return False
    status = getattr(getattr(error, "response", None), "status_code", None)
    return status in _REFUSALS or _is_refusal(error.__cause__)
