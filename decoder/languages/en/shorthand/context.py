"""Shorthand that shows only in the words around it, such as the "g" of "500 g"."""

import re
import string
from collections.abc import Collection, Iterable, Iterator

from decoder.languages.en.shorthand import table
from decoder.languages.en.shorthand.amounts import (
    amount_at,
    is_fraction,
    read_amount,
    read_before_unit,
)
from decoder.languages.en.shorthand.words import bare

_DIGIT = re.compile(r"[0-9¼-¾⅐-⅞]")
_LEADING_WORDS = frozenset({*table.QUALIFIERS, "no", "size"})


def read_in_context(
    words: Collection[str], neighbours: Iterable[tuple[str, str]]
) -> dict[str, list[str]]:
    """`neighbours` holds each two of the words that follow one another in some phrase."""
    found = _letter_sizes(words)
    leading = {
        word for word in words if _DIGIT.search(word) or word.lower().strip(".:") in _LEADING_WORDS
    }
    if not any(map(_DIGIT.search, leading)):
        return found
    for first, second in dict.fromkeys(pair for pair in neighbours if pair[0] in leading):
        for word, readings in _read_pair(first, second):
            if readings:
                found[word] = list(dict.fromkeys([*found.get(word, ()), *readings]))
    return found


def _letter_sizes(words: Collection[str]) -> dict[str, list[str]]:
    """Where most of the alphabet can be said, they are only letters, unless there is an XL too."""
    letters = set(string.ascii_uppercase).intersection(words)
    is_alphabet = 2 * len(letters) > len(string.ascii_uppercase)
    if is_alphabet and table.EXTRA_SIZES.keys().isdisjoint(words):
        return {}
    sizes = ((word, table.LETTER_SIZES.get(word.strip("(),"))) for word in words)
    return {word: readings for word, readings in sizes if readings}


def _read_pair(first: str, second: str) -> Iterator[tuple[str, list[str]]]:
    """Either of the words, with the readings that it gains. The first may be a number."""
    left, right = bare(first).lower(), bare(second)
    unit = table.unit_named(right) if right.lower() not in table.UNIT_NAMES else []
    if left == "no":
        yield first, table.BEFORE_NUMBER[left] if right.isdecimal() and "." in first else []
    elif left == "size":
        amount = _amount(right)
        yield second, read_amount(amount) if amount and "." in right else []
    elif left in table.QUALIFIERS:
        yield second, unit
    elif right.lower() in table.BETWEEN_NUMBERS:
        yield second, table.BETWEEN_NUMBERS[right.lower()]
    elif left[-1:].isdecimal() and not left[0].isalpha():
        names = unit or table.QUALIFIERS.get(right.lower(), [])
        yield second, names
        yield first, _read_number_before(left, right.lower(), names)


def _read_number_before(number: str, following: str, names: list[str]) -> list[str]:
    """`names` holds the readings of the following word, if that is an abbreviation."""
    amount, after = _amount(number), amount_at(following, 0)
    if amount and number.isdecimal():
        return [f"{read_amount(amount)[0]} and"] if after and is_fraction(after) else []
    if amount and (names or following in table.UNIT_NAMES):
        return read_before_unit(amount, (names or [following])[0])
    return []


def _amount(text: str) -> re.Match[str] | None:
    amount = amount_at(text, 0)
    return amount if amount and amount[0] == text else None
