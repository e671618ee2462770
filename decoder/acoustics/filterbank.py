"""From samples to the energy in each band of each frame: the part that front ends share."""

import numpy as np
from numpy.typing import NDArray

from decoder.support.arrays import Floats, Ints
from decoder.support.compiled import kernel

FULL_SCALE = 32768.0  # models are trained on 16-bit samples, and their floors are in those units
_BLOCK = 64  # frames transformed at once; their spectra stay in the cache
_NO_POWER = 1e-20  # -200 dB, which stands for digital silence


class Filterbank:
    """Pre-emphasis, a window, the power spectrum, and weighted sums of its bins."""

    def __init__(
        self,
        window: NDArray[np.float64],
        hop: int,
        filters: NDArray[np.float64],  # [band, bin], from 0 Hz up to and with half the sample rate
        pre_emphasis: float,
        remove_dc: bool,
    ) -> None:
        self._window = (window * FULL_SCALE).astype(np.float32)
        self._hop = hop
        self._filters = np.ascontiguousarray(filters, np.float32)
        self._pre_emphasis = np.float32(pre_emphasis)
        self._remove_dc = remove_dc
        self._fft_size = 2 * (filters.shape[1] - 1)
        covered = filters > 0
        self._first_bins = covered.argmax(axis=1).astype(np.int32)
        self._bin_counts = covered.sum(axis=1).astype(np.int32)
        self._gain = float(filters.sum() * np.sum((window * FULL_SCALE) ** 2))

    def energies(self, samples: Floats, frame_count: int, first_frame: int = 0) -> Floats:
        """Energies [frame, band]. Frame t starts at sample t * hop; zeros pad the end."""
        samples = np.ascontiguousarray(samples, np.float32)
        energies = np.empty((frame_count, len(self._filters)), np.float32)
        emphasised = np.empty((_BLOCK - 1) * self._hop + len(self._window), np.float32)
        frames = np.zeros((_BLOCK, self._fft_size), np.float32)
        for first in range(0, frame_count, _BLOCK):
            block = energies[first : first + _BLOCK]
            _emphasise(samples, (first_frame + first) * self._hop, self._pre_emphasis, emphasised)
            _cut_frames(emphasised, self._hop, self._window, self._remove_dc, frames[: len(block)])
            # With the default scaling, numpy would transform float32 in double precision.
            spectra = np.fft.rfft(frames[: len(block)], norm="ortho").view(np.float32)
            _sum_bands(spectra, self._filters, self._first_bins, self._bin_counts, block)
        energies *= self._fft_size
        return energies

    def levels(self, energies: Floats) -> Floats:
        """The power of each frame after pre-emphasis, in decibels from full scale."""
        power = energies.sum(axis=1) / self._gain
        levels: Floats = 10 * np.log10(power + _NO_POWER)
        return levels


@kernel
def _emphasise(samples: Floats, start: int, factor: np.float32, emphasised: Floats) -> None:
    source = samples[start : start + len(emphasised)]
    for index in range(len(source) - 1):
        emphasised[index + 1] = source[index + 1] - factor * source[index]
    if len(source) > 0:
        emphasised[0] = source[0] - factor * samples[start - 1] if start > 0 else source[0]
    emphasised[len(source) :] = 0


@kernel
def _cut_frames(signal: Floats, hop: int, window: Floats, remove_dc: bool, frames: Floats) -> None:
    for frame in range(len(frames)):
        source = signal[frame * hop : frame * hop + len(window)]
        offset = np.float32(0)
        if remove_dc:
            for sample in source:
                offset += sample
            offset /= np.float32(len(source))
        for index in range(len(window)):
            frames[frame, index] = (source[index] - offset) * window[index]


@kernel
def _sum_bands(
    spectra: Floats, filters: Floats, first_bins: Ints, bin_counts: Ints, energies: Floats
) -> None:
    """`spectra` is [frame, 2 * bin], with real and imaginary parts in turn."""
    for frame in range(len(energies)):
        for band in range(len(filters)):
            weights = filters[band, first_bins[band] :]
            parts = spectra[frame, 2 * first_bins[band] :]
            total = np.float32(0)
            for index in range(bin_counts[band]):
                real, imaginary = parts[2 * index], parts[2 * index + 1]
                total += weights[index] * (real * real + imaginary * imaginary)
            energies[frame, band] = total


def project(vectors: Floats, matrix: Floats) -> Floats:
    """`vectors @ matrix`, without BLAS, whose threads would multiply with the caller's."""
    result = np.zeros((len(vectors), matrix.shape[1]), np.float32)
    _add_product(np.ascontiguousarray(vectors), np.ascontiguousarray(matrix), result)
    return result


@kernel
def _add_product(vectors: Floats, matrix: Floats, result: Floats) -> None:
    for frame in range(len(vectors)):
        for row in range(len(matrix)):
            value = vectors[frame, row]
            for column in range(matrix.shape[1]):
                result[frame, column] += value * matrix[row, column]
