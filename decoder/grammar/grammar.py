"""The one grammar type, whatever format it was read from."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import attrs

from decoder.errors import GrammarError
from decoder.grammar.analysis import useful_rules
from decoder.grammar.builder import RuleSet
from decoder.grammar.chart import best_derivation
from decoder.grammar.formats import read_file, read_source
from decoder.grammar.rules import Rule, Transcription
from decoder.grammar.source import Source, suggestion
from decoder.grammar.table import Table
from decoder.grammar.tree import Parse, build_parse
from decoder.grammar.wordset import WordSet, build_trie


@attrs.frozen(eq=False)
class Grammar:
    """The sentences that can be said. Make one with `from_file` or `from_text`."""

    source: str  # the name of the file, for messages
    _rules: RuleSet = attrs.field(repr=False)
    _filled: Mapping[str, WordSet] = attrs.field(factory=dict, repr=False)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], start: str | None = None) -> "Grammar":
        """Read lark, JSGF, Julius or plain text, as the suffix or else the content shows.

        `start` names the rule that is a sentence, in place of lark's `start` or the public
        rules of JSGF. Imports are looked for from the file's folder.
        """
        return cls(os.fspath(path), read_file(Path(path), start))

    @classmethod
    def from_text(
        cls, text: str, start: str | None = None, *, format: str | None = None
    ) -> "Grammar":
        """As `from_file`, with imports from the working folder.

        `format` is "lark", "jsgf" or "text". By default the content decides.
        """
        source = Source("<text>", text.removeprefix("\N{BYTE ORDER MARK}"))
        return cls(source.name, read_source(source, format, start))

    @cached_property
    def words(self) -> tuple[str, ...]:
        """Every word, in the author's spelling, sorted."""
        categories = self._categories.values()
        return tuple(sorted({word for category in categories for word in category.all_words()}))

    @property
    def declared(self) -> tuple[str, ...]:
        """The names of the `%declare`d categories, which `with_phrases` fills."""
        return self._rules.declared

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The plain rules that occur in some sentence, with the categories as they are filled."""
        return tuple(useful_rules(self._rules.rules, self._categories))

    @property
    def categories(self) -> Mapping[str, WordSet]:
        """The phrases of each symbol that is not a rule."""
        return self._categories

    @property
    def unused_rules(self) -> tuple[str, ...]:
        """The author's rules that the start rule does not lead to."""
        return self._rules.unused

    @property
    def endless_rules(self) -> tuple[str, ...]:
        """The author's rules that can never finish, because every alternative recurses."""
        return self._rules.endless

    @property
    def transcriptions(self) -> tuple[Transcription, ...]:
        """The phones that a Julius grammar gives its words. Other formats have none."""
        return self._rules.transcriptions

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
        parse = build_parse(
            derivation, words, self._table, self._rules.token_types, self._rules.tags
        )
        return attrs.evolve(parse, words=tuple(words), converters=self._rules.converters)

    @cached_property
    def _categories(self) -> Mapping[str, WordSet]:
        """The categories that hold any words. The order of filling leaves no trace."""
        return {**self._rules.categories, **dict(sorted(self._filled.items()))}

    @cached_property
    def _table(self) -> Table:
        return self._rules.table(frozenset(self._filled))
