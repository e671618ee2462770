"""Whisper's front end: log powers in mel bands, 100 times a second."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from decoder.support.arrays import Doubles, Floats

SAMPLE_RATE = 16_000
_WINDOW = 400  # samples
_HOP = 160
_RANGE = 8.0  # bels below the strongest, at which all weaker powers are held

# Slaney's scale is linear up to a knee and logarithmic above it.
_KNEE_HERTZ = 1000.0
_KNEE_MELS = 15.0
_LOG_STEP = np.log(6.4) / 27  # of a mel above the knee


def log_mels(samples: Floats, bands: int) -> Floats:
    """[band, frame]"""
    frames = sliding_window_view(np.pad(samples, _WINDOW // 2, "reflect"), _WINDOW)[::_HOP][:-1]
    powers = np.abs(np.fft.rfft(frames * np.hanning(_WINDOW + 1)[:-1])) ** 2
    bels = np.log10(np.maximum(_filters(bands) @ powers.T, 1e-10))
    return np.asarray(np.maximum(bels, bels.max() - _RANGE) / 4 + 1, np.float32)


@functools.cache
def _filters(bands: int) -> Doubles:
    """[band, bin]: triangles of equal area."""
    highest = _KNEE_MELS + np.log(SAMPLE_RATE / 2 / _KNEE_HERTZ) / _LOG_STEP
    mels = np.linspace(0, highest, bands + 2)
    above_knee = np.exp(_LOG_STEP * (mels - _KNEE_MELS))
    corners = _KNEE_HERTZ * np.where(mels < _KNEE_MELS, mels / _KNEE_MELS, above_knee)
    bins = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE)
    triangles = zip(corners, corners[1:], corners[2:], strict=False)
    return np.array([np.interp(bins, each, [0, 2 / (each[2] - each[0]), 0]) for each in triangles])
