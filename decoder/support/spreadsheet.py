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
_MARKDOWN_RULE = re.compile(r"(?=.*\|)[ \t|:]*-[-| \t:]*")  # below the header
_MARKDOWN_BORDER = re.compile(r"^\s*\||(?<!\\)\|\s*$")
_MARKDOWN_DIVIDER = re.compile(r"(?<!\\)\|")
_MARKDOWN_WRAPPING = re.compile(r'(\*\*|[*`"])((?:(?!\1).)+)\1')  # bold, italic, code or quotes


class Row(NamedTuple):
    line: int  # on which it begins
    cells: list[str]  # without white space around them


class Table(NamedTuple):
    """Empty rows are left out."""

    titles: list[Row]  # above the header
    header: Row | None
    rows: list[Row]
    notes: Sequence[Row] = ()  # the lines below a Markdown table that are no part of it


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
    elif markdown := _markdown_table(text):
        return markdown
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


def around_fences(text: str) -> list[int]:
    """The numbers of the lines outside the fences, if there are any fences."""
    parts = _FENCE.split(text)[::2]
    if len(parts) == 1 or len(parts) % 2 == 0:
        return []
    lines, first = [], 1
    for place, part in enumerate(parts):
        if place % 2 == 0:
            lines += [first + at for at, line in enumerate(part.split("\n")) if line.strip()]
        first += part.count("\n")
    return lines


def _splits_most_rows(text: str, delimiter: str) -> bool:
    rows = _first_rows(text, delimiter, _ROWS_JUDGED)
    return 2 * sum(len(row.cells) > 1 for row in rows) > len(rows)


def _markdown_table(text: str) -> Table | None:
    """Further tables are part of it if they have the same header."""
    if "|" not in text:
        return None
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    rules = {place for place, (_, line) in enumerate(lines) if _is_rule(line, place, lines)}
    if not rules:
        return None
    first = min(rules)
    above = [_markdown_row(*line) for line in lines[:first]]
    header = above.pop() if above else None
    has_border = lines[first][1].lstrip().startswith("|")
    rows: list[Row] = []
    notes: list[Row] = []
    is_same_table = True
    for place, (number, line) in enumerate(lines[first:], start=first):
        row = _markdown_row(number, line)
        if place in rules or not any(row.cells):
            continue
        if place + 1 in rules and "|" in line and number > lines[place - 1][0] + 1:
            is_same_table = header is not None and row.cells == header.cells
            if is_same_table:
                continue
        is_next_line = place - 1 in rules or (rows and rows[-1].line == number - 1)
        is_row = "|" in line and (is_next_line or not has_border or line.lstrip().startswith("|"))
        (rows if is_row and is_same_table else notes).append(row)
    return Table(above, header, rows, notes)


def _is_rule(line: str, place: int, lines: list[tuple[int, str]]) -> bool:
    """With single dashes, it may be a row of empty cells, unless it is the second of its table."""
    if not _MARKDOWN_RULE.fullmatch(line):
        return False
    return "--" in line or ":" in line or place < 2 or "|" not in lines[place - 2][1]


def _markdown_row(number: int, line: str) -> Row:
    cells = []
    for written in _MARKDOWN_DIVIDER.split(_MARKDOWN_BORDER.sub("", line)):
        cell = written.strip().replace("\\|", "|")
        cells.append(wrapped[2] if (wrapped := _MARKDOWN_WRAPPING.fullmatch(cell)) else cell)
    return Row(number, cells)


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
