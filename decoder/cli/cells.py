"""`decoder cells`: what word cells save, beam by beam."""

from __future__ import annotations

import functools
import shlex
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from decoder.audio.folders import AUDIO_SUFFIXES, find_recordings
from decoder.audio.manifest import JSON_SUFFIXES, MANIFEST_SUFFIXES, read_manifest
from decoder.batch.decoding import Workers
from decoder.cli.as_typed import RememberingCommand, typed_arguments
from decoder.cli.exits import UNUSABLE_INPUT
from decoder.cli.options import PATH, decoder_arguments, json_option
from decoder.cli.settings import settings_of
from decoder.cli.terminal import print_error, print_json, print_lines
from decoder.cli.workers import worker_options
from decoder.errors import DecoderError, ManifestError, OptionError
from decoder.evaluation.provenance import Provenance
from decoder.support.atomic import write_atomically

if TYPE_CHECKING:
    from decoder.evaluation.study import CellRow, Recording, StudyFactory
    from decoder.recognition.decoder import Decoder

_STANDARD_OUTPUT = Path("-")
_OUTPUT = click.Path(path_type=Path, dir_okay=False, readable=False, allow_dash=True)


def _read_beams(_context: click.Context, _option: click.Parameter, text: str | None) -> list[float]:
    if text is None:
        return []
    from decoder.evaluation.study import beams_in  # late, as in the command

    try:
        return beams_in(text)
    except OptionError as error:
        raise click.BadParameter(str(error)) from None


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


@click.command(cls=RememberingCommand)
@functools.partial(decoder_arguments, omit=("method", "beam", "word_cells"))
@click.argument("audio", type=PATH, nargs=-1, required=True)
@click.option(
    "--beams",
    callback=_read_beams,
    metavar="NATS,...",
    help="The fixed beams to try. With inf, only the caps on cells prune.  "
    "[default: three that suit the model, which are 60,90,120 for en-us]",
)
@click.option(
    "--table",
    type=click.Choice(["text", "markdown", "latex"]),
    help="How the table is printed.  [default: text]",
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
    table: str | None,
    as_json: bool,
    csv_file: Path | None,
    plot_file: Path | None,
    workers: Workers,
) -> None:
    """Count the cells of the search, with and without word cells.

    Each AUDIO is a recording, a folder of recordings, or a manifest
    (JSON lines, CSV or TSV), whose labels add accuracy. Both searches run at each beam, and a row
    holds their totals, with intervals from a bootstrap over the recordings. The output records how
    to repeat it. A file that cannot be used is left out, and makes the exit status 1.

    \b
    Examples:
      decoder cells builtin:coffee builtin:order.flac --beams 60,90,120
      decoder cells builtin:coffee builtin:manifest.jsonl --no-merge --csv cells.csv
      decoder cells builtin:coffee builtin:manifest.jsonl --table latex --plot cells.pdf
    """
    style = _style_to_print(table, as_json, csv_file)

    # Late, so that --help does not wait for NumPy and numba.
    from decoder.evaluation.plots import check_can_plot
    from decoder.evaluation.study import compare_searches, usual_beams
    from decoder.evaluation.study_tables import as_csv, merging_note

    if plot_file is not None:
        check_can_plot(plot_file)
    recordings, errors = _gather_recordings(audio)
    beams = beams or usual_beams(make_decoder)
    rows = [compare_searches(make_decoder, recordings, beam, **workers) for beam in beams]
    errors.extend(dict.fromkeys(error for row in rows for error in row.errors))
    for error in errors:
        print_error(error)

    if any(row.recordings for row in rows):
        provenance = _provenance(make_decoder, beams)
        _print(rows, provenance, style)
        if style == "text" and make_decoder.keywords["merge"]:
            print_lines(*merging_note(rows))
        if csv_file is not None and style != "csv":
            write_atomically(csv_file, as_csv(rows, provenance).encode())
        if plot_file is not None:
            _plot(make_decoder, recordings, rows, provenance, plot_file)
    if errors:
        sys.exit(UNUSABLE_INPUT)


def _style_to_print(table: str | None, as_json: bool, csv_file: Path | None) -> str:
    asked = [table, "json" if as_json else None, "csv" if csv_file == _STANDARD_OUTPUT else None]
    styles = [style for style in asked if style is not None]
    if len(styles) > 1:
        raise click.UsageError(
            "Only one of --table, --json and --csv can be printed. --csv can be given a FILE."
        )
    return styles[0] if styles else "text"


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


def _provenance(make_decoder: functools.partial[Decoder], beams: Sequence[float]) -> Provenance:
    settings = settings_of(make_decoder)
    settings["beams"] = ",".join(f"{beam:g}" for beam in beams)
    digest = settings.pop("grammar")
    return Provenance(
        grammar=str(make_decoder.args[0]),
        grammar_digest=digest,
        model=make_decoder.keywords["model"] or make_decoder().engine.model.name,
        options=" ".join(f"{name}={value}" for name, value in settings.items()),
        command=shlex.join(["decoder", "cells", *typed_arguments()]),
    )


def _print(rows: Sequence[CellRow], provenance: Provenance, style: str) -> None:
    from decoder.evaluation.study_tables import TABLES, as_csv, as_json_record

    if style == "csv":
        print_lines(*as_csv(rows, provenance).splitlines())
    elif style == "json":
        for row in rows:
            print_json(as_json_record(row, provenance))
    else:
        print_lines(*TABLES[style](rows, provenance))


def _plot(
    make_decoder: StudyFactory,
    recordings: Sequence[Recording],
    rows: Sequence[CellRow],
    provenance: Provenance,
    path: Path,
) -> None:
    from decoder.evaluation.plots import draw_study, save_figure
    from decoder.evaluation.study import trace_active_cells

    active = trace_active_cells(make_decoder, recordings, max(row.beam for row in rows))
    if active is None:
        raise DecoderError(f"{path}: there is nothing to draw, because no recording has speech.")
    save_figure(draw_study(rows, active), path, description="\n".join(provenance.lines()))
