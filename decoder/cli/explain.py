"""`decoder explain`: why one recording was heard as it was."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.audio.encodings import encoding_named
from decoder.batch.decoding import DecoderFactory
from decoder.cli.options import PATH, decoder_arguments, encoding_option, json_option, rate_option
from decoder.cli.recordings import Recordings
from decoder.cli.terminal import print_json, print_lines

if TYPE_CHECKING:
    from decoder.audio.reading import AudioSource
    from decoder.evaluation.explaining.account import Account, RunnerUp
    from decoder.support.arrays import Floats


@click.command()
@decoder_arguments
@click.argument("audio", type=PATH)
@rate_option
@encoding_option
@click.option("--expected", metavar="TEXT", help="What was really said. A cause is then named.")
@json_option
@click.option(
    "--plot",
    "plot_file",
    type=PATH,
    metavar="FILE",
    help="Draw the sound, the words and the cells, as PNG, SVG or PDF. Needs the plot extra.",
)
def explain(
    make_decoder: DecoderFactory,
    audio: Path,
    rate: int | None,
    encoding: str | None,
    expected: str | None,
    as_json: bool,
    plot_file: Path | None,
) -> None:
    """Show why a recording was heard as it was, and what to try.

    \b
    Example:
      decoder explain builtin:coffee builtin:order.flac --expected "get me a latte"
    """
    # Late, so that --help does not wait for NumPy.
    from decoder.audio.reading import load_audio
    from decoder.evaluation.explaining.account import account_of
    from decoder.evaluation.explaining.picture import draw_account
    from decoder.evaluation.plots import check_can_plot, save_figure

    if plot_file is not None:
        check_can_plot(plot_file)
    recordings = Recordings.named([audio], rate, encoding)
    engine = make_decoder().engine

    def load(source: AudioSource, own_rate: int | None, raw: str) -> Floats:
        return load_audio(source, own_rate, engine.model.sample_rate, encoding_named(raw))

    samples = recordings.read(audio, load)
    account = account_of(engine, samples, expected)
    if as_json:
        print_json({"audio": str(audio), **account.to_dict()})
    else:
        print_lines(*_describe(account))
    if plot_file is not None:
        save_figure(draw_account(account, samples, engine.model.sample_rate), plot_file)


def _describe(account: Account) -> Iterator[str]:
    result = account.result
    confidence = "" if result.confidence is None else f" (confidence {result.confidence:.2f})"
    yield f"[{result.status.value}] {result.text}".rstrip() + confidence
    if result.words:
        yield "  Start    End  Confidence  Word"
        yield from _table(account)
    if account.phones:
        yield f"With no grammar: {' '.join(phone.text for phone in account.phones)}"
    if account.transcript is not None:
        yield f"Whisper: {account.transcript}"
    if (found := account.diagnosis) is not None:
        yield f"Cause: {found.cause.value}"
        yield from (f"  {line}" for line in (found.reason, found.advice) if line)


def _table(account: Account) -> Iterator[str]:
    rows = [(gap.start, gap.end, gap.confidence, "(other sound)") for gap in account.result.gaps]
    for place, word in enumerate(account.result.words):
        text = word.word + _aside(account.runners_up.get(place))
        rows.append((word.start, word.end, word.confidence or 0.0, text))
    for start, end, confidence, text in sorted(rows):
        yield f"{start:7.2f}{end:7.2f}{confidence:12.2f}  {text}"


def _aside(runner_up: RunnerUp | None) -> str:
    if runner_up is None:
        return ""
    return f"  (next best: {runner_up.text or 'no word'}, {-runner_up.margin:+.1f} nats)"
