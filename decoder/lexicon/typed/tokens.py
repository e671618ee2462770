"""A text as tokens, without what cannot be heard, and the other ways to read each token."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from decoder.lexicon import english

Keys = tuple[str, ...]

_LETTERS = r"(?:[^\W\d]|[\u0300-\u036f])+"
_TOKEN = re.compile(rf"\.\.\.|{_LETTERS}(?:['\u2019]{_LETTERS})*|\S")
_IGNORED = re.compile(r"['\u2019\u0300-\u036f]")  # apostrophes and accents
_SHORT_FORMS = {"am": ["a m"], "pm": ["p m"], "ok": ["okay"], "okay": ["ok"]}


class Token(NamedTuple):
    key: str  # the same for all ways to write it
    start: int  # in the text
    end: int
    readings: list[Keys]  # as other words, the usual first

    @property
    def is_punctuation(self) -> bool:
        return not any(map(str.isalnum, self.key))


def tokens_of(text: str) -> Iterator[Token]:
    """A number is one token with its sign and its point, since those change its value."""
    position = 0
    while found := _TOKEN.search(text, position):
        number = english.NUMBER.match(text, found.start())
        found = number or found
        key = _key(found[0])
        if number:
            readings = english.read_typed_number(number)
        else:
            readings = english.SIGNS.get(key) or _SHORT_FORMS.get(key, [])
        as_keys = [tuple(map(_key, reading.split())) for reading in readings]
        yield Token(key, found.start(), found.end(), as_keys)
        position = found.end()


def _key(token: str) -> str:
    return _IGNORED.sub("", unicodedata.normalize("NFD", token.casefold()))
