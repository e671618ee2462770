"""`decoder eval`: accuracy and speed on labelled recordings."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.batch import DecoderFactory, decode_batch
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import PATH, decoder_arguments, json_option
from decoder.cli.terminal import print_error, print_json, print_lines, with_progress
from decoder.manifest import read_manifest

if TYPE_CHECKING:
    from decoder.evaluation import Confusions, Evaluation


@click.command("eval")
@decoder_arguments
@click.argument("manifest", type=PATH)
@json_option
def evaluate(make_decoder: DecoderFactory, manifest: Path, as_json: bool) -> None:
    """Measure accuracy and speed on labelled recordings.

    GRAMMAR is a lark file. MANIFEST has one JSON object a line, which names a recording,
    relative to the manifest, and gives its text, its slots or both:

    \b
      {"audio_filepath": "1.wav", "text": "get me a latte"}
      {"audio_filepath": "2.wav", "slots": {"drink": "mocha"}}

    \b
    Example:
      decoder eval grammars/coffee.lark examples/audio/manifest.jsonl
    """
    from decoder.evaluation import Evaluation  # only this command should pay for importing jiwer

    entries = read_manifest(manifest)
    outcomes = decode_batch(make_decoder, (entry.audio for entry in entries))
    evaluation = Evaluation()
    for entry, outcome in zip(entries, with_progress(outcomes, len(entries)), strict=True):
        if outcome.failed:
            print_error(str(outcome.result.error))
        evaluation.add(entry, outcome)

    if as_json:
        print_json(evaluation.to_dict())
    else:
        print_lines(
            *(f"{name:<19}{value}" for name, value in _measures(evaluation)),
            *_confusion_table("word", evaluation.text.confusions),
            *_confusion_table("slot", evaluation.slots.confusions),
        )
    if evaluation.statuses["error"]:
        sys.exit(UNUSABLE_INPUT)


def _measures(evaluation: Evaluation) -> Iterator[tuple[str, str]]:
    text, slots, speed = evaluation.text, evaluation.slots, evaluation.speed
    statuses = ", ".join(f"{count} {status}" for status, count in evaluation.statuses.most_common())
    yield "Recordings", f"{evaluation.statuses.total()} ({statuses})"
    if text.words:
        kinds = (
            f"{text.substitutions} substituted, {text.deletions} deleted, "
            f"{text.insertions} inserted"
        )
        yield "Word errors", f"{_share(text.word_errors, text.words)}: {kinds}"
    if text.sentences:
        yield "Sentences correct", _share(text.correct_sentences, text.sentences)
    if slots.sentences:
        yield "All slots correct", _share(slots.correct_sentences, slots.sentences)
    if speed.real_time_factor is not None:
        yield "Speed", f"{speed.real_time_factor:.4f} CPU seconds per second of audio"


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.1%} ({part} of {whole})"


def _confusion_table(kind: str, confusions: Confusions) -> Iterator[str]:
    if confusions:
        yield ""
        yield f"Commonest {kind} confusions (said -> heard)"
    for (said, heard), count in confusions.commonest():
        yield f"{count:>5}  {said or '(nothing)'} -> {heard or '(nothing)'}"
