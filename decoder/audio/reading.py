"""Reading a file or an array as mono float samples, and refusing what is not usable audio."""

import io
import os
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import soxr
from numpy.typing import NDArray

from decoder.audio import mistaken, raw
from decoder.audio.encodings import PCM16, Encoding
from decoder.audio.files import limited_pieces, open_bytes, open_path, open_piped
from decoder.audio.headers import HEAD_BYTES
from decoder.audio.recording import Recording
from decoder.audio.samples import Mixer, Samples, as_float, check_rate
from decoder.errors import AudioError
from decoder.limits import MAX_AUDIO_SECONDS, MAX_CHANNELS

AudioSource = str | os.PathLike[str] | BinaryIO | bytes | NDArray[Any]


def load_audio(
    source: AudioSource, sample_rate: float | None, target_rate: int, encoding: Encoding = PCM16
) -> Samples:
    """A recording as mono float32 samples in [-1, 1], at `target_rate` Hz.

    `source` is a path, which needs no `sample_rate`; bytes or an open binary file, which need one
    if they hold raw samples; or an array of int16, int32, uint8 or float samples. The shorter
    axis of a two-dimensional array holds the channels.
    """
    if sample_rate is None and encoding.is_telephone:
        sample_rate = encoding.usual_rate
    if isinstance(source, str | os.PathLike):
        return _read_path(Path(source), sample_rate, target_rate, encoding)
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    if not isinstance(source, np.ndarray):
        return _read_open_file(source, sample_rate, target_rate, encoding)
    if sample_rate is None:
        raise AudioError("An array of samples needs its rate. Pass sample_rate, such as 16000.")
    return _read_array(raw.expanded(source, encoding), sample_rate, target_rate, "The array")


def load_first_channel(path: Path, target_rate: int) -> Samples:
    """It works as `load_audio` does, but leaves out the other channels."""
    with open_path(path) as recording:
        return read_recording(recording, target_rate, channels=slice(1))


def _read_path(path: Path, raw_rate: float | None, target_rate: int, encoding: Encoding) -> Samples:
    if encoding is not PCM16:
        with open_bytes(path) as file:
            return _read_open_file(file, raw_rate, target_rate, encoding)
    if raw_rate is not None:
        raise AudioError(f"{path}: a file states its own rate. Leave out sample_rate.")
    with open_path(path) as recording:
        return read_recording(recording, target_rate)


def read_recording(
    recording: Recording, target_rate: int, channels: slice = slice(None)
) -> Samples:
    name, rate = recording.name, recording.sample_rate
    _check_not_too_long(recording.frame_count or 0, rate, name)
    mix = Mixer(name)
    blocks, frame_count = [], 0
    for block in recording.blocks:
        frame_count += len(block)
        _check_not_too_long(frame_count, rate, name)
        blocks.append(mix(block[:, channels]))
    _check_not_empty(frame_count, name)
    return _at_rate(np.concatenate(blocks), rate, target_rate)


def _read_open_file(
    file: BinaryIO, raw_rate: float | None, target_rate: int, encoding: Encoding
) -> Samples:
    name = file.name if isinstance(getattr(file, "name", None), str) else "The file"
    head = _head_of(file, name)
    _check_not_empty(len(head), name)
    if not raw.is_raw(head, encoding):
        with open_piped(head, file, name) as recording:
            return read_recording(recording, target_rate)
    if raw_rate is None:
        raise AudioError(
            f"{name}: there is no header of a known format. For raw mono {encoding.name} samples, "
            "pass sample_rate, such as 16000."
        )
    check_rate(raw_rate, name)
    mistaken.refuse_floats(head, encoding, name)
    data = bytearray()
    for piece in limited_pieces(head, file, name):
        data += piece
        _check_not_too_long(len(data) // encoding.sample_bytes, raw_rate, name)
    return _read_array(raw.from_bytes(data, encoding.subtype), raw_rate, target_rate, name)


def _head_of(file: BinaryIO, name: str) -> bytes:
    if not hasattr(file, "read"):
        raise AudioError(
            f"Audio must be a path, an open file, bytes or an array, not {type(file).__name__}."
        )
    if isinstance(file, io.TextIOBase):
        raise AudioError(f'{name}: this is open as text. Open it with the mode "rb".')
    head = b""
    try:
        while len(head) < HEAD_BYTES and (piece := file.read(HEAD_BYTES - len(head))):
            head += piece
    except (OSError, ValueError):
        raise AudioError(f'{name}: this is not open for reading. Open it with "rb".') from None
    return head


def _read_array(array: NDArray[Any], sample_rate: float, target_rate: int, name: str) -> Samples:
    check_rate(sample_rate, name)
    frames = _as_frames_by_channels(array)
    _check_not_empty(len(frames), name)
    _check_not_too_long(len(frames), sample_rate, name)
    return _at_rate(Mixer(name)(as_float(frames)), sample_rate, target_rate)


def _as_frames_by_channels(array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim == 1 or array.size == 0:
        return array.reshape(array.size, 1)
    if array.ndim != 2 or min(array.shape) > MAX_CHANNELS:
        raise AudioError(
            f"An array of shape {array.shape} is not a recording. "
            f"Pass (frames,), or (frames, channels) with at most {MAX_CHANNELS} channels."
        )
    return array if array.shape[0] >= array.shape[1] else array.T


def _at_rate(samples: Samples, sample_rate: float, target_rate: int) -> Samples:
    # Float audio may pass full scale. Turning it down keeps the waveform, where clipping would not.
    peak = max(samples.max(), -samples.min())
    if peak > 1:
        samples /= peak
    if sample_rate != target_rate:
        samples = soxr.resample(samples, sample_rate, target_rate)
        np.clip(samples, -1, 1, out=samples)  # the filter overshoots at sharp edges
    return samples


def _check_not_empty(frame_count: int, name: str) -> None:
    if frame_count == 0:
        raise AudioError(f"{name}: there are no samples. Record it again.")


def _check_not_too_long(frame_count: int, rate: float, name: str) -> None:
    if frame_count / rate > MAX_AUDIO_SECONDS:
        raise AudioError(
            f"{name}: the recording is longer than the limit of {MAX_AUDIO_SECONDS} s. "
            "Cut it into single utterances."
        )


def name_of(audio: AudioSource, number: int) -> str:
    """The name is for messages about one of several recordings."""
    return os.fspath(audio) if isinstance(audio, str | os.PathLike) else f"recording {number}"
