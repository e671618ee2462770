"""Which signs of a text may be passed over. Any other must be read, or else the text is rejected.

Between words, only mathematical signs, currencies and signs that are said have a meaning. Beside
a number nearly any sign may have one, so there we list those that have none.
"""

import itertools
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from decoder.grammar.word_list import is_picture
from decoder.lexicon.typed.tokens import Token

_COMMAS = frozenset(",;\u3001\uff0c\uff1b")
_STOPS = frozenset([*".:!?\u2026\u00a1\u00bf\u3002\uff01\uff1a\uff1f", "..."])
_BRACKETS = frozenset("()[]{}\uff08\uff09\u300c\u300d")
_QUOTES = frozenset("\"'`*\u2018\u2019\u201c\u201d\u201e\u00ab\u00bb")  # with Markdown's
_DASHES = frozenset("-\u2010\u2011\u2012\u2013\u2014")
_NUMBER_SIGNS = frozenset("+#\u2116")  # which leave the number after them as it is
_SIGN_CATEGORIES = ("Sm", "Sc")
_LEAST_CODE_GROUPS = 3  # two may be a range or a fraction

OUTER_PUNCTUATION = _COMMAS | _STOPS | _BRACKETS | _QUOTES


class _Gap(NamedTuple):
    """All that lies between two words or numbers. Either is missing at an end of the text."""

    before: Token | None
    after: Token | None
    text: str  # with its spaces

    @property
    def follows_number(self) -> bool:
        return self.before is not None and self.before.is_number

    @property
    def precedes_number(self) -> bool:
        return self.after is not None and self.after.is_number


class Punctuation:
    def __init__(self, text: str, tokens: Sequence[Token]) -> None:
        self._text = text
        self._tokens = tokens
        signs = [text[each.start : each.end] for each in tokens if each.is_punctuation]
        self._has_paired_quotes = sum(sign in _QUOTES for sign in signs) % 2 == 0
        # Both hold the numbers of tokens.
        self.silent: set[int] = set()
        self.breaks: set[int] = set()  # numerals that must not join the numeral before them
        said = [place for place, token in enumerate(tokens) if not token.is_punctuation]
        for left, right in itertools.pairwise([-1, *said, len(tokens)]):
            self._judge(left, right)

    def _judge(self, left: int, right: int) -> None:
        before = self._tokens[left] if left >= 0 else None
        after = self._tokens[right] if right < len(self._tokens) else None
        between = self._text[before.end if before else 0 : after.start if after else None]
        gap, signs = _Gap(before, after, between), range(left + 1, right)
        for place in signs:
            if self._is_silent(self._tokens[place], gap) or self._is_inside_code(place):
                self.silent.add(place)
        if before and after and before.is_numeral and after.is_numeral:
            are_digits = (before.key + after.key).isdecimal()  # as in "7 30 pm"
            if signs or not are_digits:
                self.breaks.add(right)

    def _is_silent(self, token: Token, gap: _Gap) -> bool:
        sign = self._text[token.start : token.end]
        if gap.follows_number and gap.precedes_number:
            return _only_parts_numbers(sign, gap)
        if gap.follows_number or gap.precedes_number:
            is_quote = sign in _QUOTES and self._has_paired_quotes
            return is_quote or _leaves_number_alone(token, sign, gap)
        is_sign = unicodedata.category(sign[0]) in _SIGN_CATEGORIES
        return not (is_sign or token.readings)

    def _is_inside_code(self, place: int) -> bool:
        """Whether it is one of the like separators in a code or a date, such as "3/12/67"."""
        separator = self._tokens[place].key
        length = 2 * _LEAST_CODE_GROUPS - 1
        for first in (place - 1, place - 3):
            keys = [token.key for token in self._tokens[max(first, 0) : first + length]]
            if len(keys) == length and set(keys[1::2]) == {separator}:
                return separator in ("-", "/") and all(map(str.isdecimal, keys[::2]))
        return False


def _only_parts_numbers(sign: str, gap: _Gap) -> bool:
    if sign in _COMMAS or sign in _BRACKETS:
        return True
    if sign in _STOPS:
        return gap.text[-1].isspace()
    are_words = all(each and each.key.isalpha() for each in (gap.before, gap.after))
    return sign in _DASHES and gap.text == sign and are_words  # as in "twenty-one"


def _leaves_number_alone(token: Token, sign: str, gap: _Gap) -> bool:
    """It judges a gap with a number on one side only."""
    number = gap.before if gap.follows_number else gap.after
    assert number is not None
    if sign in _DASHES:
        return _is_no_minus(sign, gap, number)
    if sign == "," and gap.precedes_number and token.end == number.start:
        return gap.before is not None and gap.before.end == token.start  # or ",5" is a fraction
    if sign in _NUMBER_SIGNS and gap.precedes_number:
        return True
    if sign == "=":
        return gap.after is None  # as in "5 plus 3 ="
    if sign in _COMMAS or sign in _STOPS or sign in _BRACKETS:
        return True
    return is_picture(sign) and token.key != "-" and sign not in "^\u00b4`" and not token.readings


def _is_no_minus(dash: str, gap: _Gap, number: Token) -> bool:
    """It is none in "A-5", "5 - please" and "yes - five". It may be one in "- 5" and "5-"."""
    if gap.follows_number:
        return gap.after is not None or not number.is_numeral
    if not number.is_numeral and gap.text[-1].isspace():
        return True
    return gap.before is not None and (gap.text == dash or dash == "\N{EM DASH}")
