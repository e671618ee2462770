"""`decoder decode`: recordings to sentences."""

import sys
from pathlib import Path

import click

from decoder.audio.folders import find_recordings
from decoder.batch.decoding import DecoderFactory, Workers, decode_batch
from decoder.cli.describe import describe_result
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import PATH, decoder_arguments, json_option
from decoder.cli.results_file import ResultsFile, record_of
from decoder.cli.terminal import print_error, print_json, print_lines, with_progress
from decoder.cli.workers import worker_options


@click.command()
@decoder_arguments
@click.argument("audio", type=PATH, nargs=-1, required=True)
@json_option
@click.option(
    "--output",
    type=PATH,
    metavar="FILE",
    help="Write the JSON lines to a new file, not the screen.",
)
@click.option("--resume", is_flag=True, help="Go on from what the --output file already holds.")
@worker_options
def decode(
    make_decoder: DecoderFactory,
    audio: tuple[Path, ...],
    as_json: bool,
    output: Path | None,
    resume: bool,
    workers: Workers,
) -> None:
    """Decode recordings into sentences of a grammar.

    GRAMMAR is a lark file. Each AUDIO is a WAV, FLAC, OGG or MP3 file that holds one sentence,
    or a folder of such files. A file that cannot be used does not stop the others, and makes
    the exit status 1.

    \b
    Examples:
      decoder decode grammars/coffee.lark examples/audio/order.flac
      decoder decode grammars/coffee.lark recordings/ --jobs 4 --output results.jsonl --resume
    """
    if resume and output is None:
        raise click.UsageError("--resume has no file to go on from. Add --output FILE.")
    recordings = find_recordings(audio)
    any_failed = False
    results_file = None
    if output is not None:
        results_file = ResultsFile(output, recordings, resume=resume)
        recordings = recordings[results_file.finished :]
        if results_file.failures:
            any_failed = True
            print_error(f"{output}: {results_file.failures} of the earlier results are errors.")

    outcomes = decode_batch(make_decoder, recordings, **workers)
    for outcome in with_progress(outcomes, len(recordings)):
        if outcome.failed:
            any_failed = True
            print_error(str(outcome.result.error))
        if results_file is not None:
            results_file.append(outcome)
        elif as_json:
            print_json(record_of(outcome))
        elif not outcome.failed:
            print_lines(*describe_result(outcome.result, f"{outcome.audio}: "))
    if any_failed:
        sys.exit(UNUSABLE_INPUT)
