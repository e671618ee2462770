"""`decoder adapt`: learning from recordings."""

from __future__ import annotations

import functools
import io
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import click

import decoder
from decoder.batch.decoding import DecoderFactory
from decoder.cli.options import (
    DEVICE_OF_A_FILE,
    PATH,
    decoder_arguments,
    device_option,
    json_option,
)
from decoder.cli.terminal import print_json, print_lines, print_prompt

if TYPE_CHECKING:
    from decoder import Adaptation, Decoder

_UNUSED_OPTIONS = ("speaker", "method", "nbest", "rescore", "word_cells", "merge")


@click.command()
@click.argument("path", metavar="PROFILE", type=PATH)
@functools.partial(decoder_arguments, omit=_UNUSED_OPTIONS)
@click.argument("manifest", type=PATH, required=False)
@device_option
@json_option
def adapt(
    path: Path,
    make_decoder: DecoderFactory,
    manifest: Path | None,
    device: str | None,
    as_json: bool,
) -> None:
    """Learn from your own recordings, for use with any grammar.

    PROFILE is the file to write, which then serves as --speaker. MANIFEST lists recordings with
    their texts. Without it you are asked to read sentences of the grammar into the microphone.
    A neural model learns one speaker or all those of one place. Sphinx and HTK models learn one.

    \b
    Example:
      decoder adapt me.speaker builtin:yes_no builtin:answers.jsonl
    """
    if manifest is None:
        report = _adapt_by_reading(path, make_decoder(), device)
    elif device is not None:
        raise click.UsageError(DEVICE_OF_A_FILE)
    else:
        report = decoder.adapt(path, make_decoder(), manifest)
    if as_json:
        print_json(attrs.asdict(report))
    else:
        print_lines(*_describe(report), f"Saved. Use it with --speaker {path}")


def _adapt_by_reading(path: Path, unadapted: Decoder, device: str | None) -> Adaptation:
    # Late, so that --help does not wait for NumPy.
    from decoder.speakers.adaptation import checked_adapter
    from decoder.speakers.prompts import record_utterance, sentences_to_read

    checked_adapter(path, unadapted)
    sentences = sentences_to_read(unadapted)
    recordings, rate = [], None
    for number, text in enumerate(sentences, start=1):
        # It is opened anew, so that nothing earlier is in it.
        with decoder.microphone_feed(rate, device=device) as feed:
            print_prompt(f"{number} of {len(sentences)}. Say: {text}")
            recordings.append((text, io.BytesIO(record_utterance(unadapted, feed))))
            rate = feed.sample_rate
    return decoder.adapt(path, unadapted, recordings, rate)


def _describe(report: Adaptation) -> list[str]:
    def change(before: int, after: int, total: int) -> str:
        return f"{before / total:.0%} before, {after / total:.0%} after"

    count = report.recordings
    word_errors = change(report.word_errors_before, report.word_errors_after, report.words)
    return [
        f"On {count} recordings, each held out in turn:",
        f"  right:         {change(report.right_before, report.right_after, count)}",
        f"  wrong accepts: {change(report.wrong_before, report.wrong_after, count)}",
        f"  word errors:   {word_errors}",
    ]
