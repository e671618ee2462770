"""A text as tokens, without what cannot be heard, and the other ways to read each token."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decoder.languages.numerals import Mark, Said
from decoder.languages.record import HumanLanguage
from decoder.languages.text import Folding, only_letters, with_marks_as_letters

Keys = tuple[str | Mark, ...]

_LETTERS = r"[^\W\d]+"
_TOKEN = re.compile(rf"\.\.\.|{_LETTERS}(?:'{_LETTERS})*|\S")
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
    is_number: bool  # in digits or in words

    @property
    def is_punctuation(self) -> bool:
        return not only_letters(self.key)


class Phrase(NamedTuple):
    """Tokens that can be read as a whole, such as those of a date."""

    first: int
    after: int  # the number of the token after it
    readings: list[Keys]


def tokens_of(text: str, language: HumanLanguage) -> Iterator[Token]:
    """A number is one token with its sign and its point, since those change its value."""
    numerals, folding = language.numerals, language.folding
    plain, position = text.translate(_TYPESET), 0
    stand_in = with_marks_as_letters(plain)
    while found := _TOKEN.search(stand_in, position):
        number = numerals.number.match(plain, found.start())
        start, position = (number or found).span()
        key = folding.key(plain[start:position])
        if number:
            readings = numerals.read_typed_number(number)
        else:
            readings = numerals.read_typed_word(text[start] if key == "-" else key)
        is_number = bool(number) or key.isnumeric() or numerals.is_number_word(key)
        yield Token(key, start, position, _keys(readings, folding), bool(number), is_number)


def phrases_of(text: str, tokens: Sequence[Token], language: HumanLanguage) -> Iterator[Phrase]:
    starts = {token.start: place for place, token in enumerate(tokens)}
    ends = {token.end: place + 1 for place, token in enumerate(tokens)}
    for start, end, readings in language.numerals.read_typed_phrases(text.translate(_TYPESET)):
        if start in starts and end in ends:
            yield Phrase(starts[start], ends[end], _keys(readings, language.folding))


def _keys(readings: Sequence[Said], folding: Folding) -> list[Keys]:
    return [
        tuple(each if isinstance(each, Mark) else folding.key(each) for each in said)
        for said in readings
    ]
