"""`decoder decode`: recordings to sentences."""

import sys
from pathlib import Path

import click

from decoder.batch import DecoderFactory, decode_batch, find_recordings
from decoder.cli.describe import describe_result
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import PATH, decoder_arguments, json_option
from decoder.cli.terminal import print_error, print_json, print_lines, with_progress


@click.command()
@decoder_arguments
@click.argument("audio", type=PATH, nargs=-1, required=True)
@json_option
def decode(make_decoder: DecoderFactory, audio: tuple[Path, ...], as_json: bool) -> None:
    """Decode recordings into sentences of a grammar.

    GRAMMAR is a lark file. Each AUDIO is a WAV, FLAC, OGG or MP3 file that holds one sentence,
    or a folder of such files. A file that cannot be used does not stop the others, and makes
    the exit status 1.

    \b
    Examples:
      decoder decode grammars/coffee.lark examples/audio/order.flac
      decoder decode grammars/coffee.lark recordings/ --json > results.jsonl
    """
    recordings = find_recordings(audio)
    any_failed = False
    for outcome in with_progress(decode_batch(make_decoder, recordings), len(recordings)):
        if outcome.failed:
            any_failed = True
            print_error(str(outcome.result.error))
        if as_json:
            print_json({"audio": str(outcome.audio), **outcome.result.to_dict()})
        elif not outcome.failed:
            print_lines(*describe_result(outcome.result, f"{outcome.audio}: "))
    if any_failed:
        sys.exit(UNUSABLE_INPUT)
