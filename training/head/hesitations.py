"""Hesitations in a speaker's own voice. The corpora are read aloud, and so have none.

The vowel of an English word such as "of" or "her" is drawn out, with its M if the word has one.
"""

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator

from decoder.acoustics.neural.hesitations import HESITANT_VOWELS, HUMS
from training.head.alignment import SpokenWord, Utterance
from training.head.pace import at_pace
from training.head.pieces import Clip, piece_of, samples_of
from training.simulation import RATE

_OPEN = frozenset({"a", "of", "up", "us", "but", "was", "are", "or", "her", "were", "for", "not"})
_HUMMED = frozenset({"some", "from", "come", "them"})
_VOWEL_SAMPLES = 960
_SECONDS = (0.1, 0.5)
_PAUSE_SECONDS, _PAUSE_SHARE = (0.04, 0.4), 0.5  # on each side
_FADE = np.linspace(0, 1, 160)
_MOST_WORDS = 7
_OPENING_SHARE = 0.3  # of the hesitations that come before the first word


def sounds_for_hesitations(utterance: Utterance) -> list[SpokenWord]:
    """Few utterances have a word that ends in M, so those that do offer no other."""
    words = [
        each
        for each in utterance.words
        if each.text.lower() in _OPEN | _HUMMED
        and HESITANT_VOWELS.intersection(each.phones.split())
        and (each.end - each.start) * RATE > _VOWEL_SAMPLES
    ]
    return [each for each in words if each.text.lower() in _HUMMED] or words


def by_hesitation(utterances: Iterable[Utterance]) -> dict[str, list[Utterance]]:
    """Those that can give an "um", and those that can give only an "uh"."""
    kinds: dict[str, list[Utterance]] = {}
    for utterance in utterances:
        if sounds := sounds_for_hesitations(utterance):
            name = "um" if sounds[0].text.lower() in _HUMMED else "uh"
            kinds.setdefault(name, []).append(utterance)
    return kinds


def hesitant_piece(utterance: Utterance, rng: Generator) -> Clip:
    first = int(rng.integers(len(utterance.words)))
    end = min(first + 1 + int(rng.integers(_MOST_WORDS)), len(utterance.words))
    place = first if rng.random() < _OPENING_SHARE else int(rng.integers(first, end))
    return with_a_hesitation(utterance, first, place, end, rng)


def with_a_hesitation(
    utterance: Utterance, first: int, place: int, end: int, rng: Generator
) -> Clip:
    """The words from `first` up to `end`, with a hesitation before the one at `place`."""
    piece = piece_of(utterance, first, end, rng.uniform(0.1, 0.5, 2))
    before, after = piece.cut_before(place - first)
    pauses = rng.uniform(*_PAUSE_SECONDS, 2) * (rng.random(2) < _PAUSE_SHARE)
    return before.followed_by(_hesitation(utterance, rng).padded(*pauses)).followed_by(after)


def _hesitation(utterance: Utterance, rng: Generator) -> Clip:
    """It is about as loud as a piece."""
    words = sounds_for_hesitations(utterance)
    word = words[rng.integers(len(words))]
    said = samples_of(utterance.audio)[round(word.start * RATE) : round(word.end * RATE)]
    said = said.astype(np.float64)
    loudest = int(np.convolve(said**2, np.ones(_VOWEL_SAMPLES), "valid").argmax())
    vowel = said[loudest:] if word.text.lower() in _HUMMED else said[loudest:][:_VOWEL_SAMPLES]
    sound = at_pace(vowel, pace=len(vowel) / (rng.uniform(*_SECONDS) * RATE))
    sound[: len(_FADE)] *= _FADE
    sound[-len(_FADE) :] *= _FADE[::-1]
    sound *= rng.uniform(0.6, 1.3) / (sound.std() + 1e-9)
    phones = " ".join(each for each in word.phones.split() if each in HESITANT_VOWELS | HUMS)
    return Clip(sound, [SpokenWord("", phones, 0, len(sound) / RATE)])
