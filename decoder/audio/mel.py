"""Mel bands: overlapping triangles over the spectrum, which are wider at high frequencies."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from decoder.support.arrays import Doubles


class MelScale(Protocol):
    def mels(self, hertz: ArrayLike) -> Doubles: ...

    def hertz(self, mels: Doubles) -> Doubles: ...


class _HtkScale:
    """That of HTK and Sphinx."""

    def mels(self, hertz: ArrayLike) -> Doubles:
        return np.asarray(1127 * np.log1p(np.divide(hertz, 700)))

    def hertz(self, mels: Doubles) -> Doubles:
        return np.asarray(700 * np.expm1(mels / 1127))


class _SlaneyScale:
    """That of Whisper, which is linear up to a knee and logarithmic above it."""

    _KNEE_HERTZ = 1000.0
    _KNEE_MELS = 15.0
    _LOG_STEP = np.log(6.4) / 27  # of one mel above the knee

    def mels(self, hertz: ArrayLike) -> Doubles:
        knees = np.divide(hertz, self._KNEE_HERTZ)
        above = np.log(np.maximum(knees, 1)) / self._LOG_STEP
        return np.asarray(self._KNEE_MELS * np.minimum(knees, 1) + above)

    def hertz(self, mels: Doubles) -> Doubles:
        above = np.exp(self._LOG_STEP * (mels - self._KNEE_MELS))
        return self._KNEE_HERTZ * np.where(mels < self._KNEE_MELS, mels / self._KNEE_MELS, above)


HTK: MelScale = _HtkScale()
SLANEY: MelScale = _SlaneyScale()


def band_corners(scale: MelScale, lowest: float, highest: float, bands: int) -> Doubles:
    """Frequencies in Hz that are evenly spaced in mel. Each band takes three in a row."""
    return scale.hertz(np.linspace(scale.mels(lowest), scale.mels(highest), bands + 2))


def triangles(corners: Doubles, bins: Doubles, *, unit_area: bool = False) -> Doubles:
    """Weights [band, bin]. The sides are straight in the unit of the arguments, Hz or mel."""
    left, centre, right = corners[:-2, None], corners[1:-1, None], corners[2:, None]
    # Rounded corners may coincide, and such a side gives 0 / 0 at its corner.
    with np.errstate(divide="ignore", invalid="ignore"):
        rising = (bins - left) / (centre - left)
        falling = (right - bins) / (right - centre)
        weights = np.maximum(np.fmin(rising, falling), 0)
        if unit_area:
            weights *= 2 / (right - left)
    return np.where(np.isfinite(weights), weights, 0)
