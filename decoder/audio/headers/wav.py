"""Where the samples of a WAV file begin, and how many there really are."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from decoder.audio.headers.content import Content, pieces_from

# A recorder that cannot know the size declares 0, or about 2 or 4 GiB.
PLACEHOLDER_BYTES = 0x7F00_0000

_UNKNOWN_SIZE = b"\xff" * 4
_CHUNK_NAME = re.compile(rb"(?!RIFF)[A-Za-z_][\w ]{3}")
_TAGS = (b"ID3", b"TAG", b"APETAGEX")
_STRAY_BYTES = 64  # after the samples; too few to be speech


class Layout(NamedTuple):
    start: int  # of the samples
    size: int  # in bytes, as declared
    frame_size: int


def layout_of(content: Content) -> Layout | None:
    """None if the content ends before the samples begin."""
    offset, frame_size = 12, 0
    while offset + 8 <= len(content):
        name, size = content[offset : offset + 4], _number(content, offset + 4, 4)
        if name == b"data":
            return Layout(offset + 8, size, frame_size)
        if name == b"fmt ":
            frame_size = _number(content, offset + 20, 2)
        if not name.strip(b"\0"):
            return None  # a run of zeros would be walked eight bytes at a time
        offset += 8 + size + size % 2
    return None


def mended(content: Content) -> Iterator[bytes] | None:
    layout = layout_of(content)
    if layout is None:
        return None
    end = layout.start + layout.size
    if end + _STRAY_BYTES >= len(content) or _is_no_audio(content, end):
        return None
    if layout.size % 2 and _is_no_audio(content, end + 1):
        return None
    header = [b"RIFF", _UNKNOWN_SIZE, content[8 : layout.start - 4], _UNKNOWN_SIZE]
    return itertools.chain(header, pieces_from(content, layout.start))


def _is_no_audio(content: Content, offset: int) -> bool:
    head = content[offset : offset + 8]
    fits = offset + _number(content, offset + 4, 4) <= len(content)
    return head.startswith(_TAGS) or (bool(_CHUNK_NAME.match(head)) and fits)


def _number(content: Content, offset: int, width: int) -> int:
    return int.from_bytes(content[offset : offset + width], "little")
