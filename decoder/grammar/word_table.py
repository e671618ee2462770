"""Which cells of a table are to be said, and which are their values.

Whatever has to be guessed is reported, together with the way to say otherwise.
"""

import logging
from typing import NamedTuple

from decoder.errors import GrammarError
from decoder.grammar.word_columns import (
    NAME_HEADING,
    Columns,
    cell_at,
    is_ambiguous,
    is_text_heading,
    named_columns,
    plain,
    stands_out,
)
from decoder.support.spreadsheet import Row, Table

_MOST_TITLES = 3  # above the heading of a single column
_LINES_SHOWN = 5
_FIX = 'To choose, put the headings "name" and "value" above the columns.'


class Entry(NamedTuple):
    line: int
    text: str
    value: str
    is_cell: bool = False  # of a table, whose author may not know how entries are written


def is_comment(text: str) -> bool:
    """`#1 Pizza` is a name."""
    return text.startswith("#") and not text[1:2].isdecimal()


def warn_of_lines(file: str, lines: list[int], message: str) -> None:
    """One warning for all the lines that have the same fault."""
    if not lines:
        return
    first, *others = lines
    shown = ", ".join(map(str, others[:_LINES_SHOWN]))
    more = f" and {len(others) - _LINES_SHOWN:,} more" if others[_LINES_SHOWN:] else ""
    also = f" So it is with line{'s' if others[1:] else ''} {shown}{more}." if others else ""
    logging.getLogger("decoder").warning(f"{file}, line {first}: {message}{also}")


def entries_of(table: Table, file: str) -> list[Entry]:
    reader = _Reader(file)
    rows = reader.without_comments(table.rows)
    if table.notes:
        message = "this is no part of the table above, and is skipped. Make it a row to keep it."
        warn_of_lines(file, [row.line for row in table.notes], message)
    if rows[1:] and plain(next(filter(None, rows[-1].cells))) in ("total", "grand total", "sum"):
        reader.say(rows.pop(), "this is skipped as a sum. Move it up to keep it.")
    if table.header is not None:
        reader.pass_over(table.titles)
        return reader.below(table.header, rows)
    if not any(any(row.cells[1:]) for row in rows):
        return reader.entries(reader.below_lone_heading(rows), Columns((0,), None))
    return reader.without_known_header(rows)


class _Reader:
    def __init__(self, file: str) -> None:
        self._file = file

    def without_comments(self, rows: list[Row]) -> list[Row]:
        comments = [row for row in rows if is_comment(row.cells[0])]
        if filled := [row for row in comments if any(row.cells[1:])]:
            self.say(filled[0], "a row that begins with # is skipped. Remove the # to keep it.")
        return [row for row in rows if not is_comment(row.cells[0])]

    def pass_over(self, titles: list[Row]) -> None:
        suspects = [row for row in titles if any(row.cells[1:]) and not is_comment(row.cells[0])]
        if suspects:
            self.say(
                suspects[0], "this is skipped as a title. Move it below the header to keep it."
            )

    def below(self, header: Row, rows: list[Row]) -> list[Entry]:
        repeated = [cell for cell in header.cells if cell]  # where exports have been joined
        rows = [row for row in rows if row.cells not in (repeated, header.cells)]
        columns = named_columns(header, rows)
        if rows and not any(map(columns.text_of, rows)):
            raise GrammarError(
                f"{self._file}, line {header.line}: {_roles(header, columns)}, but the column "
                f"that is said is empty in every row. Fill it in, or remove it. {_FIX}"
            )
        used = {*columns.texts, columns.value}
        if any(cell for row in rows for place, cell in enumerate(row.cells) if place not in used):
            self.say(header, f"only two columns are read: {_roles(header, columns)}. {_FIX}")
        elif columns.is_guess:
            self.say(header, f"{_roles(header, columns)}. {_FIX}")
        if columns.value is not None and rows[1:] and len(rows[-1].cells) == 1 < len(rows[0].cells):
            self.say(rows[-1], "this has one column, but is an entry. If it is a note, remove it.")
        return self.entries(rows, columns)

    def below_lone_heading(self, rows: list[Row]) -> list[Row]:
        for place, row in enumerate(rows[: _MOST_TITLES + 1]):
            if NAME_HEADING.fullmatch(plain(row.cells[0])):
                if place:
                    self.say(rows[0], f'all above the heading "{row.cells[0]}" is skipped.')
                return rows[place + 1 :]
        if rows[1:] and is_text_heading(rows[0].cells[0]):
            heading = rows[0].cells[0]
            self.say(
                rows[0], f'"{heading}" is taken for a heading. To keep it, put "name" above it.'
            )
            return rows[1:]
        return rows

    def without_known_header(self, rows: list[Row]) -> list[Entry]:
        place = next(place for place, row in enumerate(rows) if any(row.cells[1:]))
        first, others = rows[place], rows[place + 1 :]
        if stands_out(first, others):
            columns = named_columns(first, others)
            self.say(first, f"this is taken for a header: {_roles(first, columns)}. {_FIX}")
            return self.entries(others, columns)
        columns = Columns((0,), 1)
        if is_ambiguous(rows):
            self.say(
                rows[0],
                "there is no header, so every row is an entry, whose first column is said and "
                f"whose second is its value. {_FIX}",
            )
        return self.entries(rows, columns)

    def entries(self, rows: list[Row], columns: Columns) -> list[Entry]:
        entries = [
            Entry(row.line, columns.text_of(row), cell_at(row, columns.value), is_cell=True)
            for row in rows
        ]
        empty = [entry.line for entry in entries if not entry.text]
        warn_of_lines(self._file, empty, "the column that is said is empty, so the row is skipped.")
        return [entry for entry in entries if entry.text]

    def say(self, row: Row, message: str) -> None:
        warn_of_lines(self._file, [row.line], message)


def _roles(header: Row, columns: Columns) -> str:
    said = " ".join(cell_at(header, place) for place in columns.texts)
    value = (
        "" if columns.value is None else f', and "{cell_at(header, columns.value)}" is its value'
    )
    return f'"{said}" is said{value}'
