"""The entries that fill a declared category."""

import functools
import logging
import re
import unicodedata
from collections import ChainMap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from decoder import limits
from decoder.errors import OptionError

# Unicode's categories of emoji, and of the tones, joiners, selectors and frames that they take.
_PICTURE_CATEGORIES = frozenset({"So", "Sk", "Cf", "Me", "Cn", "Co"})
_VARIATION_SELECTORS = "\ufe0e\ufe0f"
_MIXED_NUMBER = re.compile(
    r"(?:\S*[0-9\"][xX\u00d7])?[1-9][0-9]? "
    r"(?:1/2|[12]/3|[13]/4|[1357]/8|[0-9]{1,2}/16|[¼-¾⅐-⅞])(?![0-9/])"
)
_WARNINGS_SHOWN = 8  # of one kind, for one list


@frozen
class Phrase:
    """An entry of a word list that is more than its text."""

    text: str
    pronunciation: str | None = None  # of the whole text: phones with spaces between, or kana
    value: Any = None  # what `Result.values` holds when it is said; by default the text


@frozen
class FiledPhrase(Phrase):
    place: str = field(default="", eq=False)  # the file and the line


Entries = Iterable[str | Phrase] | Mapping[str, Any]


@frozen(eq=False)
class WordList:
    """A phrase that brings its own pronunciation counts as one word."""

    name: str
    entries: list[Phrase]
    phrases: list[tuple[str, ...]]  # the words of each entry
    values: dict[str, Any]  # by text; where a text occurs twice, the first

    @property
    def pronunciations(self) -> list[tuple[str, str]]:
        """Each word that has its phones given, with them."""
        pairs = zip(self.phrases, self.entries, strict=True)
        return [(words[0], each.pronunciation) for words, each in pairs if each.pronunciation]

    @functools.cached_property
    def words(self) -> frozenset[str]:
        return frozenset(word for phrase in self.phrases for word in phrase)

    def place_of(self, entry: Phrase) -> str:
        return entry.place if isinstance(entry, FiledPhrase) else self.name


def word_list(name: str, entries: Entries) -> WordList:
    if isinstance(entries, str | bytes | Path) or not isinstance(entries, Iterable):
        raise OptionError(f"The words of {name} must be a list, such as [{str(entries)!r}].")
    if isinstance(entries, Mapping):
        entries = (Phrase(text, value=value) for text, value in entries.items())

    found = WordList(name, [], [], {})
    conflicts = []
    for entry in entries:
        phrase = entry if isinstance(entry, Phrase) else Phrase(entry)
        if not isinstance(phrase.text, str):
            raise OptionError(f"{phrase.text!r} in {name} is not text. Write it as a string.")
        if len(found.phrases) == limits.MAX_PHRASES:
            raise OptionError(f"{name} has over {limits.MAX_PHRASES:,} entries. Shorten the list.")
        words = words_of(phrase.text)
        text = " ".join(words)
        if not words:
            continue
        found.entries.append(phrase)
        found.phrases.append(words if phrase.pronunciation is None else (text,))
        value = text if phrase.value is None else phrase.value
        first = found.values.setdefault(text, value)
        if first is not value and phrase.value is not None and repr(first) != repr(value):
            conflicts.append(
                f"{found.place_of(phrase)}: {text!r} has the value {first!r} already, so "
                f"{value!r} is never given. Tell the two apart by their words."
            )
    warn_of_each(conflicts)
    return found


def words_of(text: str) -> tuple[str, ...]:
    """An emoji joins the word beside it, where it takes no time. "1 1/2" is one word too."""
    if text.isascii() and "/" not in text:
        return tuple(text.split())
    words: list[str] = []
    for word in text.split():
        if words and (is_picture(word) or is_picture(words[-1]) or _is_mixed(words[-1], word)):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return tuple(words)


def _is_mixed(whole: str, fraction: str) -> bool:
    """Whether two words are one number, which apart would sound like "one half"."""
    return _MIXED_NUMBER.match(f"{whole} {fraction}") is not None


def is_picture(text: str) -> bool:
    signs = (sign for sign in text if sign not in f" {_VARIATION_SELECTORS}")
    is_spoken = "\N{DEGREE SIGN}" in text
    return not is_spoken and _PICTURE_CATEGORIES.issuperset(map(unicodedata.category, signs))


def warn_of_each(messages: list[str]) -> None:
    if len(messages) > _WARNINGS_SHOWN:
        hidden = len(messages) - _WARNINGS_SHOWN
        messages = [*messages[:_WARNINGS_SHOWN], f"Further entries like these: {hidden:,}."]
    if messages:
        logging.getLogger("decoder").warning("\n".join(messages))


def values_by_slot(word_lists: Mapping[str, WordList]) -> dict[str, ChainMap[str, Any]]:
    """Categories such as `name.light` and `name.fan` fill one slot."""
    listed: dict[str, ChainMap[str, Any]] = {}
    for name, words in word_lists.items():
        listed.setdefault(name.partition(".")[0], ChainMap()).maps.append(words.values)
    return listed
