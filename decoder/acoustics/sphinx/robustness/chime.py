"""A chime or a bang before the speech would set its level, mean and noise, so it is cut off."""

import numpy as np

from decoder.audio.speech import (
    Contour,
    Mask,
)
from decoder.networks.silero import speech_onset, speech_probability
from decoder.support.arrays import Floats

_LOUD_BELOW_PEAK = 25.0  # decibels
_LOUD_ABOVE_FLOOR = 8.0
_CLEAR_ABOVE_FLOOR = 25.0  # speech may be this clear, and yet far fainter than the chime
_QUIET_ABOVE_FLOOR = 4.0
_SHORTEST_SECONDS = 0.5  # of loud sound that can hold both a chime and a word
_WARM_UP_SECONDS = 0.03
_SHORTEST_PAUSE_SECONDS = 0.05
_KEPT_PAUSE_SECONDS = 0.25


def frame_after_chime(samples: Floats, sample_rate: int, contour: Contour) -> int:
    """The frame at which to begin listening: 0 if the first loud sound is speech."""
    frame_rate, floor = contour.frame_rate, contour.floor
    least = max(contour.peak - _LOUD_BELOW_PEAK, floor + _LOUD_ABOVE_FLOOR)
    loud = np.flatnonzero(contour.levels > least)
    clear = np.flatnonzero(contour.levels > min(least, floor + _CLEAR_ABOVE_FLOOR))
    if len(loud) == 0 or clear[-1] - loud[0] < _SHORTEST_SECONDS * frame_rate:
        return 0
    start = max(loud[0] / frame_rate - _WARM_UP_SECONDS, 0.0)
    onset = speech_onset(samples[round(start * sample_rate) :], sample_rate)
    if onset is None:
        return 0
    before = contour.levels[: round((start + onset) * frame_rate) + 1]
    first = _end_of_pause(before <= floor + _QUIET_ABOVE_FLOOR, int(loud[0]), frame_rate)
    # The model can miss a short first word, but seldom when it has quiet on both sides of it.
    cut_off = np.pad(samples[: round(first / frame_rate * sample_rate)], sample_rate // 4)
    return first if first and speech_probability(cut_off, sample_rate) < 0.5 else 0


def _end_of_pause(is_quiet: Mask, after: int, frame_rate: float) -> int:
    """The model of voice activity can be half a second late, so the cut is in the longest pause."""
    edges = np.flatnonzero(np.diff(is_quiet, prepend=False, append=False))
    pauses = [(end - start, end) for start, end in edges.reshape(-1, 2) if start > after]
    length, end = max(pauses, default=(0, 0))
    if length < _SHORTEST_PAUSE_SECONDS * frame_rate:
        return 0
    return int(end - min(length, _KEPT_PAUSE_SECONDS * frame_rate))
