"""Manifests: lists of labelled recordings, as JSON lines or as a table in CSV or TSV."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from attrs import evolve, field, frozen

from decoder.errors import ManifestError
from decoder.support.resources import located
from decoder.support.spreadsheet import DELIMITERS, Row, TableError, read_table, without_fences
from decoder.support.text import read_text

JSON_SUFFIXES = frozenset({".json", ".jsonl", ".ndjson"})
MANIFEST_SUFFIXES = JSON_SUFFIXES | {".csv", ".tsv", ".txt"}

_EXAMPLE = '{"audio_filepath": "yes.wav", "text": "yes"}'

# The key of the JSON form that each heading of a table stands for.
_KEYS = {
    "audio_filepath": "audio_filepath",
    "audio": "audio_filepath",
    "file": "audio_filepath",
    "path": "audio_filepath",
    "text": "text",
    "sentence": "text",
    "transcript": "text",
    "slots": "slots",
    "intent": "intent",
    "values": "values",
    "in_grammar": "in_grammar",
    "speaker": "speaker",
}
_SLOT_HEADING = re.compile(r"slots?\s*[.:_ ]\s*(.+)", re.IGNORECASE)
_VALUE_HEADING = re.compile(r"values?\s*[.:]\s*(.+)", re.IGNORECASE)
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@frozen
class Entry:
    """A recording and what was said in it. At least one label is present."""

    audio: Path
    text: str | None = None
    slots: Mapping[str, str] | None = None
    in_grammar: bool | None = None  # None leaves it to be told from the labels
    name: str = field(default="", eq=False)  # the path as the manifest writes it
    intent: str | None = field(default=None, kw_only=True)
    values: Mapping[str, Any] | None = field(default=None, kw_only=True)  # as in JSON, or as text
    speaker: str | None = field(default=None, kw_only=True, eq=False)


def read_manifest(path: str | os.PathLike[str]) -> list[Entry]:
    """The entries of a manifest, whose relative paths start from its own folder."""
    path = located(Path(path), ManifestError)
    text = without_fences(read_text(path, ManifestError))
    # The content decides, since tables and JSON lines are both saved as .txt.
    is_json = text.lstrip().startswith(("{", "[")) or path.suffix.lower() in JSON_SUFFIXES
    entries = list(_json_entries(text, path) if is_json else _table_entries(text, path))
    if not entries:
        example = f", like {_EXAMPLE}" if is_json else ", below the header."
        raise ManifestError(f"{path}: no recording is listed. Write one a line{example}")
    return entries


@contextmanager
def _reported_at(path: Path, line: int) -> Iterator[None]:
    try:
        yield
    except ManifestError as fault:
        raise ManifestError(f"{path}:{line}: {fault}") from None


def _json_entries(text: str, path: Path) -> Iterator[Entry]:
    # Not splitlines(), which also breaks at characters that a JSON string may hold.
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip():
            with _reported_at(path, number):
                yield _read_entry(_read_object(line), path.parent)


def _table_entries(text: str, path: Path) -> Iterator[Entry]:
    try:
        _, header, rows, _ = read_table(text, _is_header, DELIMITERS)
    except TableError as fault:
        raise ManifestError(f"{path}:{fault.line}: {fault}") from None
    if header is None or not _is_header(header.cells):
        raise ManifestError(
            f"{path}: no header names the recordings and their labels. "
            "Begin the table with a row such as: audio_filepath,text"
        )
    with _reported_at(path, header.line):
        _check_header(header)
    for row in rows:
        with _reported_at(path, row.line):
            yield _read_entry(_row_fields(header, row), path.parent)


def _is_header(cells: Sequence[str]) -> bool:
    return "audio_filepath" in map(_key, cells)


def _key(heading: str) -> str | None:
    return _KEYS.get(re.sub(r"[\s-]+", "_", heading.lower()))


def _check_header(header: Row) -> None:
    seen: dict[str, str] = {}
    for heading in header.cells:
        slot = _SLOT_HEADING.fullmatch(heading)
        meaning = f"the slot {slot[1]}" if slot else _key(heading)
        if meaning in seen:
            raise ManifestError(
                f'the columns "{seen[meaning]}" and "{heading}" both give {meaning}. Rename one.'
            )
        if meaning is not None:
            seen[meaning] = heading


def _row_fields(header: Row, row: Row) -> dict[str, object]:
    """What the row would be in JSON. An empty cell says nothing."""
    fields: dict[str, object] = {}
    slots, values = {}, {}
    for column, cell in enumerate(row.cells):
        if not cell:
            continue
        if not any(header.cells[column:]):
            raise ManifestError(
                f'"{cell}" lies beyond the last column. Put quotes around a cell that holds '
                "the delimiter."
            )
        heading = header.cells[column]
        if slot := _SLOT_HEADING.fullmatch(heading):
            slots[slot[1]] = cell
        elif value := _VALUE_HEADING.fullmatch(heading):
            values[value[1]] = cell
        elif key := _key(heading):
            fields[key] = _cell_value(key, cell)
    if slots:
        fields["slots"] = _read_slots(fields.get("slots", {})) | slots
    if values:
        fields["values"] = (_read_values(fields) or {}) | values
    return fields


def _cell_value(key: str, cell: str) -> object:
    if key == "in_grammar":
        return _TRUTHS.get(cell.lower(), cell)
    if key in ("slots", "values"):
        try:
            return json.loads(cell)
        except (RecursionError, ValueError):
            return cell  # refused with the other values that are no mapping
    return cell


def _read_entry(fields: Mapping[str, object], folder: Path) -> Entry:
    audio, text, slots = fields.get("audio_filepath"), fields.get("text"), fields.get("slots")
    if not isinstance(audio, str) or not audio:
        raise ManifestError(f'"audio_filepath" must name a recording, like {_EXAMPLE}')
    recording = _locate(audio, folder)
    in_grammar = fields.get("in_grammar")
    if in_grammar is not None and not isinstance(in_grammar, bool):
        raise ManifestError('"in_grammar" must be true or false, without quotes.')
    source = Entry(recording, in_grammar=in_grammar, name=audio, speaker=_read_speaker(fields))
    if in_grammar is False:
        return evolve(source, text="")  # nothing should be heard
    intent, values = fields.get("intent"), _read_values(fields)
    intent = intent if isinstance(intent, str) else None  # other tools number their intents
    if text is None and slots is None and intent is None and values is None:
        raise ManifestError('there is no label. Add "text", "slots" or "in_grammar": false.')
    if text is not None and not isinstance(text, str):
        raise ManifestError('"text" must be a string. Write the words as they were spoken.')
    slot_words = None if slots is None else _read_slots(slots)
    return evolve(source, text=text, slots=slot_words, intent=intent, values=values)


def _locate(audio: str, folder: Path) -> Path:
    """A backslash separates folders, as on Windows, unless a file really has it in its name."""
    as_written = folder / audio
    with suppress(OSError):  # an unusable name is reported when the recording is read
        if as_written.exists():
            return as_written
    return folder / audio.replace("\\", "/")


def _read_object(line: str) -> dict[str, object]:
    advice = f"Write one object a line, like {_EXAMPLE}"
    try:
        fields = json.loads(line)
    except json.JSONDecodeError as cause:
        raise ManifestError(f"this is not valid JSON at column {cause.colno}. {advice}") from None
    except (RecursionError, ValueError):
        raise ManifestError(f"a value is too long or nested too deeply. {advice}") from None
    if not isinstance(fields, dict):
        raise ManifestError(f"this is not a JSON object. {advice}")
    return fields


def _read_slots(slots: object) -> dict[str, str]:
    if isinstance(slots, dict) and all(isinstance(words, str) for words in slots.values()):
        return slots
    raise ManifestError('"slots" must map names to words, like {"size": "twelve ounce"}')


def _read_speaker(fields: Mapping[str, object]) -> str | None:
    """Many corpora number their speakers."""
    speaker = fields.get("speaker")
    return (str(speaker).strip() or None) if isinstance(speaker, str | int) else None


def _read_values(fields: Mapping[str, object]) -> dict[str, Any] | None:
    values = fields.get("values")
    return values if isinstance(values, dict) else None
