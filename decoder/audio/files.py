"""Opening a recording, from a path or from a file that is open already."""

import contextlib
import functools
import io
import itertools
import mmap
import os
import re
import stat
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import soundfile

from decoder.audio import headers
from decoder.audio.headers.wav import PLACEHOLDER_BYTES
from decoder.audio.media import open_media
from decoder.audio.recording import Recording, truncated
from decoder.audio.samples import Samples, check_rate
from decoder.errors import AudioError
from decoder.limits import MAX_PIPED_BYTES
from decoder.support.resources import located

_BLOCK_SAMPLES = 2**18  # read at a time
_PIECE_BYTES = 1 << 20
_UNKNOWN_FRAMES = 2**63 - 1  # libsndfile's length for a stream that declares none

# libsndfile reads what is left of a file that was cut off, and says so only in its log.
_SHORT_DATA_CHUNK = re.compile(r"^ *(?:data|SSND) *: (\d+) \(should be (\d+)\)", re.MULTILINE)
# Either remark alone also fits a whole OGG file, from a live stream or with a tag at its end.
_BROKEN_LAST_PAGE = ("lacks an end-of-stream bit", "Junk after the last page")
_COUNTED_FRAMES = re.compile(r"layer *: 3")  # other layers have only an estimate from their size


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """soundfile seeks after each read, which fails at the end of a FLAC file with no length."""

    def seekable(self) -> bool:
        return False


@contextlib.contextmanager
def open_path(path: Path) -> Iterator[Recording]:
    name = str(path)
    with open_bytes(path) as file, contextlib.ExitStack() as stack:
        if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            head = file.read(headers.HEAD_BYTES)
            if not headers.has_header(head):
                raise _not_audio(name)
            yield stack.enter_context(open_piped(head, file, name))
        else:
            yield stack.enter_context(_open_stored(file, name))


@contextlib.contextmanager
def open_piped(head: bytes, rest: BinaryIO, name: str) -> Iterator[Recording]:
    """A file that cannot be rewound, whose `head` was read already. It waits for the end."""
    with _stored(limited_pieces(head, rest, name)) as file, _open_stored(file, name) as recording:
        yield recording


def limited_pieces(head: bytes, rest: BinaryIO, name: str) -> Iterator[bytes]:
    size = 0
    for piece in itertools.chain([head], iter(functools.partial(rest.read, _PIECE_BYTES), b"")):
        size += len(piece)
        if size > MAX_PIPED_BYTES:
            raise AudioError(
                f"{name}: there are more than {MAX_PIPED_BYTES:,} bytes. Save them as a file, or "
                "send WAV or raw samples to `decoder listen`."
            )
        yield piece


def open_bytes(path: Path) -> io.BufferedReader:
    try:
        return located(path, AudioError).open("rb")
    except IsADirectoryError:
        raise AudioError(f"{path}: this is a folder. Name a recording in it.") from None
    except PermissionError:
        raise AudioError(f"{path}: Permission denied. Make the file readable.") from None
    except OSError as cause:
        raise AudioError(f"{path}: {cause.strerror}. Check the path.") from None
    except ValueError:
        raise AudioError(f"{str(path)!r} is not a possible file name. Check the path.") from None


@contextlib.contextmanager
def _stored(pieces: Iterable[bytes]) -> Iterator[BinaryIO]:
    with tempfile.TemporaryFile() as file:
        file.writelines(pieces)
        file.seek(0)
        yield file


@contextlib.contextmanager
def _open_stored(file: BinaryIO, name: str) -> Iterator[Recording]:
    if os.fstat(file.fileno()).st_size == 0:
        raise AudioError(f"{name}: the file is empty. Record or copy it again.")
    with contextlib.ExitStack() as stack:
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            media_format = headers.media_format(content)
            if media_format is None and (pieces := headers.mended(content, name)):
                file = stack.enter_context(_stored(pieces))
        if media_format is None:
            recording = stack.enter_context(_open_sound(file, name))
        else:
            recording = stack.enter_context(open_media(file, media_format, name))
        check_rate(recording.sample_rate, name)
        yield recording


@contextlib.contextmanager
def _open_sound(file: BinaryIO, name: str) -> Iterator[Recording]:
    try:
        # A copy of the descriptor, because libsndfile closes it when it refuses a file.
        sound = _Sequential(os.dup(file.fileno()))
    except soundfile.SoundFileError:
        raise _not_audio(name) from None
    with sound:
        count = None if sound.frames == _UNKNOWN_FRAMES else sound.frames
        blocks = _blocks(sound, name)
        yield Recording(name=name, sample_rate=sound.samplerate, frame_count=count, blocks=blocks)


def _blocks(sound: soundfile.SoundFile, name: str) -> Iterator[Samples]:
    frames_read = 0
    try:
        while len(block := sound.read(_BLOCK_SAMPLES // sound.channels, "float32", always_2d=True)):
            frames_read += len(block)
            yield block
    except soundfile.SoundFileError:
        raise truncated(name) from None
    if _is_cut_off(sound, frames_read):
        raise truncated(name)


def _is_cut_off(sound: soundfile.SoundFile, frames_read: int) -> bool:
    if short_chunk := _SHORT_DATA_CHUNK.search(sound.extra_info):
        declared_bytes, present_bytes = map(int, short_chunk.groups())
        return present_bytes < declared_bytes < PLACEHOLDER_BYTES
    if sound.format == "OGG":
        return all(remark in sound.extra_info for remark in _BROKEN_LAST_PAGE)
    if sound.format == "MP3" and not _COUNTED_FRAMES.search(sound.extra_info):
        return False
    return bool(frames_read < sound.frames < _UNKNOWN_FRAMES)


def _not_audio(name: str) -> AudioError:
    return AudioError(
        f"{name}: this is not audio in a known format, or its header is damaged. "
        "Convert it to WAV, FLAC, OGG or MP3."
    )
