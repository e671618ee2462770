"""Endless clips to train on: pieces of speech, in other voices and rooms and on other lines."""

from collections.abc import Sequence

import numpy as np
import soxr
from attrs import evolve, frozen
from numpy.random import Generator
from scipy.signal import butter, fftconvolve, sosfilt

from decoder.support.arrays import Doubles, Floats
from training.head.alignment import Utterance
from training.head.pieces import Clip, random_piece
from training.simulation import RATE, coloured, coloured_noise, knocks, room_response, varied

_NO_SPEECH_SHARE = 0.03
_JOINED_SHARE = 0.12  # of two pieces with a pause between them
_SPEEDS = (0.85, 1.18)
_FILTERED_SHARE = 0.4
_ROOM_SHARE = 0.3
_TELEPHONE_SHARE = 0.25
_CLIPPED_SHARE = 0.04
_TALKERS = 6  # in babble
_MU = 255

# Each kind's share of the clips, and the range of decibels by which the speech is louder.
_NOISES = {
    "recorded": (0.22, 0, 22),
    "knocks": (0.16, 0, 22),
    "babble": (0.10, 7, 22),
    "coloured": (0.22, 2, 25),
    "faint": (0.30, 25, 70),
}


@frozen(eq=False)
class Clips:
    sets: Sequence[Sequence[Utterance]]
    noise: Floats  # a long recording of sounds, with no speech

    def draw(self, utterances: Sequence[Utterance], rng: Generator) -> Clip:
        """From one of the `sets`."""
        if rng.random() < _NO_SPEECH_SHARE:
            kind = rng.choice(["recorded", "recorded", "recorded", "knocks", "coloured"])
            clip = Clip(self._noise_of(kind, round(rng.uniform(0.4, 3) * RATE), rng), [])
        else:
            clip = self._speech(utterances, rng)
            clip = evolve(clip, samples=self._in_surroundings(clip.samples, rng))
        return evolve(clip, samples=_through_a_line(clip.samples, rng))

    def _noise_of(self, kind: str, length: int, rng: Generator) -> Doubles:
        """Of unit power."""
        if kind == "recorded":
            noise = varied(self.noise, length, rng)
        elif kind == "babble":
            talk = max(self.sets, key=lambda each: len(each[0].words))
            pieces = (random_piece(_random_utterance(talk, rng), rng) for _ in range(_TALKERS))
            noise = sum(np.resize(each.samples, length) for each in pieces)
        else:
            noise = knocks(length, rng) if kind == "knocks" else coloured_noise(length, rng)
        return noise / (noise.std() + 1e-9)

    def _speech(self, utterances: Sequence[Utterance], rng: Generator) -> Clip:
        clip = random_piece(_random_utterance(utterances, rng), rng)
        if rng.random() < _JOINED_SHARE:
            other = random_piece(_random_utterance(utterances, rng), rng)
            other = evolve(other, samples=other.samples * 10 ** (rng.normal(0, 4) / 20))
            clip = clip.padded(0, rng.uniform(0, 0.4)).followed_by(other)
        return clip.at_speed(rng.uniform(*_SPEEDS))

    def _in_surroundings(self, speech: Doubles, rng: Generator) -> Doubles:
        if rng.random() < _FILTERED_SHARE:
            speech = coloured(speech, rng, 5)
        if rng.random() < _ROOM_SHARE:
            speech = fftconvolve(speech, room_response(rng))[: len(speech)]
        kind = rng.choice(list(_NOISES), p=[share for share, _, _ in _NOISES.values()])
        level = speech.std() * 10 ** (-rng.uniform(*_NOISES[kind][1:]) / 20)
        return speech + level * self._noise_of(kind, len(speech), rng)


def _through_a_line(samples: Doubles, rng: Generator) -> Doubles:
    samples = samples / np.abs(samples).max(initial=1e-9)
    if rng.random() < _CLIPPED_SHARE:
        samples = np.clip(samples * rng.uniform(1.5, 5), -1, 1)
    return _by_telephone(samples, rng) if rng.random() < _TELEPHONE_SHARE else samples


def _by_telephone(samples: Doubles, rng: Generator) -> Doubles:
    """At 8 kHz. Some are also cut to the band of a real line, and rounded to mu-law."""
    narrow = soxr.resample(samples, RATE, RATE // 2)
    if rng.random() < 0.4:
        band = (rng.uniform(100, 350), rng.uniform(3200, 3800))
        narrow = sosfilt(butter(3, band, "bandpass", fs=RATE // 2, output="sos"), narrow)
        steps = np.rint(127 * np.log1p(_MU * np.abs(narrow) / 2) / np.log1p(_MU))
        narrow = np.sign(narrow) * np.expm1(steps / 127 * np.log1p(_MU)) / _MU
    return soxr.resample(narrow, RATE // 2, RATE)


def _random_utterance(utterances: Sequence[Utterance], rng: Generator) -> Utterance:
    return utterances[rng.integers(len(utterances))]
