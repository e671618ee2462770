"""Decoding labelled recordings after making them harder."""

import functools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Unpack

from decoder.audio.manifest import Entry
from decoder.audio.reading import load_audio
from decoder.batch.decoding import DecoderFactory, Outcome, Workers, decode_one, run_batch
from decoder.evaluation.noise import MIXING_RATE, Noise, load_noise
from decoder.recognition.result import Result


def decode_in_noise(
    make_decoder: DecoderFactory,
    entries: Iterable[Entry],
    noise_file: Path,
    snr: float,
    **workers: Unpack[Workers],
) -> Iterator[Outcome]:
    """As `decode_batch`, with noise added to each recording, `snr` decibels below the speech."""
    load = functools.partial(_load_noisy, make_decoder, noise_file, snr)
    return run_batch(load, entries, lambda entry: entry.audio, **workers)


def _load_noisy(
    make_decoder: DecoderFactory, noise_file: Path, snr: float
) -> Callable[[Entry], Outcome]:
    noise = Noise(load_noise(noise_file), snr)
    recogniser = make_decoder()

    def decode(name: str, recording: Path) -> Result:
        speech = load_audio(recording, None, MIXING_RATE)
        return recogniser.decode(noise.added_to(speech, name), MIXING_RATE)

    return lambda entry: decode_one(functools.partial(decode, entry.name), entry.audio)
