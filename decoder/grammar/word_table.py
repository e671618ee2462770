"""Which cells of a table are to be said, and which are their values.

Whatever has to be guessed is reported, together with the way to say otherwise.
"""

import logging
import re
from collections.abc import Sequence
from typing import NamedTuple

from decoder.support.spreadsheet import Row, Table

_NAME = r"name|nom|nombre|nome|naam|namn|navn|nazwa|text|texte|spoken|spoken form|名前|氏名"
_THING = (
    r"word|phrase|entry|contact|person|customer|employee|user|item|title|product|label|city|"
    r"cities|town|country|place|location|station|street|room|area|device|entity|artist|song|"
    r"album|dish|drink|company|term|command|description|ville|produit|stadt|produkt|ciudad"
)
_VALUE = (
    r"value|id|key|code|sku|ean|upc|isbn|number|no|nr|phone|telephone|tel|mobile|extension|"
    r"e ?mail|valeur|wert|valor|t[eé]l[eé]phone|telefon|tel[eé]fono|num[eé]ro|nummer"
)
# A heading may have one word more, as in "Contact name" and "entity_id".
_NAME_HEADING = re.compile(rf"((full|display|friendly|{_THING}) ?)?({_NAME})s?")
_THING_HEADING = re.compile(rf"({_THING})s?")
_VALUE_HEADING = re.compile(rf"(\w+ )?({_VALUE})s?|phone \d+ value")
_NAME_PART_HEADING = re.compile(r"(first|given|last|family|sur) ?name|pr[eé]nom|vorname|nachname")
_DATA = re.compile(r"\d|@|\w\.\w")  # numbers, addresses and identifiers, which head no column
_MOST_TITLES = 3  # above the heading of a single column
_FIX = 'To choose, put the headings "name" and "value" above the columns.'


class Entry(NamedTuple):
    line: int
    text: str
    value: str


class _Columns(NamedTuple):
    texts: tuple[int, ...]  # several for the parts of a name
    value: int | None


def is_header(cells: Sequence[str]) -> bool:
    headings = [_plain(cell) for cell in cells if cell]
    known = [each for each in headings if _is_text_heading(each) or _VALUE_HEADING.fullmatch(each)]
    if len(known) > 1:
        return any(map(_is_text_heading, known))
    is_plain = not any(_DATA.search(cell) for cell in cells)
    return is_plain and len(headings) > 1 and any(map(is_name_heading, known))


def is_name_heading(cell: str) -> bool:
    return any(each.fullmatch(_plain(cell)) for each in (_NAME_HEADING, _NAME_PART_HEADING))


def is_comment(text: str) -> bool:
    """`#1 Pizza` is a name."""
    return text.startswith("#") and not text[1:2].isdecimal()


def entries_of(table: Table, file: str) -> list[Entry]:
    reader = _Reader(file)
    rows = reader.without_comments(table.rows)
    if rows[1:] and _plain(next(filter(None, rows[-1].cells))) in ("total", "grand total", "sum"):
        reader.say(rows.pop(), "this is skipped as a sum. Move it up to keep it.")
    if table.header is not None:
        reader.pass_over(table.titles)
        return reader.below(table.header, rows)
    if not any(any(row.cells[1:]) for row in rows):
        return reader.entries(reader.below_lone_heading(rows), _Columns((0,), None))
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
        columns = _named_columns(header, rows)
        used = {*columns.texts, columns.value}
        if any(cell for row in rows for place, cell in enumerate(row.cells) if place not in used):
            self.say(header, f"only two columns are read: {_roles(header, columns)}. {_FIX}")
        repeated = [cell for cell in header.cells if cell]  # where exports have been joined
        return self.entries([row for row in rows if row.cells != repeated], columns)

    def below_lone_heading(self, rows: list[Row]) -> list[Row]:
        for place, row in enumerate(rows[: _MOST_TITLES + 1]):
            if _NAME_HEADING.fullmatch(_plain(row.cells[0])):
                if place:
                    self.say(rows[0], f'all above the heading "{row.cells[0]}" is skipped.')
                return rows[place + 1 :]
        if rows[1:] and _is_text_heading(_plain(rows[0].cells[0])):
            heading = rows[0].cells[0]
            self.say(
                rows[0], f'"{heading}" is taken for a heading. To keep it, put "name" above it.'
            )
            return rows[1:]
        return rows

    def without_known_header(self, rows: list[Row]) -> list[Entry]:
        place = next(place for place, row in enumerate(rows) if any(row.cells[1:]))
        first, others = rows[place], rows[place + 1 :]
        if _stands_out(first, others):
            columns = _named_columns(first, others)
            self.say(first, f"this is taken for a header: {_roles(first, columns)}. {_FIX}")
            return self.entries(others, columns)
        columns = _Columns((0,), 1)
        if _is_ambiguous(rows):
            self.say(
                rows[0],
                "there is no header, so every row is an entry, whose first column is said and "
                f"whose second is its value. {_FIX}",
            )
        return self.entries(rows, columns)

    def entries(self, rows: list[Row], columns: _Columns) -> list[Entry]:
        entries = []
        for row in rows:
            text = " ".join(filter(None, (_cell(row, place) for place in columns.texts)))
            if text:
                entries.append(Entry(row.line, text, _cell(row, columns.value)))
            else:
                self.say(row, "the column that is said is empty, so the row is skipped.")
        return entries

    def say(self, row: Row, message: str) -> None:
        logging.getLogger("decoder").warning(f"{self._file}, line {row.line}: {message}")


def _named_columns(header: Row, rows: list[Row]) -> _Columns:
    def headed_by(pattern: re.Pattern[str]) -> list[int]:
        return [place for place, cell in enumerate(header.cells) if pattern.fullmatch(_plain(cell))]

    named = [place for place, cell in enumerate(header.cells) if cell]
    worded = [place for place in named if not _holds_data(rows, place)]
    names, parts = headed_by(_NAME_HEADING), headed_by(_NAME_PART_HEADING)
    if len(parts) == 1:  # as in "Nom;Prénom", where the name is the family's
        parts += names[:1]
    texts = parts if parts[1:] else (names or parts or headed_by(_THING_HEADING) or worded)[:1]
    texts = texts or [0]
    others = [place for place in [*headed_by(_VALUE_HEADING), *named] if place not in texts]
    chosen = [place for place in others if _plain(header.cells[place]) == "value"] or others
    return _Columns(tuple(texts), chosen[0] if chosen else None)


def _roles(header: Row, columns: _Columns) -> str:
    said = " ".join(_cell(header, place) for place in columns.texts)
    value = "" if columns.value is None else f', and "{_cell(header, columns.value)}" is its value'
    return f'"{said}" is said{value}'


def _stands_out(first: Row, others: list[Row]) -> bool:
    """Whether it has only words, and either a known heading or a column of numbers below it."""
    if not others or any(_DATA.search(cell) for cell in first.cells):
        return False
    headings = [_plain(cell) for cell in first.cells]
    if any(_THING_HEADING.fullmatch(each) or _VALUE_HEADING.fullmatch(each) for each in headings):
        return True
    return any(cell and _holds_data(others, place) for place, cell in enumerate(first.cells))


def _is_ambiguous(rows: list[Row]) -> bool:
    """Only words beside numbers, in two columns and in every row, leave nothing to guess."""
    is_even = all(_cell(row, 1) and not any(row.cells[2:]) for row in rows)
    return not is_even or _holds_data(rows, 0) or not _DATA.search(rows[0].cells[1])


def _holds_data(rows: list[Row], place: int) -> bool:
    cells = [cell for row in rows if (cell := _cell(row, place))]
    return bool(cells) and all(_DATA.search(cell) for cell in cells)


def _is_text_heading(heading: str) -> bool:
    return is_name_heading(heading) or bool(_THING_HEADING.fullmatch(heading))


def _plain(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", heading.lower()))


def _cell(row: Row, place: int | None) -> str:
    return row.cells[place] if place is not None and place < len(row.cells) else ""
