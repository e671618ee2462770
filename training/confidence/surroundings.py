"""Noises, rooms and lines for the fitting cases. None of them is one that a benchmark uses."""

import functools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import soxr
from attrs import evolve
from numpy.random import Generator

from decoder import read_manifest
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.evaluation.noise import Noise
from decoder.evaluation.room import Room
from testbed.cases import Case, as_foreign
from training.head.pieces import samples_of
from training.simulation import RATE, bustle, coloured_noise, knocks, music, room_response, varied

Change = Callable[[Samples, Generator], Samples]

_SNRS = (3, 16)  # decibels, from the loudest noise up to the loudest speech
_LEAD_SECONDS = 0.4  # of noise alone, on both sides


class Surroundings:
    """Each case gets its own, which are the same on every run."""

    def __init__(self, corpora: Path) -> None:
        self._sounds = load_audio(corpora / "training" / "noises.opus", None, RATE)
        self._talk = [each.audio for each in read_manifest(corpora / "training" / "books.jsonl")]
        self._seeds = np.random.default_rng(0)

    def spoilt(self, cases: Iterable[Case]) -> list[Case]:
        """They are heard by turns in noise, in a room, by telephone or after a sound."""
        noise, room = self._in_noise, _in_a_room
        changes = (noise, room, noise, noise, _at_8_khz, noise, room, noise, self._after_a_sound)
        return self._changed(cases, changes)

    def only_sounds(self, cases: Iterable[Case]) -> list[Case]:
        unspoken = (evolve(as_foreign(case), said="") for case in cases)
        return self._changed(unspoken, [self._sound])

    def over_noise(self, speech: Samples, rng: Generator) -> Samples:
        noise = Noise(self._noise(len(speech) + 1, rng), rng.uniform(*_SNRS))
        return noise.added_to(speech, name="")

    def _changed(self, cases: Iterable[Case], changes: Sequence[Change]) -> list[Case]:
        def changed(case: Case, change: Change, seed: int) -> Case:
            def alter(recording: Samples) -> Samples:
                return np.float32(change(case.alter(recording), np.random.default_rng(seed)))

            return evolve(case, alter=alter)

        return [
            changed(case, changes[number % len(changes)], self._seeds.integers(2**32))
            for number, case in enumerate(cases)
        ]

    def _noise(self, length: int, rng: Generator) -> Samples:
        talk = samples_of(str(self._talk[rng.integers(20) * 50])).astype(np.float32)
        voices, sounds = functools.partial(bustle, talk), functools.partial(varied, self._sounds)
        kinds = (voices, voices, voices, sounds, sounds, knocks, coloured_noise, music)
        return kinds[rng.integers(len(kinds))](length, rng)

    def _in_noise(self, speech: Samples, rng: Generator) -> Samples:
        return self.over_noise(np.pad(speech, round(_LEAD_SECONDS * RATE)), rng)

    def _after_a_sound(self, speech: Samples, rng: Generator) -> Samples:
        sound = self._sound(speech, rng)
        faded = rng.uniform(0.4, 2) * np.abs(speech).max() * sound * np.hanning(len(sound)) ** 0.3
        return np.concatenate([faded, speech])

    def _sound(self, _: Samples, rng: Generator) -> Samples:
        """It is cut as by a stream, from a little before a peak to some time after."""
        is_recorded = rng.random() < 0.4
        samples = varied(self._sounds, 3 * RATE, rng) if is_recorded else self._noise(3 * RATE, rng)
        peak = RATE + np.abs(samples[RATE : 2 * RATE]).argmax()
        before, after = (round(rng.uniform(0.2, most) * RATE) for most in (0.6, 1.2))
        sound = samples[peak - before : peak + after]
        return sound / np.abs(sound).max(initial=1e-6) / 2


def _in_a_room(speech: Samples, rng: Generator) -> Samples:
    return Room(room_response(rng)).applied_to(speech)


def _at_8_khz(speech: Samples, _: Generator) -> Samples:
    return soxr.resample(soxr.resample(speech, RATE, RATE // 2), RATE // 2, RATE)
