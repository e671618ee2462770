"""Making speech sound as it would in a room, from that room's impulse response."""

from pathlib import Path

import numpy as np
from attrs import frozen

from decoder.audio.reading import load_first_channel
from decoder.audio.samples import Samples
from decoder.errors import AudioError
from decoder.evaluation.noise import MIXING_RATE
from decoder.support.arrays import Doubles


@frozen(eq=False)
class Room:
    """An impulse response, to be applied to speech. Both are at MIXING_RATE."""

    response: Samples

    def applied_to(self, samples: Samples) -> Samples:
        """The speech with its whole tail. It keeps its peak, so it cannot clip."""
        if not samples.any():
            return np.zeros(len(samples) + len(self.response) - 1, np.float32)
        heard = _convolve(samples, self.response)
        gain = np.abs(samples).max() / np.abs(heard).max()
        return np.asarray(gain * heard, np.float32)


def load_room(path: Path) -> Room:
    """It takes the first channel: a mix of several microphones would be the response of none."""
    response = load_first_channel(path, MIXING_RATE)
    if not response.any():
        raise AudioError(
            f"{path}: the first channel is all silence. Name the impulse response of a room."
        )
    return Room(response)


def _convolve(samples: Samples, response: Samples) -> Doubles:
    length = len(samples) + len(response) - 1
    size = 1 << length.bit_length()  # transforms are fastest at a power of two
    spectrum = np.fft.rfft(samples.astype(np.float64), size)
    spectrum *= np.fft.rfft(response.astype(np.float64), size)
    return np.fft.irfft(spectrum, size)[:length]
