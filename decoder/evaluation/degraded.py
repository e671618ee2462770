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


@frozen(kw_only=True)
class Conditions:
    """What happens to speech on its way to the microphone: first the room, then the noise."""

    room: Room | None = None
    noise: Noise | None = None


def decode_degraded(
    make_decoder: DecoderFactory,
    entries: Iterable[Entry],
    conditions: Conditions,
    **workers: Unpack[Workers],
) -> Iterator[Outcome]:
    """As `decode_batch`, with each recording heard under the conditions."""
    load = functools.partial(_load_degrading, make_decoder, conditions)
    return run_batch(load, entries, lambda entry: entry.audio, **workers)


def _load_degrading(
    make_decoder: DecoderFactory, conditions: Conditions
) -> Callable[[Entry], Outcome]:
    recogniser = make_decoder()

    def decode(name: str, recording: Path) -> Result:
        samples = load_audio(recording, None, MIXING_RATE)
        if conditions.room is not None:
            samples = conditions.room.applied_to(samples)
        if conditions.noise is not None:
            samples = conditions.noise.added_to(samples, name)
        return recogniser.decode(samples, MIXING_RATE)

    return lambda entry: decode_one(functools.partial(decode, entry.name), entry.audio)
