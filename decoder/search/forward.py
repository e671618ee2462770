"""The CTC forward algorithm: the likelihood of a string of phones, summed over all its timings."""

import itertools
from collections.abc import Sequence

import numpy as np

from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Doubles, Ints
from decoder.support.compiled import inline, kernel

_TINY = 1e-300  # It stands for a string that does not fit into the frames.


def log_likelihoods(
    probabilities: Doubles, blank: int, strings: Sequence[Pronunciation]
) -> Doubles:
    """Each string is scored over all the frames of `probabilities` [frame, phone]."""
    phones = np.fromiter(itertools.chain.from_iterable(strings), np.int32)
    starts = np.cumsum([0, *map(len, strings)], dtype=np.int32)
    states, totals = np.empty(2 * max(map(len, strings)) + 1), np.empty(len(strings))
    _forward_each(probabilities, blank, phones, starts, states, totals)
    return np.log(totals + _TINY)


@kernel
def _forward_each(
    probabilities: Doubles, blank: int, phones: Ints, starts: Ints, states: Doubles, totals: Doubles
) -> None:
    for index in range(len(totals)):
        string = phones[starts[index] : starts[index + 1]]
        totals[index] = _forward(probabilities, blank, string, states)


@inline
def _forward(probabilities: Doubles, blank: int, phones: Ints, states: Doubles) -> float:
    """Phone p has the state 2p + 1, and the blanks around the phones have the even ones."""
    last = 2 * len(phones)
    for state in range(last + 1):
        states[state] = 0.0 if state else 1.0
    for row in probabilities:
        for place in range(len(phones) - 1, -1, -1):
            state = 2 * place + 1
            states[state + 1] = (states[state + 1] + states[state]) * row[blank]
            arriving = states[state] + states[state - 1]
            if place and phones[place] != phones[place - 1]:
                arriving += states[state - 2]
            states[state] = arriving * row[phones[place]]
        states[0] *= row[blank]
    return float(states[last] + states[last - 1] if last else states[0])
