"""A word as a fixed number of segments, in features that differ little between speakers."""

import functools

import numpy as np

from decoder.acoustics.enrolled.features import NO_ENERGY, band_energies, deltas
from decoder.acoustics.filterbank import project
from decoder.support.arrays import Floats

SEGMENTS = 8  # the paper's M
SEGMENT_FRAMES = 4  # the paper's J

_CEPSTRA = 8  # after the level; higher ones tell more of the speaker than of the word
_LEVEL_WEIGHT = 0.7
_DELTA_WEIGHT = 2.0
_VOWEL = 10**-1.5  # frames with this share of the peak's power give the mean spectrum
_CHANNEL_SHARE = 0.5  # of that mean; the rest belongs to the word
_FLOOR = 1e-3  # of the peak's power; anything fainter is the same silence in every recording
_PACE_EXPONENT = 0.25  # on power: loud frames count as longer, so faint ends shift the cuts less


def segment_pattern(samples: Floats) -> Floats:
    """Equation 1: frames stretched to a fixed length, as [segment, value]."""
    frames, powers = frames_and_powers(samples)
    clock = np.cumsum(powers**_PACE_EXPONENT)
    times = np.linspace(clock[0], clock[-1], SEGMENTS * SEGMENT_FRAMES)
    positions = np.interp(times, clock, np.arange(len(clock)))
    stretched: Floats = frames[np.rint(positions).astype(int)]
    return stretched.reshape(SEGMENTS, -1)


def frames_and_powers(samples: Floats) -> tuple[Floats, Floats]:
    """The frames run from the first frame above the floor to the last. The powers are shares of the
    peak's.
    """
    energies = band_energies(samples) + np.float32(NO_ENERGY)
    powers = energies.sum(axis=1) / energies.sum(axis=1).max()
    energies /= np.exp(_CHANNEL_SHARE * np.log(energies[powers > _VOWEL]).mean(axis=0))
    first, last = np.flatnonzero(powers > _FLOOR)[[0, -1]]
    relative = energies[first : last + 1] / energies.mean(axis=1).max()
    statics = project(np.log(relative + _FLOOR), _cosines(energies.shape[1]))
    return np.hstack([statics, _DELTA_WEIGHT * deltas(statics)]), powers[first : last + 1]


@functools.cache
def _cosines(bands: int) -> Floats:
    orders = np.arange(_CEPSTRA + 1)
    cosines = np.sqrt(2 / bands) * np.cos(np.pi * np.outer(np.arange(bands) + 0.5, orders) / bands)
    return np.asarray(cosines * np.maximum(np.sqrt(orders), _LEVEL_WEIGHT), np.float32)
