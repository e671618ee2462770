"""Audio that arrives in pieces of any size, recut into ticks of one size and rate."""

from typing import Any

import numpy as np
import soxr
from numpy.typing import NDArray

from decoder.audio import raw
from decoder.audio.encodings import Encoding
from decoder.audio.samples import Mixer, Samples, as_float, check_rate
from decoder.audio.voice_activity import tick_length
from decoder.errors import AudioError
from decoder.limits import MAX_CHANNELS

Chunk = NDArray[Any] | bytes | bytearray | memoryview

_NAME = "The stream"


class AfterGap(bytes):
    """A chunk before which the device lost some audio."""


class TickCutter:
    """Gives the same ticks however the audio was divided into chunks."""

    def __init__(self, sample_rate: float, target_rate: int, encoding: Encoding) -> None:
        check_rate(sample_rate, _NAME)
        self._encoding = encoding
        self.tick_length = tick_length(target_rate)
        self._resampler = None
        if sample_rate != target_rate:
            self._resampler = soxr.ResampleStream(sample_rate, target_rate, num_channels=1)
        self._mix = Mixer(_NAME)
        self._spare_byte = b""
        self._spare_samples: Samples = np.empty(0, np.float32)

    def feed(self, chunk: Chunk) -> Samples:
        """The ticks that `chunk` completes, as [tick, sample]."""
        samples = self._as_samples(chunk)
        if self._resampler is not None:
            samples = self._resampler.resample_chunk(samples)
        return self._cut(samples)

    def finish(self) -> Samples:
        """The ticks that the resampler still holds. What is less than a tick is dropped."""
        samples = np.empty(0, np.float32)
        if self._resampler is not None:
            samples = self._resampler.resample_chunk(samples, last=True)
        return self._cut(samples)

    def _as_samples(self, chunk: Chunk) -> Samples:
        if isinstance(chunk, bytes | bytearray | memoryview):
            data = self._spare_byte + bytes(chunk)
            chunk = raw.from_bytes(data, self._encoding)
            self._spare_byte = data[len(chunk) * self._encoding.sample_bytes :]
        frames = raw.expanded(_as_frames_by_channels(chunk), self._encoding)
        if frames.dtype.kind != "f" and frames.shape[1] == 1:
            return as_float(frames[:, 0])  # finite and in range; a microphone sends many of these
        # Turning a chunk down by its own peak would make the result depend on the chunking.
        return self._mix(as_float(frames)).clip(-1, 1)

    def _cut(self, samples: Samples) -> Samples:
        samples = np.concatenate([self._spare_samples, samples])
        whole = len(samples) - len(samples) % self.tick_length
        self._spare_samples = samples[whole:].copy()
        return samples[:whole].reshape(-1, self.tick_length)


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
