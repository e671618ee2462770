"""Cutting long, read sentences into pieces as short as the answers in a dialogue."""

import functools
from collections.abc import Sequence

import numpy as np
import soxr
from attrs import evolve, frozen
from numpy.random import Generator

from decoder.audio.reading import load_audio
from decoder.support.arrays import Doubles, Floats
from training.head.alignment import SpokenWord, Utterance
from training.head.pace import at_pace
from training.simulation import RATE

_SINGLE_WORD_SHARE = 0.3
_WHOLE_SHARE = 0.6  # of the other pieces, if the sentence is short enough
_MOST_WORDS = 16
_LONG_SHARE = 0.04  # these have twice as many words
_TRIMMED_SHARE = 0.15  # as an editor or a push-to-talk button cuts: with no quiet, or into a word
_TRIMMED_WORD_SHARE = 0.45
_FADE = np.linspace(0, 1, 48)


@frozen(eq=False)
class Clip:
    samples: Doubles
    words: Sequence[SpokenWord]

    @property
    def seconds(self) -> float:
        return len(self.samples) / RATE

    def padded(self, before: float, after: float) -> "Clip":
        samples = np.pad(self.samples, (round(before * RATE), round(after * RATE)))
        return Clip(samples, _retimed(self.words, shift=before))

    def followed_by(self, other: "Clip") -> "Clip":
        words = [*self.words, *_retimed(other.words, shift=self.seconds)]
        return Clip(np.concatenate([self.samples, other.samples]), words)

    def cut_before(self, place: int) -> tuple["Clip", "Clip"]:
        """The clip up to the word at this place, and the clip from that word on."""
        start = self.words[place].start
        before, after = np.split(self.samples, [max(round(start * RATE), 0)])
        return Clip(before, self.words[:place]), Clip(after, _retimed(self.words[place:], -start))

    def at_speed(self, speed: float) -> "Clip":
        """The pitch and the formants move with it, as if another person spoke."""
        samples = soxr.resample(self.samples, RATE * speed, RATE, "LQ")
        return Clip(samples, _retimed(self.words, stretch=1 / speed))

    def at_pace(self, pace: float) -> "Clip":
        """The same voice, talking faster or slower."""
        return Clip(at_pace(self.samples, pace), _retimed(self.words, stretch=1 / pace))


def random_piece(utterance: Utterance, rng: Generator) -> Clip:
    first, end = _random_words(utterance.words, rng)
    trimmed_share = _TRIMMED_WORD_SHARE if end - first == 1 else _TRIMMED_SHARE
    if rng.random() < trimmed_share:
        return piece_of(utterance, first, end, rng.uniform(-0.03, 0.04, 2))
    margins = rng.uniform(0.03, 0.35, 2) * rng.choice([1, 5], 2, p=[0.93, 0.07])
    return piece_of(utterance, first, end, margins)


def piece_of(utterance: Utterance, first: int, end: int, margins: Sequence[float]) -> Clip:
    """Some words with so many seconds before and after: the recording's own quiet, then zeros."""
    samples, words = samples_of(utterance.audio), utterance.words
    inmost = -(words[end - 1].end - words[first].start) / 8
    start = words[first].start - max(margins[0], inmost)
    stop = words[end - 1].end + max(margins[1], inmost)
    earliest = max(start, words[first - 1].end if first else 0)
    latest = min(stop, words[end].start if end < len(words) else len(samples) / RATE)

    cut = samples[round(earliest * RATE) : round(latest * RATE)].astype(np.float64)
    cut[: len(_FADE)] *= _FADE
    cut[-len(_FADE) :] *= _FADE[::-1]
    clip = Clip(cut, _retimed(words[first:end], shift=-earliest))
    return evolve(clip, samples=cut / (cut.std() + 1e-9)).padded(earliest - start, stop - latest)


def _random_words(words: Sequence[SpokenWord], rng: Generator) -> tuple[int, int]:
    if rng.random() < _SINGLE_WORD_SHARE:
        # A word that is said alone is said slowly, unlike "the" or "of" in a sentence.
        weights = np.array([min(each.end - each.start, 0.5) ** 3 for each in words])
        first = int(rng.choice(len(words), p=weights / weights.sum()))
        return first, first + 1
    most = _MOST_WORDS * (2 if rng.random() < _LONG_SHARE else 1)
    if len(words) <= most and rng.random() < _WHOLE_SHARE:
        return 0, len(words)
    count = min(int(rng.integers(2, most + 1)), len(words))
    first = int(rng.integers(len(words) - count + 1))
    return first, first + count


def _retimed(words: Sequence[SpokenWord], shift: float = 0, stretch: float = 1) -> list[SpokenWord]:
    return [
        each._replace(start=each.start * stretch + shift, end=each.end * stretch + shift)
        for each in words
    ]


@functools.lru_cache(maxsize=8192)
def samples_of(path: str) -> Floats:
    return load_audio(path, None, RATE).astype(np.float16)
