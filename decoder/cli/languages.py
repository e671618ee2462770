"""`decoder languages`: each language, and how well it is known to work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click
from attrs import asdict

from decoder.cli.options import json_option
from decoder.cli.terminal import print_json, print_lines
from decoder.languages.codes import base_code

if TYPE_CHECKING:
    from decoder.acoustics.coverage import Coverage

_HEADER = ("Model", "Language", "Minutes", "Measured on", "Trials", "Right", "Wrong")
_ALIGNMENTS = "<<><>>>"
_LEGEND = (
    "Minutes are those of training speech. Right and Wrong count accepted results.",
    "These models need the languages extra. English has en-neural, which does not.",
)


@click.command()
@click.argument("codes", metavar="[CODE]...", nargs=-1)
@json_option
def languages(codes: Sequence[str], as_json: bool) -> None:
    """List the languages, and how well each is known to work.

    The name of a model may have a region, as in pt-br-neural.

    \b
    Example:
      decoder languages de uk
    """
    from decoder.acoustics.coverage import covered_languages
    from decoder.acoustics.packaged import neural_name

    covered = covered_languages()
    chosen = [_coverage_of(code, covered) for code in codes] or covered
    if as_json:
        for each in chosen:
            print_json({"model": neural_name(each.language), **asdict(each)})
    else:
        rows = [row for each in chosen for row in _rows(neural_name(each.language), each)]
        print_lines(*_in_columns([_HEADER, *rows]), "", *_LEGEND)


def _coverage_of(code: str, covered: Sequence[Coverage]) -> Coverage:
    for each in covered:
        if each.language == base_code(code) or each.name.casefold() == code.casefold():
            return each
    if base_code(code) == "en":
        raise click.UsageError("English has its own models, such as en-neural. See the README.")
    raise click.UsageError(f"There is no model for {code}. Leave it out to see all the codes.")


def _rows(model: str, coverage: Coverage) -> Iterator[Sequence[str]]:
    title = (model, coverage.name, f"{coverage.minutes:.0f}")
    if not coverage.figures:
        yield (*title, "not measured", "", "", "")
    for figure in coverage.figures:
        shares = (f"{figure.right_and_accepted:.0%}", f"{figure.wrong_yet_accepted:.0%}")
        yield (*title, figure.speech, str(figure.trials), *shares)
        title = ("", "", "")


def _in_columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, _ALIGNMENTS, widths, strict=True)
        yield "  ".join(f"{text:{side}{width}}" for text, side, width in cells).rstrip()
