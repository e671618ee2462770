"""Words that may be said around a sentence and mean nothing, such as "please" and "uh"."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from decoder.grammar.rules import Words
from decoder.grammar.word_list import Entries, word_list, words_of
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronunciation
from decoder.lexicon.spoken import Spoken, in_turn


@frozen(kw_only=True)
class SkipWords:
    texts: Sequence[str]
    pronunciations: Sequence[Pronunciation]  # to say any of them
    hesitations: Sequence[Pronunciation] = ()  # These may come after any word.


def skip_words_of(
    lexicon: Lexicon, entries: Entries | None, of_grammar: Iterable[str]
) -> SkipWords:
    """Some phrases, or with None those that are usual in the model's language and the grammar.

    Raises:
        LexiconError: One of the given phrases cannot be said.
    """
    pronunciations: list[Pronunciation] = []
    if entries is None:
        # Nobody should wait for guesses at these.
        lexicon = Lexicon(lexicon.model, strict=True, language=lexicon.language)
        every = phrases = [*lexicon.language.skip_words(), *map(words_of, of_grammar)]
    else:
        listed = word_list("skip_words", entries)
        for text, names in listed.pronunciations:
            pronunciations += lexicon.phone_set.read(text, names.split())
        transcribed = {(text,) for text, _ in listed.pronunciations}
        every = list(listed.phrases)
        phrases = [phrase for phrase in every if phrase not in transcribed]
        lexicon.check((word for phrase in phrases for word in phrase), "The skip words")
    pronunciations += (
        phones for phrase in phrases for phones in _spoken(phrase, lexicon).pronunciations
    )
    return SkipWords(
        texts=list(map(" ".join, every)),
        pronunciations=list(dict.fromkeys(filter(None, pronunciations))),
    )


def _spoken(phrase: Words, lexicon: Lexicon) -> Spoken:
    return in_turn([Spoken(lexicon.pronounce(word)) for word in phrase])
