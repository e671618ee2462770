"""Comparing texts by what can be heard of them."""

import unicodedata

from decoder.lexicon import english

_LONGEST_NUMERAL = 40  # characters


def normalise(text: str) -> str:
    """`text` without case, spacing, and punctuation around words."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = text.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    words = (_without_punctuation(word) for word in text.split())
    return " ".join(word for word in words if word)


def readings(word: str) -> list[str]:
    """The English words for a normalised numeral, such as "15", "3rd" or "50%"; else none."""
    number = english.NUMBER.match(word[:_LONGEST_NUMERAL])
    if number is None:
        return []
    rest = word[number.end() :]
    if english.UNIT.fullmatch(rest):
        endings = english.read_unit(rest)
    else:
        endings = english.SIGNS.get(rest, []) if rest else [""]
    return [f"{head} {tail}".strip() for head in english.read_number(number) for tail in endings]


def comparable(said: str, heard: str) -> tuple[str, str]:
    """Both normalised, with each numeral that the other lacks in the words that fit it best."""
    said, heard = normalise(said), normalise(heard)
    if said != heard:
        said = _spelt_like(said, heard)
        heard = _spelt_like(heard, said)
    return said, heard


def is_same(said: str, heard: str) -> bool:
    return len(set(comparable(said, heard))) == 1


def _spelt_like(text: str, other: str) -> str:
    def spelt(word: str) -> str:
        if word in other.split():
            return word
        fitting = [each for each in readings(word) if f" {each} " in f" {other} "]
        return max(fitting, key=len, default=word)

    return " ".join(map(spelt, text.split()))


def _without_punctuation(word: str) -> str:
    """A numeral keeps the signs that are said."""
    marks = "".join(mark for mark in word if unicodedata.category(mark).startswith("P"))
    unspoken = marks.replace("%", "").replace("-", "")
    numeral = word.strip(unspoken)
    if not readings(numeral):
        return word.strip(marks)
    return numeral.replace("%", " percent")
