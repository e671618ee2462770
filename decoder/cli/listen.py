"""`decoder listen`: a result for each utterance of a microphone, a long file or a pipe."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Generator
from contextlib import AbstractContextManager, closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.audio.encodings import DEFAULT_ENCODING, ENCODINGS
from decoder.batch.decoding import DecoderFactory
from decoder.cli.describe import describe_result
from decoder.cli.options import (
    DEVICE_OF_A_FILE,
    RATE_OF_A_FILE,
    decoder_arguments,
    device_option,
    encoding_option,
    json_option,
    rate_option,
    save_option,
)
from decoder.cli.standard_input import DASH, NAME, standard_input
from decoder.cli.terminal import print_json, print_lines
from decoder.limits import MAX_PAUSE_SECONDS
from decoder.support.printable import escape

if TYPE_CHECKING:
    from decoder.audio.feeds import Feed
    from decoder.recognition.result import Result
    from decoder.recognition.streaming.stream import Stream

_PROMPT = "> "


@click.command()
@decoder_arguments
@click.argument("audio", type=click.Path(readable=False, allow_dash=True), required=False)
@device_option
@rate_option
@encoding_option
@click.option(
    "--pause",
    type=click.FloatRange(0, MAX_PAUSE_SECONDS, min_open=True),
    metavar="SECONDS",
    help="The least silence that ends an utterance.  [default: by whether the sentence may go on]",
)
@save_option
@json_option
def listen(
    make_decoder: DecoderFactory,
    audio: str | None,
    device: str | None,
    rate: int | None,
    encoding: str | None,
    pause: float | None,
    save: Path | None,
    as_json: bool,
) -> None:
    """Decode one utterance after another, as they end.

    AUDIO is a recording of any length, or - for standard input, which holds a file or raw mono
    samples. Without AUDIO the microphone is heard until Ctrl-C, at its own rate unless --rate gives
    another. That needs the microphone extra.

    \b
    Example:
      decoder listen builtin:coffee builtin:order.flac --json
    """
    if rate is not None and audio not in (None, DASH) and encoding is None:
        raise click.UsageError(RATE_OF_A_FILE)
    if audio is None and encoding is not None:
        raise click.UsageError("The microphone has no encoding. Name AUDIO, or - for a pipe.")
    if audio is not None and device is not None:
        raise click.UsageError(DEVICE_OF_A_FILE)
    decoder = make_decoder()
    with _open_feed(audio, device, rate, encoding) as feed:
        stream = decoder.stream(feed.sample_rate, pause, save=save)
        with closing(_results(stream, feed)) as results:
            for result in results:
                _print_result(result, audio or "microphone", as_json)


def _print_result(result: Result, source: str, as_json: bool) -> None:
    if as_json:
        print_json({"audio": source, **result.to_dict()})
    else:
        print_lines(*describe_result(result, _times(result)))


def _open_feed(
    audio: str | None, device: str | None, rate: int | None, encoding: str | None
) -> AbstractContextManager[Feed]:
    # Late, so that --help does not wait for NumPy.
    from decoder.audio.feeds import file_feed, pipe_feed, raw_file_feed
    from decoder.audio.microphone import microphone_feed

    raw = ENCODINGS[encoding or DEFAULT_ENCODING]
    if audio is None:
        return microphone_feed(rate, device=device)
    if audio == DASH:
        return pipe_feed(standard_input(), rate or raw.usual_rate, raw, NAME)
    if encoding is not None:
        return raw_file_feed(Path(audio), rate or raw.usual_rate, raw)
    return file_feed(Path(audio))


def _results(stream: Stream, feed: Feed) -> Generator[Result, None, None]:
    """The stream's results. Between them, a terminal shows the words so far on one line."""
    from tqdm import tqdm  # its line gives way to whatever else is printed

    is_watched = _is_watched()
    with tqdm(desc=_PROMPT, bar_format="{desc}", leave=False, disable=not is_watched) as line:
        for chunk in feed.chunks:
            yield from stream.feed(chunk)
            if is_watched and (text := _fit_to_line(stream.partial)) != line.desc:
                line.set_description_str(text)
        yield from stream.finish()


def _is_watched() -> bool:
    return sys.stderr.isatty()


def _fit_to_line(words: str) -> str:
    room = shutil.get_terminal_size().columns - len(_PROMPT) - 1
    return _PROMPT + escape(words)[-room:]


def _times(result: Result) -> str:
    return f"{result.words[0].start:.2f}-{result.words[-1].end:.2f}: " if result.words else ""
