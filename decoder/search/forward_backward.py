"""The CTC forward-backward algorithm: which phone of a known string each frame is likely to hold.

Phone p of a string has the state 2p + 1, and the blanks around the phones have the even ones.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Doubles, Floats, Ints
from decoder.support.compiled import inline, kernel

_FLOOR = 1e-30  # It is added to each probability, so that no string is impossible.
_TINY = 1e-300  # It stands for a sum that has underflowed, as that of a hopeless string can.


class Occupancy(NamedTuple):
    shares: Floats  # [frame, token]: the probability that the frame holds it, given the string
    log_likelihoods: Doubles  # [string], summed over all its timings


class KnownStrings:
    """The strings of phones that were said in some recordings, whose frames lie end to end."""

    def __init__(
        self, strings: Sequence[Pronunciation], lengths: Sequence[int], blank: int
    ) -> None:
        """The `lengths` are in frames."""
        states = [_with_blanks(each, blank) for each in strings]
        self._tokens = np.concatenate(states)
        self._first_states = np.cumsum([0, *map(len, states)], dtype=np.int32)
        self._first_frames = np.cumsum([0, *lengths], dtype=np.int32)
        self._forward = np.empty((max(lengths), max(map(len, states))))

    def occupancy(self, probabilities: Floats) -> Occupancy:
        """It is judged by the `probabilities` [frame, token]."""
        found = Occupancy(np.zeros_like(probabilities), np.empty(len(self._first_frames) - 1))
        backward = np.empty(self._forward.shape[1])
        places = (self._first_states, self._first_frames)
        _occupy_each(probabilities, self._tokens, *places, self._forward, backward, *found)
        return found


def _with_blanks(string: Pronunciation, blank: int) -> Ints:
    tokens = np.full(2 * len(string) + 1, blank, np.int32)
    tokens[1::2] = string
    return tokens


@kernel
def _occupy_each(
    probabilities: Floats,
    all_tokens: Ints,
    first_states: Ints,
    first_frames: Ints,
    forward: Doubles,
    backward: Doubles,
    shares: Floats,
    log_likelihoods: Doubles,
) -> None:
    for index in range(len(log_likelihoods)):
        tokens = all_tokens[first_states[index] : first_states[index + 1]]
        first, end = first_frames[index], first_frames[index + 1]
        log_likelihoods[index] = _run_forward(probabilities[first:end], tokens, forward)
        _run_backward(probabilities[first:end], tokens, forward, backward, shares[first:end])


@inline
def _run_forward(probabilities: Floats, tokens: Ints, forward: Doubles) -> float:
    """Each row of `forward` is scaled to a sum of 1, so that a long string does not underflow."""
    count, log_scale = len(tokens), 0.0
    for frame in range(len(probabilities)):
        for state in range(count):
            if frame:
                arriving = _arriving(forward[frame - 1], tokens, state)
            else:
                arriving = 1.0 if state < 2 else 0.0
            forward[frame, state] = arriving * (probabilities[frame, tokens[state]] + _FLOOR)
        log_scale += math.log(_normalise(forward[frame], count))
    last = forward[len(probabilities) - 1]
    return log_scale + math.log(last[count - 1] + last[count - 2] + _TINY)


@inline
def _run_backward(
    probabilities: Floats, tokens: Ints, forward: Doubles, backward: Doubles, shares: Floats
) -> None:
    count = len(tokens)
    for state in range(count):
        backward[state] = 1.0 if state >= count - 2 else 0.0
    for frame in range(len(probabilities) - 1, -1, -1):
        for state in range(count):
            forward[frame, state] *= backward[state]
            backward[state] *= probabilities[frame, tokens[state]] + _FLOOR
        _normalise(forward[frame], count)
        for state in range(count):
            shares[frame, tokens[state]] += forward[frame, state]
            backward[state] = _leaving(backward, tokens, state)
        _normalise(backward, count)


@inline
def _arriving(values: Doubles, tokens: Ints, state: int) -> float:
    """The sum over the states that lead here. A blank is skipped only between unlike phones."""
    total = values[state]
    if state >= 1:
        total += values[state - 1]
    if state >= 2 and tokens[state] != tokens[state - 2]:
        total += values[state - 2]
    return float(total)


@inline
def _leaving(values: Doubles, tokens: Ints, state: int) -> float:
    """The sum over the states to which this one leads."""
    total = values[state]
    if state + 1 < len(tokens):
        total += values[state + 1]
    if state + 2 < len(tokens) and tokens[state] != tokens[state + 2]:
        total += values[state + 2]
    return float(total)


@inline
def _normalise(values: Doubles, count: int) -> float:
    """Scale the first so many values to a sum of 1, and give the sum that they had."""
    total = _TINY
    for place in range(count):
        total += values[place]
    scale = 1 / total
    for place in range(count):
        values[place] *= scale
    return total
