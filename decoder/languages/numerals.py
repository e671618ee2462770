"""How a language says what is not written in words: numbers, signs and units."""

import enum
import re
from collections.abc import Collection, Iterable, Iterator, Mapping


class Mark(enum.IntEnum):
    """What a typed text says about its numbers that their words do not."""

    BREAK = enum.auto()  # between two numbers
    CLOCK = enum.auto()  # between an hour and its minutes
    CENTS = enum.auto()  # between a sum and its cents
    UNIT = enum.auto()  # before a unit of measurement, so that "5 lb" is not money


Said = tuple[str | Mark, ...]  # one way to read a piece of a typed text

_SPOKEN_SIGNS = "&%+=@#°$£€"
_NOTHING = re.compile("(?!)")


class Numerals:
    """These can say nothing, and a language overrides what it has words for.

    A reading is a text, and the usual one comes first. What has no reading cannot be said.
    """

    number = re.compile(r"(?:(?<!\w)-)?[0-9]+(?:[.,][0-9]+)*")
    unit = _NOTHING  # an abbreviation that is joined to a number
    lone_units: frozenset[str] = frozenset()  # those that also stand as words of their own

    @property
    def signs(self) -> Mapping[str, list[str]]:
        """The readings of each sign that is never silent."""
        return {sign: [] for sign in _SPOKEN_SIGNS}

    def read_number(self, number: re.Match[str]) -> list[str]:
        """The readings of a match of `number`."""
        return []

    def is_left_to_rules(self, number: re.Match[str]) -> bool:
        """Whether the rules of pronunciation should read its digits, for lack of words."""
        return False

    def read_unit(self, abbreviation: str) -> list[str]:
        return []

    def read_shorthand(self, word: str) -> list[str]:
        """The readings of a fraction, a measure or a size, such as "M8x40". Others have none."""
        return []

    def read_in_context(
        self, words: Collection[str], neighbours: Iterable[tuple[str, str]]
    ) -> dict[str, list[str]]:
        """Those of the words that are shorthand only beside others, like the "g" of "500 g"."""
        return {}

    def is_number_word(self, key: str) -> bool:
        return False

    def read_typed_number(self, number: re.Match[str]) -> list[Said]:
        """The readings that keep its value, whatever stands beside it."""
        return []

    def read_typed_word(self, key: str) -> list[Said]:
        """The other ways to say a word or a sign. A sign with no name must be matched as it is."""
        if key not in self.signs:
            return []
        return [tuple(reading.split()) for reading in self.signs[key] or [key]]

    def read_typed_phrases(self, text: str) -> Iterator[tuple[int, int, list[Said]]]:
        """The start, end and readings of each stretch of the text that is read as a whole."""
        return iter(())
