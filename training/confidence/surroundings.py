"""Noises, rooms and lines for the fitting cases. None of them is one that a benchmark uses."""

import functools
from collections.abc import Callable, Iterable, Iterator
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
from training.simulation import RATE, coloured_noise, knocks, room_response, varied

Change = Callable[[Samples, Generator], Samples]

_SNRS = (3, 16)  # decibels, from the loudest noise up to the loudest speech
_LEAD_SECONDS = 0.4  # of noise alone, on both sides


class Surroundings:
    """Each case gets its own, which are the same on every run."""

    def __init__(self, corpora: Path) -> None:
        self._sounds = load_audio(corpora / "training" / "noises.opus", None, RATE)
        self._talk = [each.audio for each in read_manifest(corpora / "training" / "books.jsonl")]
        self._seeds = np.random.default_rng(0)

    def in_noise(self, cases: Iterable[Case]) -> Iterator[Case]:
        return self._changed(cases, self._with_noise)

    def in_a_busy_place(self, cases: Iterable[Case]) -> Iterator[Case]:
        return self._changed(cases, self._with_distant_voices)

    def in_rooms(self, cases: Iterable[Case]) -> Iterator[Case]:
        return self._changed(cases, _in_a_room)

    def by_telephone(self, cases: Iterable[Case]) -> Iterator[Case]:
        return self._changed(cases, _at_8_khz)

    def after_a_sound(self, cases: Iterable[Case]) -> Iterator[Case]:
        return self._changed(cases, self._after_a_sound)

    def only_sounds(self, like: Case, count: int) -> Iterator[Case]:
        return self._changed([as_foreign(like)] * count, lambda _, rng: self._sound(rng))

    def only_a_busy_place(self, like: Case, count: int) -> Iterator[Case]:
        return self._changed([as_foreign(like)] * count, self._only_bustle)

    def _changed(self, cases: Iterable[Case], change: Change) -> Iterator[Case]:
        def altered(case: Case, seed: int, recording: Samples) -> Samples:
            changed = change(case.alter(recording), np.random.default_rng(seed))
            return np.asarray(changed, np.float32)

        for case in cases:
            seed = self._seeds.integers(2**32)
            yield evolve(case, alter=functools.partial(altered, case, seed))

    def over_noise(self, speech: Samples, rng: Generator) -> Samples:
        kinds = (functools.partial(varied, self._sounds), knocks, knocks, coloured_noise)
        noise = kinds[rng.integers(len(kinds))](len(speech) + 1, rng)
        return Noise(noise, rng.uniform(*_SNRS)).added_to(speech, name="")

    def _with_noise(self, speech: Samples, rng: Generator) -> Samples:
        return self.over_noise(np.pad(speech, round(_LEAD_SECONDS * RATE)), rng)

    def _with_distant_voices(self, speech: Samples, rng: Generator) -> Samples:
        padded = np.pad(speech, round(_LEAD_SECONDS * RATE))
        noise = self._bustle(len(padded) + 1, rng)
        return Noise(noise, rng.uniform(*_SNRS)).added_to(padded, name="")

    def _only_bustle(self, _: Samples, rng: Generator) -> Samples:
        noise = self._bustle(round(rng.uniform(1, 3.5) * RATE), rng)
        return noise / np.abs(noise).max() / 2

    def _bustle(self, length: int, rng: Generator) -> Samples:
        """People talk now and then across an echoing room, over its hum and clatter."""
        talk = load_audio(self._talk[rng.integers(len(self._talk))], None, RATE)
        turns = rng.random(2 + length // (RATE // 2)) < rng.uniform(0.1, 0.5)
        gate = np.interp(np.arange(length) / (RATE // 2), np.arange(len(turns)), turns)
        voices = gate * varied(talk, length, rng) / talk.std()
        clatter = knocks(length, rng)
        sources = voices + rng.uniform(0, 0.6) * clatter / clatter.std()
        echoes = Room(room_response(rng)[1:]).applied_to(sources)[:length]  # no direct sound
        return echoes / echoes.std() + rng.uniform(0.5, 2) * coloured_noise(length, rng)

    def _after_a_sound(self, speech: Samples, rng: Generator) -> Samples:
        sound = self._sound(rng)
        gain = rng.uniform(0.2, 1) * np.abs(speech).max() / np.abs(sound).max(initial=1e-6)
        faded = gain * sound * np.hanning(len(sound)) ** 0.3
        return np.concatenate([speech[: RATE // 5], faded, speech])

    def _sound(self, rng: Generator) -> Samples:
        """As a stream would cut it: from a little before a peak to some time after."""
        samples = (
            varied(self._sounds, 3 * RATE, rng) if rng.random() < 0.8 else knocks(3 * RATE, rng)
        )
        peak = RATE + np.abs(samples[RATE : 2 * RATE]).argmax()
        before, after = (round(rng.uniform(0.2, most) * RATE) for most in (0.6, 1.2))
        sound = samples[peak - before : peak + after]
        return sound / np.abs(sound).max(initial=1e-6) / 2


def _in_a_room(speech: Samples, rng: Generator) -> Samples:
    return Room(room_response(rng)).applied_to(speech)


def _at_8_khz(speech: Samples, _: Generator) -> Samples:
    return soxr.resample(soxr.resample(speech, RATE, RATE // 2), RATE // 2, RATE)
