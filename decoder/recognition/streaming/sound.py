"""The audio of one utterance of a stream. Times are in frames of 10 ms, counted from its start."""

import math
from collections.abc import Iterable

import numpy as np
import soxr

from decoder.audio.samples import Samples
from decoder.audio.voice_activity import VadFrame, vad_frame_length


class Sound:
    def __init__(
        self, lead_in: Iterable[VadFrame], start: int, sample_rate: int, model_rate: int
    ) -> None:
        """It begins with the frames of `lead_in`, the first of which is the stream's `start`."""
        self.frames = list(lead_in)
        self.start = start
        self.sample_rate = sample_rate
        self.last_sound = self.now
        self.frame_seconds = vad_frame_length(sample_rate) / sample_rate
        self.offset = start * self.frame_seconds  # seconds
        self._resampler = None
        if model_rate != sample_rate:
            self._resampler = soxr.ResampleStream(sample_rate, model_rate, num_channels=1)
        self._given = 0
        self._peak_level = -math.inf

    @property
    def now(self) -> int:
        return len(self.frames)

    @property
    def quiet(self) -> int:
        """The number of frames since the last sound."""
        return self.now - self.last_sound

    @property
    def is_only_noise(self) -> bool:
        """Whether the noise had grown louder, and the threshold has now caught up with it."""
        return self._peak_level <= self.frames[-1].threshold

    def add(self, frame: VadFrame) -> None:
        self.frames.append(frame)
        self._peak_level = max(self._peak_level, frame.level)
        if frame.is_sound:
            self.last_sound = self.now

    def samples(self, first: int = 0) -> Samples:
        """The samples from this frame on, at the stream's rate."""
        pieces = [frame.samples for frame in self.frames[first:]]
        return np.concatenate([*pieces, np.empty(0, np.float32)])

    def new_samples(self) -> Samples:
        """The samples that the model has not had yet, at its rate."""
        samples, self._given = self.samples(self._given), self.now
        return self._resampler.resample_chunk(samples) if self._resampler else samples

    def frames_in(self, seconds: float) -> int:
        return round(seconds / self.frame_seconds)

    def time_of(self, frame: int) -> float:
        """The seconds since the start of the stream."""
        return round(self.offset + frame * self.frame_seconds, 6)
