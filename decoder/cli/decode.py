"""`decoder decode`: recordings to sentences."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.audio.folders import find_recordings
from decoder.batch.decoding import DecoderFactory, Outcome, Workers, decode_one, run_batch
from decoder.cli.describe import describe_result
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import (
    PATH,
    decoder_arguments,
    encoding_option,
    json_option,
    rate_option,
)
from decoder.cli.recordings import Recordings
from decoder.cli.results_file import ResultsFile, record_of
from decoder.cli.settings import settings_of
from decoder.cli.terminal import print_error, print_json, print_lines, with_progress
from decoder.cli.workers import worker_options

if TYPE_CHECKING:
    from decoder import Decoder, Result
    from decoder.audio.reading import AudioSource

_Decode = Callable[[Sequence[Path]], Iterator[Outcome]]


@click.command()
@decoder_arguments
@click.argument("audio", type=PATH, nargs=-1, required=True)
@rate_option
@encoding_option
@json_option
@click.option(
    "--output",
    type=PATH,
    metavar="FILE",
    help="Write the JSON lines to a new file, not the screen.",
)
@click.option("--resume", is_flag=True, help="Go on from what the --output file already holds.")
@click.option("--retry-errors", is_flag=True, help="With --resume, decode earlier errors again.")
@worker_options
def decode(
    make_decoder: functools.partial[Decoder],
    audio: tuple[Path, ...],
    rate: int | None,
    encoding: str | None,
    as_json: bool,
    output: Path | None,
    resume: bool,
    retry_errors: bool,
    workers: Workers,
) -> None:
    """Decode recordings into sentences of a grammar.

    Each AUDIO is a file that holds one sentence, a folder of such files, or - for standard input.
    A file that cannot be used does not stop the others, and makes the exit status 1.

    \b
    Examples:
      decoder decode builtin:coffee builtin:order.flac
      decoder decode builtin:yes_no builtin:yes.flac builtin:no.flac --output results.jsonl --resume
    """
    if resume and output is None:
        raise click.UsageError("--resume has no file to go on from. Add --output FILE.")
    if retry_errors and not resume:
        raise click.UsageError("--retry-errors has no earlier errors. Add --resume.")
    load = functools.partial(_load, make_decoder, Recordings.named(audio, rate, encoding))

    def decode_all(recordings: Sequence[Path]) -> Iterator[Outcome]:
        for outcome in with_progress(run_batch(load, recordings, Path, **workers), len(recordings)):
            if outcome.failed:
                print_error(str(outcome.result.error))
            yield outcome

    recordings = find_recordings(audio)
    if output is None:
        failures = _print_results(decode_all(recordings), as_json)
    else:
        results = ResultsFile(output, recordings, settings_of(make_decoder), resume=resume)
        failures = _write_results(results, decode_all, retry_errors)
    if failures:
        sys.exit(UNUSABLE_INPUT)


def _print_results(outcomes: Iterator[Outcome], as_json: bool) -> int:
    failures = 0
    for outcome in outcomes:
        failures += outcome.failed
        if as_json:
            print_json(record_of(outcome))
        elif not outcome.failed:
            print_lines(*describe_result(outcome.result, f"{outcome.audio}: "))
    return failures


def _write_results(results: ResultsFile, decode_all: _Decode, retry_errors: bool) -> int:
    if results.failed and retry_errors:
        results.replace_failures(decode_all(list(results.failed.values())))
    elif results.failed:
        print_error(
            f"{results.path}: {len(results.failed)} of the earlier results are errors. "
            "Add --retry-errors to decode those again."
        )
    for outcome in decode_all(results.remaining):
        results.append(outcome)
    return len(results.failed)


def _load(make_decoder: DecoderFactory, recordings: Recordings) -> Callable[[Path], Outcome]:
    decoder = make_decoder()

    def decode_audio(audio: AudioSource, rate: int | None, encoding: str) -> Result:
        return decoder.decode(audio, rate, encoding=encoding)

    return functools.partial(decode_one, lambda path: recordings.read(path, decode_audio))
