"""Hesitations in a speaker's own voice. The corpora are read aloud, and so have none.

The vowel of a word such as "of" or "her" is drawn out, and keeps its M if the word has one.
"""

import numpy as np
from numpy.random import Generator

from decoder.audio.samples import Samples
from decoder.support.arrays import Doubles
from training.head.alignment import SpokenWord, Utterance
from training.head.pace import at_pace
from training.head.pieces import piece_of, samples_of
from training.simulation import RATE

_OPEN = frozenset({"a", "of", "up", "us", "but", "was", "are", "or", "her", "were", "for", "not"})
_HUMMED = frozenset({"some", "from", "come", "them"})
_VOWEL_SAMPLES = 960
_SECONDS = (0.1, 0.5)
_PAUSE_SECONDS, _PAUSE_SHARE = (0.04, 0.4), 0.5  # on each side
_FADE = np.linspace(0, 1, 160)


def sounds_for_hesitations(utterance: Utterance) -> list[SpokenWord]:
    words = (each for each in utterance.words if each.text.lower() in _OPEN | _HUMMED)
    return [each for each in words if (each.end - each.start) * RATE > _VOWEL_SAMPLES]


def with_a_hesitation(
    utterance: Utterance, first: int, place: int, end: int, rng: Generator
) -> Samples:
    """The words from `first` up to `end`, with a hesitation before the one at `place`."""
    piece = piece_of(utterance, first, end, rng.uniform(0.1, 0.5, 2))
    cut = round(piece.words[place - first].start * RATE)
    pauses = rng.uniform(*_PAUSE_SECONDS, 2) * (rng.random(2) < _PAUSE_SHARE)
    sound = np.pad(_hesitation(utterance, rng), (pauses * RATE).astype(int))
    samples = np.concatenate([piece.samples[:cut], sound, piece.samples[cut:]])
    return np.asarray(samples / np.abs(samples).max() / 2, np.float32)


def _hesitation(utterance: Utterance, rng: Generator) -> Doubles:
    """About as loud as a piece."""
    words = sounds_for_hesitations(utterance)
    hummed = [each for each in words if each.text.lower() in _HUMMED]
    word = (hummed or words)[rng.integers(len(hummed or words))]
    said = samples_of(utterance.audio)[round(word.start * RATE) : round(word.end * RATE)]
    said = said.astype(np.float64)
    loudest = int(np.convolve(said**2, np.ones(_VOWEL_SAMPLES), "valid").argmax())
    vowel = said[loudest:] if hummed else said[loudest : loudest + _VOWEL_SAMPLES]
    sound = at_pace(vowel, pace=len(vowel) / (rng.uniform(*_SECONDS) * RATE))
    sound[: len(_FADE)] *= _FADE
    sound[-len(_FADE) :] *= _FADE[::-1]
    return sound * (rng.uniform(0.6, 1.3) / (sound.std() + 1e-9))
