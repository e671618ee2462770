"""Samples as floats, their rate, and their channels mixed to one."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decoder.errors import AudioError
from decoder.limits import MAX_SAMPLE_RATE, MIN_SAMPLE_RATE

Samples = NDArray[np.float32]

# Integer samples by NumPy's kind and width in bytes: the value of silence, and of full scale.
_INTEGER_SCALES = {("u", 1): (2**7, 2**7), ("i", 2): (0, 2**15), ("i", 4): (0, 2**31)}
_OPPOSED = -0.5  # a correlation between channels, below which one of them is wired backwards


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


def check_rate(rate: object, name: str) -> None:
    if not (isinstance(rate, numbers.Real) and MIN_SAMPLE_RATE <= float(rate) <= MAX_SAMPLE_RATE):
        raise AudioError(
            f"{name}: a sample rate of {rate!r} cannot be right. "
            f"It must be a number from {MIN_SAMPLE_RATE} to {MAX_SAMPLE_RATE}, in Hz."
        )


class Mixer:
    """Takes the mean of the channels, after turning over any that would cancel the earlier ones.

    That is judged on all the samples so far, so it does not depend on the size of the blocks.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._agreement: dict[int, float] = {}  # by channel; below zero if it is opposed

    def __call__(self, frames: Samples) -> Samples:
        """It takes (frames, channels), and always gives a new array."""
        if not np.isfinite(frames).all():
            raise AudioError(
                f"{self._name}: some samples are NaN or infinite. Check what produced them."
            )
        # Adding whole channels is several times faster than mean() along a short axis.
        count = np.float32(frames.shape[1])
        mono = frames[:, 0] / count
        for channel in range(1, frames.shape[1]):
            share = frames[:, channel] / count
            mono += np.where(self._is_opposed(channel, share, mono), -share, share)
        return mono

    def _is_opposed(self, channel: int, share: Samples, earlier: Samples) -> NDArray[np.bool_]:
        one, other = share.astype(np.float64), earlier.astype(np.float64)
        steps = one * other - _OPPOSED * (one**2 + other**2) / 2
        agreement = np.cumsum(np.concatenate([[self._agreement.get(channel, 0.0)], steps]))
        self._agreement[channel] = agreement[-1]
        return agreement[1:] < 0
