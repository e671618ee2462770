"""From a word as people write it to the ways they say it."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

from decoder import limits
from decoder.grammar.word_list import is_picture
from decoder.lexicon import english
from decoder.lexicon.kana import KanaReader
from decoder.lexicon.letters import as_typed, without_accents
from decoder.lexicon.protocol import Pronunciation, Speller
from decoder.lexicon.spoken import Spoken, either, in_turn

_LETTERS = r"[^\W\d_]"
_PIECE = re.compile(
    rf"(?P<initials>{_LETTERS}(?:\.{_LETTERS}(?!{_LETTERS}))+(?:\.?'s)?)"
    rf"|(?P<word>{_LETTERS}+(?:'{_LETTERS}+)*)"
    r"|(?P<sign>.)",
    re.DOTALL,
)
_OUTER_PUNCTUATION = "\"'()[]{},;:!?\u201c\u201d\u201e«»¿¡"
_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ENGLISH_VOWEL = re.compile("[aeiouy]")
_ENGLISH_PROBES = ("the", "which", "twelve", "hundred", "thousand", "eighth")

# Capitals may be initials up to these lengths. Longer ones are more likely a word in capitals.
_MAX_INITIALS_IF_LISTED = 3
_MAX_INITIALS = 5
_MIN_ACRONYM = 4  # fewer unlisted capitals are only spelt out; more may be a word, like NASA

_SIBILANTS = {"S", "Z", "SH", "ZH", "CH", "JH"}
_VOICELESS = {"P", "T", "K", "F", "TH"}


class Reader:
    """Reads words aloud. `look_up` asks the dictionaries, and `guess` is the last resort."""

    def __init__(
        self,
        model: Speller,
        look_up: Callable[[str], Sequence[Pronunciation]],
        guess: Callable[[str], Pronunciation],
    ) -> None:
        self._model = model
        self._look_up = look_up
        self._guess = guess
        self._kana = KanaReader(model.units.phones)

    def read(self, word: str) -> Spoken:
        if word.lower() in english.LONE_UNITS and self.is_english:
            return self._unit(word)
        if (listed := self._listed(word)).ways:
            return listed
        if len(word) > limits.MAX_WORD_CHARACTERS:
            return Spoken()
        text = as_typed(word)
        bare = text.strip(_OUTER_PUNCTUATION)
        for form in (text, bare, bare.rstrip(_OUTER_PUNCTUATION + ".")):
            if form != word and (listed := self._listed(form)).ways:
                return listed
        pieces = list(self._pieces(text))
        return in_turn(pieces) if pieces else Spoken(((self._model.units.silence,),))

    @functools.cached_property
    def is_english(self) -> bool:
        # A model of letters can spell the probes in any Latin alphabet, so its own must be plain.
        letters = filter(str.isalpha, "".join(self._model.units.phones))
        may_be = self._model.dictionary is not None or all(map(str.isascii, letters))
        return may_be and all(self._model.pronounce(word) for word in _ENGLISH_PROBES)

    def _listed(self, word: str) -> Spoken:
        ways = self._look_up(word) or self._look_up(without_accents(word))
        if ways and word.isupper() and 1 < len(word) <= _MAX_INITIALS_IF_LISTED:
            return either([Spoken(tuple(ways)), self._spelt(word)])
        return Spoken(tuple(ways))

    def _pieces(self, text: str) -> Iterator[Spoken]:
        """The numbers, words and signs that a text is made of. Punctuation is passed over."""
        position = 0
        while piece := _PIECE.match(text, position):
            if self.is_english and (number := english.NUMBER.match(text, position)):
                yield self._any_reading(english.read_number(number))
                if unit := english.UNIT.match(text, number.end()):
                    yield self._unit(unit[0])
                piece = unit or number
            elif initials := piece["initials"]:
                spelt = self._spelt(initials.removesuffix("'s").replace(".", ""))
                yield self._with_s(spelt) if initials.endswith("'s") else spelt
            elif piece["word"]:
                yield self._word(piece["word"])
            elif piece["sign"] in english.SIGNS:
                yield self._any_reading(english.SIGNS[piece["sign"]] if self.is_english else [])
            elif not _is_silent(piece["sign"]):
                yield Spoken()
            position = piece.end()

    def _unit(self, abbreviation: str) -> Spoken:
        letters = abbreviation.removeprefix("°")
        as_written = self._listed(letters) if len(letters) > 1 else Spoken()
        spelt = self._spelt(letters) if letters == abbreviation else Spoken()
        return either([self._any_reading(english.read_unit(abbreviation)), as_written, spelt])

    def _any_reading(self, readings: Iterable[str]) -> Spoken:
        return either([in_turn([*map(self._word, reading.split())]) for reading in readings])

    def _word(self, word: str) -> Spoken:
        if (listed := self._listed(word)).ways:
            return listed
        if self._kana.has_phones and (japanese := self._japanese(word)).ways:
            return japanese
        if self.is_english and word.lower().endswith("'s"):
            return self._with_s(self._word(word[:-2]))
        if self.is_english and word.endswith("s") and len(word) > 2 and word[:-1].isupper():
            return self._with_s(self._word(word[:-1]))
        elided, apostrophe, rest = word.partition("'")
        if rest and not self.is_english and (head := self._listed(elided + apostrophe)).ways:
            return in_turn([head, self._word(rest)])
        parts = _CASE_CHANGE.split(word)
        if len(parts) > 1 and all(part.isupper() or self._look_up(part) for part in parts):
            return in_turn([self._word(part) for part in parts])
        return self._unlisted(word)

    def _japanese(self, word: str) -> Spoken:
        """Kana, or the longest listed beginning and an ending in kana, as in 東京から."""
        if (kana := self._kana.read(word)).ways:
            return kana
        for cut in reversed(range(1, len(word))):
            if (stem := self._listed(word[:cut])).ways:
                return in_turn([stem, self._kana.read(word[cut:])])
        return Spoken()

    def _unlisted(self, word: str) -> Spoken:
        may_be_initials = word.isupper() and len(word) <= _MAX_INITIALS
        spelt = self._spelt(word) if may_be_initials else Spoken()
        if spelt.ways and len(word) < _MIN_ACRONYM:
            return spelt
        phones = self._guess(word)
        if not phones:
            return spelt
        if self.is_english and not _ENGLISH_VOWEL.search(without_accents(word).lower()):
            spelt = self._spelt(word)
        return either([Spoken((phones,), guessed=True), spelt])

    def _spelt(self, letters: str) -> Spoken:
        # CMUdict lists the name of a letter with a full stop, which tells "a." from "a".
        names = (self._look_up(f"{letter}.") or self._look_up(letter) for letter in letters)
        return in_turn([Spoken(tuple(ways)) for ways in names])

    def _with_s(self, stem: Spoken) -> Spoken:
        """Add the English ending of plurals and possessives, where the phones are ARPAbet's."""
        names = [name.upper() for name in self._model.units.phones]
        if not {"S", "Z", "IH"}.issubset(names):
            return Spoken()
        ways = []
        for phones in stem.ways:
            last = names[phones[-1]]
            ending = ["IH", "Z"] if last in _SIBILANTS else ["S"] if last in _VOICELESS else ["Z"]
            ways.append((*phones, *map(names.index, ending)))
        return Spoken(tuple(ways), stem.guessed)


def _is_silent(sign: str) -> bool:
    return sign == " " or unicodedata.category(sign).startswith("P") or is_picture(sign)
