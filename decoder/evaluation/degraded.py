"""Decoding labelled recordings after making them harder."""

import functools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Unpack

from attrs import frozen

from decoder.audio.manifest import Entry
from decoder.audio.reading import load_audio
from decoder.batch.decoding import DecoderFactory, Outcome, Workers, decode_one, run_batch
from decoder.evaluation.noise import MIXING_RATE, Noise
from decoder.evaluation.room import Room
from decoder.recognition.result import Result
from decoder.support.arrays import Floats


@frozen(kw_only=True)
class Conditions:
    """What happens to speech on its way to the microphone: first the room, then the noise."""

    room: Room | None = None
    noise: Noise | None = None

    def samples_of(self, entry: Entry, sample_rate: int) -> Floats:
        if self.room is None and self.noise is None:
            return load_audio(entry.audio, None, sample_rate)
        samples = load_audio(entry.audio, None, MIXING_RATE)
        if self.room is not None:
            samples = self.room.applied_to(samples)
        if self.noise is not None:
            samples = self.noise.added_to(samples, entry.name)
        return load_audio(samples, MIXING_RATE, sample_rate)


def decode_degraded(
    make_decoder: DecoderFactory,
    entries: Iterable[Entry],
    conditions: Conditions,
    **workers: Unpack[Workers],
) -> Iterator[Outcome]:
    """It works as `decode_batch` does, with each recording heard under the conditions."""
    load = functools.partial(_load_degrading, make_decoder, conditions)
    return run_batch(load, entries, lambda entry: entry.audio, **workers)


def _load_degrading(
    make_decoder: DecoderFactory, conditions: Conditions
) -> Callable[[Entry], Outcome]:
    recogniser = make_decoder()

    def decode(entry: Entry, _: Path) -> Result:
        return recogniser.decode(conditions.samples_of(entry, MIXING_RATE), MIXING_RATE)

    return lambda entry: decode_one(functools.partial(decode, entry), entry.audio)
