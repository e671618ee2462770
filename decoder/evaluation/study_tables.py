"""The rows of the cell study as a table: for a terminal, a paper, or another program."""

import csv
import io
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import asdict

from decoder.evaluation.bootstrap import COVERAGE, RESAMPLES
from decoder.evaluation.provenance import Provenance
from decoder.evaluation.study import WITH_INTERVALS, CellRow
from decoder.support.printable import escape

# The field of a row, its heading on a terminal and elsewhere, and its format.
_COLUMNS = (
    ("beam", ("", "beam"), "Beam", "g"),
    ("word_cells", ("word", "cells"), "Word cells", ","),
    ("phone_cells", ("phone", "cells"), "Phone cells", ","),
    ("phone_matches", ("phone", "matches"), "Phone matches", ","),
    ("cells_without_word_cells", ("cells", "without"), "Cells without", ","),
    ("ratio", ("", "ratio"), "Ratio", ".2f"),
    ("seconds", ("CPU s", "with"), "CPU s with", ".2f"),
    ("seconds_without_word_cells", ("CPU s", "without"), "CPU s without", ".2f"),
    ("agree", ("", "agree"), "Agree", ".1%"),
    ("word_error_rate", ("word", "errors"), "Word errors", ".1%"),
    ("sentence_accuracy", ("sentences", "correct"), "Sentences correct", ".1%"),
    ("slot_accuracy", ("slots", "correct"), "Slots correct", ".1%"),
)
_FORMULA_MARKS = ("=", "+", "-", "@")  # with which a cell of a spreadsheet stops being text


class Column(NamedTuple):
    short_heading: tuple[str, str]
    heading: str
    figures: list[str]  # one for each row
    intervals: list[str]  # empty for a row that has none


def columns_of(rows: Sequence[CellRow]) -> list[Column]:
    """Those that have nothing to show are left out."""
    columns = []
    for name, short_heading, heading, style in _COLUMNS:
        values = [getattr(row, name) for row in rows]
        if any(value is not None for value in values):
            figures = ["-" if value is None else format(value, style) for value in values]
            intervals = [_interval(row, name, style) for row in rows]
            columns.append(Column(short_heading, heading, figures, intervals))
    return columns


def notes_on(rows: Sequence[CellRow]) -> list[str]:
    """What a reader must know to take the figures rightly."""
    notes = [
        f"Beam {row.beam:g} was narrowed by a cap on cells in {row.narrowed} of {row.recordings} "
        f"recordings with word cells, and in {row.narrowed_without_word_cells} without."
        for row in rows
        if row.narrowed or row.narrowed_without_word_cells
    ]
    if any(row.intervals for row in rows):
        count = max(row.recordings for row in rows)
        notes.append(
            f"Brackets hold {COVERAGE:.0%} intervals, from {RESAMPLES:,} bootstrap samples of "
            f"the {count:,} recordings."
        )
    return notes


def as_text(rows: Sequence[CellRow], provenance: Provenance) -> list[str]:
    """Right-aligned columns, with the intervals of a row on a line below it."""
    columns = []
    for column in columns_of(rows):
        pairs = zip(column.figures, column.intervals, strict=True)
        texts = [*column.short_heading, *(text for pair in pairs for text in pair)]
        columns.append([text.rjust(max(map(len, texts))) for text in texts])
    lines = ("  ".join(line).rstrip() for line in zip(*columns, strict=True))
    return [*filter(None, lines), *notes_on(rows), *provenance.lines()]


def as_markdown(rows: Sequence[CellRow], provenance: Provenance) -> list[str]:
    headings, *body = _grid(rows)
    table = [f"| {' | '.join(line)} |" for line in (headings, ["---:"] * len(headings), *body)]
    notes = [line for note in notes_on(rows) for line in ("", note)]
    return [*table, *notes, "", *(f"    {line}" for line in provenance.lines())]  # as code


def as_latex(rows: Sequence[CellRow], provenance: Provenance) -> list[str]:
    """A `tabular` that needs no package. The notes are comments, for the author's caption."""
    headings, *body = (
        " & ".join(line).replace("%", r"\%").replace("inf ", r"$\infty$ ") + r" \\"
        for line in _grid(rows)
    )
    return [
        *(f"% {line}" for line in (*provenance.lines(), *notes_on(rows))),
        rf"\begin{{tabular}}{{{'r' * len(columns_of(rows))}}}",
        *(r"\hline", headings, r"\hline", *body, r"\hline"),
        r"\end{tabular}",
    ]


TABLES: dict[str, Callable[[Sequence[CellRow], Provenance], list[str]]] = {
    "text": as_text,
    "markdown": as_markdown,
    "latex": as_latex,
}


def as_record(row: CellRow, provenance: Provenance) -> dict[str, object]:
    """Plain values, with the same keys for every row."""
    record = {**asdict(row, recurse=False), "errors": len(row.errors)}
    del record["intervals"]
    for name in WITH_INTERVALS:
        record[f"{name}_low"], record[f"{name}_high"] = row.intervals.get(name, (None, None))
    return record | asdict(provenance)


def as_csv(rows: Sequence[CellRow], provenance: Provenance) -> str:
    records = [as_record(row, provenance) for row in rows]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records[0])
    writer.writerows(map(_as_cell, record.values()) for record in records)
    return text.getvalue()


def merging_note(rows: Sequence[CellRow]) -> list[str]:
    ratios = [row.ratio for row in rows if row.ratio is not None]
    if not ratios:
        return []
    effect = "adds more cells than it saves" if max(ratios) < 1 else "saves less than in the paper"
    return [
        f"Merging has already joined most hypotheses, so sharing words {effect}.",
        "--no-merge runs the paper's search.",
    ]


def as_json_record(row: CellRow, provenance: Provenance) -> dict[str, object]:
    """JSON has no infinity."""
    return {**as_record(row, provenance), "beam": None if math.isinf(row.beam) else row.beam}


def _as_cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = escape(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_MARKS) else text


def _interval(row: CellRow, name: str, style: str) -> str:
    if name not in row.intervals:
        return ""
    low, high = (format(end, style).removesuffix("%") for end in row.intervals[name])
    return f"[{low}, {high}]"


def _grid(rows: Sequence[CellRow]) -> list[tuple[str, ...]]:
    """The headings, and then each row with its intervals beside its figures."""
    columns = []
    for column in columns_of(rows):
        pairs = zip(column.figures, column.intervals, strict=True)
        columns.append([column.heading, *(" ".join(pair).strip() for pair in pairs)])
    return list(zip(*columns, strict=True))
