"""Telling a format by its first bytes, and mending the length that a header declares.

A program that writes to a pipe, or is killed, cannot go back to put in the true length.
libsndfile believes what it finds, and would stop early without a word.
"""

from collections.abc import Iterator

from decoder.audio.headers import mp3, ogg, wav
from decoder.audio.headers.content import Content

HEAD_BYTES = 4096  # enough for `has_header`

_SOUNDFILE_MARKS = (
    *(b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b".snd", b"caff", b"NIST_1A"),
    *(b"fLaC", b"OggS", b"ID3\2", b"ID3\3", b"ID3\4"),
)
_MEDIA_MARKS = {b"\x1a\x45\xdf\xa3": "matroska", b"#!AMR": "amr", b"\x30\x26\xb2\x75": "asf"}
_COMPRESSED_NAMES = {b"fLaC": "FLAC", b"OggS": "Ogg", b"ID3": "MP3"}
_MEDIA_NAMES = {"matroska": "WebM", "amr": "AMR", "asf": "WMA", "mp4": "MP4", "aac": "AAC"}
_ADTS_MARKS = (b"\xff\xf0", b"\xff\xf1", b"\xff\xf8", b"\xff\xf9")


def has_header(head: bytes) -> bool:
    """Whether these first bytes begin a file, as opposed to raw samples."""
    return has_mark(head) or _has_aac_frames_at(head, 0) or mp3.has_frames_at(head, 0)


def has_mark(head: bytes) -> bool:
    """Whether they name their format outright."""
    return head.startswith((*_SOUNDFILE_MARKS, *_MEDIA_MARKS)) or head[4:8] == b"ftyp"


def media_format(content: Content) -> str | None:
    """FFmpeg's name for a format that libsndfile does not read."""
    if content[4:8] == b"ftyp":
        return "mp4"
    if _has_aac_frames_at(content, mp3.after_tag(content, 0)):
        return "aac"
    head = content[:8]
    return next((name for mark, name in _MEDIA_MARKS.items() if head.startswith(mark)), None)


def compressed_format(head: bytes) -> str | None:
    """The usual name of the format that these first bytes begin, if it is a compressed one."""
    if media := media_format(head):
        return _MEDIA_NAMES[media]
    if mp3.has_frames_at(head, 0):
        return "MP3"
    return next((name for mark, name in _COMPRESSED_NAMES.items() if head.startswith(mark)), None)


def mended(content: Content, name: str) -> Iterator[bytes] | None:
    """The pieces of a copy that declares its true length; None if it does so already."""
    if content[:4] == b"RIFF":
        return wav.mended(content)
    if content[:4] == b"OggS":
        ogg.refuse_chain(content, name)
        return None
    return mp3.mended(content)


def _has_aac_frames_at(content: Content, start: int) -> bool:
    """Two bytes could be a sample, so the next frame must begin in the same way."""
    header = content[start : start + 6]
    length = int.from_bytes(header[3:]) >> 5 & 0x1FFF
    is_repeated = content[start + length : start + length + 3] == header[:3]
    return header.startswith(_ADTS_MARKS) and length > len(header) and is_repeated
