"""Counting the frames of an MP3 file, which has no length unless its first frame is a Xing tag."""

import itertools
from collections.abc import Iterator

from decoder.audio.headers.content import Content

_MPEG_1 = 3  # the versions are 3, 2 and 0 for MPEG 1, 2 and 2.5
_KILOBITS_OF_1 = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_KILOBITS_OF_2 = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_RATES = {3: (44_100, 48_000, 32_000), 2: (22_050, 24_000, 16_000), 0: (11_025, 12_000, 8_000)}
_LENGTH_TAGS = (b"Xing", b"Info")
_HAS_FRAME_COUNT = 1  # a flag of those tags


def after_tag(content: Content, start: int) -> int:
    """The end of the ID3 tag at `start`, if there is one."""
    if content[start : start + 3] != b"ID3":
        return start
    size = 0
    for byte in content[start + 6 : start + 10]:
        size = size << 7 | byte
    return start + 10 + size


def has_frames_at(content: Content, start: int) -> bool:
    """Two bytes could be a sample, so the next frames must begin in the same way."""
    mark = content[start : start + 2]
    for _ in range(3):
        length = _frame_length(content[start : start + 4])
        if not length or content[start : start + 2] != mark:
            return False
        start += length
    return True


def mended(content: Content) -> Iterator[bytes] | None:
    if not has_frames_at(content, after_tag(content, 0)):
        return None
    frames = list(_frames(content))
    first = content[frames[0]]
    declared = _declared_count(first)
    if declared is not None and declared >= len(frames) - 1:
        return None
    audio = frames if declared is None else frames[1:]
    return itertools.chain([_length_tag(first, len(audio))], (content[frame] for frame in audio))


def _frames(content: Content) -> Iterator[slice]:
    """Tags and damage are passed over, and so is a last frame that is cut short."""
    start = after_tag(content, 0)
    while 0 <= start < len(content):
        if length := _frame_length(content[start : start + 4]):
            if start + length <= len(content):
                yield slice(start, start + length)
            start += length
            continue
        start = content.find(b"\xff", after_tag(content, start))
        while start >= 0 and not has_frames_at(content, start):
            start = content.find(b"\xff", start + 1)


def _frame_length(header: bytes) -> int:
    """Zero if these four bytes are no header of layer III."""
    if len(header) < 4 or header[0] != 0xFF or header[1] & 0xE6 != 0xE2:
        return 0
    version, rate_index = _version(header), header[2] >> 2 & 3
    kilobits = (_KILOBITS_OF_1 if version == _MPEG_1 else _KILOBITS_OF_2)[header[2] >> 4]
    if version not in _RATES or rate_index == 3 or not kilobits:
        return 0
    samples = 1152 if version == _MPEG_1 else 576
    padding = header[2] >> 1 & 1
    return samples * kilobits * 125 // _RATES[version][rate_index] + padding


def _version(frame: bytes) -> int:
    return frame[1] >> 3 & 3


def _tag_offset(frame: bytes) -> int:
    is_mono = frame[3] >> 6 == 3
    if _version(frame) == _MPEG_1:
        return 21 if is_mono else 36
    return 13 if is_mono else 21


def _declared_count(frame: bytes) -> int | None:
    tag = frame[_tag_offset(frame) :]
    if not tag.startswith(_LENGTH_TAGS):
        return None
    return int.from_bytes(tag[8:12]) if int.from_bytes(tag[4:8]) & _HAS_FRAME_COUNT else 0


def _length_tag(model: bytes, count: int) -> bytes:
    """A frame like the `model`, but without a checksum and at a bit rate that leaves room."""
    header = bytes([0xFF, model[1] | 1, 0x90 | model[2] & 0x0C, model[3]])
    tag = b"Xing" + _HAS_FRAME_COUNT.to_bytes(4) + count.to_bytes(4)
    return (header.ljust(_tag_offset(header), b"\0") + tag).ljust(_frame_length(header), b"\0")
