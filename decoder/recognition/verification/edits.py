"""Would the sentence fit the sound better with one word left out, or with one more put in?

A grammar that wants eight digits can find them in seven or nine, by splitting one word or by
stretching another. The loss is then spread over the neighbours, and no single word looks bad.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import IMPOSSIBLE, Doubles, Floats, Ints
from decoder.support.compiled import inline, kernel

_LEAST_GAIN = -12.0  # nats; an edit that loses more is plainly no rival


class EditFeatures(NamedTuple):
    gain_without: float
    gain_with_another: float  # just before the word, or just after it


def edit_features(
    scores: Floats,
    blank: int,
    phones: tuple[Pronunciation, Pronunciation, Pronunciation],
    others: Sequence[Pronunciation],
) -> EditFeatures:
    """`phones` are those before the word, of the word and after it, which cover all the `scores`.

    `others` are the words that might have been said beside it.
    """
    before, word, after = phones
    sequences = [before + word + after, before + after]
    sequences += (before + other + word + after for other in others)
    sequences += (before + word + other + after for other in others)
    own, without, *with_another = best_scores(scores, blank, sequences)
    return EditFeatures(_scaled(without, own), _scaled(max(with_another, default=IMPOSSIBLE), own))


def best_scores(scores: Floats, blank: int, sequences: Sequence[Pronunciation]) -> list[float]:
    """Of the best CTC path through log probabilities [frame, phone], for each sequence."""
    phones = np.fromiter(itertools.chain.from_iterable(sequences), np.int32)
    starts = np.cumsum([0, *map(len, sequences)], dtype=np.int32)
    states, bests = np.empty(2 * max(map(len, sequences)) + 1), np.empty(len(sequences))
    _align_each(np.ascontiguousarray(scores, np.float32), blank, phones, starts, states, bests)
    return list(bests)


def _scaled(score: float, own: float) -> float:
    gain = score - own if own > IMPOSSIBLE else 0.0
    return math.asinh(max(gain, _LEAST_GAIN) / 3)


@kernel
def _align_each(
    scores: Floats, blank: int, phones: Ints, starts: Ints, states: Doubles, bests: Doubles
) -> None:
    for index in range(len(bests)):
        bests[index] = _align(scores, blank, phones[starts[index] : starts[index + 1]], states)


@inline
def _align(scores: Floats, blank: int, phones: Ints, states: Doubles) -> float:
    """Phone p has the state 2p + 1, and the blanks around the phones have the even ones."""
    last = 2 * len(phones)
    for state in range(last + 1):
        states[state] = IMPOSSIBLE if state else 0.0
    for row in scores:
        for place in range(len(phones) - 1, -1, -1):
            state = 2 * place + 1
            states[state + 1] = max(states[state + 1], states[state]) + row[blank]
            best = max(states[state], states[state - 1])
            if place and phones[place] != phones[place - 1]:
                best = max(best, states[state - 2])
            states[state] = best + row[phones[place]]
        states[0] += row[blank]
    return float(max(states[last], states[max(last - 1, 0)]))
