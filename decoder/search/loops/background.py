"""The unconstrained alternative to a grammar: any phone may follow any other."""

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.interface import Units
from decoder.support.arrays import IMPOSSIBLE, Doubles, Floats, Records, ranges
from decoder.support.compiled import inline, kernel


class PhoneLoop:
    """Follows one utterance, and tells what each frame adds to the best path so far."""

    def __init__(self, units: Units) -> None:
        self._states = states_of(units, units.free_units)
        lengths = np.diff(units.first_state)[units.free_units]
        self._first_state = np.concatenate([[0], lengths.cumsum()])
        self._scores = np.full(len(self._states), IMPOSSIBLE)
        self._entering = np.zeros(1)

    def feed(self, scores: Floats) -> Doubles:
        gains = np.empty(len(scores))
        _loop(self._states, self._first_state, self._scores, self._entering, scores, gains)
        return gains


def states_of(units: Units, chosen: NDArray[np.int32]) -> Records:
    """The states of some units, one unit after the other."""
    starts = units.first_state[chosen]
    states: Records = units.states[ranges(starts, units.first_state[chosen + 1] - starts)]
    return states


@kernel
def _loop(
    states: Records,
    first_state: NDArray[np.int64],
    state_scores: Doubles,
    entering: Doubles,
    scores: Floats,
    gains: Doubles,
) -> None:
    """Scores are kept relative to the best state, so that the new best is the frame's gain."""
    for frame in range(len(scores)):
        best = leaving = IMPOSSIBLE
        for unit in range(len(first_state) - 1):
            first, end = first_state[unit], first_state[unit + 1]
            unit_scores = state_scores[first:end]
            inside, out = _advance(
                states, first, end - first, unit_scores, entering[0], scores[frame]
            )
            best, leaving = max(best, inside), max(leaving, out)
        for state in range(len(states)):
            state_scores[state] -= best
        entering[0] = leaving - best
        gains[frame] = best


@inline
def _advance(
    states: Records, first: int, count: int, scores: Doubles, entering: float, frame_scores: Floats
) -> tuple[float, float]:
    """One Viterbi step through a unit. Returns the best score inside it, and that of leaving."""
    best = leaving = one_back = two_back = IMPOSSIBLE
    for index in range(count):
        state, before = states[first + index], scores[index]
        arriving = max(entering + state.enter, one_back + state.step, two_back + state.skip)
        score = max(arriving, before + state.stay) + frame_scores[state.column]
        scores[index] = score
        best = max(best, score)
        leaving = max(leaving, score + state.leave)
        one_back, two_back = before, one_back
    return best, leaving
