"""Reading a file or an array as mono float samples, and refusing what is not usable audio."""

import contextlib
import numbers
import os
import re
import stat
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from decoder.errors import AudioError
from decoder.limits import MAX_AUDIO_SECONDS, MAX_CHANNELS, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE

AudioSource = str | os.PathLike[str] | NDArray[Any]
Samples = NDArray[np.float32]
_ToMono = Callable[[Samples, str], Samples]  # takes (frames, channels), and a name for errors

# Integer samples by NumPy's kind and width in bytes: the value of silence, and of full scale.
_INTEGER_SCALES = {("u", 1): (2**7, 2**7), ("i", 2): (0, 2**15), ("i", 4): (0, 2**31)}

_BLOCK_SAMPLES = 2**23  # read at a time, so that many channels never fill the memory
_UNKNOWN_FRAMES = 2**63 - 1  # libsndfile's length for a stream that declares none

# libsndfile reads what is left of a file that was cut off, and says so only in its log.
_SHORT_DATA_CHUNK = re.compile(r"^ *(?:data|SSND) *: (\d+) \(should be (\d+)\)", re.MULTILINE)
# A recorder that writes to a pipe cannot know the size, and declares about 2 or 4 GiB.
_PLACEHOLDER_BYTES = 0x7F00_0000
# Either remark alone also fits a whole OGG file, from a live stream or with a tag at its end.
_BROKEN_LAST_PAGE = ("lacks an end-of-stream bit", "Junk after the last page")
_VARIABLE_BITRATE = re.compile(r"bitrate mode *: variable")


def load_audio(source: AudioSource, sample_rate: float | None, target_rate: int) -> Samples:
    """A recording as mono float32 samples in [-1, 1], at `target_rate` Hz.

    `source` is a path, which needs no `sample_rate`, or an array of int16, int32, uint8 or
    float samples. The shorter axis of a two-dimensional array holds the channels.
    """
    if isinstance(source, str | os.PathLike):
        if sample_rate is not None:
            raise AudioError(f"{source}: a file states its own rate. Leave out sample_rate.")
        samples, sample_rate = _read_file(Path(source), mix_to_mono)
    elif sample_rate is None:
        raise AudioError("An array of samples needs its rate. Pass sample_rate, such as 16000.")
    else:
        samples = _read_array(source, sample_rate)
    return _at_rate(samples, sample_rate, target_rate)


def load_first_channel(path: Path, target_rate: int) -> Samples:
    """As `load_audio`, but the other channels are left out."""
    samples, sample_rate = _read_file(path, _first_channel)
    return _at_rate(samples, sample_rate, target_rate)


def _first_channel(frames: Samples, name: str) -> Samples:
    return mix_to_mono(frames[:, :1], name)


def _at_rate(samples: Samples, sample_rate: float, target_rate: int) -> Samples:
    # Float audio may pass full scale. Turning it down keeps the waveform, where clipping would not.
    peak = max(samples.max(), -samples.min())
    if peak > 1:
        samples /= peak
    if sample_rate != target_rate:
        samples = soxr.resample(samples, sample_rate, target_rate)
        np.clip(samples, -1, 1, out=samples)  # the filter overshoots at sharp edges
    return samples


@contextlib.contextmanager
def open_recording(path: Path) -> Iterator[soundfile.SoundFile]:
    """An audio file whose format is known and whose rate is possible."""
    _check_readable(path)
    # soundfile cannot encode a name that is not valid Unicode, but passes bytes on unchanged.
    system_name = os.fsencode(path) if os.name == "posix" else path
    try:
        file = soundfile.SoundFile(system_name)
    except (soundfile.SoundFileError, TypeError):  # TypeError is soundfile's answer to *.raw
        raise AudioError(
            f"{path}: this is not audio in a known format, or its header is damaged. "
            "Convert it to WAV, FLAC, OGG or MP3."
        ) from None
    with file:
        check_rate(file.samplerate, str(path))
        yield file


def _read_file(path: Path, to_mono: _ToMono) -> tuple[Samples, int]:
    with open_recording(path) as file:
        try:
            samples = _read_to_end(file, str(path), to_mono)
        except soundfile.SoundFileError:
            raise truncated(path) from None
        if is_cut_off(file, len(samples)):
            raise truncated(path)
        _check_length(len(samples), file.samplerate, str(path))
        return samples, file.samplerate


def _check_readable(path: Path) -> None:
    """Name the faults that libsndfile would report only as a system error or a wrong format."""
    try:
        status = path.stat()
    except OSError as cause:
        raise AudioError(f"{path}: {cause.strerror}. Check the path.") from None
    except ValueError:
        raise AudioError(f"{str(path)!r} is not a possible file name. Check the path.") from None
    if stat.S_ISDIR(status.st_mode):
        raise AudioError(f"{path}: this is a folder. Name a recording in it.")
    if not os.access(path, os.R_OK):
        raise AudioError(f"{path}: Permission denied. Make the file readable.")
    if stat.S_ISREG(status.st_mode) and status.st_size == 0:
        raise AudioError(f"{path}: the file is empty. Record or copy it again.")


def _read_to_end(file: soundfile.SoundFile, name: str, to_mono: _ToMono) -> Samples:
    if _declares_length(file):
        _check_length(file.frames, file.samplerate, name)
    block_frames = _BLOCK_SAMPLES // file.channels
    blocks: list[Samples] = []
    while True:
        block = file.read(block_frames, dtype="float32", always_2d=True)
        blocks.append(to_mono(block, name))
        if len(block) < block_frames:
            return np.concatenate(blocks)
        _check_length(len(blocks) * block_frames, file.samplerate, name)


def _declares_length(file: soundfile.SoundFile) -> bool:
    return bool(file.seekable() and file.frames != _UNKNOWN_FRAMES)


def is_cut_off(file: soundfile.SoundFile, frames_read: int) -> bool:
    if short_chunk := _SHORT_DATA_CHUNK.search(file.extra_info):
        declared_bytes, present_bytes = map(int, short_chunk.groups())
        return present_bytes < declared_bytes < _PLACEHOLDER_BYTES
    if file.format == "OGG":
        return all(remark in file.extra_info for remark in _BROKEN_LAST_PAGE)
    if file.format == "MP3" and _VARIABLE_BITRATE.search(file.extra_info) is None:
        return False  # its length may be only an estimate from the size of the file
    return _declares_length(file) and frames_read < file.frames


def truncated(path: Path) -> AudioError:
    return AudioError(f"{path}: the file is truncated or damaged. Record or copy it again.")


def _read_array(array: NDArray[Any], sample_rate: float) -> Samples:
    name = "The array"
    if not isinstance(array, np.ndarray):
        raise AudioError(
            f"Audio must be a path or a NumPy array, not {type(array).__name__}. "
            "For raw 16-bit samples, pass numpy.frombuffer(data, numpy.int16)."
        )
    check_rate(sample_rate, name)
    frames = _as_frames_by_channels(array)
    _check_length(len(frames), sample_rate, name)
    return mix_to_mono(as_float(frames), name)


def _as_frames_by_channels(array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim == 1 or array.size == 0:
        return array.reshape(array.size, 1)
    if array.ndim != 2 or min(array.shape) > MAX_CHANNELS:
        raise AudioError(
            f"An array of shape {array.shape} is not a recording. "
            f"Pass (frames,), or (frames, channels) with at most {MAX_CHANNELS} channels."
        )
    return array if array.shape[0] >= array.shape[1] else array.T


def as_float(array: NDArray[Any]) -> Samples:
    if array.dtype.kind == "f":
        with np.errstate(over="ignore"):  # what overflows is refused later, as infinite
            return array.astype(np.float32, copy=False)
    scale = _INTEGER_SCALES.get((array.dtype.kind, array.dtype.itemsize))
    if scale is None:
        raise AudioError(
            f"Samples of type {array.dtype} have no known full scale. "
            "Convert them to int16, int32, uint8 or float."
        )
    silence, full_scale = scale
    samples = array.astype(np.float32)
    samples -= silence
    samples /= full_scale
    return samples


def mix_to_mono(frames: Samples, name: str) -> Samples:
    """The mean of the channels of (frames, channels), always in a new array."""
    if not np.isfinite(frames).all():
        raise AudioError(f"{name}: some samples are NaN or infinite. Check what produced them.")
    # Adding whole channels is several times faster than mean() along a short axis.
    channel_count = frames.shape[1]
    mono = frames[:, 0] / np.float32(channel_count)
    for channel in range(1, channel_count):
        mono += frames[:, channel] / np.float32(channel_count)
    return mono


def check_rate(rate: object, name: str) -> None:
    if not (isinstance(rate, numbers.Real) and MIN_SAMPLE_RATE <= float(rate) <= MAX_SAMPLE_RATE):
        raise AudioError(
            f"{name}: a sample rate of {rate!r} cannot be right. "
            f"It must be a number from {MIN_SAMPLE_RATE} to {MAX_SAMPLE_RATE}, in Hz."
        )


def _check_length(frame_count: int, rate: float, name: str) -> None:
    if frame_count == 0:
        raise AudioError(f"{name}: there are no samples. Record it again.")
    if frame_count / rate > MAX_AUDIO_SECONDS:
        raise AudioError(
            f"{name}: the recording is longer than the limit of {MAX_AUDIO_SECONDS} s. "
            "Cut it into single utterances."
        )
