"""Where a free transcript differs from a sentence, in anything but how it is written."""

import unicodedata
from collections.abc import Sequence

from attrs import frozen
from rapidfuzz.distance import Levenshtein

from decoder.recognition.vocabulary import Vocabulary


@frozen(kw_only=True)
class Differences:
    """In letters."""

    lengths: Sequence[int]  # [word]
    inside: Sequence[int]  # [word]
    between: Sequence[int]  # [word + 1]: those that the transcript adds before it


def differences(words: Sequence[str], transcript: str) -> Differences:
    spelt = [letters_of(word) for word in words]
    owners = [index for index, letters in enumerate(spelt) for _ in letters] + [len(words)]
    inside, between = [0] * len(words), [0] * (len(words) + 1)
    for edit in Levenshtein.editops("".join(spelt), letters_of(transcript)):
        place, owner = edit.src_pos, owners[edit.src_pos]
        is_between = edit.tag == "insert" and (place == 0 or owners[place - 1] != owner)
        (between if is_between else inside)[owner] += 1
    return Differences(lengths=list(map(len, spelt)), inside=inside, between=between)


def respelt(transcript: str, words: Sequence[str], vocabulary: Vocabulary) -> str:
    """With "for" as "four", if that is one of the grammar's `words` and sounds the same."""
    by_sound = {way: word for word in words for way in vocabulary.pronounce(word)}

    def respell(heard: str) -> str:
        ways = () if heard in words else vocabulary.model.pronounce(heard)
        return next((by_sound[way] for way in ways if way in by_sound), heard)

    return " ".join(map(respell, spoken_words(transcript.lower())))


def spoken_words(transcript: str) -> list[str]:
    return [bare for word in transcript.split() if (bare := word.strip(",.?!"))]


def letters_of(text: str) -> str:
    """Without case, accents, punctuation and spaces."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))
