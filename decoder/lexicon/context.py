"""The readings that a grammar's words get from the words around them."""

from collections.abc import Iterator

from decoder.grammar import Grammar, contents_of
from decoder.languages.record import HumanLanguage


def readings_in_context(grammar: Grammar, language: HumanLanguage) -> dict[str, list[str]]:
    """A word has one set of pronunciations, so what it gains in one phrase it has in all."""
    return language.numerals.read_in_context(grammar.words, _neighbours(grammar))


def _neighbours(grammar: Grammar) -> Iterator[tuple[str, str]]:
    for category in contents_of(grammar).categories.values():
        for word, rest in category.steps():
            yield from ((word, following) for following in rest.words)
