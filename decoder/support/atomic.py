"""Writing a file so that a reader finds its old content or its new content, never a part."""

import os
import secrets
import shutil
from pathlib import Path

from decoder.errors import DecoderError


def write_atomically(path: Path, content: bytes) -> None:
    """Create or replace `path`. A symbolic link is followed, and permissions are kept."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a pipe or a device must not be replaced by a file
        else:
            _replace(path.resolve(), content)
    except OSError as cause:
        raise DecoderError(f"{path}: cannot be written: {cause.strerror}.") from cause


def _replace(path: Path, content: bytes) -> None:
    # In the same folder, because a rename is atomic only within one file system.
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
