"""Where the chunks of a stream come from: a long file, a pipe, or the microphone."""

import contextlib
import functools
import io
import queue
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import soundfile
from attrs import frozen

from decoder.audio.chunks import Chunk
from decoder.audio.reading import is_cut_off, open_recording, truncated
from decoder.errors import AudioError
from decoder.support.extras import import_extra

_FILE_BLOCK_SECONDS = 1
_PIPE_BLOCK_BYTES = 32_768  # at most; whatever has arrived is passed on at once
_MICROPHONE_BLOCK_SECONDS = 0.02
_MICROPHONE_TIMEOUT_SECONDS = 5


@frozen
class Feed:
    sample_rate: int
    chunks: Iterator[Chunk]


@contextlib.contextmanager
def file_feed(path: Path) -> Iterator[Feed]:
    """A recording of any length, which is never in memory as a whole."""
    with open_recording(path) as file:
        yield Feed(file.samplerate, _file_blocks(file, path))


@contextlib.contextmanager
def pipe_feed(pipe: io.BufferedIOBase, sample_rate: int) -> Iterator[Feed]:
    """Raw mono 16-bit little-endian samples."""
    yield Feed(sample_rate, iter(functools.partial(pipe.read1, _PIPE_BLOCK_BYTES), b""))


@contextlib.contextmanager
def microphone_feed(sample_rate: int | None = None) -> Iterator[Feed]:
    """The default input device, at its own rate unless another is given."""
    sounddevice = _import_sounddevice()
    # The device's thread only queues, so no audio is lost while an utterance is decoded.
    blocks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    try:
        rate = sample_rate or round(sounddevice.query_devices(kind="input")["default_samplerate"])
        with sounddevice.RawInputStream(
            samplerate=rate,
            blocksize=round(_MICROPHONE_BLOCK_SECONDS * rate),
            channels=1,
            dtype="int16",
            callback=lambda data, *_: blocks.put(bytes(data)),
        ):
            yield Feed(rate, _microphone_blocks(blocks))
    except sounddevice.PortAudioError as cause:
        raise AudioError(
            f"No microphone could be opened ({cause}). Connect one, or name a recording."
        ) from None


def _file_blocks(file: soundfile.SoundFile, path: Path) -> Iterator[Chunk]:
    block_frames = _FILE_BLOCK_SECONDS * file.samplerate
    frames_read = 0
    try:
        while len(block := file.read(block_frames, dtype="float32")):
            frames_read += len(block)
            yield block
    except soundfile.SoundFileError:
        raise truncated(path) from None
    if is_cut_off(file, frames_read):
        raise truncated(path)


def _import_sounddevice() -> ModuleType:
    try:
        return import_extra("sounddevice", "microphone")
    except OSError as cause:
        raise AudioError(
            f"The microphone needs the PortAudio library ({cause}). "
            "Install it; on Debian and Ubuntu the package is libportaudio2."
        ) from None


def _microphone_blocks(blocks: queue.SimpleQueue[bytes]) -> Iterator[Chunk]:
    try:
        while True:
            yield blocks.get(timeout=_MICROPHONE_TIMEOUT_SECONDS)
    except queue.Empty:
        raise AudioError("The microphone stopped sending audio. Check its connection.") from None
