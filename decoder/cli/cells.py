"""`decoder cells`: what word cells save, beam by beam."""

from __future__ import annotations

import csv
import functools
import io
import math
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click
from attrs import asdict

from decoder.audio.folders import AUDIO_SUFFIXES, find_recordings
from decoder.audio.manifest import JSON_SUFFIXES, MANIFEST_SUFFIXES, read_manifest
from decoder.batch.decoding import Workers
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import PATH, decoder_arguments, json_option
from decoder.cli.terminal import print_error, print_json, print_lines
from decoder.cli.workers import worker_options
from decoder.errors import DecoderError, ManifestError
from decoder.support.atomic import write_atomically

if TYPE_CHECKING:
    from decoder.evaluation.study import CellRow, Recording, StudyFactory
    from decoder.recognition.decoder import Decoder

_STANDARD_OUTPUT = Path("-")
_OUTPUT = click.Path(path_type=Path, dir_okay=False, readable=False, allow_dash=True)
# The field of a row, the two lines of its heading, and its format.
_COLUMNS = (
    ("beam", "", "beam", "g"),
    ("word_cells", "word", "cells", ","),
    ("phone_cells", "phone", "cells", ","),
    ("phone_matches", "phone", "matches", ","),
    ("cells_without_word_cells", "cells", "without", ","),
    ("ratio", "", "ratio", ".2f"),
    ("seconds", "CPU s", "with", ".2f"),
    ("seconds_without_word_cells", "CPU s", "without", ".2f"),
    ("agree", "", "agree", ".1%"),
    ("word_error_rate", "word", "errors", ".1%"),
    ("sentence_accuracy", "sentences", "correct", ".1%"),
    ("slot_accuracy", "slots", "correct", ".1%"),
)


def _read_beams(_context: click.Context, _option: click.Parameter, text: str | None) -> list[float]:
    if text is None:
        return []
    advice = f"{text!r} is not a list of positive numbers, like 60,90,120."
    try:
        beams = [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(advice) from None
    if not all(beam > 0 for beam in beams):
        raise click.BadParameter(advice)
    return beams


def _check_output(
    _context: click.Context, _option: click.Parameter, path: Path | None
) -> Path | None:
    if path is None:
        return None
    # In `--csv a.wav b.wav`, the first recording would be taken for the file to write.
    if path.suffix.lower() in AUDIO_SUFFIXES or _is_input_manifest(path):
        raise click.BadParameter(f"{path} looks like an input. Put this option after the inputs.")
    if not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}.")
    return path


def _is_input_manifest(path: Path) -> bool:
    """A table of results has the same suffix as a manifest in CSV, so the content decides."""
    if path.suffix.lower() in JSON_SUFFIXES:
        return True
    try:
        return path.is_file() and bool(read_manifest(path))
    except ManifestError:
        return False


@click.command()
@functools.partial(decoder_arguments, omit=("method", "beam", "word_cells"))
@click.argument("audio", type=PATH, nargs=-1, required=True)
@click.option(
    "--beams",
    callback=_read_beams,
    metavar="NATS,...",
    help="The fixed beams to try. With inf, only the caps on cells prune.  "
    "[default: three that suit the model, which are 60,90,120 for en-us]",
)
@json_option
@click.option(
    "--csv",
    "csv_file",
    type=_OUTPUT,
    is_flag=False,
    flag_value="-",
    callback=_check_output,
    metavar="[FILE]",
    help="Write CSV to FILE, or print it instead of the table.",
)
@click.option(
    "--plot",
    "plot_file",
    type=_OUTPUT,
    callback=_check_output,
    help="Draw the cells in a PNG, SVG or PDF file. Needs the plot extra.",
)
@worker_options
def cells(
    make_decoder: functools.partial[Decoder],
    audio: tuple[Path, ...],
    beams: list[float],
    as_json: bool,
    csv_file: Path | None,
    plot_file: Path | None,
    workers: Workers,
) -> None:
    """Count the cells of the search, with and without word cells.

    Each AUDIO is a recording, a folder of recordings, or a manifest
    (JSON lines, CSV or TSV), whose labels add accuracy. Both searches run at each beam, and a row
    holds their totals. A file that cannot be used is left out, and makes the exit status 1.

    \b
    Examples:
      decoder cells builtin:coffee builtin:order.flac --beams 60,90,120
      decoder cells builtin:coffee builtin:manifest.jsonl --no-merge --csv cells.csv
    """
    if as_json and csv_file == _STANDARD_OUTPUT:
        raise click.UsageError("--json and --csv cannot both be printed. Give --csv a FILE.")

    # Late, so that --help does not wait for NumPy and numba.
    from decoder.evaluation.plots import check_can_plot
    from decoder.evaluation.study import compare_searches, usual_beams

    if plot_file is not None:
        check_can_plot(plot_file)
    recordings, errors = _gather_recordings(audio)
    beams = beams or usual_beams(make_decoder)
    rows = [compare_searches(make_decoder, recordings, beam, **workers) for beam in beams]
    errors.extend(dict.fromkeys(error for row in rows for error in row.errors))
    for error in errors:
        print_error(error)

    if any(row.recordings for row in rows):
        _report(rows, as_json, csv_file, merges=make_decoder.keywords["merge"])
        if plot_file is not None:
            _plot(make_decoder, recordings, rows, plot_file)
    if errors:
        sys.exit(UNUSABLE_INPUT)


def _gather_recordings(paths: Iterable[Path]) -> tuple[list[Recording], list[str]]:
    """The recordings that `paths` stand for, and the faults of the manifests among them."""
    recordings: list[Recording] = []
    errors = []
    for path in find_recordings(paths):
        is_manifest = path.suffix.lower() in MANIFEST_SUFFIXES
        try:
            recordings.extend(read_manifest(path) if is_manifest else [path])
        except ManifestError as error:
            errors.append(str(error))
    return recordings, errors


def _merging_note(rows: Sequence[CellRow]) -> list[str]:
    ratios = [row.ratio for row in rows if row.ratio is not None]
    if not ratios:
        return []
    effect = "adds more cells than it saves" if max(ratios) < 1 else "saves less than in the paper"
    return [
        f"Merging has already joined most hypotheses, so sharing words {effect}.",
        "--no-merge runs the paper's search.",
    ]


def _report(rows: Sequence[CellRow], as_json: bool, csv_file: Path | None, merges: bool) -> None:
    if csv_file == _STANDARD_OUTPUT:
        print_lines(*_csv(rows).splitlines())
        return
    if as_json:
        for row in rows:
            beam = None if math.isinf(row.beam) else row.beam  # JSON has no infinity
            print_json({**_figures(row), "beam": beam})
    else:
        print_lines(
            *_table(rows), *_narrowing_notes(rows), *(_merging_note(rows) if merges else [])
        )
    if csv_file is not None:
        write_atomically(csv_file, _csv(rows).encode())


def _plot(
    make_decoder: StudyFactory, recordings: Sequence[Recording], rows: Sequence[CellRow], path: Path
) -> None:
    from decoder.evaluation.plots import draw_study, save_figure
    from decoder.evaluation.study import trace_active_cells

    active = trace_active_cells(make_decoder, recordings, max(row.beam for row in rows))
    if active is None:
        raise DecoderError(f"{path}: there is nothing to draw, because no recording has speech.")
    save_figure(draw_study(rows, active), path)


def _figures(row: CellRow) -> dict[str, object]:
    return {**asdict(row), "errors": len(row.errors)}


def _csv(rows: Sequence[CellRow]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(_figures(rows[0])), lineterminator="\n")
    writer.writeheader()
    writer.writerows(map(_figures, rows))
    return text.getvalue()


def _table(rows: Sequence[CellRow]) -> list[str]:
    """Right-aligned columns, without those that have nothing to show."""
    columns = []
    for name, upper, lower, style in _COLUMNS:
        values = [getattr(row, name) for row in rows]
        if all(value is None for value in values):
            continue
        figures = ["-" if value is None else format(value, style) for value in values]
        texts = [upper, lower, *figures]
        width = max(map(len, texts))
        columns.append([text.rjust(width) for text in texts])
    return ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]


def _narrowing_notes(rows: Sequence[CellRow]) -> list[str]:
    return [
        f"Beam {row.beam:g} was narrowed by a cap on cells in {row.narrowed} of {row.recordings} "
        f"recordings with word cells, and in {row.narrowed_without_word_cells} without."
        for row in rows
        if row.narrowed or row.narrowed_without_word_cells
    ]
