"""What each mechanism of `en-us` is worth, by switching it off: `python -m benchmarks.mechanisms`.

It decides what stays in the product, so it runs on the fitting speakers. The English home is so
small that all of it is used.
"""

import contextlib
import math
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from unittest import mock

import click
import numpy as np
from attrs import evolve
from threadpoolctl import threadpool_limits

from decoder import Decoder
from decoder.audio.samples import Samples
from testbed.cases import Case, Cases, not_held_out
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE

_MODEL = "decoder.acoustics.sphinx.model"

# What to replace, and with what.
_SWITCHES = {
    "Nothing": None,
    "Cutting off a chime": (f"{_MODEL}.frame_after_chime", lambda *_: 0),
    "The room network": (f"{_MODEL}.without_reverberation", lambda *_, **__: None),
    "Adapting to noise": ("decoder.acoustics.sphinx.spectrogram._NOISY_BELOW", -math.inf),
    "Wider variances for short words": (f"{_MODEL}.BRIEF_SECONDS", 0),
    "Paired frames": (f"{_MODEL}._PAIRED_FROM", math.inf),
}


def _conditions(cases: Cases) -> dict[str, list[Case]]:
    def fitting(name: str) -> list[Case]:
        return [case for case in not_held_out(cases.corpus(name)) if not case.is_foreign]

    coffee = fitting("coffee")
    return {
        "coffee": coffee,
        "at 6 dB": cases.in_noise(coffee, 6),
        "in a room": cases.in_room(coffee),
        "after a chime": [evolve(case, alter=_after_a_chime) for case in coffee],
        "census": fitting("census"),
        "commands": fitting("commands"),
        "digits": fitting("digits"),
        "home": cases.home("en"),
    }


def _after_a_chime(speech: Samples) -> Samples:
    """A synthetic one, twice as loud as the speech."""
    times = np.arange(SAMPLE_RATE // 2) / SAMPLE_RATE
    chime = np.sin(2 * np.pi * np.outer([880, 1320, 2640], times)).mean(axis=0) * np.exp(-8 * times)
    return np.concatenate([chime, speech / np.abs(speech).max() / 2]).astype(np.float32)


def _figures(cases: Sequence[Case]) -> str:
    decoder = Decoder(cases[0].grammar)
    right = wrong = seconds = 0.0
    for case in cases:
        samples = case.samples()
        started = time.process_time()
        result = decoder.decode(samples, SAMPLE_RATE)
        seconds += time.process_time() - started
        right += bool(result) and case.is_right(result)
        wrong += bool(result) and not case.is_right(result)
    return "; ".join(
        f"{each / len(cases):.1f}" for each in (100 * right, 100 * wrong, 1000 * seconds)
    )


def _rows(conditions: dict[str, list[Case]]) -> Iterator[list[str]]:
    for name, switch in _SWITCHES.items():
        with mock.patch(*switch) if switch else contextlib.nullcontext():
            yield [name, *map(_figures, conditions.values())]


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Each cell has the percentages right and wrong yet accepted, and CPU ms for a recording."""
    hide_notices()
    conditions = _conditions(Cases(folder))
    with threadpool_limits(limits=1):
        print_table(["Switched off", *conditions], _rows(conditions))


if __name__ == "__main__":
    main()
