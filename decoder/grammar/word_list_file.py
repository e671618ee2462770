"""Reading a word list: an entry a line, or a table of texts and values."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar import marks
from decoder.grammar.formats.foreign import refuse_list_of_other_tool
from decoder.grammar.source import Source
from decoder.grammar.word_columns import holds_codes, is_header, is_name_heading
from decoder.grammar.word_list import FiledPhrase, Phrase
from decoder.grammar.word_table import Entry, entries_of, is_comment, warn_of_lines
from decoder.support import spreadsheet
from decoder.support.spreadsheet import Row, Table, TableError
from decoder.support.text import read_text

_PHONES = r"(\[(?P<phones>[^\[\]]+)\]\s*)?"
_ENTRY = re.compile(rf"(?P<text>[^=\[\]]+){_PHONES}(=(?P<value>.*))?", re.S)
_TEXT = re.compile(rf"(?!=)(?P<text>[^\[\]]+){_PHONES}")
_SPACING_TAB = re.compile(r"\t *[=\[]|= *\t|\s=\s|\[[^\]]*\t")  # unlike one between columns
_KEY_AND_VALUE = re.compile(r"[^=:]+(: |:[^\W\d]| -+>? | [\u2013\u2014\u2192] )")
_DELIMITERS = {".csv": "\t;|,", ".tsv": ";\t"}  # by suffix; the usual one is the last
_MARKS = (marks.CHOICE, marks.REFERENCE, marks.COMMENT, marks.NUMBERING)
_SECOND_COLUMN = re.compile(r'[^=\t]*(;|,[\s"+(]*\d|,\w)')  # unlike the comma in "Turing, Alan"


def read_phrases(path: Path) -> list[Phrase]:
    """An entry is `text`, then perhaps `[PHONES]`, then perhaps `= value` or a second column."""
    source = Source(str(path), _without_chat(read_text(path, GrammarError), str(path)))
    refuse_list_of_other_tool(source.name, source.text)
    table = _table_in(source, path.suffix.lower())
    entries = _listed_entries(source) if table is None else entries_of(table, source.name)
    return _phrases(entries, source.name)


def _without_chat(text: str, file: str) -> str:
    """A list that is copied from a chat has fences around it, and often remarks around those."""
    lines = spreadsheet.without_fences(text).split("\n")
    outside = spreadsheet.around_fences(text)
    remarks = [at for at in outside if "|" not in lines[at - 1] and not is_comment(lines[at - 1])]
    warn_of_lines(file, remarks, "this is outside the fences, and is skipped. Move it inside.")
    for number in remarks:
        lines[number - 1] = ""
    return "\n".join(lines)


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
    elif 2 * sum(bool(_KEY_AND_VALUE.match(entry.text)) for entry in entries) > len(entries):
        _warn(source, "each whole line is said. To give an entry a value, write `words = value`.")
    rows = [Row(entry.line, [entry.text, entry.value]) for entry in entries if entry.value]
    if holds_codes(rows, 0) and not holds_codes(rows, 1):
        _warn(
            source, "the first column is said, and the second is its value. Swap them if need be."
        )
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
        if "\t" not in line or _SPACING_TAB.search(line):
            yield Entry(number, _unquoted(line) if '""' in line else line, "")
        else:
            text, value, *others = map(_unquoted, re.split(r" *\t\s*", line))
            has_more_columns |= bool(others)
            yield Entry(number, text, value, is_cell=True)
    if has_more_columns:
        _warn(source, "only two columns are read, as the text and its value. Remove the others.")


def _unquoted(cell: str) -> str:
    """A spreadsheet quotes a cell, and doubles the quotes in it. A lone one means inches."""
    is_quoted = cell.startswith('"') and cell.endswith('"')
    return cell[1:-1].replace('""', '"') if is_quoted else cell


def _warn(source: Source, message: str) -> None:
    logging.getLogger("decoder").warning(f"{source.name}: {message}")


def _phrases(entries: list[Entry], file: str) -> list[Phrase]:
    phrases: list[Phrase] = []
    skipped, split = [], []
    for entry in entries:
        place = f"{file}, line {entry.line}"
        # Where the value has a column of its own, an equals sign is part of the text.
        parts = (_TEXT if entry.value else _ENTRY).fullmatch(entry.text)
        if parts is None and not entry.is_cell:
            raise GrammarError(
                f"{place}: this is not an entry. Write `words`, `words = value` "
                "or `words [PHONES] = value`."
            )
        if parts is None:
            skipped.append(entry.line)
            continue
        value = entry.value or parts["value"] or ""
        if entry.is_cell and value != entry.value and " = " not in entry.text:
            split.append(entry.line)
        phrases.append(
            FiledPhrase(parts["text"].strip(), parts["phones"], value.strip() or None, place)
        )
    warn_of_lines(
        file,
        skipped,
        "this row is skipped. Remove its brackets, which may only hold phones at the end of the "
        "text, or the = at its start.",
    )
    warn_of_lines(
        file,
        split,
        "what follows = is taken for the value. To have it said, give the row a value in a "
        "second column.",
    )
    return phrases
