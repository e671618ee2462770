"""The record of English."""

import functools
import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from decoder.languages.en import readings, typed
from decoder.languages.en.library import LIBRARY
from decoder.languages.en.shorthand.context import read_in_context
from decoder.languages.en.shorthand.words import read_shorthand
from decoder.languages.numerals import Numerals, Said
from decoder.languages.phonetics.spelling import sound_out
from decoder.languages.record import HumanLanguage, PhoneNames, Pronouncing

_SIBILANTS = {"S", "Z", "SH", "ZH", "CH", "JH"}
_VOICELESS = {"P", "T", "K", "F", "TH"}


class _EnglishNumerals(Numerals):
    number = readings.NUMBER
    unit = readings.UNIT
    lone_units = readings.LONE_UNITS

    @property
    def signs(self) -> Mapping[str, list[str]]:
        return readings.SIGNS

    def read_number(self, number: re.Match[str]) -> list[str]:
        return readings.read_number(number)

    def read_unit(self, abbreviation: str) -> list[str]:
        return readings.read_unit(abbreviation)

    def read_shorthand(self, word: str) -> list[str]:
        return read_shorthand(word)

    def read_in_context(
        self, words: Collection[str], neighbours: Iterable[tuple[str, str]]
    ) -> dict[str, list[str]]:
        return read_in_context(words, neighbours)

    def is_number_word(self, key: str) -> bool:
        return key in typed.NUMBER_WORDS

    def read_typed_number(self, number: re.Match[str]) -> list[Said]:
        return typed.read_number(number)

    def read_typed_word(self, key: str) -> list[Said]:
        return typed.read_word(key)

    def read_typed_phrases(self, text: str) -> Iterator[tuple[int, int, list[Said]]]:
        return typed.read_phrases(text)


def _s_after(phone: str) -> PhoneNames:
    """The ending of plurals and possessives, in the phones of ARPAbet."""
    if phone in _SIBILANTS:
        return ("IH", "Z")
    return ("S",) if phone in _VOICELESS else ("Z",)


ENGLISH = HumanLanguage(
    code="en",
    numerals=_EnglishNumerals(),
    pronouncing=Pronouncing(
        sound_out=functools.partial(sound_out, "en"),
        elides=False,
        s_after=_s_after,
        vowels="aeiouy",
    ),
    library=LIBRARY,
)
