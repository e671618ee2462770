"""When two texts are the same, in any script. Whatever compares texts builds on this.

Case and typesetting cannot be heard. An *accent* is a mark that writers often leave out. Any other
mark, such as a vowel sign of Hindi or the breve of й, is part of a letter, and so makes another
word.
"""

import re
import unicodedata

from attrs import frozen

# Nobody expects these to be said.
PUNCTUATION = frozenset(
    " .,;:!?-()[]{}\"'¿¡«»…·\u2013\u2014\u201c\u201d\u201e\u3001\u3002\u30fb\u300c\u300d"
)

_DOTLESS_I = "\N{LATIN SMALL LETTER DOTLESS I}"
_DOTTED_CAPITAL_I = "\N{LATIN CAPITAL LETTER I WITH DOT ABOVE}"
_STROKE = "\N{COMBINING LONG SOLIDUS OVERLAY}"  # which turns = into ≠

_TYPESET = str.maketrans(
    dict.fromkeys("\u2018\u2019\u02bc\u00b4`", "'")
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")  # invisible
)
_WITHOUT_APOSTROPHES = str.maketrans("", "", "'\u2019\u02bc")
# Unicode does not take these apart into a letter and an accent.
_LIGATURES_AND_STROKES = str.maketrans(
    {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th", "ð": "th", "ø": "o", "ł": "l", "đ": "d"}
    | {"Æ": "Ae", "Œ": "Oe", "Þ": "Th", "Ø": "O", "Ł": "L", "Đ": "D", _DOTLESS_I: "i"}
)
_ACCENT = re.compile(
    r"""
      (?<![\u0400-\u052f]) [\u0300-\u0337\u0339-\u036f]  # on Latin and Greek letters
    | (?<![\u0413\u0433\u041a\u043a]) [\u0300\u0301]     # Cyrillic stress, but not ѓ and ќ
    | (?<=[\u0415\u0435]) \u0308                         # the dots of ё
    | [\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7]            # the points of Hebrew
    | [\u064b-\u0652\u0670]                              # the short vowels of Arabic
    """,
    re.VERBOSE,
)
_ANY_LETTER = "\N{LATIN SMALL LETTER ETH}"  # outside ASCII, so that no unit or ending has it


@frozen(kw_only=True)
class Folding:
    """What does not tell the words of one language apart."""

    has_dotless_i: bool = False  # as in Turkish, where I is the capital of another letter than i
    needs_accents: bool = False  # as in Vietnamese, where they are tones

    def without_case(self, text: str) -> str:
        """So "Straße" is the same as "STRASSE"."""
        return unicodedata.normalize("NFC", self.with_small_i(text).casefold())

    def with_small_i(self, text: str) -> str:
        """Python's own changes of case get these letters wrong, so they are changed first."""
        text = unicodedata.normalize("NFC", text).replace(_DOTTED_CAPITAL_I, "i")
        return text.replace("I", _DOTLESS_I) if self.has_dotless_i else text

    def key(self, text: str) -> str:
        """The same for all the ways to write a word: without case, accents and apostrophes."""
        text = self.without_case(text).translate(_WITHOUT_APOSTROPHES)
        return text if self.needs_accents else without_accents(text)

    def letters(self, text: str) -> str:
        """The key without punctuation and spaces."""
        return only_letters(self.key(as_typed(text)))


USUAL_FOLDING = Folding()
TURKIC_FOLDING = Folding(has_dotless_i=True)


def as_typed(text: str) -> str:
    """The text gets straight apostrophes, plain hyphens and digits, and accents joined to their
    letters.
    """
    return unicodedata.normalize("NFKC", text.translate(_TYPESET))


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFD", text)))


def in_plain_letters(text: str) -> str:
    """This is how a dictionary may list a foreign word: "Søren" as "Soren"."""
    return without_accents(text.translate(_LIGATURES_AND_STROKES))


def only_letters(text: str) -> str:
    """Its letters, with their marks, and its digits."""
    return "".join(each for each in text if each.isalnum() or _is_part_of_letter(each))


def with_marks_as_letters(text: str) -> str:
    """A stand-in of the same length in which to look for words, since `\\w` matches no mark."""
    if text.isascii():
        return text
    return "".join(_ANY_LETTER if _is_part_of_letter(each) else each for each in text)


def _is_part_of_letter(character: str) -> bool:
    if character == _STROKE or unicodedata.category(character) not in ("Mn", "Mc"):
        return False
    return "VARIATION SELECTOR" not in unicodedata.name(character)
