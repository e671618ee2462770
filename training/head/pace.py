"""Changing the pace of speech and not its pitch, by overlapping pieces that look alike (WSOLA)."""

import numpy as np

from decoder.support.arrays import Doubles

_HOP = 192  # samples
_PIECE = 2 * _HOP
_REACH = 112  # samples by which a piece may move; half a period of a deep voice
_WINDOW = np.hanning(_PIECE + 1)[:-1]


def at_pace(samples: Doubles, pace: float) -> Doubles:
    """With a `pace` of 2, the speech takes half the time."""
    length = round(len(samples) / pace)
    source = np.pad(samples, (_HOP + _REACH, 4 * _PIECE + _REACH))
    paced = np.zeros(length + 2 * _PIECE)
    following = _REACH  # where the source goes on after the last piece
    for place in range(0, length + _HOP, _HOP):
        earliest = round(place * pace)
        candidates = source[earliest : earliest + 2 * _REACH + _PIECE]
        likeness = np.correlate(candidates, source[following : following + _PIECE])
        start = earliest + int(likeness.argmax())
        paced[place : place + _PIECE] += _WINDOW * source[start : start + _PIECE]
        following = start + _HOP
    return paced[_HOP : _HOP + length]
