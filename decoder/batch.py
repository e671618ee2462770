"""Decoding many recordings: one outcome each, in input order, whatever goes wrong with one."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import frozen

import decoder
from decoder.errors import AudioError

if TYPE_CHECKING:
    from decoder import Decoder, Result
    from decoder.audio.noise import Noise
    from decoder.experiments.manifest import Entry

# A batch is given the means to build its decoder, which can be sent to another process.
DecoderFactory = Callable[[], "Decoder"]

AUDIO_SUFFIXES = frozenset(
    {".aif", ".aiff", ".au", ".caf", ".flac", ".mp3", ".oga", ".ogg", ".opus", ".sph", ".wav"}
)


@frozen
class Outcome:
    """What became of one recording of a batch."""

    audio: Path
    result: Result
    cpu_seconds: float

    @property
    def failed(self) -> bool:
        """Whether the recording could not be used. Hearing no sentence is not a failure."""
        return self.result.error is not None


def find_recordings(paths: Iterable[Path]) -> list[Path]:
    """`paths`, with each folder replaced by the recordings in and below it, sorted by name.

    A folder without recordings stays in the list, so that it gets an error of its own.
    """
    recordings = []
    for path in paths:
        recordings.extend(_recordings_below(path) or [path])
    return recordings


def decode_batch(make_decoder: DecoderFactory, recordings: Iterable[Path]) -> Iterator[Outcome]:
    """Decode each recording. One that cannot be used gives a result with the status `error`."""
    recogniser = make_decoder()
    return (_decode_one(recogniser.decode, recording) for recording in recordings)


def decode_in_noise(
    recogniser: Decoder, entries: Iterable[Entry], noise: Noise
) -> Iterator[Outcome]:
    """As `decode_batch`, with noise added to each recording."""
    # Late, so that the command line starts without the audio libraries.
    from decoder.audio import load_audio
    from decoder.audio.noise import MIXING_RATE

    def decode(name: str, recording: Path) -> Result:
        speech = load_audio(recording, None, MIXING_RATE)
        return recogniser.decode(noise.added_to(speech, name), MIXING_RATE)

    return (_decode_one(functools.partial(decode, entry.name), entry.audio) for entry in entries)


def _recordings_below(path: Path) -> list[Path]:
    try:
        found = [file for file in path.rglob("*") if _is_recording(file.relative_to(path))]
        return sorted(file for file in found if not file.is_dir())
    except OSError:
        return []  # decoding the path will report the reason


def _is_recording(path: Path) -> bool:
    # Hidden files include the ._name.wav that macOS leaves beside each real recording.
    hidden = any(part.startswith(".") for part in path.parts)
    return not hidden and path.suffix.lower() in AUDIO_SUFFIXES


def _decode_one(decode: Callable[[Path], Result], recording: Path) -> Outcome:
    started = time.process_time()
    try:
        result = decode(recording)
    except AudioError as error:
        result = decoder.Result(status=decoder.Status.ERROR, error=str(error))
    return Outcome(recording, result, time.process_time() - started)
