"""Words that may be said around a sentence and mean nothing, such as "please" and "uh"."""

from collections.abc import Sequence

from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronunciation
from decoder.lexicon.spoken import Spoken, in_turn
from decoder.support.resources import data_folder


def skip_pronunciations(lexicon: Lexicon, phrases: Sequence[str] | None) -> list[Pronunciation]:
    """The ways to say some phrases, or with None those that are usual in the model's language.

    Raises:
        LexiconError: One of the given phrases cannot be said.
    """
    if phrases is None:
        lexicon = Lexicon(lexicon.model, strict=True)  # nobody should wait for guesses at these
        phrases = _usual_phrases(lexicon.language)
    else:
        lexicon.check((word for phrase in phrases for word in phrase.split()), "The skip words")
    ways = (phones for phrase in phrases for phones in _spoken(phrase, lexicon).ways)
    return list(dict.fromkeys(filter(None, ways)))


def _usual_phrases(language: str | None) -> list[str]:
    if language is None:
        return []
    path = data_folder("lexicon") / "skip_words" / f"{language}.txt"
    return path.read_text("utf-8").splitlines()


def _spoken(phrase: str, lexicon: Lexicon) -> Spoken:
    return in_turn([Spoken(lexicon.pronounce(word)) for word in phrase.split()])
