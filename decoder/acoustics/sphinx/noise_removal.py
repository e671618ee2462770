"""Sphinx's noise removal. A model that was trained with it needs exactly the same arithmetic."""

import numpy as np

from decoder.support.arrays import Doubles, Floats
from decoder.support.compiled import inline, kernel

_MAX_GAIN = 20.0
_POWER_MEMORY = 0.7  # each memory is the share of a value that is left after one frame
_RISE_MEMORY = 0.995
_FALL_MEMORY = 0.5
_PEAK_MEMORY = 0.85
_MASKED_SHARE = 0.2  # of a recent peak: what replaces the signal in its shadow
_GAIN_REACH = 4  # bands on each side that share their gains


class NoiseRemover:
    """Follows one utterance, from the energies [band] of its first frame on."""

    def __init__(self, first_energies: Floats) -> None:
        self._power = first_energies.astype(np.float64)
        self._noise = self._power / _MAX_GAIN
        self._floor = self._power / _MAX_GAIN
        self._peak = np.zeros(len(first_energies))
        self._gain_sums = np.zeros(len(first_energies) + 1)

    def clean(self, energies: Floats) -> Floats:
        """The next energies [frame, band], scaled down where they are mostly steady noise."""
        cleaned = energies.copy()
        _suppress(cleaned, self._power, self._noise, self._floor, self._peak, self._gain_sums)
        return cleaned


@kernel
def _suppress(
    energies: Floats, power: Doubles, noise: Doubles, floor: Doubles, peak: Doubles, sums: Doubles
) -> None:
    for frame in range(len(energies)):
        for band in range(len(power)):
            power[band] = _blend(power[band], energies[frame, band], _POWER_MEMORY)
            noise[band] = _follow_lows(noise[band], power[band])
            signal = max(power[band] - noise[band], 1.0)
            floor[band] = _follow_lows(floor[band], signal)
            shadow = peak[band] * _PEAK_MEMORY
            peak[band] = max(shadow, signal)
            if signal < _PEAK_MEMORY * shadow:
                signal = _MASKED_SHARE * shadow
            gain = max(signal, floor[band]) / power[band]  # infinite in digital silence
            sums[band + 1] = min(max(gain, 1 / _MAX_GAIN), _MAX_GAIN)
        _apply_mean_gains(sums, energies[frame])


@inline
def _blend(old: float, new: float, memory: float) -> float:
    return memory * old + (1 - memory) * new


@inline
def _follow_lows(envelope: float, value: float) -> float:
    return _blend(envelope, value, _RISE_MEMORY if value >= envelope else _FALL_MEMORY)


@inline
def _apply_mean_gains(sums: Doubles, energies: Floats) -> None:
    """`sums` arrives as 0 and then each band's gain, and is turned into their running sums."""
    for band in range(len(energies)):
        sums[band + 1] += sums[band]
    for band in range(len(energies)):
        start = max(band - _GAIN_REACH, 0)
        end = min(band + _GAIN_REACH + 1, len(energies))
        energies[band] *= (sums[end] - sums[start]) / (end - start)
