"""Voice activity: whether someone is speaking now, judged from the past alone."""

import bisect
import math
from collections import deque
from typing import NamedTuple

from decoder.audio.samples import Samples

VAD_FRAME_RATE = 100  # a frame is the stretch of audio that gets one level

_FAINTEST_FLOOR = -102.0  # decibels from full scale; digital silence counts as this
_FLOOR_QUANTILE = 0.1
_FLOOR_FRAMES = 300  # after the noise grows louder, the floor takes about this long to follow
_ABOVE_FLOOR = 8.0  # decibels; less lets noise delay results, and more misses soft words
SHORTEST_SPEECH_FRAMES = 5  # a burst that is over sooner is a click
# A stream may open in the middle of a word, which must not be taken for the floor.
_ASSUMED_SILENT_FRAMES = 3


class VadFrame(NamedTuple):
    """Levels are in decibels."""

    samples: Samples
    level: float  # that has been held for longer than a click lasts
    threshold: float  # that speech must pass at present

    @property
    def is_sound(self) -> bool:
        return self.level > self.threshold


class VoiceActivity:
    """Sets a threshold that follows the noise."""

    def __init__(self) -> None:
        self._history = deque([_FAINTEST_FLOOR] * _ASSUMED_SILENT_FRAMES)
        self._sorted_history = list(self._history)
        self._latest = deque(self._history, maxlen=SHORTEST_SPEECH_FRAMES)

    def step(self, samples: Samples) -> VadFrame:
        """Hear the samples of the next frame."""
        level = _level_of(samples)
        self._latest.append(level)
        self._history.append(level)
        bisect.insort(self._sorted_history, level)
        if len(self._history) > _FLOOR_FRAMES:
            self._sorted_history.remove(self._history.popleft())
        floor = self._sorted_history[int(_FLOOR_QUANTILE * len(self._sorted_history))]
        return VadFrame(samples, level=min(self._latest), threshold=floor + _ABOVE_FLOOR)


def vad_frame_length(sample_rate: int) -> int:
    """The number of samples in a frame."""
    return round(sample_rate / VAD_FRAME_RATE)


def _level_of(frame: Samples) -> float:
    slopes = frame[1:] - frame[:-1]  # these hold no offset, and little hum or rumble
    power = float(slopes.dot(slopes)) / len(slopes)
    return max(10 * math.log10(power), _FAINTEST_FLOOR) if power else _FAINTEST_FLOOR
