"""Where a free transcript differs from a sentence, in anything but how it is written."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from decoder.languages.text import USUAL_FOLDING
from decoder.recognition.vocabulary import Vocabulary


class TranscriptFeatures(NamedTuple):
    """Where a free transcript differs from a word, or from the end of the sentence."""

    is_misheard: float  # whether it has something else in its place
    misheard_share: float  # of its letters
    extra_before: float  # letters that the transcript has between it and its neighbour
    extra_after: float
    others_misheard_share: float


def differences(words: Sequence[str], transcript: str) -> list[TranscriptFeatures]:
    """For each word, and then for the end of the sentence, as one more word with no letters."""
    spelt = [letters_of(word) for word in words]
    owners = [index for index, letters in enumerate(spelt) for _ in letters] + [len(words)]
    lengths = [*map(len, spelt), 0]
    inside, between = [0] * len(lengths), [0] * (len(lengths) + 1)  # in letters
    for edit in Levenshtein.editops("".join(spelt), letters_of(transcript)):
        place, owner = edit.src_pos, owners[edit.src_pos]
        is_between = edit.tag == "insert" and (place == 0 or owners[place - 1] != owner)
        (between if is_between else inside)[owner] += 1
    return [
        TranscriptFeatures(
            is_misheard=float(wrong > 0),
            misheard_share=min(wrong / max(length, 1), 1.0),
            extra_before=_some(between[index]),
            extra_after=_some(between[index + 1]),
            others_misheard_share=min((sum(inside) - wrong) / (sum(lengths) - length + 5), 1.0),
        )
        for index, (wrong, length) in enumerate(zip(inside, lengths, strict=True))
    ]


def respelt(transcript: str, words: Sequence[str], vocabulary: Vocabulary) -> str:
    """With "for" as "four", if that is one of the grammar's `words` and sounds the same."""
    by_sound = {way: word for word in words for way in vocabulary.pronounce(word)}

    def respell(heard: str) -> str:
        ways = () if heard in words else vocabulary.model.pronounce(heard)
        return next((by_sound[way] for way in ways if way in by_sound), heard)

    return " ".join(map(respell, spoken_words(transcript.lower())))


def spoken_words(transcript: str) -> list[str]:
    return [bare for word in transcript.split() if (bare := word.strip(",.?!"))]


def word_count(text: str) -> int:
    return len(spoken_words(text.replace("-", " ")))


def letters_of(text: str) -> str:
    """Without case, accents, punctuation and spaces."""
    return USUAL_FOLDING.letters(text)


def _some(letters: int) -> float:
    return math.log1p(min(letters, 12)) / 2
