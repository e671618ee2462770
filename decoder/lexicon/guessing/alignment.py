"""Finding the sound of each letter in a dictionary, by expectation maximisation.

A sound is no phone, one phone or two. It is coded as a number of up to two digits in base
`phone_count + 1`, where a digit is a phone plus one, so that 0 is a silent letter.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from decoder.support.arrays import Doubles, Ints
from decoder.support.compiled import inline, kernel

MAX_SOUND_PHONES = 2
ROUNDS = 8
_DOUBLE_SOUND_HANDICAP = 0.1  # at the start, or a letter learns to take its neighbour's phone
_FLOOR = 1e-6  # a count added to every pair, so that an odd word can still be aligned


class Corpus(NamedTuple):
    """Words laid end to end. None has over `MAX_SOUND_PHONES` times as many phones as letters."""

    letters: Ints
    first_letter: Ints  # [word + 1]
    phones: Ints
    first_phone: Ints  # [word + 1]
    base: int  # of the code for sounds


def align(corpus: Corpus, advance: Callable[[], object]) -> Ints:
    """The sound of each of `corpus.letters`. `advance` is called after each of the `ROUNDS`."""
    chances = np.ones((corpus.letters.max() + 1, corpus.base**MAX_SOUND_PHONES))  # [letter, sound]
    chances[:, corpus.base :] = _DOUBLE_SOUND_HANDICAP
    longest = np.diff(corpus.first_letter).max()
    forward, backward = np.zeros((2, longest + 1, MAX_SOUND_PHONES * longest + 1))
    for _ in range(ROUNDS):
        counts = np.full_like(chances, _FLOOR)
        _count_pairs(corpus, chances, forward, backward, counts)
        chances = counts / counts.sum(axis=1, keepdims=True)
        advance()
    sounds = np.zeros_like(corpus.letters)
    _choose_sounds(corpus, chances, forward, np.zeros(forward.shape, np.int32), sounds)
    return sounds


def phones_of(sound: int, base: int) -> list[int]:
    return [digit - 1 for digit in divmod(sound, base) if digit]


@inline
def _word(corpus: Corpus, word: int) -> tuple[Ints, Ints]:
    letters = corpus.letters[corpus.first_letter[word] : corpus.first_letter[word + 1]]
    return letters, corpus.phones[corpus.first_phone[word] : corpus.first_phone[word + 1]]


@inline
def _sound(phones: Ints, start: int, end: int, base: int) -> int:
    sound = 0
    for position in range(start, end):
        sound = sound * base + phones[position] + 1
    return sound


@inline
def _sum_forward(
    letters: Ints, phones: Ints, base: int, chances: Doubles, forward: Doubles
) -> None:
    """`forward[i, j]` becomes the chance that the first i letters give the first j phones."""
    for end in range(len(phones) + 1):
        forward[0, end] = end == 0
    for index in range(len(letters)):
        for end in range(len(phones) + 1):
            total = 0.0
            for start in range(max(end - MAX_SOUND_PHONES, 0), end + 1):
                sound = _sound(phones, start, end, base)
                total += forward[index, start] * chances[letters[index], sound]
            forward[index + 1, end] = total


@kernel
def _count_pairs(
    corpus: Corpus, chances: Doubles, forward: Doubles, backward: Doubles, counts: Doubles
) -> None:
    """Add to `counts` how often each letter is expected to have each sound."""
    for word in range(len(corpus.first_letter) - 1):
        letters, phones = _word(corpus, word)
        _sum_forward(letters, phones, corpus.base, chances, forward)
        whole = forward[len(letters), len(phones)]
        if whole == 0:  # underflow
            continue
        for start in range(len(phones) + 1):
            backward[len(letters), start] = start == len(phones)
        for index in range(len(letters) - 1, -1, -1):
            for start in range(len(phones) + 1):
                total = 0.0
                for end in range(start, min(start + MAX_SOUND_PHONES, len(phones)) + 1):
                    sound = _sound(phones, start, end, corpus.base)
                    onward = chances[letters[index], sound] * backward[index + 1, end]
                    counts[letters[index], sound] += forward[index, start] * onward / whole
                    total += onward
                backward[index, start] = total


@inline
def _best_forward(
    letters: Ints, phones: Ints, base: int, chances: Doubles, best: Doubles, starts: Ints
) -> None:
    """Like `_sum_forward` for the best path alone. `starts` keeps where its last sound began."""
    for end in range(len(phones) + 1):
        best[0, end] = end == 0
    for index in range(len(letters)):
        for end in range(len(phones) + 1):
            best[index + 1, end] = -1.0
            for start in range(max(end - MAX_SOUND_PHONES, 0), end + 1):
                sound = _sound(phones, start, end, base)
                chance = best[index, start] * chances[letters[index], sound]
                # Doubled letters tie. The margin makes rounding settle them all the same way.
                if chance > best[index + 1, end] * (1 + 1e-9):
                    best[index + 1, end] = chance
                    starts[index, end] = start


@kernel
def _choose_sounds(
    corpus: Corpus, chances: Doubles, best: Doubles, starts: Ints, sounds: Ints
) -> None:
    for word in range(len(corpus.first_letter) - 1):
        letters, phones = _word(corpus, word)
        _best_forward(letters, phones, corpus.base, chances, best, starts)
        end = len(phones)
        for index in range(len(letters) - 1, -1, -1):
            start = starts[index, end]
            sounds[corpus.first_letter[word] + index] = _sound(phones, start, end, corpus.base)
            end = start
