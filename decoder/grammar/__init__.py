"""Grammars: reading them, saying which words may come next, parsing and drawing sentences."""

from decoder.grammar.grammar import Grammar, contents_of, grammar_of
from decoder.grammar.parser import Parser
from decoder.grammar.stack import Stack as State
from decoder.grammar.tree import Parse, Span
from decoder.grammar.wordset import WordSet

__all__ = ["Grammar", "Parse", "Parser", "Span", "State", "WordSet", "contents_of", "grammar_of"]
