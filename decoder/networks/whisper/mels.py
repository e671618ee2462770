"""Whisper's front end: log powers in mel bands, 100 times a second."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from decoder.audio import mel
from decoder.support.arrays import Floats, Ints

SAMPLE_RATE = 16_000
_WINDOW = 400  # samples
_HOP = 160
_HANN = np.hanning(_WINDOW + 1)[:-1].astype(np.float32)
_RANGE = 8.0  # bels below the strongest, at which all weaker powers are held


def log_mels(samples: Floats, bands: int) -> Floats:
    """[band, frame]"""
    frames = sliding_window_view(np.pad(samples, _WINDOW // 2, "reflect"), _WINDOW)[::_HOP][:-1]
    # With the default scaling, numpy would transform float32 in double precision.
    spectra = np.fft.rfft(frames * _HANN, norm="ortho")
    powers = _WINDOW * (spectra.real**2 + spectra.imag**2)
    bins, weights = _filters(bands)
    bels = np.log10(np.maximum(np.einsum("bkf,bk->bf", powers.T[bins], weights), 1e-10))
    return np.asarray(np.maximum(bels, bels.max() - _RANGE) / 4 + 1, np.float32)


@functools.cache
def _filters(bands: int) -> tuple[Ints, Floats]:
    """The few bins of each band, and their weights. A dense product would wake BLAS's threads."""
    corners = mel.band_corners(mel.SLANEY, 0, SAMPLE_RATE / 2, bands)
    frequencies = np.linspace(0, SAMPLE_RATE / 2, _WINDOW // 2 + 1)
    dense = mel.triangles(corners, frequencies, unit_area=True)
    bins = np.argsort(-dense, axis=1)[:, : np.count_nonzero(dense, axis=1).max()]
    return bins.astype(np.int32), np.take_along_axis(dense, bins, axis=1).astype(np.float32)
