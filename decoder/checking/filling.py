"""Filling a grammar's declared categories without a decoder."""

from collections.abc import Mapping

import attrs

from decoder.grammar import Grammar
from decoder.grammar.word_list import Entries, WordList, word_list


@attrs.frozen(eq=False)
class FilledGrammar:
    grammar: Grammar  # already holds the phrases of the word lists
    word_lists: Mapping[str, WordList]


def fill(grammar: Grammar, entries: Mapping[str, Entries]) -> FilledGrammar:
    return filled_with(grammar, {name: word_list(name, each) for name, each in entries.items()})


def filled_with(grammar: Grammar, word_lists: Mapping[str, WordList]) -> FilledGrammar:
    for name, words in word_lists.items():
        grammar = grammar.with_phrases(name, words.phrases)
    return FilledGrammar(grammar, word_lists)
