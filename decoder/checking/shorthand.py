"""How a grammar's fractions, measures and sizes will be said, and which symbols will not be."""

from collections.abc import Iterator, Mapping, Sequence

from decoder.checking.filling import FilledGrammar
from decoder.grammar.word_list import warn_of_each
from decoder.lexicon.context import readings_in_context
from decoder.lexicon.lexicon import Lexicon


def shorthand_readings(
    filled: FilledGrammar, words: Sequence[str], lexicon: Lexicon
) -> dict[str, list[str]]:
    """Words without any are left out. The usual reading comes first."""
    in_context = readings_in_context(filled.grammar, lexicon.language)
    found = {}
    for word in words:
        readings = [*in_context.get(word, ()), *lexicon.language.numerals.read_shorthand(word)]
        if not lexicon.overrides(word) and (sayable := lexicon.sayable(dict.fromkeys(readings))):
            found[word] = sayable
    return found


def unread_symbols(
    filled: FilledGrammar, words: Sequence[str], lexicon: Lexicon
) -> dict[str, list[str]]:
    """Each symbol that has no reading, with the words that hold it. It warns once of each."""
    holders: dict[str, list[str]] = {}
    for word in words:
        for symbol in lexicon.unread_symbols(word):
            holders.setdefault(symbol, []).append(word)
    warn_of_each(list(_warnings(filled, holders)))
    return holders


def _warnings(filled: FilledGrammar, holders: Mapping[str, list[str]]) -> Iterator[str]:
    places = _places(filled) if holders else {}
    for symbol, (word, *others) in holders.items():
        more = f" It is in {len(others) + 1:,} words." if others else ""
        yield (
            f"{places.get(word, filled.grammar.source)}: the symbol {symbol} in {word!r} has no "
            f"reading, and is not said.{more} If people say it, write it as a word."
        )


def _places(filled: FilledGrammar) -> dict[str, str]:
    """Where each word of the lists first occurs."""
    places: dict[str, str] = {}
    for words in filled.word_lists.values():
        for entry, phrase in zip(words.entries, words.phrases, strict=True):
            for word in phrase:
                places.setdefault(word, words.place_of(entry))
    return places
