"""The rows of a table, as spreadsheets and people save it: CSV, TSV or Markdown."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

DELIMITERS = "\t;,|"  # the earlier ones are rarer inside a cell
_MAX_TITLE_ROWS = 20  # that may stand above the header
_ROWS_JUDGED = 50  # to find the delimiter of a table with no header
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.).*', re.IGNORECASE)  # Excel's first line
_FENCE = re.compile(r"^ *(```|~~~)\w* *$", re.MULTILINE)
_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ |:]*--[-| :]*$", re.MULTILINE)  # below the header
_MARKDOWN_BORDER = re.compile(r"^ *\||\| *$", re.MULTILINE)


class Row(NamedTuple):
    line: int  # on which it begins
    cells: list[str]  # without white space around them


class Table(NamedTuple):
    """Empty rows are left out."""

    titles: list[Row]  # above the header
    header: Row | None
    rows: list[Row]


class TableError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def read_table(text: str, is_header: Callable[[Sequence[str]], bool], delimiters: str) -> Table:
    """The delimiter is the one that makes a header of some row, so the data cannot mislead it.

    With no header, it is the first that splits most rows, or else the last of the `delimiters`.
    """
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiters = _blanked(text, declared), declared[1]
    elif rule := _MARKDOWN_RULE.search(text):
        return _markdown_table(_blanked(text, rule), text.count("\n", 0, rule.start()))
    for delimiter in delimiters:
        tops = _first_rows(text, delimiter, _MAX_TITLE_ROWS + 1)
        for place, row in enumerate(tops):
            if len(row.cells) > 1 and is_header(row.cells):
                return Table(tops[:place], row, list(_filled_rows(text, delimiter))[place + 1 :])
    chosen = next((each for each in delimiters if _splits_most_rows(text, each)), delimiters[-1])
    return Table([], None, list(_filled_rows(text, chosen)))


def without_fences(text: str) -> str:
    """Text that is copied from a chat often has Markdown's fences. Line numbers are kept."""
    return _FENCE.sub("", text)


def _splits_most_rows(text: str, delimiter: str) -> bool:
    rows = _first_rows(text, delimiter, _ROWS_JUDGED)
    return 2 * sum(len(row.cells) > 1 for row in rows) > len(rows)


def _markdown_table(text: str, header_line: int) -> Table:
    rows = list(_filled_rows(_MARKDOWN_BORDER.sub("", text), "|"))
    above = [row for row in rows if row.line <= header_line]
    return Table(above[:-1], above[-1] if above else None, rows[len(above) :])


def _blanked(text: str, found: re.Match[str]) -> str:
    return text[: found.start()] + "\n" * found[0].count("\n") + text[found.end() :]


def _first_rows(text: str, delimiter: str, count: int) -> list[Row]:
    """They end at a misplaced quote, which may only show that the delimiter is the wrong one."""
    rows = []
    try:
        for row in itertools.islice(_filled_rows(text, delimiter), count):
            rows.append(row)
    except TableError:
        pass
    return rows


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
