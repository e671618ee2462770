"""The values of `grammars/telephone.lark`."""

from collections.abc import Sequence

from decoder.languages.en.library.numbers import NUMERALS
from decoder.languages.en.library.repeats import expand_repeats

_WRITTEN = {"plus": "+", "extension": "x", "hundred": "00", "thousand": "000"}


def phone_number(words: Sequence[str]) -> str:
    """Such as "+18005550100x12"."""
    written, previous = "", 0
    for word in expand_repeats(words):
        value = NUMERALS.get(word, 0)
        if previous >= 20 and 1 <= value <= 9:
            written = written.removesuffix("0")  # "forty two" is 42
        written += _WRITTEN.get(word, str(value))
        previous = value
    return written
