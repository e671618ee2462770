"""The rows of a table, as spreadsheets save it in CSV or TSV."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

_DELIMITERS = ",;\t|"
_MAX_TITLE_ROWS = 20  # that may stand above the header
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)', re.IGNORECASE)  # Excel's first line


class Row(NamedTuple):
    line: int  # on which it begins
    cells: list[str]  # without white space around them


class TableError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def read_table(text: str, is_key_heading: Callable[[str], bool]) -> list[Row]:
    """The header and the filled rows below it; nothing if no row holds the key heading.

    The delimiter is the one that makes that heading a cell, so the data cannot mislead it.
    """
    declared = _DECLARED_DELIMITER.match(text)
    for delimiter in declared[1] if declared else _DELIMITERS:
        rows = _filled_rows(text, delimiter)
        try:
            header = _find_header(rows, is_key_heading)
        except TableError:
            continue  # quotes are out of place when the delimiter is the wrong one
        if header is not None:
            return [header, *rows]
    return []


def read_rows(text: str, delimiters: str) -> Iterator[Row]:
    """The filled rows of a table that may have no header. Its first line shows the delimiter."""
    if declared := _DECLARED_DELIMITER.match(text):
        return itertools.islice(_filled_rows(text, declared[1]), 1, None)
    first_line = re.sub(r'"[^"]*"', "", text.lstrip().partition("\n")[0])
    return _filled_rows(text, next(filter(first_line.count, delimiters), delimiters[-1]))


def _find_header(rows: Iterator[Row], is_key_heading: Callable[[str], bool]) -> Row | None:
    for _, row in zip(range(_MAX_TITLE_ROWS + 1), rows, strict=False):
        if len(row.cells) > 1 and any(map(is_key_heading, row.cells)):
            return row
    return None


def _filled_rows(text: str, delimiter: str) -> Iterator[Row]:
    # The strict reader, which notices an unclosed quote, allows no space after a closing one.
    trimmed = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    lines = io.StringIO(trimmed)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            row = Row(line, [cell.strip() for cell in cells])
            if any(row.cells):
                yield row
            line = reader.line_num + 1
    except csv.Error:
        message = 'a quoted cell does not end properly. Close it, and write "" for a quote inside.'
        raise TableError(line, message) from None
