"""The pronunciations that a grammar and the entries of its word lists bring with them."""

from collections.abc import Iterator, Mapping

from decoder.errors import LexiconError
from decoder.grammar import Grammar, contents_of
from decoder.grammar.word_list import WordList
from decoder.languages.en.record import ENGLISH
from decoder.lexicon.context import readings_in_context
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronunciation

_MOST_INITIALS = 3


def given_pronunciations(
    grammar: Grammar, word_lists: Mapping[str, WordList], lexicon: Lexicon
) -> dict[str, list[Pronunciation]]:
    """The user's dictionary overrides those of the grammar, but not those of word lists."""
    given: dict[str, list[Pronunciation]] = {}
    for word, phones in [*_of_grammar(grammar, lexicon), *_of_lists(word_lists, lexicon)]:
        pronunciations = given.setdefault(word, [])
        if phones not in pronunciations:
            pronunciations.append(phones)
    return given


def widened_pronunciations(
    grammar: Grammar, word_lists: Mapping[str, WordList], lexicon: Lexicon
) -> dict[str, list[Pronunciation]]:
    """All the ways of those words that have more in this grammar than they have by themselves."""
    widened: dict[str, list[Pronunciation]] = {}
    for found in (
        _shorthand_in_context(grammar, lexicon),
        _names_as_letters(word_lists, lexicon),
        _names_as_english(word_lists, lexicon),
    ):
        for word, pronunciations in found.items():
            widened[word] = list(dict.fromkeys([*widened.get(word, ()), *pronunciations]))
    return widened


def _names_as_letters(
    word_lists: Mapping[str, WordList], lexicon: Lexicon
) -> dict[str, list[Pronunciation]]:
    """Programs often write "EV" and "UPS" as "Ev" and "Ups", so such words get both readings."""
    words = (word for each in word_lists.values() for word in each.words)
    short = (word for word in words if 1 < len(word) <= _MOST_INITIALS and word.istitle())
    return {
        word: list(dict.fromkeys([*lexicon.pronounce(word), *lexicon.pronounce(word.upper())]))
        for word in short
        if not lexicon.overrides(word)
    }


def _shorthand_in_context(grammar: Grammar, lexicon: Lexicon) -> dict[str, list[Pronunciation]]:
    """Such as "grams" for the "g" of "500 g", on top of the word's own ways."""
    return {
        word: lexicon.pronounce_as(word, readings)
        for word, readings in readings_in_context(grammar, lexicon.language).items()
        if not lexicon.overrides(word)
    }


def _names_as_english(
    word_lists: Mapping[str, WordList], lexicon: Lexicon
) -> dict[str, list[Pronunciation]]:
    """A name in a list may be English in any language, and its spelling does not show that.

    So where the phones serve every language, a word with a capital gets both readings.
    """
    if not lexicon.phone_set.is_shared or lexicon.language is ENGLISH:
        return {}
    words = (word for each in word_lists.values() for word in each.words)
    names = (word for word in words if word.isascii() and word.isalpha() and not word.islower())
    # One language after the other, because eSpeak NG is slow to change between them.
    own = {name: lexicon.pronounce(name) for name in names if not lexicon.overrides(name)}
    english = Lexicon(lexicon.model, language=ENGLISH)
    return {
        name: list(dict.fromkeys([*pronunciations, *english.pronounce(name)]))
        for name, pronunciations in own.items()
    }


def _of_grammar(grammar: Grammar, lexicon: Lexicon) -> Iterator[tuple[str, Pronunciation]]:
    for word, names, place in contents_of(grammar).rule_set.transcriptions:
        if lexicon.overrides(word):
            continue
        try:
            pronunciations = lexicon.phone_set.read(word, names)
        except LexiconError as error:
            raise LexiconError(
                f"{place}: {error}\nIf the grammar is in another language than the model, "
                "pass a model for it as --model (model= in Python)."
            ) from None
        yield from ((word, phones) for phones in pronunciations)


def _of_lists(
    word_lists: Mapping[str, WordList], lexicon: Lexicon
) -> Iterator[tuple[str, Pronunciation]]:
    for words in word_lists.values():
        for word, names in words.pronunciations:
            yield from ((word, phones) for phones in lexicon.phone_set.read(word, names.split()))
