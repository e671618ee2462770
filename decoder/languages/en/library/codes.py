"""The values of `grammars/codes.lark`."""

from collections.abc import Sequence

from decoder.languages.en.library.numbers import NUMERALS
from decoder.languages.en.library.spelling import spelling

_DASHES = ("dash", "hyphen")


def code(words: Sequence[str]) -> str:
    """The value is in capitals and without dashes, such as "AB55"."""
    return spelling(
        [str(NUMERALS.get(word, word)) for word in words if word not in _DASHES]
    ).upper()
