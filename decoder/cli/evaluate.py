"""`decoder eval`: accuracy and speed on labelled recordings."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.audio.manifest import read_manifest
from decoder.batch.decoding import (
    DecoderFactory,
    Outcome,
    Workers,
    decode_batch,
)
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import PATH, decoder_arguments, json_option
from decoder.cli.terminal import print_error, print_json, print_lines, with_progress
from decoder.cli.workers import worker_options
from decoder.errors import DecoderError, ManifestError

if TYPE_CHECKING:
    from decoder.evaluation.rejection_score import RejectionScore
    from decoder.evaluation.scores import Evaluation

_DEFAULT_LEVELS = (6.0, 12.0, 24.0)  # decibels
_WIDEST_RATIO = 100  # decibels; more than 16-bit audio spans


def _read_levels(_: object, __: object, text: str | None) -> list[float] | None:
    if text is None:
        return None
    advice = (
        f"{text!r} is not a list of decibels from -{_WIDEST_RATIO} to {_WIDEST_RATIO}, "
        "like 6,12,24."
    )
    try:
        levels = [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(advice) from None
    if not all(abs(level) <= _WIDEST_RATIO for level in levels):
        raise click.BadParameter(advice)
    return list(dict.fromkeys(levels))


@click.command("eval")
@decoder_arguments
@click.argument("manifest", type=PATH)
@click.option(
    "--room",
    "room_file",
    type=PATH,
    metavar="FILE",
    help="Convolve every recording with this impulse response, before any noise is added.",
)
@click.option(
    "--noise", "noise_file", type=PATH, metavar="FILE", help="Add this noise to every recording."
)
@click.option(
    "--snr",
    "levels",
    callback=_read_levels,
    metavar="DB,...",
    help="How far the speech is above the noise, with a report for each.  [default: 6,12,24]",
)
@click.option(
    "--explain",
    is_flag=True,
    help="Count why recordings were missed, as `decoder explain` does. It needs their texts.",
)
@json_option
@click.option(
    "--plot",
    "plot_file",
    type=PATH,
    metavar="FILE",
    help="Draw false rejects against false accepts, or with --noise accuracy against noise, "
    "as PNG, SVG or PDF. Needs the plot extra.",
)
@worker_options
def evaluate(
    make_decoder: DecoderFactory,
    manifest: Path,
    room_file: Path | None,
    noise_file: Path | None,
    levels: list[float] | None,
    explain: bool,
    as_json: bool,
    plot_file: Path | None,
    workers: Workers,
) -> None:
    """Measure accuracy, rejection and speed on labelled recordings.

    MANIFEST has one JSON object a line, which names a recording and gives any of its text,
    slots, intent and values, or marks it as other speech. Paths start from its own folder:

    \b
      {"audio_filepath": "1.wav", "text": "get me a latte"}
      {"audio_filepath": "2.wav", "slots": {"drink": "mocha"}}
      {"audio_filepath": "3.wav", "in_grammar": false}

    It may also be CSV or TSV, with columns such as audio_filepath, text and slot.drink.

    \b
    Example:
      decoder eval builtin:coffee builtin:manifest.jsonl
    """
    # Late, so that only this command pays for importing jiwer.
    from decoder.evaluation.degraded import Conditions, decode_degraded
    from decoder.evaluation.explaining.counting import can_be_explained, count_causes
    from decoder.evaluation.labels import Labels
    from decoder.evaluation.noise import Noise, load_noise
    from decoder.evaluation.plots import check_can_plot, draw_accuracy_in_noise, save_figure
    from decoder.evaluation.room import load_room
    from decoder.evaluation.scores import Evaluation

    if levels is not None and noise_file is None:
        raise click.UsageError("--snr has no noise to add. Add --noise FILE.")
    if plot_file is not None:
        check_can_plot(plot_file)
    entries = read_manifest(manifest)
    if explain and not any(map(can_be_explained, entries)):
        raise ManifestError(f'{manifest}: --explain needs to know what was said. Add "text".')
    room = None if room_file is None else load_room(room_file)
    noise = None if noise_file is None else load_noise(noise_file)
    recogniser = make_decoder()
    labels = Labels(recogniser.grammar, entries, recogniser.engine.vocabulary.language)
    make_for_batch = make_decoder if workers else lambda: recogniser

    def measure(added: Noise | None) -> Evaluation:
        conditions = Conditions(room=room, noise=added)
        if room is None and added is None:
            outcomes = decode_batch(make_for_batch, (entry.audio for entry in entries), **workers)
        else:
            outcomes = decode_degraded(make_for_batch, entries, conditions, **workers)
        evaluation, decoded = Evaluation(), []
        for entry, outcome in zip(entries, _reported(outcomes, len(entries)), strict=True):
            evaluation.add(entry, outcome, labels)
            if explain:
                decoded.append((entry, outcome))
        if explain:
            watched = with_progress(decoded, len(decoded))
            evaluation.causes = count_causes(recogniser.engine, watched, conditions)
        return evaluation

    if noise is None:
        evaluation = measure(None)
        _report(evaluation, as_json)
        if plot_file is not None:
            _plot(evaluation.rejection, plot_file)
        failures = evaluation.statuses["error"]
    else:
        by_snr = _report_levels(
            lambda snr: measure(Noise(noise, snr)), levels or _DEFAULT_LEVELS, as_json
        )
        if plot_file is not None:
            save_figure(draw_accuracy_in_noise(by_snr), plot_file)
        failures = sum(each.statuses["error"] for each in by_snr.values())
    if failures:
        sys.exit(UNUSABLE_INPUT)


def _report_levels(
    measure_at: Callable[[float], Evaluation], levels: Sequence[float], as_json: bool
) -> dict[float, Evaluation]:
    by_snr: dict[float, Evaluation] = {}
    for snr in levels:
        if by_snr and not as_json:
            print_lines("")
        by_snr[snr] = measure_at(snr)
        _report(by_snr[snr], as_json, snr)
    return by_snr


def _reported(outcomes: Iterable[Outcome], count: int) -> Iterator[Outcome]:
    for outcome in with_progress(outcomes, count):
        if outcome.failed:
            print_error(str(outcome.result.error))
        yield outcome


def _report(evaluation: Evaluation, as_json: bool, snr: float | None = None) -> None:
    from decoder.evaluation.report import report_of

    if as_json:
        level = {} if snr is None else {"snr": snr}
        print_json(level | evaluation.to_dict())
    else:
        print_lines(*report_of(evaluation, snr))


def _plot(score: RejectionScore, path: Path) -> None:
    from decoder.evaluation.plots import draw_trade_off, save_figure

    if not score.other.count:
        raise DecoderError(
            f'{path}: there is nothing to draw without other speech. Mark it "in_grammar": false.'
        )
    if not score.right.count:
        raise DecoderError(f"{path}: there is nothing to draw, because no guess was right.")
    save_figure(draw_trade_off(score), path)
