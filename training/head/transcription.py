"""The ways in which each word of a text may have been said.

`en-us` aligns every language. It needs only to find where the words lie, and for that the nearest
English phones are near enough.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from attrs import field, frozen

from decoder.acoustics.models import load_model
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronunciation
from testbed.training_sets import words_in
from training.head.tokens import SHARED_TOKENS

# For each way, its phones in `en-us` and then in the head, both with spaces between them.
Pronunciations = dict[str, str]

# The IPA has letters that look like others.
# ruff: noqa: RUF001
NEAREST_ENGLISH = {
    **{"i": "IY", "ɪ": "IH", "e": "EY", "ɛ": "EH", "æ": "AE", "a": "AA", "ɔ": "AO", "o": "OW"},
    **{"ʊ": "UH", "u": "UW", "y": "UW", "ø": "UH", "ə": "AH", "ɨ": "IH", "~": "N"},
    **{"θ": "TH", "ð": "DH", "ʃ": "SH", "ʒ": "ZH", "x": "HH", "h": "HH", "ts": "T S"},
    **{"tʃ": "CH", "dʒ": "JH", "ɲ": "N Y", "ŋ": "NG", "ɹ": "R", "ʁ": "R", "j": "Y"},
    **{phone: phone.upper() for phone in "pbtdkgfvszmnlrw"},
}


class Transcriber(Protocol):
    def words_of(self, text: str, language: str) -> list[tuple[str, Pronunciations]]:
        """A word that cannot be said has no ways."""


class EnglishTranscriber:
    """Words that the dictionary lacks are said as `en-us` would say them."""

    def __init__(self, dictionary: Path | None) -> None:
        model = load_model()
        self._names = model.units.phones
        self._dictionary = Dictionary(dictionary, self._names) if dictionary else model.dictionary
        self._lexicon = Lexicon(model)

    def words_of(self, text: str, language: str) -> list[tuple[str, Pronunciations]]:
        return [(word, self._pronunciations(word)) for word in words_in(text)]

    def _pronunciations(self, word: str) -> Pronunciations:
        listed = self._dictionary.pronounce(word) if self._dictionary else ()
        pronunciations = map(self._lexicon.phone_names, listed or self._lexicon.pronounce(word))
        return {phones: phones for phones in pronunciations}


class SharedTranscriber:
    """It reads a text just as a decoder with the trained head will."""

    def __init__(self, dictionary: Path | None) -> None:
        self._dictionary = dictionary
        self._lexicons: dict[str, Lexicon] = {}

    def words_of(self, text: str, language: str) -> list[tuple[str, Pronunciations]]:
        if language not in self._lexicons:
            self._lexicons[language] = Lexicon(_UntrainedHead(language), self._dictionary)
        words = ((word, self._lexicons[language].pronounce(word)) for word in text.split())
        only_punctuation = ((_SharedUnits.silence,),)
        return [
            (word, _with_english(pronunciations))
            for word, pronunciations in words
            if pronunciations != only_punctuation
        ]


def _with_english(pronunciations: Sequence[Pronunciation]) -> Pronunciations:
    """Of the ways that `en-us` cannot tell apart, the more usual is kept."""
    paired: Pronunciations = {}
    for phones in pronunciations:
        names = [SHARED_TOKENS[phone] for phone in phones if phone != _SharedUnits.silence]
        paired.setdefault(" ".join(NEAREST_ENGLISH[each] for each in names), " ".join(names))
    return paired


class _SharedUnits:
    phones = SHARED_TOKENS
    silence = 0
    noises = ()


@frozen
class _UntrainedHead:
    """What a lexicon needs to know of the model."""

    language: str
    name: str = "the head"
    units: _SharedUnits = field(factory=_SharedUnits)
    dictionary: None = None

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return ()

    def advise(self, unknown: Sequence[str]) -> None:
        return None
