"""From hiragana and katakana to the phones of a Japanese model."""

import functools
import re
from collections.abc import Collection, Iterator

from decoder.languages.record import PhoneNames, Sounds
from decoder.languages.text import as_typed
from decoder.support.resources import data_folder

_KANA = re.compile("[ぁ-ゖ][ぁ-ゖー]*")
_JAPANESE_LETTER = re.compile("[ぁ-ヿ一-鿿]")
_TO_HIRAGANA = {code: code - ord("ァ") + ord("ぁ") for code in range(ord("ァ"), ord("ヶ") + 1)}
_LONG_MARK = "ー"
_VOWELS = ("a", "i", "u", "e", "o")
_SIGNATURE = {*_VOWELS, "N", "q"}  # only a Japanese model has all of these phones

# The kana that may lengthen each vowel. Spelling does not show whether they do: おう is one
# long vowel in おうさま, and two short ones in おもう.
_LENGTHENERS = {"a": "あぁ", "i": "いぃ", "u": "うぅ", "e": "えぇいぃ", "o": "おぉうぅ"}
_PARTICLES = {"は": ("w", "a"), "へ": ("e",)}


def has_japanese_phones(phones: Collection[str]) -> bool:
    return _SIGNATURE.issubset(phones)


def sound_out(text: str, phones: Collection[str]) -> Sounds:
    """There are no parts if the text is not all kana, or the phones are not Japanese."""
    if not is_kana(text) or not has_japanese_phones(phones):
        return ()
    return _syllables(_as_hiragana(text))


def is_kana(text: str) -> bool:
    return not text.isascii() and _KANA.fullmatch(_as_hiragana(text)) is not None


def is_japanese(text: str) -> bool:
    """Whether it holds any kana or kanji."""
    return _JAPANESE_LETTER.search(as_typed(text)) is not None


def _as_hiragana(text: str) -> str:
    return as_typed(text).translate(_TO_HIRAGANA)


def _syllables(hiragana: str) -> Iterator[list[PhoneNames]]:
    """The ways to say each mora together with what lengthens it, the usual way first."""
    pending = _morae(hiragana)[::-1]
    while pending:
        mora = pending.pop()
        names = _table()[mora]
        if not pending:
            yield [_PARTICLES[mora], names] if mora in _PARTICLES else [names]
        elif pending[-1] == _LONG_MARK:
            pending.pop()
            yield [_lengthened(names)]
        elif pending[-1] in _LENGTHENERS.get(names[-1], "") and pending[-2:-1] != [_LONG_MARK]:
            yield [_lengthened(names), names + _table()[pending.pop()]]
        else:
            yield [names]


def _morae(hiragana: str) -> list[str]:
    """The entries of the table that spell a text, and one mark for each run of long marks."""
    morae: list[str] = []
    for letter in re.sub(f"{_LONG_MARK}+", _LONG_MARK, hiragana):
        if morae and morae[-1] + letter in _table():
            morae[-1] += letter
        else:
            morae.append(letter)
    return morae


def _lengthened(names: PhoneNames) -> PhoneNames:
    """A long vowel is a phone of its own. A long ん is the same phone twice."""
    *onset, last = names
    return (*onset, f"{last}:") if last in _VOWELS else (*names, last)


@functools.cache
def _table() -> dict[str, PhoneNames]:
    lines = (data_folder("lexicon") / "kana.txt").read_text("utf-8").splitlines()
    entries = (line.split() for line in lines if line and not line.startswith("#"))
    return {kana: tuple(names) for kana, *names in entries}
