"""Audio from a pipe. WAV and raw samples are passed on as they arrive."""

import contextlib
import functools
import io
import itertools
from collections.abc import Iterator

import soundfile

from decoder.audio import headers, mistaken, raw
from decoder.audio.encodings import SAMPLE_BYTES, Encoding
from decoder.audio.files import open_piped
from decoder.audio.headers import wav
from decoder.audio.recording import Recording
from decoder.audio.samples import Samples, as_float, check_rate

_BLOCK_BYTES = 32_768  # at most; whatever has arrived is passed on at once
_LONGEST_TAIL = 4096  # bytes of tags that may follow the samples of a WAV file


@contextlib.contextmanager
def open_pipe(
    pipe: io.BufferedReader, raw_rate: int, encoding: Encoding, name: str
) -> Iterator[Recording]:
    head = pipe.read(headers.HEAD_BYTES)
    rest = iter(functools.partial(pipe.read1, _BLOCK_BYTES), b"")
    if raw.is_raw(head, encoding):
        mistaken.refuse_floats(head, encoding, name)
        blocks = _blocks(itertools.chain([head], rest), encoding.subtype, 1)
        yield Recording(name=name, sample_rate=raw_rate, frame_count=None, blocks=blocks)
    elif live := _live_wav(head, rest, name):
        yield live
    else:
        with open_piped(head, pipe, name) as recording:
            yield recording


def _live_wav(head: bytes, rest: Iterator[bytes], name: str) -> Recording | None:
    layout = wav.layout_of(head) if head.startswith(b"RIFF") else None
    if layout is None or not layout.frame_size:
        return None
    try:
        info = soundfile.info(io.BytesIO(head))
    except soundfile.SoundFileError:
        return None
    if info.subtype not in SAMPLE_BYTES:
        return None
    check_rate(info.samplerate, name)
    pieces = _without_tags(itertools.chain([head[layout.start :]], rest), layout.size)
    blocks = _blocks(pieces, info.subtype, info.channels)
    return Recording(name=name, sample_rate=info.samplerate, frame_count=None, blocks=blocks)


def _without_tags(pieces: Iterator[bytes], declared_size: int) -> Iterator[bytes]:
    """What follows the declared size counts as samples too, if there is more than tags take."""
    tail = b""
    for piece in pieces:
        yield piece[:declared_size]
        tail += piece[declared_size:]
        declared_size = max(0, declared_size - len(piece))
        if len(tail) > _LONGEST_TAIL:
            yield tail
            yield from pieces


def _blocks(pieces: Iterator[bytes], subtype: str, channels: int) -> Iterator[Samples]:
    spare = b""
    for piece in pieces:
        frames, spare = raw.whole_frames(spare + piece, subtype, channels)
        if len(frames):
            yield as_float(frames)
