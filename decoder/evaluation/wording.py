"""Comparing texts by what can be heard of them."""

import unicodedata

from decoder.languages.en.record import ENGLISH
from decoder.languages.record import HumanLanguage
from decoder.languages.text import as_typed

_LONGEST_NUMERAL = 40  # characters


def normalise(text: str, language: HumanLanguage = ENGLISH) -> str:
    """`text` without case, spacing, and punctuation around words. Its accents stay."""
    text = language.folding.without_case(as_typed(text))
    words = (_without_punctuation(word, language) for word in text.split())
    return " ".join(word for word in words if word)


def readings(word: str, language: HumanLanguage) -> list[str]:
    """The words for a normalised numeral, such as "15", "3rd" or "50%"; else none."""
    numerals = language.numerals
    number = numerals.number.match(word[:_LONGEST_NUMERAL])
    if number is None:
        return []
    rest = word[number.end() :]
    if numerals.unit.fullmatch(rest):
        endings = numerals.read_unit(rest)
    else:
        endings = numerals.signs.get(rest, []) if rest else [""]
    texts = (f"{head} {tail}" for head in numerals.read_number(number) for tail in endings)
    return [language.folding.without_case(text.strip()) for text in texts]


def comparable(said: str, heard: str, language: HumanLanguage = ENGLISH) -> tuple[str, str]:
    """Both normalised, with each numeral that the other lacks in the words that fit it best."""
    said, heard = normalise(said, language), normalise(heard, language)
    if said != heard:
        said = _spelt_like(said, heard, language)
        heard = _spelt_like(heard, said, language)
    return said, heard


def is_same(said: str, heard: str, language: HumanLanguage = ENGLISH) -> bool:
    return len(set(comparable(said, heard, language))) == 1


def _spelt_like(text: str, other: str, language: HumanLanguage) -> str:
    def spelt(word: str) -> str:
        if word in other.split():
            return word
        fitting = [each for each in readings(word, language) if f" {each} " in f" {other} "]
        return max(fitting, key=len, default=word)

    return " ".join(map(spelt, text.split()))


def _without_punctuation(word: str, language: HumanLanguage) -> str:
    """A numeral keeps the signs that are said."""
    marks = "".join(mark for mark in word if unicodedata.category(mark).startswith("P"))
    unspoken = marks.replace("%", "").replace("-", "")
    numeral = word.strip(unspoken)
    if not readings(numeral, language):
        return word.strip(marks)
    percent, *_ = language.numerals.signs["%"] or ["%"]
    return numeral.replace("%", f" {language.folding.without_case(percent)}")
