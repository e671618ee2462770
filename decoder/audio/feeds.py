"""Where the chunks of a stream come from: a long file, a pipe, or the microphone."""

import contextlib
import io
import logging
import queue
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from attrs import frozen

from decoder.audio.chunks import AfterGap, Chunk
from decoder.audio.encodings import Encoding
from decoder.audio.files import open_bytes, open_path
from decoder.audio.pipes import open_pipe
from decoder.errors import AudioError
from decoder.support.extras import import_extra

_MICROPHONE_BLOCK_SECONDS = 0.02
_MICROPHONE_TIMEOUT_SECONDS = 5


@frozen
class Feed:
    sample_rate: int
    chunks: Iterator[Chunk]


@contextlib.contextmanager
def file_feed(path: Path) -> Iterator[Feed]:
    """A recording of any length, which is never in memory as a whole."""
    with open_path(path) as recording:
        yield Feed(recording.sample_rate, recording.blocks)


@contextlib.contextmanager
def pipe_feed(
    pipe: io.BufferedReader, raw_rate: int, encoding: Encoding, name: str
) -> Iterator[Feed]:
    """A file with a header, or else raw mono samples at `raw_rate`."""
    with open_pipe(pipe, raw_rate, encoding, name) as recording:
        yield Feed(recording.sample_rate, recording.blocks)


@contextlib.contextmanager
def raw_file_feed(path: Path, raw_rate: int, encoding: Encoding) -> Iterator[Feed]:
    with open_bytes(path) as file, pipe_feed(file, raw_rate, encoding, str(path)) as feed:
        yield feed


@contextlib.contextmanager
def microphone_feed(sample_rate: int | None = None) -> Iterator[Feed]:
    """The default input device, at its own rate unless another is given."""
    sounddevice = _import_sounddevice()
    # The device's thread only queues, so no audio is lost while an utterance is decoded.
    blocks: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def take(data: Any, _frames: int, _time: object, status: Any) -> None:
        blocks.put(AfterGap(data) if status and status.input_overflow else bytes(data))

    try:
        rate = sample_rate or round(sounddevice.query_devices(kind="input")["default_samplerate"])
        with sounddevice.RawInputStream(
            samplerate=rate,
            blocksize=round(_MICROPHONE_BLOCK_SECONDS * rate),
            channels=1,
            dtype="int16",
            callback=take,
        ):
            yield Feed(rate, _microphone_blocks(blocks))
    except sounddevice.PortAudioError as cause:
        raise AudioError(
            f"No microphone could be opened ({cause}). Connect one, or name a recording."
        ) from None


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
            block = blocks.get(timeout=_MICROPHONE_TIMEOUT_SECONDS)
            if isinstance(block, AfterGap):
                logging.getLogger("decoder").warning(
                    "The microphone dropped some audio, so what is being said is not accepted. "
                    "If this recurs, close other programs."
                )
            yield block
    except queue.Empty:
        raise AudioError("The microphone stopped sending audio. Check its connection.") from None
