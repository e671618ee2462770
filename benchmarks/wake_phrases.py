"""Wake phrases that are hard to spot: `python -m benchmarks.wake_phrases`. It needs piper-tts."""

import itertools
from collections.abc import Iterable, Iterator

import click
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness.synthetic_voices import VOICES, recording_of
from benchmarks.rejection import Row, share, streamed_answers
from decoder import Decoder, Turns
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from testbed.commands import hide_notices, print_table
from testbed.corpora import SAMPLE_RATE

_MODELS = ("en-neural", "en-neural-tiny")
_SIMILAR = {
    "hey marvin": ("hey martin", "hey melvin", "hey marlin", "hey margin"),
    "hey robot": ("hey robert", "hey robin", "hey rabbit", "a robber"),
    "okay computer": ("okay commuter", "okay compare", "okay composer", "okay come here"),
    "hello kitchen": ("hello kitten", "hello chicken", "yellow kitchen", "hello christian"),
    "hey jarvis": ("hey travis", "hey harvest", "hey service", "hey jargon"),
    "hey picker": ("hey peter", "hey pickle", "hey ticket", "hey parker"),
}
_COMMANDS = ("turn on the light", "open the door", "pick twelve boxes", "make it warmer")
_QUIET_SAMPLES = SAMPLE_RATE  # on each side


def _said(text: str, voice: str) -> Samples:
    return np.pad(load_audio(recording_of(f"{text}.", voice), None, SAMPLE_RATE), _QUIET_SAMPLES)


def _wakes(spotter: Decoder, samples: Samples) -> bool:
    return bool(streamed_answers(spotter, samples))


def _is_obeyed(spotter: Decoder, commands: Decoder, samples: Samples, command: str) -> bool:
    """Whether the turn after the wake phrase hears the whole command."""
    turns = Turns([samples], SAMPLE_RATE)
    try:
        turns.listen(spotter)
        answer = turns.listen(commands)
    except EOFError:
        return False
    return bool(answer) and answer.text == command


def _trials(model: str) -> Iterator[tuple[str, bool]]:
    commands = Decoder(_COMMANDS, model=model)
    for phrase, others in _SIMILAR.items():
        spotter = Decoder([phrase], model=model, spot=True)
        for voice in VOICES:
            yield "The phrase alone: found", _wakes(spotter, _said(phrase, voice))
        for other, voice in itertools.product(others, VOICES):
            yield "A similar phrase: wakes it", _wakes(spotter, _said(other, voice))
        for command, voice in itertools.product(_COMMANDS, VOICES):
            samples = _said(f"{phrase} {command}", voice)
            yield "A command follows with no pause: found", _wakes(spotter, samples)
            is_obeyed = _is_obeyed(spotter, commands, samples, command)
            yield "The same: found, and the next turn is right", is_obeyed


def _by_kind(trials: Iterable[tuple[str, bool]]) -> dict[str, list[bool]]:
    kinds: dict[str, list[bool]] = {}
    for kind, outcome in trials:
        kinds.setdefault(kind, []).append(outcome)
    return kinds


def _rows(models: Iterable[str]) -> Iterator[Row]:
    columns = [_by_kind(_trials(model)) for model in models]
    for kind, outcomes in columns[0].items():
        count = len(outcomes)
        yield [kind, str(count), *(share(sum(each[kind]), count) for each in columns)]


@click.command(help=__doc__)
@click.option("--model", "models", multiple=True, default=_MODELS, help="Ours; may be repeated.")
def main(models: tuple[str, ...]) -> None:
    hide_notices()
    with threadpool_limits(limits=1):
        print_table(["Synthetic speech", "Trials", *models], _rows(models))


if __name__ == "__main__":
    main()
