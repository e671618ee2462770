"""Whether the sound that opened an utterance is somebody speaking, judged as it arrives.

Silero's model says for each 32 ms how likely speech is. Barks and cries can make that high for a
moment, so the evidence is added up, and must reach a level before it counts.
"""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np
import soxr

from decoder.audio.samples import Samples
from decoder.audio.voice_activity import VadFrame
from decoder.networks.silero import CHUNK_SAMPLES, SAMPLE_RATE, Silero

_ENOUGH_EVIDENCE = 5.0  # nats
_DOUBT = 1.0  # nats that each chunk must overcome
_PROBABILITIES = (0.02, 0.99)  # no single chunk may say more than these
_LEAST_HEIGHT = 4.0  # decibels above the threshold of sound; distant voices stay under it
_RECENT_FRAMES = 20
_USUAL_DELAY_FRAMES = 13
_PEAK = 0.3  # the audio is scaled to it, because the model doubts faint speech
_CHUNKS_HEARD_AGAIN = 8  # when a louder sound changes that scale


class Onset:
    """Finds the frame at which speech began. Once it has, it listens no further."""

    def __init__(self, sample_rate: int, first_frame: int) -> None:
        self._frame: int | None = None  # at which the speech began
        self._resampler = soxr.ResampleStream(sample_rate, SAMPLE_RATE, 1, quality="QQ")
        self._heard = max(first_frame - _RECENT_FRAMES, 0)  # frames
        self._spare: Samples = np.empty(0, np.float32)
        self._chunks: deque[Samples] = deque(maxlen=_CHUNKS_HEARD_AGAIN)
        self._model = Silero()
        self._loudest = 1e-9
        self._evidence = 0.0

    def catch_up(self, frames: Sequence[VadFrame]) -> int | None:
        """Listen to what is new among all the `frames` so far, and say where speech began."""
        if self._frame is not None:
            return self._frame
        new = np.concatenate([frame.samples for frame in frames[self._heard :]])
        self._heard = len(frames)
        self._spare = np.concatenate([self._spare, self._resampler.resample_chunk(new)])
        while len(self._spare) >= CHUNK_SAMPLES and self._frame is None:
            probability = np.clip(self._hear_chunk(), *_PROBABILITIES)
            log_odds = math.log(probability / (1 - probability))
            self._evidence = max(self._evidence + log_odds - _DOUBT, 0.0)
            if self._evidence > _ENOUGH_EVIDENCE and _is_near(frames[-_RECENT_FRAMES:]):
                self._frame = len(frames) - _USUAL_DELAY_FRAMES
        return self._frame

    def _hear_chunk(self) -> float:
        peak = float(np.abs(self._spare).max())
        if peak > 2 * self._loudest:
            self._loudest, self._model = peak, Silero()
            for chunk in self._chunks:
                self._model.probability(chunk * (_PEAK / peak))
        self._chunks.append(self._spare[:CHUNK_SAMPLES])
        self._spare = self._spare[CHUNK_SAMPLES:]
        return self._model.probability(self._chunks[-1] * (_PEAK / self._loudest))


def _is_near(recent: Sequence[VadFrame]) -> bool:
    return max(frame.level - frame.threshold for frame in recent) > _LEAST_HEIGHT
