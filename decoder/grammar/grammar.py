"""The one grammar type, whatever format it was read from."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import attrs

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleSet
from decoder.grammar.chart import best_derivation
from decoder.grammar.lark_reader import read_lark
from decoder.grammar.source import Source, suggestion
from decoder.grammar.table import Table
from decoder.grammar.tree import Parse, build_parse
from decoder.grammar.wordset import WordSet, build_trie
from decoder.textfile import read_text


@attrs.frozen(eq=False)
class Grammar:
    """The sentences that can be said. Make one with `from_file` or `from_text`."""

    source: str  # the name of the file, for messages
    _rules: RuleSet = attrs.field(repr=False)
    _filled: Mapping[str, WordSet] = attrs.field(factory=dict, repr=False)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> "Grammar":
        """Read a lark file. Relative imports start from its folder."""
        source = Source(os.fspath(path), read_text(Path(path), GrammarError))
        return cls(source.name, read_lark(source))

    @classmethod
    def from_text(cls, text: str) -> "Grammar":
        """Read a grammar in lark's notation. Relative imports start from the working folder."""
        source = Source("<text>", text)
        return cls(source.name, read_lark(source))

    @cached_property
    def words(self) -> tuple[str, ...]:
        """Every word, in the author's spelling, sorted."""
        categories = self._categories.values()
        return tuple(sorted({word for category in categories for word in category.all_words()}))

    @property
    def declared(self) -> tuple[str, ...]:
        """The names of the `%declare`d categories, which `with_phrases` fills."""
        return self._rules.declared

    def with_phrases(self, name: str, phrases: Iterable[str | tuple[str, ...]]) -> "Grammar":
        """A grammar whose declared category `name` holds just these texts or tuples of words."""
        if name not in self.declared:
            fix = suggestion(name, self.declared) or f"Add `%declare {name}` to the grammar."
            raise GrammarError(f"{self.source}: {name} is not a declared category. {fix}")
        if isinstance(phrases, str):
            raise GrammarError(
                f"{self.source}: the phrases of {name} must be a list. Write [{phrases!r}]."
            )
        split_phrases = (tuple(each.split()) if isinstance(each, str) else each for each in phrases)
        category = build_trie(name, filter(None, split_phrases))
        filled = {**self._filled, name: category}
        if not category.words:
            del filled[name]
        return Grammar(self.source, self._rules, filled)

    def parse(self, words: Sequence[str] | str) -> Parse | None:
        """The best parse of a sentence, or None if it is not in the grammar."""
        if isinstance(words, str):
            words = words.split()
        derivation = best_derivation(self._table, self._categories, words)
        if derivation is None:
            return None
        parse = build_parse(derivation, words, self._table, self._rules.token_types)
        return attrs.evolve(parse, words=tuple(words), converters=self._rules.converters)

    @cached_property
    def _categories(self) -> Mapping[str, WordSet]:
        """The categories that hold any words. The order of filling leaves no trace."""
        return {**self._rules.categories, **dict(sorted(self._filled.items()))}

    @cached_property
    def _table(self) -> Table:
        return self._rules.table(frozenset(self._filled))
