"""Reading a word list: an entry a line, or a table of texts and values."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar import marks
from decoder.grammar.source import Source
from decoder.grammar.word_list import FiledPhrase, Phrase
from decoder.grammar.word_table import Entry, entries_of, is_comment, is_header, is_name_heading
from decoder.support import spreadsheet
from decoder.support.spreadsheet import Table, TableError
from decoder.support.text import read_text

_ENTRY = re.compile(r"(?P<text>[^=\[\]]+)(\[(?P<phones>[^\[\]]+)\]\s*)?(=(?P<value>.*))?", re.S)
_DELIMITERS = {".csv": "\t;|,", ".tsv": ";\t"}  # by suffix; the usual one is the last
_MARKS = (marks.CHOICE, marks.REFERENCE, marks.COMMENT, marks.NUMBERING)
_SECOND_COLUMN = re.compile(r'[^=\t]*(;|,[\s"+(]*\d|,\w)')  # unlike the comma in "Turing, Alan"


def read_phrases(path: Path) -> list[Phrase]:
    """An entry is `text`, then perhaps `[PHONES]`, then perhaps `= value` or a second column."""
    source = Source(str(path), spreadsheet.without_fences(read_text(path, GrammarError)))
    table = _table_in(source, path.suffix.lower())
    entries = _listed_entries(source) if table is None else entries_of(table, source.name)
    return [_phrase(entry, path) for entry in entries]


def _table_in(source: Source, suffix: str) -> Table | None:
    """Under any other suffix, only a header makes a table."""
    delimiters = _DELIMITERS.get(suffix, spreadsheet.DELIMITERS)
    try:
        table = spreadsheet.read_table(source.text, is_header, delimiters)
    except TableError as fault:
        if suffix not in _DELIMITERS:
            return None
        raise GrammarError(f"{source.name}, line {fault.line}: {fault}") from None
    return table if table.header or suffix in _DELIMITERS else None


def _listed_entries(source: Source) -> list[Entry]:
    texts = ((offset, re.split(r"[=\t]", line)[0]) for offset, line in source.lines())
    marks.warn_of_marks(source, texts, _MARKS, "Remove it.")
    entries = list(_lines(source))
    if 2 * sum(bool(_SECOND_COLUMN.match(entry.text)) for entry in entries) > len(entries):
        _warn(source, "each whole line is an entry. If they have columns, rename the file to .csv.")
    if entries[1:] and is_name_heading(entries[0].text):
        _warn(source, f'"{entries[0].text}" is taken for a heading. To keep it, move it down.')
        return entries[1:]
    return entries


def _lines(source: Source) -> Iterator[Entry]:
    has_more_columns = False
    for number, line in enumerate(source.text.split("\n"), start=1):
        line = line.strip()
        if not line or is_comment(line):
            continue
        if "=" in line or "[" in line or "\t" not in line:  # then any tabs are only spacing
            yield Entry(number, line, "")
        else:
            text, value, *others = (cell.strip('"') for cell in re.split(r" *\t\s*", line))
            has_more_columns |= bool(others)
            yield Entry(number, text, value)
    if has_more_columns:
        _warn(source, "only two columns are read, as the text and its value. Remove the others.")


def _warn(source: Source, message: str) -> None:
    logging.getLogger("decoder").warning(f"{source.name}: {message}")


def _phrase(entry: Entry, path: Path) -> Phrase:
    place = f"{path}, line {entry.line}"
    parts = _ENTRY.fullmatch(entry.text)
    if parts is None:
        raise GrammarError(
            f"{place}: this is not an entry. Write `words`, `words = value` "
            "or `words [PHONES] = value`."
        )
    value = (parts["value"] or entry.value).strip() or None
    return FiledPhrase(parts["text"].strip(), parts["phones"], value, place)
