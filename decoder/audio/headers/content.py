"""The bytes of a file, which may be too many for the memory."""

import mmap
from collections.abc import Iterator

Content = bytes | mmap.mmap

_PIECE_BYTES = 1 << 20


def pieces_from(content: Content, start: int) -> Iterator[bytes]:
    for offset in range(start, len(content), _PIECE_BYTES):
        yield content[offset : offset + _PIECE_BYTES]
