"""Telling whether a converted file is still as it was written."""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

Checksums = Mapping[str, int]  # by the name of each file

_LIST = "checksums.json"
_CHECKED_AT_ONCE = 1 << 20  # bytes


def with_checksums(files: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    """The names and contents, and then those of a file that lists their checksums."""
    checksums = {}
    for name, content in files:
        checksums[name] = zlib.crc32(content)
        yield name, content
    yield _LIST, json.dumps(checksums).encode()


def listed_checksums(folder: Path) -> Checksums:
    """Earlier releases wrote no list."""
    return dict(json.loads((folder / _LIST).read_bytes())) if (folder / _LIST).exists() else {}


def is_damaged(folder: Path, checksums_of: Callable[[Path], Checksums]) -> bool:
    """A file that cannot be read just now is no damage, so that error is raised."""
    try:
        return any(_checksum(folder / name) != each for name, each in checksums_of(folder).items())
    except (FileNotFoundError, ValueError, LookupError, TypeError):  # lost, or a garbled record
        return True


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while part := file.read(_CHECKED_AT_ONCE):
            checksum = zlib.crc32(part, checksum)
    return checksum
