"""From a word as people write it to the ways they say it."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

from decoder import limits
from decoder.grammar.word_list import is_picture
from decoder.languages.record import HumanLanguage
from decoder.languages.text import PUNCTUATION, as_typed, in_plain_letters, with_marks_as_letters
from decoder.lexicon.protocol import Pronunciation, Speller
from decoder.lexicon.spoken import Spoken, either, in_phones, in_turn

_LETTERS = r"[^\W\d_]"
_PIECE = re.compile(
    rf"(?P<initials>{_LETTERS}(?:\.{_LETTERS}(?!{_LETTERS}))+(?:\.?'s)?)"
    rf"|(?P<word>{_LETTERS}+(?:'{_LETTERS}+)*)"
    r"|(?P<sign>.)",
    re.DOTALL,
)
_OUTER_PUNCTUATION = "\"'()[]{},;:!?\u201c\u201d\u201e«»¿¡"
_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")

# Capitals may be initials up to these lengths. Longer ones are more likely a word in capitals.
_MAX_INITIALS_IF_LISTED = 3
_MAX_INITIALS = 5
_MIN_ACRONYM = 4  # fewer unlisted capitals are only spelt out; more may be a word, like NASA
_REMEMBERED_WORDS = 2_000  # the readings of a whole catalogue are made of far fewer


class Reader:
    """Reads words aloud. `look_up` asks the dictionaries, and `guess` is the last resort."""

    def __init__(
        self,
        model: Speller,
        language: HumanLanguage,
        look_up: Callable[[str], Sequence[Pronunciation]],
        guess: Callable[[str], Pronunciation],
    ) -> None:
        self._model = model
        self._look_up = look_up
        self._guess = guess
        self._folding = language.folding
        self._numerals = language.numerals
        self._rules = language.pronouncing
        self._phone_ids = {phone: index for index, phone in enumerate(model.units.phones)}
        remembered = functools.lru_cache(_REMEMBERED_WORDS)
        self._word_of_numeral = remembered(self._ordinary)
        self._word_of_shorthand = remembered(self._read_word_of_shorthand)
        self._unit = remembered(self._read_unit)

    def read(self, word: str) -> Spoken:
        """The ways of its shorthand, if it is any, and then all its ordinary ways."""
        ordinary = self._ordinary(word)
        shorthand = self.read_aloud(self._numerals.read_shorthand(word))
        if not shorthand.pronunciations:
            return ordinary
        both = dict.fromkeys(shorthand.pronunciations + ordinary.pronunciations)
        return Spoken(tuple(both), shorthand.guessed)

    def read_aloud(self, readings: Sequence[str]) -> Spoken:
        """Any of the readings of some shorthand."""
        choices = [in_turn([*map(self._word_of_shorthand, each.split())]) for each in readings]
        return either(choices, limits.MAX_SHORTHAND_WAYS)

    def _read_word_of_shorthand(self, word: str) -> Spoken:
        if len(word) == 1 and word.isupper():
            return self._spelt(word)
        is_plural = word.endswith("s") and not self._look_up(word) and self._look_up(word[:-1])
        return self._with_s(self._word(word[:-1])) if is_plural else in_turn([*self._pieces(word)])

    def _ordinary(self, word: str) -> Spoken:
        if word.lower() in self._numerals.lone_units:
            return self._unit(word)
        if (listed := self._listed(word)).pronunciations:
            return listed
        if len(word) > limits.MAX_WORD_CHARACTERS:
            return Spoken()
        text = as_typed(word)
        bare = text.strip(_OUTER_PUNCTUATION)
        for form in (text, bare, bare.rstrip(_OUTER_PUNCTUATION + ".")):
            if form != word and (listed := self._listed(form)).pronunciations:
                return listed
        is_elided = self._rules.elides and text.endswith("'") and text[:-1].isalpha()
        if is_elided and (elided := self._sounded_out(text)).pronunciations:
            return elided
        pieces = list(self._pieces(text))
        return in_turn(pieces) if pieces else Spoken(((self._model.units.silence,),))

    def _listed(self, word: str) -> Spoken:
        folding = self._folding
        listed = self._look_up(folding.with_small_i(word)) if folding.has_dotless_i else ()
        listed = listed or self._look_up(word) or self._look_up(in_plain_letters(word))
        if listed and word.isupper() and 1 < len(word) <= _MAX_INITIALS_IF_LISTED:
            return either([Spoken(tuple(listed)), self._spelt(word)])
        return Spoken(tuple(listed))

    def _pieces(self, text: str) -> Iterator[Spoken]:
        """The numbers, words and signs that a text is made of. Punctuation is passed over."""
        numerals, position = self._numerals, 0
        stand_in = with_marks_as_letters(text)
        while piece := _PIECE.match(stand_in, position):
            written = text[position : piece.end()]
            if number := numerals.number.match(text, position):
                yield self._number(number)
                if unit := numerals.unit.match(text, number.end()):
                    yield self._unit(unit[0])
                piece = unit or number
            elif piece["initials"]:
                spelt = self._spelt(written.removesuffix("'s").replace(".", ""))
                yield self._with_s(spelt) if written.endswith("'s") else spelt
            elif piece["word"]:
                yield self._word(written)
            elif written in numerals.signs:
                yield self._any_reading(numerals.signs[written])
            elif not _is_silent(written):
                yield Spoken()
            position = piece.end()

    def _number(self, number: re.Match[str]) -> Spoken:
        if self._numerals.is_left_to_rules(number):
            return self._sounded_out(number[0])
        return self._any_reading(self._numerals.read_number(number))

    def _read_unit(self, abbreviation: str) -> Spoken:
        letters = abbreviation.removeprefix("°")
        as_written = self._listed(letters) if len(letters) > 1 else Spoken()
        spelt = self._spelt(letters) if letters == abbreviation else Spoken()
        in_words = self._any_reading(self._numerals.read_unit(abbreviation))
        return either([in_words, as_written, spelt])

    def _any_reading(self, readings: Iterable[str]) -> Spoken:
        return either([in_turn([*map(self._word_of_numeral, each.split())]) for each in readings])

    def _word(self, word: str) -> Spoken:
        if (listed := self._listed(word)).pronunciations:
            return listed
        if (by_rules := self._by_rules(word)).pronunciations:
            return by_rules
        if self._rules.s_after and word.lower().endswith("'s"):
            return self._with_s(self._word(word[:-2]))
        if self._rules.s_after and word.endswith("s") and len(word) > 2 and word[:-1].isupper():
            return self._with_s(self._word(word[:-1]))
        elided, apostrophe, rest = word.partition("'")
        if (
            rest
            and self._rules.elides
            and (head := self._listed(elided + apostrophe)).pronunciations
        ):
            return in_turn([head, self._word(rest)])
        parts = _CASE_CHANGE.split(word)
        if len(parts) > 1 and all(part.isupper() or self._look_up(part) for part in parts):
            return in_turn([self._word(part) for part in parts])
        return self._unlisted(word)

    def _by_rules(self, word: str) -> Spoken:
        """The whole word, or else its longest listed beginning and an ending."""
        if (whole := self._sounded_out(word)).pronunciations or not self._rules.joins_endings:
            return whole
        for cut in reversed(range(1, len(word))):
            if (stem := self._listed(word[:cut])).pronunciations:
                return in_turn([stem, self._sounded_out(word[cut:])])
        return Spoken()

    def _sounded_out(self, word: str) -> Spoken:
        return in_phones(self._rules.sound_out(word, self._phone_ids), self._phone_ids)

    def _unlisted(self, word: str) -> Spoken:
        may_be_initials = word.isupper() and len(word) <= _MAX_INITIALS
        spelt = self._spelt(word) if may_be_initials else Spoken()
        if spelt.pronunciations and len(word) < _MIN_ACRONYM:
            return spelt
        phones = self._guess(word)
        if not phones:
            return spelt
        vowels = self._rules.vowels
        if vowels and set(vowels).isdisjoint(in_plain_letters(word).lower()):
            spelt = self._spelt(word)
        return either([Spoken((phones,), guessed=True), spelt])

    def _spelt(self, letters: str) -> Spoken:
        # CMUdict lists the name of a letter with a full stop, which tells "a." from "a".
        names = []
        for letter in letters:
            listed = self._look_up(f"{letter}.") or self._look_up(letter)
            names.append(Spoken(tuple(listed) or self._sounded_out(letter).pronunciations[:1]))
        return in_turn(names)

    def _with_s(self, stem: Spoken) -> Spoken:
        """Add the ending of plurals and possessives, where the model has its phones."""
        s_after, names = self._rules.s_after, [name.upper() for name in self._model.units.phones]
        if s_after is None:
            return Spoken()
        endings = [s_after(names[phones[-1]]) for phones in stem.pronunciations]
        if not all(name in names for ending in endings for name in ending):
            return Spoken()
        pairs = zip(stem.pronunciations, endings, strict=True)
        pronunciations = tuple((*phones, *map(names.index, ending)) for phones, ending in pairs)
        return Spoken(pronunciations, stem.guessed)


def silent_symbols(text: str) -> list[str]:
    """Those that are passed over, though they are not just punctuation."""
    symbols = (each for each in as_typed(text) if each not in PUNCTUATION and each.isprintable())
    return [each for each in dict.fromkeys(symbols) if _is_silent(each)]


def _is_silent(sign: str) -> bool:
    return sign == " " or unicodedata.category(sign).startswith("P") or is_picture(sign)
