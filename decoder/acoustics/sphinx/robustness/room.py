"""Taking a room's reverberation out of filterbank energies.

A small network looks at the frames around each frame, and gives the gain of each band that leaves
the direct sound and the noise. `training/room.py` trains it on simulated rooms.
"""

import functools
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from decoder.acoustics.filterbank import project
from decoder.support.arrays import Floats, Ints

WEIGHTS = Path(__file__).with_name("room.npz")
CONTEXT = np.array([-26, -18, -12, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 5, 8, 12])  # frames
DEPTH = 1e-6  # of a band's mean energy: anything fainter is silence to the network

_BLOCK_FRAMES = 1024  # bounds the memory that a long recording takes
_LOUD_RANGE = 1.0  # of relative levels, or 13 dB: frames this close to the loudest are speech
_PROBES = 48  # frames of speech that the network is asked about before it is run on all
# Speech is reverberant if the network would take this much from it, in nats. The few frames of a
# short word can mislead, so the margin is added, divided by the root of their number.
_LEAST_LOSS = 0.2
_LEAST_LOSS_IF_DEGRADED = 0.7  # noise and empty bands hide the gaps in speech as echoes do
_LOSS_MARGIN = 3.5


@frozen(eq=False)
class RoomNetwork:
    """Dense layers with rectifiers between them."""

    weights: Sequence[Floats]  # each [input, output]
    biases: Sequence[Floats]

    def log_gains(self, inputs: Floats) -> Floats:
        """[frame, band], in nats."""
        for weights, biases in zip(self.weights[:-1], self.biases[:-1], strict=True):
            inputs = np.maximum(project(inputs, weights) + biases, 0)
        return project(inputs, self.weights[-1]) + self.biases[-1]


def without_reverberation(energies: Floats, *, is_degraded: bool) -> Floats | None:
    """None if energies [frame, band] are dry already, which takes little work to tell.

    Speech `is_degraded` if it is noisy or lacks its upper bands.
    """
    if not energies.any():
        return None
    levels = relative_levels(energies)
    if not _is_reverberant(levels, _LEAST_LOSS_IF_DEGRADED if is_degraded else _LEAST_LOSS):
        return None
    frames = np.arange(len(levels), dtype=np.int32)
    blocks = np.split(frames, range(_BLOCK_FRAMES, len(frames), _BLOCK_FRAMES))
    log_gains = np.concatenate([_log_gains(levels, block) for block in blocks])
    return np.asarray(energies * np.exp(log_gains))


def relative_levels(energies: Floats) -> Floats:
    """Log energies [frame, band] of about unit spread, whatever the gain and the microphone."""
    means = np.maximum(energies.mean(axis=0), np.finfo(np.float32).tiny)
    return np.asarray(np.log(energies / means + DEPTH) / 3 + 1, np.float32)


def in_context(levels: Floats, frames: Ints) -> Floats:
    """The network's inputs [frame, value] for some frames of the relative levels."""
    around: Floats = levels.take(frames[:, None] + CONTEXT, axis=0, mode="clip")
    return around.reshape(len(frames), -1)


def _is_reverberant(levels: Floats, least_loss: float) -> bool:
    loudness = levels.mean(axis=1)
    loud = np.flatnonzero(loudness >= loudness.max() - _LOUD_RANGE).astype(np.int32)
    probes = loud[:: math.ceil(len(loud) / _PROBES)]
    loss = -float(_log_gains(levels, probes).mean())
    return loss > least_loss + _LOSS_MARGIN / math.sqrt(len(loud))


def _log_gains(levels: Floats, frames: Ints) -> Floats:
    return _network().log_gains(in_context(levels, frames))


@functools.cache
def _network() -> RoomNetwork:
    with np.load(WEIGHTS) as archive:
        arrays = [archive[name].astype(np.float32) for name in archive.files]
    return RoomNetwork(weights=arrays[0::2], biases=arrays[1::2])
