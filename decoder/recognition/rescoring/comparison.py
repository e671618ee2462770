"""Where a free transcript differs from a sentence, in anything but how it is written."""

import math
from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from decoder.languages.text import USUAL_FOLDING
from decoder.recognition.vocabulary import Vocabulary


def extra_letters(words: Sequence[str], transcript: str) -> list[float]:
    """How much more the transcript has before each word, and then after the last.

    It grows slowly with the number of letters, and lies between 0 and about 1.
    """
    spelt = [letters_of(word) for word in words]
    owners = [index for index, letters in enumerate(spelt) for _ in letters] + [len(words)]
    counts = [0] * (len(words) + 1)
    for edit in Levenshtein.editops("".join(spelt), letters_of(transcript)):
        place, owner = edit.src_pos, owners[edit.src_pos]
        if edit.tag == "insert" and (place == 0 or owners[place - 1] != owner):
            counts[owner] += 1
    return [math.log1p(min(count, 12)) / 2 for count in counts]


def respelt(transcript: str, words: Sequence[str], vocabulary: Vocabulary) -> str:
    """It writes "for" as "four", if that is one of the grammar's `words` and sounds the same."""
    by_sound = {phones: word for word in words for phones in vocabulary.pronounce(word)}

    def respell(heard: str) -> str:
        pronunciations = () if heard in words else vocabulary.model.pronounce(heard)
        return next((by_sound[phones] for phones in pronunciations if phones in by_sound), heard)

    return " ".join(map(respell, spoken_words(transcript.lower())))


def spoken_words(transcript: str) -> list[str]:
    return [bare for word in transcript.split() if (bare := word.strip(",.?!"))]


def letters_of(text: str) -> str:
    """Case, accents, punctuation and spaces are dropped."""
    return USUAL_FOLDING.letters(text)
