"""The pass of a recogniser that can only take an utterance as a whole."""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from decoder.recognition.recogniser import Partial
from decoder.recognition.result import Result
from decoder.support.arrays import Floats


class WholePass:
    """The words so far are the result so far."""

    interval = 1.0
    is_seeking = False
    spotted = None

    def __init__(
        self, recognise: Callable[[Floats, float], Result], sample_rate: int, offset: float
    ) -> None:
        self._recognise = recognise
        self._sample_rate = sample_rate
        self._offset = offset
        self._pieces: list[Floats] = []

    def feed(self, samples: Floats) -> None:
        self._pieces.append(samples)

    def partial(self) -> Partial:
        words = self.finish().words
        end = words[-1].end - self._offset if words else 0.0
        return Partial(words=tuple(word.word for word in words), end=end)

    def finish(self) -> Result:
        samples = np.concatenate(self._pieces)
        duration = len(samples) / self._sample_rate
        return evolve(self._recognise(samples, self._offset), duration=duration)

    def close(self) -> None:
        """It borrows nothing."""
