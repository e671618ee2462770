"""A word as band energies over parts of equal energy: Ishii's equations 1 to 4."""

import numpy as np

from decoder.acoustics.enrolled.features import band_energies
from decoder.support.arrays import Floats

PARTS = 6  # the paper's k, which it puts at 1.5 to 2 times the morae in a word
COMPRESSION = 0.25  # exponent on power; without it, vowels drown the consonants


def energy_pattern(samples: Floats) -> Floats:
    """[part, band]. Loudness and the pace of speech cancel out."""
    return equal_parts(band_energies(samples) ** COMPRESSION, PARTS)


def equal_parts(energies: Floats, count: int) -> Floats:
    """Cut energies [frame, band] into parts of equal total, and give each band's share of each.

    A cut may fall inside a frame, which is then shared. Silence gives zeros.
    """
    integrals = np.cumsum(np.pad(energies, ((1, 0), (0, 0))), axis=0, dtype=np.float64)
    overall = integrals.sum(axis=1)
    part_energy = overall[-1] / count
    if part_energy == 0:
        return np.zeros((count, energies.shape[1]), np.float32)
    cuts = part_energy * np.arange(count + 1)
    at_cuts = np.column_stack([np.interp(cuts, overall, band) for band in integrals.T])
    shares: Floats = (np.diff(at_cuts, axis=0) / part_energy).astype(np.float32)
    return shares
