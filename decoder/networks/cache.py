"""Where converted networks are kept, and the drafts in which they are made."""

import contextlib
import filecmp
import hashlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import filelock

from decoder.support.cache import cache_folder, writable_cache_folder

_DRAFT_PREFIX = "converting-"
_LOCK = "lock"  # held for as long as a draft's maker lives
_WORK = "work"  # made only once the lock is held


def kept_folder(kind: str, name: str) -> Path:
    """It holds one part of the model with this name or path. It may not exist yet."""
    folder = cache_folder().absolute() / f"{kind}-{_identity(name)}"
    return folder if folder.is_dir() else writable_cache_folder() / folder.name


@contextlib.contextmanager
def draft_folder() -> Iterator[Path]:
    """It is gone afterwards. If the process is killed, the next one to convert removes it."""
    root = writable_cache_folder()
    _remove_abandoned_drafts(root)
    draft = Path(tempfile.mkdtemp(prefix=_DRAFT_PREFIX, dir=root))
    try:
        with filelock.FileLock(draft / _LOCK):
            (draft / _WORK).mkdir()
            yield draft / _WORK
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def publish(draft: Path, folder: Path) -> None:
    """A new folder appears whole. In one that is there, each file that differs is replaced."""
    try:
        draft.rename(folder)
    except OSError:
        if not folder.is_dir():  # or else it is damaged, or another process was quicker
            raise
        for file in list(draft.iterdir()):
            kept = folder / file.name
            if not (kept.exists() and filecmp.cmp(file, kept, shallow=False)):
                file.replace(kept)


def _remove_abandoned_drafts(root: Path) -> None:
    for work in root.glob(f"{_DRAFT_PREFIX}*/{_WORK}"):
        with contextlib.suppress(OSError):  # which a timeout is
            with filelock.FileLock(work.with_name(_LOCK), timeout=0):
                pass
            shutil.rmtree(work.parent)


def _identity(name: str) -> str:
    """A folder is converted again when one of its files changes."""
    if Path(name).is_dir():
        files = sorted(path for path in Path(name).resolve().iterdir() if path.is_file())
        name = repr([(path, path.stat().st_size, path.stat().st_mtime_ns) for path in files])
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:16]
