"""Endless clips to train on: pieces of speech, in other voices and rooms and on other lines."""

from collections.abc import Callable, Sequence

import numpy as np
import soxr
from attrs import evolve, frozen
from numpy.random import Generator
from scipy.signal import butter, fftconvolve, sosfilt

from decoder.support.arrays import Doubles, Floats
from training.head.alignment import Utterance
from training.head.pieces import Clip, random_piece, samples_of
from training.simulation import (
    RATE,
    bustle,
    coloured,
    coloured_noise,
    knocks,
    music,
    room_response,
    varied,
)

_NO_SPEECH_SHARE = 0.04
_NO_SPEECH_KINDS = ("recorded", "recorded", "recorded", "knocks", "coloured", "music", "bustle")
_LONG_QUIET_SHARE = 0.08  # of clips with up to 2 s of noise alone on each side
_JOINED_SHARE = 0.12  # of two pieces with a pause between them
_SPEEDS = (0.85, 1.18)
_PITCHED_SHARE = 0.08
_SEMITONES = (-4, 6)
_PACED_SHARE = 0.15
_PACES = (0.75, 1.7)
_FILTERED_SHARE = 0.4
_ROOM_SHARE = 0.3
_TELEPHONE_SHARE = 0.25
_CLIPPED_SHARE = 0.04
_TALKERS = 6  # in babble
_MU = 255

# Each kind's share of the clips, and the range of decibels by which the speech is louder.
_NOISES = {
    "recorded": (0.16, 0, 22),
    "knocks": (0.11, 0, 22),
    "babble": (0.07, 7, 22),
    "bustle": (0.15, 0, 18),
    "music": (0.07, -2, 18),
    "coloured": (0.14, 2, 25),
    "faint": (0.30, 25, 70),
}
_SIMULATED = {"knocks": knocks, "music": music, "coloured": coloured_noise, "faint": coloured_noise}


@frozen(eq=False)
class Clips:
    sets: Sequence[Sequence[Utterance]]
    noise: Floats  # a long recording of sounds, with no speech
    piece: Callable[[Utterance, Generator], Clip] = random_piece

    def draw(self, utterances: Sequence[Utterance], rng: Generator) -> Clip:
        """It draws from one of the `sets`."""
        if rng.random() < _NO_SPEECH_SHARE:
            length = round(rng.uniform(0.4, 5) * RATE)
            clip = Clip(self._noise_of(rng.choice(_NO_SPEECH_KINDS), length, rng), [])
        else:
            speech = self._speech(utterances, rng)
            clip = self._in_surroundings(_in_another_voice(speech, rng), rng)
        return evolve(clip, samples=_through_a_line(clip.samples, rng))

    def _speech(self, utterances: Sequence[Utterance], rng: Generator) -> Clip:
        clip = self.piece(_random_utterance(utterances, rng), rng)
        if rng.random() >= _JOINED_SHARE:
            return clip
        other = random_piece(_random_utterance(utterances, rng), rng)
        other = evolve(other, samples=other.samples * 10 ** (rng.normal(0, 4) / 20))
        return clip.padded(0, rng.uniform(0, 0.4)).followed_by(other)

    def _in_surroundings(self, clip: Clip, rng: Generator) -> Clip:
        spoken = len(clip.samples)
        if rng.random() < _LONG_QUIET_SHARE:
            clip = clip.padded(*rng.uniform(0, 2, 2))
        speech = clip.samples
        if rng.random() < _FILTERED_SHARE:
            speech = coloured(speech, rng, 5)
        if rng.random() < _ROOM_SHARE:
            speech = fftconvolve(speech, room_response(rng))[: len(speech)]
        kind = rng.choice(list(_NOISES), p=[share for share, _, _ in _NOISES.values()])
        loudness = np.sqrt(np.square(speech).sum() / spoken)
        level = loudness * 10 ** (-rng.uniform(*_NOISES[kind][1:]) / 20)
        return evolve(clip, samples=speech + level * self._noise_of(kind, len(speech), rng))

    def _noise_of(self, kind: str, length: int, rng: Generator) -> Doubles:
        """The noise has unit power."""
        talk = max(self.sets, key=lambda each: len(each[0].words))
        if kind == "recorded":
            noise = varied(self.noise, length, rng)
        elif kind == "babble":
            pieces = (random_piece(_random_utterance(talk, rng), rng) for _ in range(_TALKERS))
            noise = sum(np.resize(each.samples, length) for each in pieces)
        elif kind == "bustle":
            voice = samples_of(_random_utterance(talk, rng).audio).astype(np.float32)
            noise = bustle(voice, length, rng)
        else:
            noise = _SIMULATED[kind](length, rng)
        return noise / (noise.std() + 1e-9)


def _in_another_voice(clip: Clip, rng: Generator) -> Clip:
    if rng.random() < _PITCHED_SHARE:
        speed = 2 ** (rng.uniform(*_SEMITONES) / 12)
        return clip.at_speed(speed).at_pace(1 / speed)
    if rng.random() < _PACED_SHARE:
        clip = clip.at_pace(np.exp(rng.uniform(*np.log(_PACES))))
    return clip.at_speed(rng.uniform(*_SPEEDS))


def _through_a_line(samples: Doubles, rng: Generator) -> Doubles:
    samples = samples / np.abs(samples).max(initial=1e-9)
    if rng.random() < _CLIPPED_SHARE:
        samples = np.clip(samples * rng.uniform(1.5, 5), -1, 1)
    return _by_telephone(samples, rng) if rng.random() < _TELEPHONE_SHARE else samples


def _by_telephone(samples: Doubles, rng: Generator) -> Doubles:
    """The line has 8 kHz. Some are also cut to the band of a real line, and rounded to mu-law."""
    narrow = soxr.resample(samples, RATE, RATE // 2)
    if rng.random() < 0.4:
        band = (rng.uniform(100, 350), rng.uniform(3200, 3800))
        narrow = sosfilt(butter(3, band, "bandpass", fs=RATE // 2, output="sos"), narrow)
        steps = np.rint(127 * np.log1p(_MU * np.abs(narrow) / 2) / np.log1p(_MU))
        narrow = np.sign(narrow) * np.expm1(steps / 127 * np.log1p(_MU)) / _MU
    return soxr.resample(narrow, RATE // 2, RATE)


def _random_utterance(utterances: Sequence[Utterance], rng: Generator) -> Utterance:
    return utterances[rng.integers(len(utterances))]
