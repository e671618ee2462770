"""The values of `grammars/digit_strings.lark`."""

from collections.abc import Sequence

from decoder.languages.en.library.numbers import NUMERALS
from decoder.languages.en.library.repeats import expand_repeats


def digits(words: Sequence[str]) -> str:
    """A string, so that leading zeros are kept."""
    return "".join(str(NUMERALS[word]) for word in expand_repeats(words))
