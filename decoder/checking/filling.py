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
    word_lists = {name: word_list(name, listed) for name, listed in entries.items()}
    for name, words in word_lists.items():
        grammar = grammar.with_phrases(name, words.phrases)
    return FilledGrammar(grammar, word_lists)
