"""The pronunciations that the entries of word lists bring with them."""

from collections.abc import Mapping, Sequence

from decoder.acoustics.interface import Pronunciation
from decoder.lexicon.dictionary import PhoneSet
from decoder.wordlist import WordList


def given_pronunciations(
    word_lists: Mapping[str, WordList], phone_names: Sequence[str]
) -> dict[str, list[Pronunciation]]:
    phone_set = PhoneSet(phone_names)
    given: dict[str, list[Pronunciation]] = {}
    for words in word_lists.values():
        for word, phones in words.pronunciations:
            given.setdefault(word, []).append(phone_set.read(word, phones.split()))
    return given
