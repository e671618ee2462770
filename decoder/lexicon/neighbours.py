"""The common words of a dictionary that sound nearly like a given word."""

import functools

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from decoder.lexicon.common_words import common_words
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.protocol import Pronunciation
from decoder.support.cache import load_arrays, save_arrays

_WORD_COUNT = 5_000
_MOST_EDITS = 2  # phones that are replaced, dropped or added
_MOST_NEIGHBOURS = 120  # A short word has many more, of which the nearest and commonest count.
_VERSION = 1  # Raise it with any change to the choice of words.
_FIRST_LETTER = ord("A")


@functools.lru_cache(maxsize=2_000)
def neighbours(dictionary: Dictionary, phones: Pronunciation) -> list[Pronunciation]:
    found = process.extract(
        _as_text(phones),
        _common_sounds(dictionary),
        scorer=Levenshtein.distance,
        score_cutoff=_MOST_EDITS,
        limit=_MOST_NEIGHBOURS,
    )
    return [tuple(ord(letter) - _FIRST_LETTER for letter in text) for text, _, _ in found]


@functools.lru_cache(maxsize=8)
def _common_sounds(dictionary: Dictionary) -> list[str]:
    """The commonest comes first."""
    name = f"neighbours-{_VERSION}-{dictionary.digest()}"
    if arrays := load_arrays(name):
        return list(arrays["sounds"].tolist())
    scores = common_words(dictionary, _WORD_COUNT)
    sounds = [_as_text(each) for each in sorted(scores, key=lambda each: -scores[each])]
    save_arrays(name, {"sounds": np.array(sounds)})
    return sounds


def _as_text(phones: Pronunciation) -> str:
    """Texts are compared much faster than tuples."""
    return "".join(chr(_FIRST_LETTER + phone) for phone in phones)
