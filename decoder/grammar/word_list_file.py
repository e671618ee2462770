"""Reading a word list: an entry a line, or a table of texts and values."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar import marks
from decoder.grammar.source import Source
from decoder.grammar.word_list import FiledPhrase, Phrase
from decoder.support.spreadsheet import Row, TableError, read_rows
from decoder.support.text import read_text

_ENTRY = re.compile(r"(?P<text>[^=\[\]]+)(\[(?P<phones>[^\[\]]+)\]\s*)?(=(?P<value>.*))?", re.S)
_DELIMITERS = {".csv": "\t;,", ".tsv": "\t"}  # by suffix
_HEADING = re.compile(
    r"((first|full|given|display|friendly|contact|product|item)[ _])?names?"
    r"|(text|word|phrase|entry|contact|item|title|product|label|spoken)s?",
    re.IGNORECASE,
)
_VALUE_HEADING = re.compile(r"value|id|key|code", re.IGNORECASE)
_MOST_TITLES = 3
_MARKS = (marks.CHOICE, marks.REFERENCE, marks.COMMENT, marks.NUMBERING)


def read_phrases(path: Path) -> list[Phrase]:
    """An entry is `text`, then perhaps `[PHONES]`, then perhaps `= value` or a second column."""
    source = Source(str(path), read_text(path, GrammarError))
    delimiters = _DELIMITERS.get(path.suffix.lower())
    if delimiters is None:
        texts = ((offset, re.split(r"[=\t]", line)[0]) for offset, line in source.lines())
        marks.warn_of_marks(source, texts, _MARKS, "Remove it.")
    rows = list(_lines(source) if delimiters is None else _table(source, delimiters))
    if any(any(row.cells[2:]) for row in rows):
        logging.getLogger("decoder").warning(
            f"{path}: only two columns are read, as the text and its value. Remove the others."
        )
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    return [_phrase(row, path) for row in _below_any_header(rows)]


def _below_any_header(rows: list[Row]) -> list[Row]:
    """Titles may stand above a header, and it may put the values first."""
    for place, row in enumerate(rows[: _MOST_TITLES + 1]):
        first, second, *_ = [*row.cells, ""]
        below = rows[place + 1 :]
        if _VALUE_HEADING.fullmatch(first) and _HEADING.fullmatch(second):
            return [Row(each.line, each.cells[1::-1]) for each in below if any(each.cells[1:2])]
        if _HEADING.fullmatch(first) and (second or (place == 0 and row.cells[1:])):
            return below
        if second:
            break
    return rows


def _lines(source: Source) -> Iterator[Row]:
    for number, line in enumerate(source.text.split("\n"), start=1):
        line = line.strip()
        if line and not line.startswith("#"):
            is_aligned = "=" in line or "[" in line  # then its tabs are only spacing
            cells = [line] if is_aligned else re.split(r" *\t\s*", line)
            yield Row(number, [cell.strip('"') for cell in cells] if cells[1:] else cells)


def _table(source: Source, delimiters: str) -> Iterator[Row]:
    try:
        for row in read_rows(source.text, delimiters):
            if row.cells[0]:
                yield row
            else:
                logging.getLogger("decoder").warning(
                    f"{source.name}, line {row.line}: the first column is empty, so the row is "
                    "skipped."
                )
    except TableError as fault:
        raise GrammarError(f"{source.name}, line {fault.line}: {fault}") from None


def _phrase(row: Row, path: Path) -> Phrase:
    place = f"{path}, line {row.line}"
    parts = _ENTRY.fullmatch(row.cells[0])
    if parts is None:
        raise GrammarError(
            f"{place}: this is not an entry. Write `words`, `words = value` "
            "or `words [PHONES] = value`."
        )
    value = (parts["value"] or "".join(row.cells[1:2])).strip() or None
    return FiledPhrase(parts["text"].strip(), parts["phones"], value, place)
