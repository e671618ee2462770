"""Manifests: lists of labelled recordings, one JSON object a line."""

import json
from collections.abc import Mapping
from pathlib import Path

from attrs import frozen

from decoder.errors import ManifestError
from decoder.textfile import read_text

_EXAMPLE = '{"audio_filepath": "yes.wav", "text": "yes"}'


@frozen
class Entry:
    """A recording and what was said in it. At least one of the two labels is present."""

    audio: Path
    text: str | None = None
    slots: Mapping[str, str] | None = None
    in_grammar: bool | None = None  # None leaves it to be told from the labels


def read_manifest(path: Path) -> list[Entry]:
    """The entries of a manifest, whose relative paths start from its own folder."""
    entries = []
    # Not splitlines(), which also breaks at characters that a JSON string may hold.
    for number, line in enumerate(read_text(path, ManifestError).split("\n"), start=1):
        if not line.strip():
            continue
        try:
            entries.append(_read_entry(line, path.parent))
        except ManifestError as fault:
            raise ManifestError(f"{path}:{number}: {fault}") from None
    if not entries:
        raise ManifestError(f"{path}: no recording is listed. Write one a line, like {_EXAMPLE}")
    return entries


def _read_entry(line: str, folder: Path) -> Entry:
    fields = _read_object(line)
    audio, text, slots = fields.get("audio_filepath"), fields.get("text"), fields.get("slots")
    if not isinstance(audio, str) or not audio:
        raise ManifestError(f'"audio_filepath" must name a recording, like {_EXAMPLE}')
    in_grammar = fields.get("in_grammar")
    if in_grammar is not None and not isinstance(in_grammar, bool):
        raise ManifestError('"in_grammar" must be true or false, without quotes.')
    if in_grammar is False:
        return Entry(folder / audio, text="", in_grammar=False)  # nothing should be heard
    if text is None and slots is None:
        raise ManifestError('there is no label. Add "text", "slots" or "in_grammar": false.')
    if text is not None and not isinstance(text, str):
        raise ManifestError('"text" must be a string. Write the words as they were spoken.')
    return Entry(folder / audio, text, None if slots is None else _read_slots(slots), in_grammar)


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
