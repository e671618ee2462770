"""Reading the numerals and signs of a language aloud."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping

from decoder.languages.general.notation import (
    APOSTROPHES,
    SPACES,
    has_dotted_ordinals,
    notation_of,
)
from decoder.languages.general.phrasebook import NumberWords
from decoder.languages.general.spellout import Spellout, distinct
from decoder.languages.numerals import Mark, Numerals, Said
from decoder.languages.text import Folding

# This takes in times, dates and foreign notations too, so that no piece passes for a number.
_NUMERAL = rf"(?:(?<![\w.,])[.,])?[0-9]+(?:[.,:{APOSTROPHES}{SPACES}][0-9]+)*"
_SPACED = re.compile(r"(?<![0-9][ .,:])(?<![\w-])-?[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,][0-9]+)?\b")
_AFTER_DIGIT = re.compile(r"[0-9]\s+$")
_MOST_DIGITS = 12  # of a quantity; more are a code
_LEAST_CODE_DIGITS = 3
_MOST_FRACTION_DIGITS = 3  # that are read as one number
_YEARS = range(1100, 2100)
_NUMBERS_OF_ONE_WORD = (*range(100), *range(100, 1001, 100))


class GeneralNumerals(Numerals):
    """`spellout` is called only once a text needs it, since loading the rules takes a moment."""

    def __init__(
        self, code: str, folding: Folding, words: NumberWords, spellout: Callable[[], Spellout]
    ) -> None:
        self._folding = folding
        self._words = words
        self._spellout = spellout
        self._notation = notation_of(code)
        self._has_dotted_ordinals = has_dotted_ordinals(code)
        endings = "|".join(map(re.escape, words.ordinal_endings)) or "(?!)"
        self.number = re.compile(
            rf"(?P<minus>(?<!\w)-)?(?P<numeral>{_NUMERAL})(?P<ending>(?:{endings})(?!\w))?"
        )

    @functools.cached_property
    def signs(self) -> Mapping[str, list[str]]:
        return {**super().signs, **self._words.signs}

    def read_number(self, number: re.Match[str]) -> list[str]:
        readings = self._quantity(number)
        digits = number[0]
        if digits.isdecimal() and (len(digits) >= _LEAST_CODE_DIGITS or digits.startswith("0")):
            readings.append(" ".join(self._digit_by_digit(digits)))
        if self._has_dotted_ordinals and number.string.startswith(".", number.end()):
            readings += self._ordinals(digits)
        return distinct(readings)

    def is_left_to_rules(self, number: re.Match[str]) -> bool:
        is_well_formed = self._notation.parts_of(number["numeral"]) is not None
        return is_well_formed and not self._spellout().has_cardinals

    def is_number_word(self, key: str) -> bool:
        return key in self._number_words

    def read_typed_number(self, number: re.Match[str]) -> list[Said]:
        """Numbers are kept apart, or else the French "4 20" would pass for eighty."""
        digits = number[0]
        readings = [*map(_said, self._quantity(number))]
        if digits.isdecimal() and (names := self._digit_by_digit(digits)):
            readings.append(tuple(key for name in names for key in (Mark.BREAK, *_said(name)))[1:])
        readings += map(_said, self._ordinals(digits))
        is_apart = _AFTER_DIGIT.search(number.string[: number.start()])
        return [(Mark.BREAK, *each) if is_apart else each for each in dict.fromkeys(readings)]

    def read_typed_phrases(self, text: str) -> Iterator[tuple[int, int, list[Said]]]:
        """People type a plain space between thousands."""
        for found in _SPACED.finditer(text):
            if number := self.number.fullmatch(found[0].replace(" ", SPACES[0])):
                yield found.start(), found.end(), [*map(_said, self._quantity(number))]

    def _quantity(self, number: re.Match[str]) -> list[str]:
        if number["ending"]:
            return [] if number["minus"] else self._ordinals(number["numeral"])
        whole, fraction = self._notation.parts_of(number["numeral"]) or ("", "")
        if not whole or len(whole) > _MOST_DIGITS or (len(whole) > 2 and whole.startswith("0")):
            return []
        if fraction:
            return self._decimal(int(whole), fraction, is_negative=bool(number["minus"]))
        value, spellout = -int(whole) if number["minus"] else int(whole), self._spellout()
        may_be_year = number[0].isdecimal() and value in _YEARS
        return distinct(spellout.cardinals(value) + (spellout.years(value) if may_be_year else []))

    def _decimal(self, whole: int, fraction: str, is_negative: bool) -> list[str]:
        spellout = self._spellout()
        heads = spellout.counting(whole)
        if is_negative:
            heads = [signed for head in heads for signed in self._with_minus(head)]
        tails = [" ".join(self._digit_by_digit(fraction))]
        if len(fraction) <= _MOST_FRACTION_DIGITS and not fraction.startswith("0"):
            tails += spellout.counting(int(fraction))
        points = self._words.decimal_point or spellout.decimal_point()
        return [
            f"{head} {point} {tail}"
            for head in heads
            for point in points
            for tail in distinct(tails)
        ]

    def _with_minus(self, reading: str) -> list[str]:
        """Made after the pattern of -7, since CLDR has no words for the -0 of -0.5."""
        signed, plain = self._spellout().counting(-7), self._spellout().counting(7)
        return [each.replace(plain[0], reading) for each in signed if plain[0] in each]

    def _ordinals(self, digits: str) -> list[str]:
        is_plain = digits.isdecimal() and len(digits) <= _MOST_DIGITS and int(digits) > 0
        return self._spellout().ordinals(int(digits)) if is_plain else []

    def _digit_by_digit(self, digits: str) -> list[str]:
        return [name for digit in digits for name in self._spellout().counting(int(digit))[:1]]

    @functools.cached_property
    def _number_words(self) -> frozenset[str]:
        readings = map(self._spellout().counting, _NUMBERS_OF_ONE_WORD)
        return frozenset(self._folding.key(each) for forms in readings for each in forms)


def _said(reading: str) -> Said:
    """A hyphen parts tokens in a typed text."""
    return tuple(reading.replace("-", " ").split())
