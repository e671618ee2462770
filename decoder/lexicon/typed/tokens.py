"""A text as tokens, without what cannot be heard, and the other ways to read each token."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decoder.lexicon.typed import english
from decoder.lexicon.typed.marks import Mark

Keys = tuple[str | Mark, ...]

_LETTERS = r"(?:[^\W\d]|[\u0300-\u036f])+"
_TOKEN = re.compile(rf"\.\.\.|{_LETTERS}(?:'{_LETTERS})*|\S")
_IGNORED = re.compile(r"['\u0300-\u036f]")  # apostrophes and accents
# Each stays one character, so that places in the text are kept.
_TYPESET = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\u2796\ufe63\uff0d", "-") | {"\u2019": "'"}
)


class Token(NamedTuple):
    key: str  # the same for all ways to write it
    start: int  # in the text
    end: int
    readings: list[Keys]  # as other words, the usual first
    is_numeral: bool

    @property
    def is_punctuation(self) -> bool:
        return not any(map(str.isalnum, self.key))

    @property
    def is_number(self) -> bool:
        """In digits or in words."""
        return self.is_numeral or self.key.isnumeric() or self.key in english.NUMBER_WORDS


class Phrase(NamedTuple):
    """Tokens that can be read as a whole, such as those of a date."""

    first: int
    after: int  # the number of the token after it
    readings: list[Keys]


def tokens_of(text: str) -> Iterator[Token]:
    """A number is one token with its sign and its point, since those change its value."""
    plain, position = text.translate(_TYPESET), 0
    while found := _TOKEN.search(plain, position):
        number = english.NUMBER.match(plain, found.start())
        found = number or found
        key = _key(found[0])
        if number:
            readings = english.read_number(number)
        else:
            readings = english.read_word(text[found.start()] if key == "-" else key)
        yield Token(key, found.start(), found.end(), [*map(_keys, readings)], bool(number))
        position = found.end()


def phrases_of(text: str, tokens: Sequence[Token]) -> Iterator[Phrase]:
    starts = {token.start: place for place, token in enumerate(tokens)}
    ends = {token.end: place + 1 for place, token in enumerate(tokens)}
    for start, end, readings in english.read_phrases(text.translate(_TYPESET)):
        if start in starts and end in ends:
            yield Phrase(starts[start], ends[end], [*map(_keys, readings)])


def _keys(said: english.Said) -> Keys:
    return tuple(each if isinstance(each, Mark) else _key(each) for each in said)


def _key(token: str) -> str:
    return _IGNORED.sub("", unicodedata.normalize("NFD", token.casefold()))
