"""Speech that is not fluent: `python -m benchmarks.hesitations`. It needs piper-tts."""

import functools
import itertools
import random
from collections.abc import Iterable, Iterator
from pathlib import Path

import click
import numpy as np
from attrs import evolve
from threadpoolctl import threadpool_limits

from benchmarks.harness.synthetic_voices import VOICES, recording_of
from benchmarks.rejection import decoded
from decoder import Entry
from decoder.audio.samples import Samples
from testbed.cases import Case
from testbed.commands import hide_notices, print_table
from testbed.corpora import SAMPLE_RATE
from testbed.speakers import Group

_GRAMMAR = Path(__file__).with_name("grammars") / "workshop.lark"
_WITH_NUMBERS = (
    "set the speed to two",
    "set the pressure to sixty five",
    "set the temperature to nineteen",
    "set the speed to forty",
    "run the pump for ten minutes",
    "run the fan for thirty seconds",
    "run the compressor for seven minutes",
    "move three boxes to the yard",
    "move twelve pallets to the loading bay",
    "move four boxes to the basement",
)
_COMMANDS = (
    *_WITH_NUMBERS,
    "switch on the garage light",
    "switch off the basement pump",
    "switch off the office heater",
    "switch on the yard compressor",
    "raise the loading bay shutter",
    "lower the garage platform",
)
_VERBS = {
    "lock": "the first cabinet",
    "load": "the second crate",
    "mute": "the last channel",
    "pack": "the last crate",
    "block": "the second channel",
    "cover": "the first crate",
}
_HESITATIONS = ("um", "uh", "er")
_STUTTER_SECONDS, _STUTTER_PAUSE_SECONDS = 0.12, 0.15


def _cases(said_and_meant: Iterable[tuple[str, str]], model: str) -> list[Case]:
    return [
        Case(
            entry=Entry(recording_of(f"{said}.", voice), meant),
            grammar=_GRAMMAR,
            group=Group.REPORT,
            model=model,
        )
        for (said, meant), voice in itertools.product(said_and_meant, VOICES)
    ]


def _hesitant(comma: str) -> Iterator[tuple[str, str]]:
    """The synthesiser pauses at a comma."""
    rng = random.Random(comma)
    for text, hesitation in itertools.product(_COMMANDS, _HESITATIONS[: 3 if comma else 1]):
        words = text.split()
        place = rng.randrange(1, len(words))
        before, after = " ".join(words[:place]), " ".join(words[place:])
        yield f"{before}{comma} {hesitation}{comma} {after}", text


def _stuttered(cases: Iterable[Case]) -> Iterator[Case]:
    """The first sound of the number comes three times."""
    for case in cases:
        if slots := case.decoder(reject=False).decode(case.entry.audio).all_slots("number"):
            yield evolve(case, alter=functools.partial(_repeat_onset, start=slots[0].start))


def _repeat_onset(samples: Samples, start: float) -> Samples:
    place, length = round(start * SAMPLE_RATE), round(_STUTTER_SECONDS * SAMPLE_RATE)
    onset = samples[place : place + length] * np.hanning(length).astype(np.float32) ** 0.25
    quiet = samples[: round(_STUTTER_PAUSE_SECONDS * SAMPLE_RATE)]
    return np.concatenate([samples[:place], onset, quiet, onset, quiet, samples[place:]])


def _kinds(model: str) -> dict[str, Iterable[Case]]:
    plain = [f"{verb} {rest}" for verb, rest in _VERBS.items()]
    openings = itertools.product(("Um,", "Uh,", "Um"), plain)
    opposites = [f"un{each}" for each in plain]
    return {
        "Fluent": _cases(zip(_COMMANDS, _COMMANDS, strict=True), model),
        "A hesitation between pauses": _cases(_hesitant(","), model),
        'An "um" without pauses': _cases(_hesitant(""), model),
        '"Um, lock", beside "unlock"': _cases(((f"{a} {b}", b) for a, b in openings), model),
        '"Unlock" itself': _cases(zip(opposites, opposites, strict=True), model),
        "A stuttered number": _stuttered(
            _cases(zip(_WITH_NUMBERS, _WITH_NUMBERS, strict=True), model)
        ),
    }


@click.command(help=__doc__)
@click.option("--model", default="en-neural", show_default=True)
def main(model: str) -> None:
    hide_notices()
    with threadpool_limits(limits=1):
        trials = {title: decoded(cases) for title, cases in _kinds(model).items()}
    rows = ([title, str(len(t.heard)), t.right(), t.wrong()] for title, t in trials.items())
    print_table(["Synthetic speech", "Sentences", "Right and accepted", "Wrong yet accepted"], rows)


if __name__ == "__main__":
    main()
