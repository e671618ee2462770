"""The entries that fill a declared category, from Python or from a file."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from attrs import frozen

from decoder import limits
from decoder.errors import GrammarError, OptionError
from decoder.support.text import read_text

_LINE = re.compile(r"(?P<text>[^=\[\]]+)(\[(?P<phones>[^\[\]]+)\]\s*)?(=(?P<value>.*))?")


@frozen
class Phrase:
    """An entry of a word list that is more than its text."""

    text: str
    pronunciation: str | None = None  # of the whole text: phones with spaces between, or kana
    value: Any = None  # what `Result.values` holds when it is said; by default the text


Entries = Iterable[str | Phrase] | Mapping[str, Any]


@frozen(eq=False)
class WordList:
    """A phrase that brings its own pronunciation counts as one word."""

    phrases: list[tuple[str, ...]]
    pronunciations: list[tuple[str, str]]  # word and phones
    values: dict[str, Any]  # by text; where a text occurs twice, the first


def word_list(name: str, entries: Entries) -> WordList:
    if isinstance(entries, str | bytes | Path) or not isinstance(entries, Iterable):
        raise OptionError(f"The words of {name} must be a list, such as [{str(entries)!r}].")
    if isinstance(entries, Mapping):
        entries = (Phrase(text, value=value) for text, value in entries.items())

    found = WordList([], [], {})
    for entry in entries:
        phrase = entry if isinstance(entry, Phrase) else Phrase(entry)
        if not isinstance(phrase.text, str):
            raise OptionError(f"{phrase.text!r} in {name} is not text. Write it as a string.")
        if len(found.phrases) == limits.MAX_PHRASES:
            raise OptionError(f"{name} has over {limits.MAX_PHRASES:,} entries. Shorten the list.")
        words = tuple(phrase.text.split())
        text = " ".join(words)
        if not words:
            continue
        if phrase.pronunciation is not None:
            words = (text,)
            found.pronunciations.append((text, phrase.pronunciation))
        found.phrases.append(words)
        found.values.setdefault(text, text if phrase.value is None else phrase.value)
    return found


def read_phrases(path: Path) -> list[Phrase]:
    """One entry a line: `text`, then perhaps `[PHONES]`, then perhaps `= value`."""
    phrases = []
    for number, line in enumerate(read_text(path, GrammarError).split("\n"), start=1):
        line = line.strip()
        if not line or line.startswith("#"):
            continue
        parts = _LINE.fullmatch(line)
        if parts is None:
            raise GrammarError(
                f"{path}, line {number}: this is not an entry. Write `words`, `words = value` "
                "or `words [PHONES] = value`."
            )
        value = (parts["value"] or "").strip() or None
        phrases.append(Phrase(parts["text"].strip(), parts["phones"], value))
    return phrases
