"""Audio that arrives in pieces of any size, recut into frames of one size and rate."""

from typing import Any

import numpy as np
import soxr
from numpy.typing import NDArray

from decoder.audio import mistaken, raw
from decoder.audio.encodings import FLOAT32, Encoding
from decoder.audio.headers import HEAD_BYTES
from decoder.audio.samples import Mixer, Samples, as_float, check_rate
from decoder.audio.voice_activity import vad_frame_length
from decoder.errors import AudioError
from decoder.limits import MAX_CHANNELS, MAX_STREAMED_FLOAT

Chunk = NDArray[Any] | bytes | bytearray | memoryview

_NAME = "The stream"


class AfterGap(bytes):
    """A chunk before which the device lost some audio."""


class FrameCutter:
    """Gives the same frames however the audio was divided into chunks."""

    def __init__(self, sample_rate: float, target_rate: int, encoding: Encoding) -> None:
        check_rate(sample_rate, _NAME)
        self._sample_rate = sample_rate
        self._encoding = encoding
        self.frame_length = vad_frame_length(target_rate)
        self._resampler = None
        if sample_rate != target_rate:
            self._resampler = soxr.ResampleStream(sample_rate, target_rate, num_channels=1)
        self._mix = Mixer(_NAME)
        self._head = b""  # the first bytes that are not digital silence
        self._spare_bytes = b""
        self._spare_samples: Samples = np.empty(0, np.float32)

    def feed(self, chunk: Chunk) -> Samples:
        """The frames that `chunk` completes, as [frame, sample]."""
        is_bytes = isinstance(chunk, bytes | bytearray | memoryview)
        samples = self._samples_of_bytes(bytes(chunk)) if is_bytes else self._mono(chunk)
        if self._resampler is not None:
            samples = self._resampler.resample_chunk(samples)
        return self._cut(samples)

    def finish(self) -> Samples:
        """The frames that the resampler still holds. What is less than a frame is dropped.

        Any later chunk is cut as if it were the first.
        """
        samples = np.empty(0, np.float32)
        if self._resampler is not None:
            samples = self._resampler.resample_chunk(samples, last=True)
            self._resampler.clear()
        frames = self._cut(samples)
        self._spare_samples = np.empty(0, np.float32)
        return frames

    def _samples_of_bytes(self, chunk: bytes) -> Samples:
        """A chunk that is refused changes nothing."""
        head = self._head
        if len(head) < HEAD_BYTES:
            head = _after_silence(head + chunk)[:HEAD_BYTES]
            mistaken.refuse_file(head, self._sample_rate, self._encoding, _NAME)
            mistaken.refuse_floats(head, self._encoding, _NAME)
        frames, spare = raw.whole_frames(self._spare_bytes + chunk, self._encoding.subtype)
        samples = self._mono(frames)
        self._head, self._spare_bytes = head, spare
        return samples

    def _mono(self, chunk: object) -> Samples:
        frames = raw.expanded(_as_frames_by_channels(chunk), self._encoding)
        if frames.dtype.kind != "f" and frames.shape[1] == 1:
            return as_float(frames[:, 0])  # finite and in range; a microphone sends many of these
        floats = as_float(frames)
        _check_scale(floats)
        # Turning a chunk down by its own peak would make the result depend on the chunking.
        return self._mix(floats).clip(-1, 1)

    def _cut(self, samples: Samples) -> Samples:
        samples = np.concatenate([self._spare_samples, samples])
        whole = len(samples) - len(samples) % self.frame_length
        self._spare_samples = samples[whole:].copy()
        return samples[:whole].reshape(-1, self.frame_length)


def _after_silence(data: bytes) -> bytes:
    """It drops the zeros at its start, as far as they are whole samples in every encoding."""
    zeros = len(data) - len(data.lstrip(b"\0"))
    return data[zeros - zeros % FLOAT32.sample_bytes :]


def _check_scale(floats: Samples) -> None:
    peak = np.abs(floats).max(initial=0.0)
    if MAX_STREAMED_FLOAT < peak < np.inf:  # the mixer has its own words for what is not finite
        raise AudioError(
            f"{_NAME}: float samples must lie within -1..1, but these reach {peak:.6g}. "
            "Divide them by their full scale, which is 32768 for 16 bits, or pass the integers."
        )


def _as_frames_by_channels(chunk: object) -> NDArray[Any]:
    """A chunk may have fewer frames than channels, so the order of its axes is not guessed."""
    if not isinstance(chunk, np.ndarray):
        raise AudioError(
            f"A chunk must be a NumPy array or bytes of raw samples, not {type(chunk).__name__}."
        )
    if chunk.ndim == 1 or chunk.size == 0:
        return chunk.reshape(chunk.size, 1)
    if chunk.ndim != 2 or chunk.shape[1] > MAX_CHANNELS:
        raise AudioError(
            f"An array of shape {chunk.shape} is not a chunk of audio. "
            f"Pass (frames,), or (frames, channels) with at most {MAX_CHANNELS} channels."
        )
    return chunk
